from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis
from apps.base.errors import RefusedError
from apps.base.pages import form_page
from apps.exchange.forms import MergeForm
from apps.exchange.merging.plan import Difference, show
from apps.exchange.services import merges
from apps.teams.access import Right, SignedInRequest

MOST_LISTED = 300


def upload(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        return reverse("merge", args=[merges.upload_merge(analysis, actor=request.user, **data)[0].pk])

    back = reverse("export", args=[analysis_id])
    context = analysis_page(
        analysis, "export", title=_("Merge an edited file"), submit=_("Preview the changes"), back=back
    )
    return form_page(request, MergeForm, save, context, atomic=False)


def _section(title: str, differences: list[Difference]) -> dict[str, Any]:
    listed = [
        {"is": each, **{name: show(getattr(each, name)) for name in ("old", "new", "theirs")}}
        for each in differences[:MOST_LISTED]
    ]
    return {"title": title, "count": len(differences), "listed": listed, "more": len(differences) - len(listed)}


def preview(request: SignedInRequest, merge_id: int) -> HttpResponse:
    upload, analysis = merges.get_merge(request.user, merge_id)
    if request.method == "POST":
        return redirect(
            merges.start_merge(
                upload, overwrite=request.POST.getlist("overwrite"), keep_removed="keep_removed" in request.POST
            )
        )
    context = analysis_page(analysis, "export", upload=upload)
    try:
        plan = merges.preview_merge(analysis, bytes(upload.data), request.user)
    except RefusedError as refusal:
        return render(request, "exchange/merge.html", {**context, "error": refusal.message})
    plain = [each for each in plan.differences if not each.conflict]
    kinds = {"changed": _("Changed"), "added": _("Added"), "removed": _("Removed")}
    sections = [
        _section(_("Changed here too"), [each for each in plan.differences if each.conflict]),
        *(_section(title, [each for each in plain if each.kind == kind]) for kind, title in kinds.items()),
        _section(_("Changed here meanwhile, and kept"), plan.meanwhile),
    ]
    context.update(plan=plan, sections=sections, removes=any(each.kind == "removed" for each in plan.differences))
    return render(request, "exchange/merge.html", context)
