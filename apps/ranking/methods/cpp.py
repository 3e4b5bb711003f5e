"""Probabilistic composition of preferences, after Sant'Anna."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from apps.base.numbers import show_figure, show_number
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods.method import Detail, Method, Numbers, Parameters, Scored, Step, Table
from apps.ranking.methods.triangular import chance_of_largest
from apps.scales.factors import FACTORS, factor_name


@dataclass(frozen=True)
class Viewpoint:
    label: str
    formula: str
    # Its working, with the chances as {s}, {o} and {d}.
    working: str
    chance: str = "p_max"


VIEWPOINTS = {
    "all-max": Viewpoint(gettext_noop("The worst on every factor"), "Π p_max", "{s} × {o} × {d}"),
    "any-max": Viewpoint(
        gettext_noop("The worst on at least one factor"), "1 − Π (1 − p_max)", "1 − (1 − {s})(1 − {o})(1 − {d})"
    ),
    "all-not-min": Viewpoint(
        gettext_noop("The mildest on no factor"), "Π (1 − p_min)", "(1 − {s})(1 − {o})(1 − {d})", "p_min"
    ),
    "any-not-min": Viewpoint(
        gettext_noop("Not the mildest on all factors at once"), "1 − Π p_min", "1 − {s} × {o} × {d}", "p_min"
    ),
    "weighted": Viewpoint(
        gettext_noop("The worst, with the factors weighted"), "Σ w × p_max", "{0} × {s} + {1} × {o} + {2} × {d}"
    ),
}


def _on_any(chances: Numbers) -> Numbers:
    """1 − Π (1 − p), without losing the digits of small chances."""
    s, o, d = chances
    return s + (1 - s) * (o + (1 - o) * d)


def _complement(p_min: Numbers, viewpoint: str) -> Numbers:
    return _on_any(p_min) if viewpoint == "all-not-min" else p_min.prod(axis=0)


def score(values: Numbers, parameters: Parameters) -> Scored:
    width, viewpoint = parameters.scale_max + 1, parameters.viewpoint
    p_max = np.array([chance_of_largest(column, width) for column in values.T])
    details = {f"p_max.{letter}": chances for letter, chances in zip("sod", p_max, strict=True)}
    if VIEWPOINTS[viewpoint].chance == "p_min":
        p_min = np.array([chance_of_largest(width - column, width) for column in values.T])
        details |= {f"p_min.{letter}": chances for letter, chances in zip("sod", p_min, strict=True)}
        # Scores this near 1 would all tie.
        complement = _complement(p_min, viewpoint)
        return Scored(1 - complement, (-complement,), details)
    if viewpoint == "weighted":
        found = np.array(parameters.weights) @ p_max
    else:
        found = p_max.prod(axis=0) if viewpoint == "all-max" else _on_any(p_max)
    return Scored(found, (found,), details)


def show_score(result: Mapping[str, Any], parameters: Parameters) -> str:
    if VIEWPOINTS[parameters.viewpoint].chance == "p_min" and result["score"] > 0.9:
        p_min = np.array([result[f"p_min.{letter}"] for letter in "sod"])
        return f"1 − {show_figure(float(_complement(p_min, parameters.viewpoint)))}"
    return show_figure(result["score"])


def explain(table: Table, row: int, parameters: Parameters) -> list[Step]:
    viewpoint, result = VIEWPOINTS[parameters.viewpoint], table[row]
    chances = {letter: show_figure(result[f"{viewpoint.chance}.{letter}"]) for letter in "sod"}
    about = (
        _("%(factor)s %(value)s: its chance of being the highest of all rows")
        if viewpoint.chance == "p_max"
        else _("%(factor)s %(value)s: its chance of being the lowest of all rows")
    )
    steps = [
        Step(about % {"factor": factor_name(factor), "value": show_number(value, 4)}, f"{viewpoint.chance} = {chance}")
        for factor, value, chance in zip(FACTORS, result["values"], chances.values(), strict=True)
    ]
    working = viewpoint.working.format(*(show_number(weight, 4) for weight in parameters.weights), **chances)
    return [*steps, Step(f"{_(viewpoint.label)}: {viewpoint.formula}", f"{working} = {show_score(result, parameters)}")]


def _details(parameters: Parameters) -> tuple[Detail, ...]:
    used = VIEWPOINTS[parameters.viewpoint].chance
    return tuple(
        Detail(f"{chance}.{letter}", f"{chance} {letter.upper()}", shown=chance == used)
        for chance in dict.fromkeys(("p_max", used))
        for letter in "sod"
    )


CPP = Method(
    name="cpp",
    label=gettext_noop("Probabilistic composition"),
    short=gettext_noop("Composition"),
    summary=gettext_noop(
        "Each rating is taken as uncertain, which gives every row a chance of being the highest (p_max) or the lowest "
        "(p_min) of all on each factor. The viewpoint joins the three into one probability. The highest is the worst."
    ),
    score=score,
    explain=explain,
    score_label=gettext_noop("Probability"),
    show_score=show_score,
    options=lambda parameters: ("viewpoint", "weights") if parameters.viewpoint == "weighted" else ("viewpoint",),
    details=_details,
)
