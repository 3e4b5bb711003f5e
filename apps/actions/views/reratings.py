from functools import partial
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.actions import forms
from apps.actions.models import Acceptance, Rerating, Stage, Status
from apps.actions.selectors.actions import get_action
from apps.actions.selectors.rows import skeleton_of
from apps.actions.selectors.standing import reratings_of
from apps.actions.services.acceptance import accept_risk
from apps.actions.services.actions import change_action
from apps.actions.services.reratings import RERATED, rerate
from apps.actions.services.rules import check_nothing_since
from apps.actions.stages import Overlay
from apps.actions.subjects import about_action
from apps.actions.views.actions import page_of
from apps.analyses import subjects
from apps.analyses.selectors import analysis_page, get_analysis, get_row, live_rows, positions, read_rows
from apps.base.errors import RefusedError
from apps.base.pages import form_page
from apps.history.recording import lock, recording
from apps.ratings.selectors.rows import Rated
from apps.scales.selectors import side_by_side
from apps.teams.access import Right, SignedInRequest


def rerating(request: SignedInRequest, action_id: int, stage: str) -> HttpResponse:
    action = get_action(request.user, action_id, Right.CONTRIBUTE)
    analysis = action.analysis
    if analysis.qualitative or (stage == Stage.VERIFIED) != (action.status == Status.COMPLETED):
        if request.method == "POST":
            messages.error(request, _("Nothing was saved: the action's status has changed meanwhile."))
        return redirect(action)
    places = positions(analysis)
    own = Rated(analysis, read_rows(analysis, live_rows(analysis).filter(targets__action=action)), []).rows
    rows = [{**row, "position": places.get(row["id"], 0)} for row in own]
    page = Paginator(rows, 50).get_page(request.GET.get("page"))
    given: dict[str, dict[Any, float]] = {each: {} for each in Stage.values}
    verified: dict[Any, float] = {}
    stored = Rerating.objects.filter(target__action=action).order_by("version")
    for of_stage, factor, link, row, value in stored.values_list("stage", "factor", "link", "target__row", "value"):
        given[of_stage][factor, link or row] = value
        if of_stage == Stage.VERIFIED:
            verified[row, factor, link or row] = value

    others = Overlay(each for each in reratings_of(analysis) if each.action != action_id)
    given["others"] = {place: each.value for row in page for place, each in others.in_force(skeleton_of(row)).items()}

    def save(data: dict[str, Any]) -> str:
        if stage == Stage.VERIFIED and not (given[stage] or data.keys() - {"design_change", "base_version"}):
            raise RefusedError(None, _("Give at least one rating for each row. If nothing changed, repeat one."))
        with recording(analysis, RERATED[stage], actor=request.user):
            check_nothing_since(analysis, data.get("base_version"), about_action(action) & Q(field__startswith=stage))
            if design_change := data.get("design_change"):
                change_action(action, actor=request.user, design_change=design_change)
            for row in rows:
                boxes = [("severity", effect["id"]) for effect in row["effects"]]
                for factor, key in [*boxes, ("occurrence", row["id"]), ("detection", row["id"])]:
                    # Saving also confirms the verified values that are shown.
                    shown = stage == Stage.VERIFIED and row in page and (row["id"], factor, key) in verified
                    if (name := f"{factor}-{key}") in data or shown:
                        effect = key if factor == "severity" else None
                        value: Any = data.get(name, verified.get((row["id"], factor, key)))
                        rerate(action, row["id"], stage, actor=request.user, effect=effect, **{factor: value})
            if design_change == "":
                change_action(action, actor=request.user, design_change="")
        return f"{request.path}?page={page.number + 1}" if page.has_next() else action.get_absolute_url()

    context = page_of(
        action, stage=stage, page=page, others=given["others"], levels=side_by_side(analysis.scale_levels)
    )
    form = partial(forms.ReratingForm, list(page), given, stage, analysis.scale_max)
    initial = {"design_change": action.design_change, "base_version": analysis.version}
    return form_page(request, form, save, context, template="actions/rerating.html", initial=initial, done=_("Saved."))


def no_action(request: SignedInRequest, analysis_id: int, row_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.ACT)
    row, old = get_row(analysis, row_id), Acceptance.objects.filter(row=row_id).first()
    back = reverse("row", args=[analysis_id, row_id])
    if "withdraw" in request.POST:
        accept_risk(analysis, row_id, actor=request.user, reason=None)
        return redirect(back)

    def save(data: dict[str, Any]) -> str:
        lock(analysis)
        check_nothing_since(analysis, data["base_version"], Q(subject="row", subject_id=row_id, field="no_action"))
        accept_risk(analysis, row_id, actor=request.user, reason=data["reason"])
        return reverse("analysis-risks", args=[analysis_id]) + "?show=accepted"

    context = analysis_page(analysis, "actions", label=subjects.of_row(row).label, old=old, back=back)
    context |= {"title": _("Accept this risk"), "submit": _("Accept the risk")}
    initial = {"reason": old and old.reason, "base_version": analysis.version}
    return form_page(request, forms.ReasonForm, save, context, template="actions/no_action.html", initial=initial)
