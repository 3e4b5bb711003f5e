"""Grey relational analysis, after Chang, Liu and Wei (2001)."""

import numpy as np

from apps.analyses.action_rule import Values
from apps.base.numbers import SCORE_TOLERANCE, in_language, show_number
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods.method import Method, Parameters, Scored, Step, Table
from apps.scales.factors import FACTORS, factor_name

# The scale's lowest level. The columns' minima would miss the published scores by up to 0.13.
REFERENCE = 1.0


def _coefficients(values: Values, xi: float) -> Values:
    least, most = values.min() - REFERENCE, values.max() - REFERENCE
    if most == 0:
        return np.ones_like(values)
    shifted = values - REFERENCE
    shifted += xi * most
    return np.divide(least + xi * most, shifted, out=shifted)


def score(values: Values, parameters: Parameters) -> Scored:
    grades = _coefficients(values, parameters.xi) @ np.array(parameters.weights)
    return Scored(grades, (-grades,), tolerance=SCORE_TOLERANCE)


def explain(table: Table, row: int, parameters: Parameters) -> list[Step]:
    def show(value: float) -> str:
        return show_number(value, 4)

    values = table["values"]
    least, most, xi = show(values.min() - REFERENCE), show(values.max() - REFERENCE), show(parameters.xi)
    coefficients = _coefficients(values, parameters.xi)[row]
    steps = [Step(_("Distances from level 1, over all ranked rows"), f"Δmin = {least}, Δmax = {most}")]
    for factor, value, coefficient in zip(FACTORS, values[row], coefficients, strict=True):
        distance = show(value - REFERENCE)
        fraction = f"({least} + {xi} × {most}) / ({distance} + {xi} × {most}) = " if values.max() > REFERENCE else ""
        steps.append(Step(factor_name(factor), f"Δ = {distance}, γ = {fraction}{show(coefficient)}"))
    terms = " + ".join(f"{show(w)} × {show(g)}" for w, g in zip(parameters.weights, coefficients, strict=True))
    return [*steps, Step(_("Grade = Σ weight × γ"), f"{terms} = {show(table['score'][row])}")]


GREY = Method(
    name="grey",
    label=gettext_noop("Grey relational analysis"),
    short=gettext_noop("Grey"),
    summary=gettext_noop(
        "The grade says how close a row is to the harmless one, rated 1, 1, 1. The lowest is the worst. "
        "The factors can be weighted, and a smaller ξ spreads the grades further apart."
    ),
    score=score,
    explain=explain,
    score_label=gettext_noop("Grade"),
    show_score=lambda result, parameters: in_language(f"{result['score']:.4f}"),
    options=lambda parameters: ("weights", "xi"),
    ignores_repeats=True,
)
