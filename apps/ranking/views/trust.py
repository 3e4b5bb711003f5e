"""How far a ranking can be trusted: across methods, and across raters."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.actions.models import Stage
from apps.analyses.selectors import analysis_page, get_analysis, reading, row_label
from apps.base.errors import RefusedError
from apps.base.numbers import parse_ids
from apps.base.pages import site_of
from apps.jobs.selectors import get_job
from apps.ranking import charts, comparing
from apps.ranking.methods import METHODS
from apps.ranking.robustness import current_robustness, question, start_robustness
from apps.ranking.services import key_of
from apps.ranking.sources import source_of
from apps.ranking.views.options import asked_revision, asked_top, options_bar, page_options, row_linker
from apps.teams.access import SignedInRequest


def _filled(context: dict[str, Any]) -> dict[str, bool]:
    return {name: any(row[name] for row in context["results"]) for name in ("component", "cause")}


def comparison(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis, query, revision = get_analysis(request.user, analysis_id), request.GET, asked_revision(request)
    order = query["order"] if query.get("order") in comparing.ORDERS else "rank"
    stage = query["stage"] if query.get("stage") in Stage.values else "initial"
    context = analysis_page(analysis, "ranking" if revision is None else "revisions", revision=revision, view="methods")
    with reading(analysis):
        source = source_of(analysis, revision)
        context |= {"offered": comparing.offered(source), "order": order, "stage": stage, "stages": Stage.choices}
        try:
            found = comparing.compare_methods(source, query.getlist("of"), asked_top(query), stage=stage)
        except RefusedError as error:
            return render(request, "ranking/comparison.html", {**context, "error": error.message}, status=400)
        page: Any = Paginator(found.in_order(order).tolist(), 100).get_page(query.get("page"))
        link, keys = row_linker(analysis, revision), [each.key for each in found.contenders]
        context |= found.heading() | {"page": page, "results": found.rows(page.object_list), "keys": keys}
        for row in (*context["results"], *context["differ_most"]):
            row["link"] = link(row["id"])
        for row in context["differ_most"]:
            ranks = [(rank, each.label) for rank, each in zip(row["ranks"], found.contenders, strict=True) if rank]
            row.update(label=row_label(row), best=min(ranks), worst=max(ranks))
        for each, line in zip(context["methods"], context["correlations"], strict=True):
            each.update(correlations=line, summary=METHODS[each["method"]].summary)
        asked = {"of": ",".join(keys), "stage": stage} | ({"revision": str(revision)} if revision else {})
        context["address"] = reverse("api:method-comparison", args=[analysis_id], query=asked)
        context |= {"chart": charts.movement(found, link), "opens_rows": revision is None, "shown": _filled(context)}
    return render(request, "ranking/comparison.html", context)


def robustness(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis, query = get_analysis(request.user, analysis_id), request.GET
    context = analysis_page(analysis, "ranking", view="robustness") | options_bar(analysis, query)
    context["methods"] = [method for method in context["methods"] if method.rated]
    try:
        parameters, context["top"] = question(analysis, asked_top(query), **page_options(query))
    except RefusedError as error:
        return render(request, "ranking/robustness.html", {"error": error.message, **context}, status=400)
    context["asked"] = asked = f"{context['options']}&top={context['top']}".lstrip("&")
    if request.method == "POST":
        options = page_options(query)
        job = start_robustness(analysis, actor=request.user, site=site_of(request), top=context["top"], **options)
        return redirect(f"{request.path}?{asked}&job={job.pk}")
    # Before the result, or a job that ended between the two would seem to have left none.
    context["job"] = next((get_job(request.user, key) for key in parse_ids(query.getlist("job"))), None)
    with reading(analysis):
        if found := current_robustness(analysis, parameters, context["top"]):
            table: Any = found.table
            page: Any = Paginator(table, 100).get_page(query.get("page"))
            context |= {"found": found.heading(), "page": page, "results": found.rows(page.object_list)}
            context["chart"] = charts.intervals(found, row_linker(analysis, None, context["options"]))
            context |= {"opens_rows": True, "shown": _filled(context)}
            context["address"] = f"{reverse('api:robustness', args=[analysis_id])}?{asked}"
        else:
            context["outdated"] = analysis.robustness_runs.filter(key=key_of(parameters), top=context["top"]).exists()
    return render(request, "ranking/robustness.html", context)
