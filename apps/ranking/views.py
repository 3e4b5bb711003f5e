from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.base.errors import RefusedError
from apps.ranking import selectors
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import PRESETS, read_options
from apps.ranking.methods.table import TEXTS, heading
from apps.ranking.services import current_table, default_parameters
from apps.teams.access import SignedInRequest


def _options(query: QueryDict) -> dict[str, str]:
    """The page has a box for each weight, where the API has one text for all three."""
    options = {"method": query.get("method", "rpn"), "weights": query.get("weights", ""), "xi": query.get("xi", "")}
    if any(letter in query for letter in "sod"):
        options["weights"] = ",".join(f"{letter}={query.get(letter, '')}" for letter in "sod")
    used = METHODS[options["method"]].options if options["method"] in METHODS else ()
    return {name: text for name, text in options.items() if text and name in ("method", *used)}


def page_parameters(analysis: Analysis, query: QueryDict) -> Parameters:
    return read_options(default_parameters(analysis), **_options(query))[0]


def ranking(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    query, options = request.GET, _options(request.GET)
    only = query["only"] if query.get("only") in selectors.SUBSETS else "all"
    by = query["by"] if query.get("by") in selectors.PARETO_GROUPS else "row"
    context = analysis_page(
        analysis,
        "ranking",
        methods=METHODS.values(),
        method=METHODS.get(options.get("method", ""), METHODS["rpn"]),
        presets=PRESETS.values(),
        boxes=[
            (letter, label, query.get(letter, "1"))
            for letter, label in zip("sod", (_("S"), _("O"), _("D")), strict=True)
        ],
        xi=query.get("xi", "0.5"),
        only=only,
        by=by,
        options=urlencode(options),
    )
    with reading(analysis):
        try:
            parameters = page_parameters(analysis, query)
        except RefusedError as error:
            label = {"weights": _("Weights"), "xi": "ξ"}.get(error.field or "", _("Method"))
            context["error"] = f"{label}: {error.message}"
            return render(request, "ranking/ranking.html", context, status=400)
        table = current_table(analysis, parameters)
        chosen: Any = selectors.subset(table, only)
        page: Any = Paginator(chosen, 100).get_page(query.get("page"))
        results = selectors.with_texts(analysis, page.object_list)
        context.update(
            heading(table, parameters, []),
            method=METHODS[parameters.method],
            page=page,
            results=results,
            shown={name: any(result[name] for result in results) for name in TEXTS},
            pareto=selectors.pareto(analysis, table, by),
        )
    return render(request, "ranking/ranking.html", context)
