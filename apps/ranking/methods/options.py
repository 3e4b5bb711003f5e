"""Reads a ranking's options from text, the same way for the command, the API and the page."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from apps.base.errors import RefusedError
from apps.base.numbers import parse_number, show_number, without_noise
from apps.base.translation import decimal_mark, gettext_noop
from apps.base.translation import gettext as _
from apps.ranking.methods import METHODS, pairwise
from apps.ranking.methods.cpp import VIEWPOINTS
from apps.ranking.methods.method import Parameters
from apps.ratings.aggregation import AGGREGATIONS


@dataclass(frozen=True)
class Preset:
    label: str
    weights: tuple[float, float, float]


PRESETS = {
    "equal": Preset(gettext_noop("Equal"), (0.5, 0.5, 0.5)),
    "chang": Preset("Chang", (0.3, 0.3, 0.4)),
    "leal": Preset("Leal", (0.5, 0.3, 0.2)),
    "sofyalioglu": Preset(gettext_noop("Sofyalıoğlu and Öztürk"), (0.4224, 0.3527, 0.2247)),
}

# Those that belong to a method, and so to a scenario.
OPTIONS = ("method", "weights", "xi", "viewpoint")
STAGES = {
    "initial": gettext_noop("The ratings before any action."),
    "predicted": gettext_noop(
        "The ratings expected of the actions. Where none is predicted, the verified or initial one."
    ),
    "verified": gettext_noop("The ratings given after completed actions. Where there is none, the initial one."),
}


def _choose(field: str, name: str, choices: dict[str, Any]) -> str:
    if name not in choices:
        message = _("There is no “%(name)s”. Choose from: %(choices)s.")
        raise RefusedError(field, message % {"name": name, "choices": ", ".join(choices)})
    return name


def _named(text: str) -> list[list[str]]:
    # Only a comma before a letter parts two numbers, so that 0,5 is one.
    return [[side.strip() for side in pair.split("=")] for pair in re.split(r"[,;]\s*(?=[a-z])", text)]


def _ratio(text: str) -> float | None:
    above, slash, below = text.partition("/")
    top, bottom = parse_number(above), parse_number(below) if slash else 1
    # 1/9 may have been rounded.
    return top / bottom if top and bottom and 0.11 <= top / bottom <= 9 else None


def _pairs(text: str) -> tuple[float, ...]:
    named = _named(text)
    ratios = {pair[0].replace(" ", ""): _ratio(pair[1]) for pair in named if len(pair) == 2}
    given = [ratio for name in pairwise.PAIRS if (ratio := ratios.get(name))]
    if len(named) != 3 or len(given) != 3:
        raise RefusedError("weights", _("Give three comparisons from 1/9 to 9, as in s/o=3,s/d=5,o/d=1/2."))
    return tuple(given)


def _weights(text: str) -> dict[str, Any]:
    text = text.strip().lower()
    if re.search(r"[sod]\s*/\s*[sod]", text):
        return {"weights": pairwise.weights_from(compared := _pairs(text)), "pairs": compared}
    if text in PRESETS:
        given = list(PRESETS[text].weights)
    else:
        pairs = _named(text)
        numbers = {pair[0]: parse_number(pair[1]) for pair in pairs if len(pair) == 2}
        given = [number for letter in "sod" if (number := numbers.get(letter)) is not None]
        if len(pairs) != 3 or len(given) != 3:
            message = _("Give a number for each factor, as in s=0.5,o=0.3,d=0.2, or one of: %(presets)s.")
            raise RefusedError("weights", message % {"presets": ", ".join(PRESETS)})
    if min(given) < 0:
        raise RefusedError("weights", _("A weight cannot be negative."))
    if not any(given):
        raise RefusedError("weights", _("At least one weight must be above 0."))
    return {"weights": tuple(weight / math.fsum(given) for weight in given), "pairs": ()}


def _xi(text: str) -> dict[str, Any]:
    xi = parse_number(text)
    if xi is None or not 0 < xi <= 1:
        raise RefusedError("xi", _("ξ must be a number above 0, and 1 at most."))
    return {"xi": xi}


def _viewpoint(text: str) -> dict[str, Any]:
    return {"viewpoint": _choose("viewpoint", text, VIEWPOINTS)}


def options_used(parameters: Parameters) -> tuple[str, ...]:
    return METHODS[parameters.method].options(parameters)


def check_scale(parameters: Parameters) -> None:
    method = METHODS[parameters.method]
    if method.only_scale not in (None, parameters.scale_max):
        message = _("%(method)s is defined only for scales of 1-%(only)d, and these end at %(top)d.")
        numbers = {"only": method.only_scale, "top": parameters.scale_max}
        raise RefusedError("method", message % {"method": _(method.label), **numbers})


def read_options(defaults: Parameters, **given: str | None) -> tuple[Parameters, list[str]]:
    """The parameters, and a warning for each option that the method does not use."""
    parameters = replace(
        defaults,
        method=_choose("method", given.get("method") or defaults.method, METHODS),
        aggregate=_choose("aggregate", given.get("aggregate") or defaults.aggregate, AGGREGATIONS),
        stage=_choose("stage", given.get("stage") or defaults.stage, STAGES),
    )
    check_scale(parameters)
    warnings = []
    # The viewpoint comes first: it decides whether there are weights.
    for option, read in (("viewpoint", _viewpoint), ("weights", _weights), ("xi", _xi)):
        if text := given.get(option):
            values = read(text)
            if option in options_used(parameters):
                parameters = replace(parameters, **values)
            else:
                message = _("The method %(method)s does not use “%(option)s”, so it had no effect.")
                name = " ".join(
                    [parameters.method, *[parameters.viewpoint] * ("viewpoint" in options_used(parameters))]
                )
                warnings.append(message % {"method": name, "option": option})
    if (ratio := describe(parameters).get("consistency_ratio", 0)) > pairwise.ACCEPTABLE:
        message = _("The comparisons contradict each other: their consistency ratio is %(ratio)s. Aim for 0.1 or less.")
        warnings.append(message % {"ratio": show_number(ratio, 3)})
    return parameters, warnings


def describe(parameters: Parameters) -> dict[str, Any]:
    weights = dict(zip("sod", map(without_noise, parameters.weights), strict=True))
    shown = {"weights": weights, "xi": parameters.xi, "viewpoint": parameters.viewpoint}
    used = {option: shown[option] for option in options_used(parameters)}
    if parameters.pairs and "weights" in used:
        used["comparisons"] = dict(zip(pairwise.PAIRS, map(without_noise, parameters.pairs), strict=True))
        used["consistency_ratio"] = pairwise.consistency_ratio(parameters.pairs)
    stage = {} if parameters.stage == "initial" else {"stage": parameters.stage}
    return {**used, **stage, "aggregate": parameters.aggregate, "scale_max": parameters.scale_max}


def in_words(parameters: Parameters) -> str:
    """The method with its options, on one line."""
    used = {
        "viewpoint": f"{parameters.viewpoint} ({_(VIEWPOINTS[parameters.viewpoint].label).lower()})",
        "weights": "S, O, D = "
        + ("; " if decimal_mark() == "," else ", ").join(show_number(weight, 4) for weight in parameters.weights),
        "xi": f"ξ = {show_number(parameters.xi, 4)}",
    }
    if parameters.pairs:
        ratio = show_number(pairwise.consistency_ratio(parameters.pairs), 3)
        used["weights"] += " " + _("(consistency ratio %(ratio)s)") % {"ratio": ratio}
    return "; ".join([_(METHODS[parameters.method].label), *(used[option] for option in options_used(parameters))])
