"""Looking at revisions: the list, one as it was, and two side by side."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from apps.analyses.selectors import analysis_page, get_analysis, header_facts, reading
from apps.base.numbers import parse_ids
from apps.base.pages import read_filters
from apps.revisions.comparison import compare
from apps.revisions.forms import ComparisonForm
from apps.revisions.gaps import by_kind, find_gaps
from apps.revisions.models import Revision
from apps.revisions.selectors import awaited_signatures, get_revision
from apps.revisions.snapshots import Snapshot, snapshot_of
from apps.scales.selectors import side_by_side
from apps.teams.access import SignedInRequest

PER_PAGE = 100
_OPTIONAL = ("component", "function", "special_class", "prevention_control", "detection_control", "remarks", "extra")


def revisions(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    page = Paginator(analysis.revisions.prefetch_related("signatures"), 50).get_page(request.GET.get("page"))
    return render(request, "revisions/revisions.html", analysis_page(analysis, "revisions", page=page))


def _rows(request: SignedInRequest, snapshot: Snapshot) -> dict[str, Any]:
    rows, number = snapshot["rows"], request.GET.get("page")
    for key in parse_ids(request.GET.getlist("row")) & snapshot.by_id.keys():
        number = number or str((snapshot.by_id[key]["position"] - 1) // PER_PAGE + 1)
    page = Paginator(rows, PER_PAGE).get_page(number)
    shown = {name: any(row[name] for row in rows) for name in (*_OPTIONAL, "predicted", "verified")}
    shown["actions"] = any(row["actions"] or row["no_action"] for row in rows)
    return {"page": page, "rows": snapshot.with_raters(list(page)), "shown": shown}


def revision_page(request: SignedInRequest, revision: Revision) -> dict[str, Any]:
    snapshot = Snapshot(revision.analysis, revision)
    awaited = awaited_signatures().filter(revision=revision).values_list("user", flat=True)
    show = request.GET["show"] if request.GET.get("show") in ("actions", "gaps", "header") else "rows"
    context = analysis_page(revision.analysis, "revisions", revision=revision, frozen=snapshot.analysis, show=show)
    context |= {"awaited": set(awaited)}
    context["previous"] = revision.analysis.revisions.filter(number__lt=revision.number).first()
    context["last_approved"] = revision.analysis.revisions.filter(number__lt=revision.number, status="approved").first()
    if show == "actions":
        return {**context, "page": Paginator(snapshot["actions"], 50).get_page(request.GET.get("page"))}
    if show == "gaps":
        return {**context, "gaps": by_kind(find_gaps(snapshot))}
    if show == "header":
        levels = side_by_side(snapshot.analysis.scale_levels)
        return {**context, "header": header_facts(snapshot.analysis), "levels": levels, "head": snapshot["head"]}
    return context | _rows(request, snapshot)


def revision(request: SignedInRequest, analysis_id: int, number: int) -> HttpResponse:
    found = get_revision(request.user, analysis_id, number)
    return render(request, "revisions/revision.html", revision_page(request, found))


def gaps(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    with reading(analysis):
        found = by_kind(find_gaps(Snapshot(analysis)))
    return render(request, "revisions/check.html", analysis_page(analysis, "revisions", gaps=found))


def comparison(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    latest = analysis.revisions.first()
    if latest is None:
        return redirect("revisions", analysis_id)
    filters = ComparisonForm(analysis, {"old": latest.number, **request.GET.dict()})
    wanted = read_filters(filters)
    context = analysis_page(analysis, "revisions", filters=filters)
    if filters.is_valid():
        with reading(analysis):
            old, new = (snapshot_of(analysis, wanted.pop(name, None)) for name in ("old", "new"))
            context |= compare(old, new, **wanted)
        context["page"] = Paginator(context["rows"], PER_PAGE).get_page(request.GET.get("page"))
        removed = [row["id"] for row in context["page"] if row["kind"] == "removed"]
        context["gone"] = set(analysis.causes.filter(pk__in=removed, deleted=True).values_list("pk", flat=True))
    return render(request, "revisions/comparison.html", context)
