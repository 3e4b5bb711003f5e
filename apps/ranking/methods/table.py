"""A ranking as one NumPy table in rank order, and that table as the results that users get."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apps.analyses.action_rule import NEED_NAMES, ActionRule, Need, Values
from apps.base.numbers import TOLERANCE, without_noise
from apps.base.translation import gettext as _
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters, Step
from apps.ranking.methods.options import describe
from apps.scales.factors import FACTORS

Table = NDArray[np.void]
# Results by field, which is quicker than by row for all but JSON.
Columns = dict[str, list[Any]]
TEXTS = ("component", "function", "failure_mode", "effect", "cause")
# An unranked row has rank 0 and score NaN.
LAYOUT = np.dtype(
    [
        ("id", "<i8"),
        ("position", "<i4"),
        ("rank", "<i4"),
        ("score", "<f8"),
        ("values", "<f8", 3),
        ("need", "i1"),
        ("disputed", "?"),
    ]
)


def _order(risk: NDArray[np.float64], values: Values) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows from the highest risk down, and their ranks: 1, 2, 2, 4."""
    order = np.argsort(-risk)
    ordered = risk[order]
    apart = ordered[:-1] - ordered[1:] > TOLERANCE * np.maximum(abs(ordered[:-1]), abs(ordered[1:]))
    ranks = np.maximum.accumulate(np.where(np.append(True, apart), np.arange(1, len(risk) + 1), 0))
    return order[np.lexsort((order, -values[order, 1], -values[order, 0], ranks))], ranks


def rank(
    ids: ArrayLike, values: Values, bounds: tuple[Values, Values], parameters: Parameters, rule: ActionRule
) -> Table:
    """`bounds` are the raters' lowest and highest values."""
    method = METHODS[parameters.method]
    table = np.zeros(len(values), LAYOUT)
    table["id"], table["position"], table["values"] = ids, np.arange(1, len(values) + 1), values
    table["score"], table["need"], table["disputed"] = np.nan, rule.need(values), rule.disputed(*bounds)
    complete = ~np.isnan(values).any(axis=1)
    if not complete.any():
        return table
    scores = method.score(values[complete], parameters)
    table["score"][complete] = scores
    order, ranks = _order(-scores if method.lowest_first else scores, values[complete])
    table = table[np.concatenate([np.flatnonzero(complete)[order], np.flatnonzero(~complete)])]
    table["rank"][: len(ranks)] = ranks
    return table


def explain(table: Table, index: int, parameters: Parameters) -> list[Step]:
    if not table["rank"][index]:
        return []
    return METHODS[parameters.method].explain(table["values"][table["rank"] > 0], index, parameters)


def _listed(numbers: NDArray[np.float64], *, computed: bool = False) -> list[float | None]:
    """NaN becomes None. Ratings repeat, so each distinct number is converted once."""
    distinct, places = np.unique(numbers, return_inverse=True)
    converted = [without_noise(each) if computed or each != each else each for each in distinct.tolist()]
    return np.array(converted, object)[places].tolist()


def result_columns(table: Table, texts: Mapping[str, Iterable[str | None]]) -> Columns:
    """`texts` are the rows' words by field, in the table's order."""
    values = table["values"]
    return {
        "position": table["position"].tolist(),
        "rank": [rank or None for rank in table["rank"].tolist()],
        "score": _listed(table["score"], computed=True),
        "rpn": _listed(values.prod(axis=1), computed=True),
        **{name: [text or None for text in texts[name]] for name in TEXTS},
        **{factor: _listed(values[:, index]) for index, factor in enumerate(FACTORS)},
        "need": [NEED_NAMES[need] for need in table["need"].tolist()],
        "disputed": table["disputed"].tolist(),
    }


def results(columns: Columns) -> list[dict[str, Any]]:
    names = list(columns)
    return [dict(zip(names, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def heading(table: Table, parameters: Parameters, warnings: list[str]) -> dict[str, Any]:
    """What a ranking says before its results."""
    summary = {
        "unranked": int((table["rank"] == 0).sum()),
        "need_action": int((table["need"] == Need.ACTION).sum()),
        "need_decision": int((table["need"] == Need.DECISION).sum()),
        "disputed": int(table["disputed"].sum()),
    }
    if summary["unranked"]:
        message = _("Rows that lack S, O or D are listed last, unranked: %(unranked)d of %(count)d.")
        warnings = [*warnings, message % {"unranked": summary["unranked"], "count": len(table)}]
    return {
        "method": parameters.method,
        "parameters": describe(parameters),
        "count": len(table),
        "summary": summary,
        "warnings": warnings,
    }
