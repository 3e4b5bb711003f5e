from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from apps.analyses import subjects
from apps.analyses.models import Analysis, Link
from apps.analyses.selectors import analysis_page, get_analysis, read_rows
from apps.base.pages import read_filters
from apps.history.selectors import in_words
from apps.revisions.forms import LogForm
from apps.revisions.log import deleted_rows, filtered_changes
from apps.teams.access import SignedInRequest


def _restorable(analysis: Analysis, page: Any) -> dict[int, str]:
    """By item: where to restore the row or effect that it deleted."""
    deletions = [item for change in page for item in change.items.all() if item.field == "deleted" and item.new]
    found = {}
    for subject, gone in (("row", analysis.causes), ("effect", Link.objects)):
        items = {item.subject_id: item for item in reversed(deletions) if item.subject == subject}
        for key in gone.filter(pk__in=items, deleted=True).values_list("pk", flat=True):
            found[items[key].pk] = reverse(f"{subject}-restore", args=[analysis.pk, key])
    return found


def history(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    filters = LogForm(analysis, request.GET)
    wanted = read_filters(filters)
    page = Paginator(filtered_changes(analysis, **wanted), 50).get_page(request.GET.get("page"))
    context = analysis_page(analysis, "history", page=page, history=in_words(page), filters=filters)
    context |= {"restorable": _restorable(analysis, page), "deleted": deleted_rows(analysis).count()}
    if "row" in wanted:
        context |= {"one_row": True, "row_label": subjects.of_row(analysis.causes.get(pk=wanted["row"])).label}
    return render(request, "history/history.html", context)


def deleted(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    page = Paginator(read_rows(analysis, deleted_rows(analysis)), 100).get_page(request.GET.get("page"))
    return render(request, "history/deleted.html", analysis_page(analysis, "history", page=page))
