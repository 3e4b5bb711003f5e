"""One action's pages."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.actions import forms
from apps.actions.models import UNFINISHED, Action, Status
from apps.actions.selectors.actions import get_action, read_actions
from apps.actions.selectors.risks import pick_risks, read_risks
from apps.actions.selectors.standing import standings
from apps.actions.services import actions as services
from apps.actions.services.owners import members_of
from apps.actions.subjects import about_action
from apps.analyses.models import Analysis
from apps.analyses.selectors import analysis_page, get_analysis, reading, row_label
from apps.attachments.forms import FileForm
from apps.attachments.services import removal
from apps.base.errors import RefusedError
from apps.base.numbers import parse_ids, show_number
from apps.base.pages import delete_page, form_page
from apps.history.selectors import changes, in_words
from apps.teams.access import Right, SignedInRequest
from apps.teams.models import Role

# Beyond these, a row is added from its own page.
ROWS_OFFERED = 200


def page_of(action: Action, **context: Any) -> dict[str, Any]:
    return analysis_page(action.analysis, "actions", action=action, back=action.get_absolute_url(), **context)


def _row_choices(analysis: Analysis, first: set[int], without: set[int]) -> list[tuple[int, str]]:
    with reading(analysis):
        picks = pick_risks(standings([analysis]), show="all", stage="initial")
        keyed = [(int(standing.table["id"][index]), (standing, index)) for standing, index in picks]
        others = [pick for key, pick in keyed if key not in first and key not in without]
        rows = read_risks([*(pick for key, pick in keyed if key in first), *others[:ROWS_OFFERED]])

    def label(row: dict[str, Any]) -> str:
        rpn = row["risk"]["initial"]["rpn"]
        return f"{row['position']}. {row_label(row)}" + (f" · {_('RPN')} {show_number(rpn)}" if rpn else "")

    return [(row["id"], label(row)) for row in rows]


def new_action(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.ACT)
    chosen = parse_ids([*request.GET.getlist("row"), *request.POST.getlist("rows")])

    def save(data: dict[str, Any]) -> str:
        twins = analysis.actions.filter(description=data["description"], rows__in=data["rows"], deleted=False)
        # As after going back to the form and sending it again.
        if twin := twins.filter(status__in=UNFINISHED).first():
            raise RefusedError("description", _("%(action)s says the same, for one of these rows.") % {"action": twin})
        return services.add_action(analysis, actor=request.user, **data).get_absolute_url()

    form = partial(forms.NewActionForm, members_of(analysis.team_id), _row_choices(analysis, chosen, set()))
    context = analysis_page(analysis, "actions", title=_("Plan an action"), submit=_("Save the action"), wide=True)
    context["back"] = reverse("analysis-actions", args=[analysis_id])
    return form_page(request, form, save, context, initial={"rows": list(chosen)})


def action(request: SignedInRequest, action_id: int) -> HttpResponse:
    found = get_action(request.user, action_id)
    services.mark_seen(found, request.user)
    with reading(found.analysis):
        spelt = read_actions([found])[0]
        page = Paginator(spelt["rows"], 100).get_page(request.GET.get("page"))
        log = changes(found.analysis, about_action(found))[:50]
        role = found.analysis.team.memberships.filter(user=found.owner_id or 0).values_list("role", flat=True).first()
        live = [row for row in spelt["rows"] if not row["deleted"]]
        context = page_of(
            found,
            spelt=spelt,
            page=page,
            history=in_words(log),
            unrated={stage: any(not row[stage] for row in live) for stage in ("predicted", "verified")},
            owner_left=found.owner and role is None,
            owner_views=role == Role.VIEWER,
        )
    return render(request, "actions/action.html", context)


def _change(
    request: SignedInRequest, action: Action, form: Any, context: dict[str, Any], **options: Any
) -> HttpResponse:
    fixed, then = options.pop("fixed", {}), options.pop("then", action.get_absolute_url())

    def save(data: dict[str, Any]) -> str:
        # A copy, so that a refused value does not show in the page around the form.
        services.change_action(get_action(request.user, action.pk), actor=request.user, **data, **fixed)
        return then

    options["initial"] = {**options.get("initial", {}), "base_version": action.analysis.version}
    return form_page(request, form, save, page_of(action, **context), **options)


def edit_action(request: SignedInRequest, action_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    members = members_of(found.analysis.team_id)
    context = {"title": _("Edit %(action)s") % {"action": found}, "wide": True}
    if found.status != Status.COMPLETED:
        context["delete"] = reverse("action-delete", args=[action_id])
    initial = {**vars(found), "owner": forms.owner_text(found.owner, members) if found.owner else found.owner_name}
    form = partial(forms.ActionForm, members, found.status)
    return _change(request, found, form, context, initial=initial, done=_("Saved."))


def complete_action(request: SignedInRequest, action_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    context = page_of(found)
    verifies = context["can"].contribute and not found.analysis.qualitative
    return _change(
        request,
        found,
        forms.CompletionForm,
        {
            "title": _("Complete %(action)s") % {"action": found},
            "lead": found.description,
            "submit": _("Mark as completed"),
            "wide": True,
        },
        initial={**vars(found), "completed_on": found.completed_on or timezone.localdate()},
        fixed={"status": Status.COMPLETED.value},
        then=reverse("action-verify" if verifies else "action", args=[action_id]),
        done=_("The action is completed."),
    )


def drop_action(request: SignedInRequest, action_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    context = {
        "title": _("Do not implement %(action)s") % {"action": found},
        "lead": _("A row that has no other action is then listed as accepted risk, with this reason."),
    }
    return _change(request, found, forms.ReasonForm, context, fixed={"status": Status.NOT_IMPLEMENTED.value})


def add_rows(request: SignedInRequest, action_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    own = set(found.targets.values_list("row", flat=True))
    chosen = parse_ids([*request.GET.getlist("row"), *request.POST.getlist("rows")]) - own

    def save(data: dict[str, Any]) -> str:
        services.change_action(found, actor=request.user, add_rows=data["rows"])
        return found.get_absolute_url()

    context = page_of(found, title=_("Add rows to %(action)s") % {"action": found}, lead=found.description)
    form = partial(forms.RowsForm, _row_choices(found.analysis, chosen, own))
    return form_page(request, form, save, {**context, "submit": _("Add"), "wide": True}, initial={"rows": list(chosen)})


@require_POST
def remove_row(request: SignedInRequest, action_id: int, row_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    try:
        services.change_action(found, actor=request.user, remove_rows=[row_id])
    except RefusedError as error:
        messages.error(request, error.message)
    return redirect(found)


def delete_action(request: SignedInRequest, action_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    try:
        consequences = services.action_deletion(found)
    except RefusedError as error:
        messages.error(request, error.message)
        return redirect(found)
    context = page_of(found, title=_("Delete “%(name)s”?") % {"name": found})
    then = reverse("analysis-actions", args=[found.analysis_id])
    return delete_page(
        request, consequences, lambda: services.delete_action(found, actor=request.user), context, then=then
    )


def attach_file(request: SignedInRequest, action_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    context = {"title": _("Attach a file to %(action)s") % {"action": found}, "submit": _("Attach")}
    return _change(request, found, FileForm, context, done=_("Attached."))


def remove_file(request: SignedInRequest, action_id: int, attachment_id: int) -> HttpResponse:
    found = get_action(request.user, action_id, Right.ACT)
    file = found.attachments.get(pk=attachment_id)
    return delete_page(
        request,
        removal(file),
        lambda: services.detach(found, attachment_id, actor=request.user),
        page_of(found, title=_("Delete “%(name)s”?") % {"name": file}),
        then=found.get_absolute_url(),
    )
