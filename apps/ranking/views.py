from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from apps.actions.models import Stage
from apps.actions.selectors.rows import add_briefs
from apps.analyses.models import Analysis
from apps.analyses.selectors import analysis_page, get_analysis, reading
from apps.base.errors import RefusedError
from apps.base.numbers import parse_ids
from apps.ranking import selectors
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import PRESETS, STAGES, read_options
from apps.ranking.methods.table import TEXTS, heading
from apps.ranking.services import default_parameters
from apps.ranking.sources import source_of
from apps.teams.access import SignedInRequest


def _options(query: QueryDict) -> dict[str, str]:
    """The page has a box for each weight, where the API has one text for all three."""
    options = {"method": query.get("method", "rpn"), "weights": query.get("weights", ""), "xi": query.get("xi", "")}
    if any(letter in query for letter in "sod"):
        options["weights"] = ",".join(f"{letter}={query.get(letter, '')}" for letter in "sod")
    options["stage"] = "" if query.get("stage") == Stage.INITIAL else query.get("stage", "")
    used = METHODS[options["method"]].options if options["method"] in METHODS else ()
    return {name: text for name, text in options.items() if text and name in ("method", "stage", *used)}


def page_parameters(analysis: Analysis, query: QueryDict) -> Parameters:
    return read_options(default_parameters(analysis), **_options(query))[0]


def asked_revision(request: SignedInRequest) -> int | None:
    number = min(parse_ids(request.GET.getlist("revision")), default=None)
    if number is None and "revision" in request.GET:
        raise Http404
    return number


def ranking(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    query, options = request.GET, _options(request.GET)
    only = query["only"] if query.get("only") in selectors.SUBSETS else "all"
    by = query["by"] if query.get("by") in selectors.PARETO_GROUPS else "row"
    revision = asked_revision(request)
    context = analysis_page(
        analysis,
        "ranking" if revision is None else "revisions",
        revision=revision,
        stages=Stage.choices,
        stage=options.get("stage", Stage.INITIAL),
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
        options=urlencode(options if revision is None else {**options, "revision": str(revision)}),
    )
    with reading(analysis):
        source = source_of(analysis, revision)
        try:
            parameters = page_parameters(source.analysis, query)
        except RefusedError as error:
            label = {"weights": _("Weights"), "xi": "ξ"}.get(error.field or "", _("Method"))
            context["error"] = f"{label}: {error.message}"
            return render(request, "ranking/ranking.html", context, status=400)
        table = source.table(parameters)
        chosen: Any = selectors.subset(table, only)
        page: Any = Paginator(chosen, 100).get_page(query.get("page"))
        results = selectors.with_texts(source, page.object_list)
        if revision is None:
            add_briefs(results)
        else:
            rows = source.rows([result["id"] for result in results])
            for result in results:
                result.update(actions=rows[result["id"]]["actions"], has_reason=rows[result["id"]]["no_action"])
        context.update(
            heading(table, parameters, []),
            method=METHODS[parameters.method],
            page=page,
            results=results,
            shown={name: any(result[name] for result in results) for name in TEXTS},
            pareto=selectors.pareto(source, table, by),
            ranked=source.analysis,
            stage_summary=STAGES[parameters.stage],
        )
    return render(request, "ranking/ranking.html", context)
