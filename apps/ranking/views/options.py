"""The bar of options above a ranking. It has a box for each weight, where the API has one text for all three."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from django.http import Http404, QueryDict
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from apps.actions.models import Stage
from apps.analyses.models import Analysis
from apps.base.errors import RefusedError
from apps.base.numbers import in_language, parse_ids
from apps.ranking import scenarios
from apps.ranking.methods import METHODS
from apps.ranking.methods.cpp import VIEWPOINTS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import OPTIONS, PRESETS, STAGES, in_words, options_used
from apps.ranking.methods.pairwise import PAIRS
from apps.teams.access import SignedInRequest


def asked_revision(request: SignedInRequest) -> int | None:
    number = min(parse_ids(request.GET.getlist("revision")), default=None)
    if number is None and "revision" in request.GET:
        raise Http404
    return number


def asked_top(query: QueryDict) -> int | None:
    return min((number for number in parse_ids(query.getlist("top")) if 0 < number <= 100_000), default=None)


def used_options(given: dict[str, Any]) -> dict[str, Any]:
    """A form sends every option, whatever the method. With no method, they all belong to a scenario."""
    method, viewpoint = given.get("method"), given.get("viewpoint") or "all-max"
    known = method in METHODS and viewpoint in VIEWPOINTS
    used = options_used(Parameters(method or "", viewpoint=viewpoint)) if known else OPTIONS if method else ()
    return {name: text for name, text in given.items() if text and (name not in OPTIONS[1:] or name in used)}


def page_options(query: QueryDict) -> dict[str, str]:
    options = {name: query.get(name, "") for name in (*OPTIONS, "scenario", "stage")}
    names = PAIRS if query.get("preset") == "pairs" else "sod"
    if any(name in query for name in names):
        options["weights"] = ",".join(f"{name}={query.get(name, '')}" for name in names)
    return used_options({**options, "stage": "" if options["stage"] == Stage.INITIAL else options["stage"]})


def page_parameters(analysis: Analysis, query: QueryDict) -> Parameters:
    return scenarios.chosen_parameters(analysis, **page_options(query))[0]


def row_linker(analysis: Analysis, revision: int | None, options: str = "") -> Callable[[int], str]:
    if revision is None:
        return lambda row: f"{reverse('row', args=[analysis.pk, row])}?{options}"
    return lambda row: f"{reverse('revision', args=[analysis.pk, revision])}?row={row}#row-{row}"


def _comparisons(parameters: Parameters) -> list[dict[str, Any]]:
    names = {"s": _("S"), "o": _("O"), "d": _("D")}
    found = []
    for pair, now in zip(PAIRS, parameters.pairs or (1, 1, 1), strict=True):
        first, second, chosen = names[pair[0]], names[pair[2]], Fraction(now).limit_denominator(1000)
        ratios = {chosen, *map(Fraction, range(1, 10)), *(Fraction(1, times) for times in range(1, 10))}
        choices = []
        for ratio in sorted(ratios, reverse=True):
            more, less, times = (first, second, ratio) if ratio >= 1 else (second, first, 1 / ratio)
            words = (
                _("%(more)s matters as much as %(less)s") if ratio == 1 else _("%(more)s matters %(times)s × %(less)s")
            )
            choices.append((str(ratio), words % {"more": more, "less": less, "times": times}, ratio == chosen))
        found.append({"name": pair, "label": f"{first} / {second}", "choices": choices})
    return found


def options_bar(analysis: Analysis, query: QueryDict, revision: int | None = None) -> dict[str, Any]:
    """The context of the bar, with the `parameters` that it asks for, or an `error`."""
    options, context = page_options(query), dict[str, Any]()
    try:
        parameters, context["notes"] = scenarios.chosen_parameters(analysis, **options)
    except RefusedError as error:
        label = {"weights": _("Weights"), "xi": "ξ"}.get(error.field or "", _("Method"))
        context["error"] = f"{label}: {error.message}"
        method, viewpoint = (options.get(name, "") for name in ("method", "viewpoint"))
        parameters = Parameters(method if method in METHODS else "rpn")
        parameters = replace(parameters, viewpoint=viewpoint) if viewpoint in VIEWPOINTS else parameters
    weights = ["0.5"] * 3 if len(set(parameters.weights)) == 1 else [f"{weight:.6g}" for weight in parameters.weights]
    initial = replace(parameters, stage=Stage.INITIAL.value)
    saved = [(each, scenarios.parameters_of(analysis, each) == initial) for each in analysis.scenarios]
    chosen: dict[str, Any] = next((each for each, same in saved if same), {})
    return {
        **context,
        "parameters": parameters,
        "in_words": in_words(parameters),
        "used": options_used(parameters),
        "method": METHODS[parameters.method],
        "methods": [METHODS[each.method] for each in scenarios.standard_parameters(analysis)],
        "viewpoints": VIEWPOINTS.items(),
        "presets": PRESETS.values(),
        "boxes": [
            (letter, label, query.get(letter, in_language(weight)))
            for letter, label, weight in zip("sod", (_("S"), _("O"), _("D")), weights, strict=True)
        ],
        "comparisons": _comparisons(parameters),
        "xi": query.get("xi", in_language(f"{parameters.xi:g}")),
        "stages": Stage.choices,
        "stage": parameters.stage,
        "stage_summary": STAGES[parameters.stage],
        "scenarios": saved,
        "scenario": chosen,
        "options": urlencode(options if revision is None else {**options, "revision": str(revision)}),
    }
