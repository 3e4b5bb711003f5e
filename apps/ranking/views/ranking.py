from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from apps.actions.selectors.rows import add_briefs
from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.ranking import charts, selectors
from apps.ranking.methods.table import TEXTS, heading, own_columns
from apps.ranking.sources import source_of
from apps.ranking.views.options import asked_revision, options_bar, row_linker
from apps.teams.access import SignedInRequest


def ranking(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis, query, revision = get_analysis(request.user, analysis_id), request.GET, asked_revision(request)
    only = query["only"] if query.get("only") in selectors.SUBSETS else "all"
    by = query["by"] if query.get("by") in selectors.PARETO_GROUPS else "row"
    context = analysis_page(analysis, "ranking" if revision is None else "revisions", revision=revision, view="ranking")
    with reading(analysis):
        source = source_of(analysis, revision)
        context |= options_bar(source.analysis, query, revision) | {"only": only, "by": by, "ranked": source.analysis}
        context["opens_rows"] = revision is None
        if "error" in context:
            return render(request, "ranking/ranking.html", context, status=400)
        parameters, options = context["parameters"], context["options"]
        table = source.table(parameters)
        chosen: Any = selectors.subset(table, only)
        page: Any = Paginator(chosen, 100).get_page(query.get("page"))
        results = selectors.with_texts(source, page.object_list, parameters)
        if revision is None:
            add_briefs(results)
        else:
            rows = source.texts([result["id"] for result in results])
            for result in results:
                result.update(actions=rows[result["id"]]["actions"], has_reason=rows[result["id"]]["no_action"])
        own = own_columns(page.object_list, parameters)
        for place, result in enumerate(results):
            result["own"] = [texts[place] for texts in own.values()]
        rated = context["method"].rated
        if rated and (pareto := selectors.pareto(source, table, by))["bars"]:
            context["chart"] = charts.pareto(pareto, row_linker(analysis, revision, options))
            context["address"] = f"{reverse('api:pareto', args=[analysis_id])}?{options}&by={by}"
        context = heading(table, parameters, []) | context | {"page": page, "results": results, "own": list(own)}
        context["shown"] = {name: any(result[name] for result in results) for name in TEXTS} | {"ratings": rated}
    return render(request, "ranking/ranking.html", context)
