"""Reads a ranking's options from text, the same way for the command, the API and the page."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from apps.base.errors import RefusedError
from apps.base.numbers import parse_number, without_noise
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters
from apps.ratings.aggregation import AGGREGATIONS


@dataclass(frozen=True)
class Preset:
    label: str
    weights: tuple[float, float, float]


PRESETS = {
    "equal": Preset(gettext_noop("Equal"), (1, 1, 1)),
    "chang": Preset("Chang", (0.3, 0.3, 0.4)),
    "leal": Preset("Leal", (0.5, 0.3, 0.2)),
    "sofyalioglu": Preset(gettext_noop("Sofyalıoğlu and Öztürk"), (0.4224, 0.3527, 0.2247)),
}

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


def _weights(text: str) -> tuple[float, ...]:
    text = text.strip().lower()
    if text in PRESETS:
        given = list(PRESETS[text].weights)
    else:
        # Only a comma before a letter parts two weights, so that 0,5 is a number.
        pairs = [[side.strip() for side in pair.split("=")] for pair in re.split(r"[,;]\s*(?=[a-z])", text)]
        numbers = {pair[0]: parse_number(pair[1]) for pair in pairs if len(pair) == 2}
        given = [number for letter in "sod" if (number := numbers.get(letter)) is not None]
        if len(pairs) != 3 or len(given) != 3:
            message = _("Give a number for each factor, as in s=0.5,o=0.3,d=0.2, or one of: %(presets)s.")
            raise RefusedError("weights", message % {"presets": ", ".join(PRESETS)})
    if min(given) < 0:
        raise RefusedError("weights", _("A weight cannot be negative."))
    if not any(given):
        raise RefusedError("weights", _("At least one weight must be above 0."))
    return tuple(weight / math.fsum(given) for weight in given)


def _xi(text: str) -> float:
    xi = parse_number(text)
    if xi is None or not 0 < xi <= 1:
        raise RefusedError("xi", _("ξ must be a number above 0, and 1 at most."))
    return xi


def read_options(defaults: Parameters, **given: str | None) -> tuple[Parameters, list[str]]:
    """The parameters, and a warning for each option that the method does not use."""
    method = METHODS[_choose("method", given.get("method") or defaults.method, METHODS)]
    aggregate = _choose("aggregate", given.get("aggregate") or defaults.aggregate, AGGREGATIONS)
    values: dict[str, Any] = {"stage": _choose("stage", given.get("stage") or defaults.stage, STAGES)}
    warnings = []
    for option, read in (("weights", _weights), ("xi", _xi)):
        if text := given.get(option):
            value = read(text)
            if option in method.options:
                values[option] = value
            else:
                message = _("The method %(method)s does not use “%(option)s”, so it had no effect.")
                warnings.append(message % {"method": method.name, "option": option})
    return replace(defaults, method=method.name, aggregate=aggregate, **values), warnings


def describe(parameters: Parameters) -> dict[str, Any]:
    shown = {"weights": dict(zip("sod", map(without_noise, parameters.weights), strict=True)), "xi": parameters.xi}
    used = {option: shown[option] for option in METHODS[parameters.method].options}
    stage = {} if parameters.stage == "initial" else {"stage": parameters.stage}
    return {**used, **stage, "aggregate": parameters.aggregate, "scale_max": parameters.scale_max}
