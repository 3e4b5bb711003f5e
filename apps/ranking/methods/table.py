"""A ranking as one NumPy table in rank order, and that table as the results that users get."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from apps.analyses.action_rule import NEED_NAMES, ActionRule, Need, Values
from apps.base.numbers import show_figure, without_noise
from apps.base.translation import gettext as _
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Numbers, Parameters, Step, Table
from apps.ranking.methods.options import describe
from apps.ranking.methods.ordering import score_and_order
from apps.scales.factors import FACTORS

# Results by field, which is quicker than by row for all but JSON.
Columns = dict[str, list[Any]]
TEXTS = ("component", "function", "failure_mode", "effect", "cause")
_FIELDS = [
    ("id", "<i8"),
    ("position", "<i4"),
    ("rank", "<i4"),
    ("score", "<f8"),
    ("values", "<f8", 3),
    ("need", "i1"),
    ("disputed", "?"),
]


def layout(parameters: Parameters) -> np.dtype[np.void]:
    """An unranked row has rank 0, and NaN for its score and details."""
    return np.dtype([*_FIELDS, *((each.name, "<f8") for each in METHODS[parameters.method].details(parameters))])


def rank(
    ids: ArrayLike,
    values: Values,
    disputed: ArrayLike,
    parameters: Parameters,
    rule: ActionRule,
    figures: Callable[[], Numbers] | None = None,
) -> Table:
    """`figures` gives the rest of INPUTS, if the method asks."""
    method = METHODS[parameters.method]
    inputs = values if method.rated or figures is None else np.hstack([values, figures()])
    names = ["score", *(each.name for each in method.details(parameters))]
    table = np.zeros(len(values), layout(parameters))
    table["id"], table["position"], table["values"] = ids, np.arange(1, len(values) + 1), values
    table["need"], table["disputed"] = rule.need(values), disputed
    for name in names:
        table[name] = np.nan
    complete = ~np.isnan(sum(inputs[:, method.inputs].T))
    if not complete.any():
        return table
    ranked = slice(None) if complete.all() else complete
    scored, order, ranks = score_and_order(method, np.where(np.isnan(own := inputs[ranked]), 0, own), parameters)
    for name, numbers in {"score": scored.score, **scored.details}.items():
        table[name][ranked] = numbers
    table = table.take(np.concatenate([np.flatnonzero(complete)[order], np.flatnonzero(~complete)]))
    table["rank"][: len(ranks)] = ranks
    return table


def explain(table: Table, index: int, parameters: Parameters) -> list[Step]:
    if not table["rank"][index]:
        return []
    return METHODS[parameters.method].explain(table[table["rank"] > 0], index, parameters)


def _listed(numbers: Numbers, spell: Callable[[float], Any] = float) -> list[Any]:
    """NaN becomes None. Ratings repeat, so each distinct number is converted once."""
    distinct, places = np.unique(numbers, return_inverse=True)
    return np.array([spell(each) if each == each else None for each in distinct.tolist()], object)[places].tolist()


def result_columns(table: Table, parameters: Parameters, texts: Mapping[str, Iterable[str | None]]) -> Columns:
    """`texts` are the rows' words by field, in the table's order."""
    values = table["values"]
    return {
        "position": table["position"].tolist(),
        "rank": [rank or None for rank in table["rank"].tolist()],
        "score": _listed(table["score"], without_noise),
        "rpn": _listed(values.prod(axis=1), without_noise),
        **{name: [text or None for text in texts[name]] for name in TEXTS},
        **{factor: _listed(values[:, index]) for index, factor in enumerate(FACTORS)},
        "need": [NEED_NAMES[need] for need in table["need"].tolist()],
        "disputed": table["disputed"].tolist(),
        **{e.name: _listed(table[e.name], e.spell) for e in METHODS[parameters.method].details(parameters)},
    }


def nested(columns: Columns) -> Columns:
    """With "p_max.s" and its like gathered under "p_max", which is None for an unranked row."""
    found = {name: values for name, values in columns.items() if "." not in name}
    for group in dict.fromkeys(name.partition(".")[0] for name in columns if "." in name):
        inner = {name.partition(".")[2]: values for name, values in columns.items() if name.startswith(f"{group}.")}
        found[group] = [None if None in each.values() else each for each in results(inner)]
    return found


def results(columns: Columns) -> list[dict[str, Any]]:
    names = list(columns)
    return [dict(zip(names, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def own_columns(table: Table, parameters: Parameters) -> dict[str, list[str]]:
    """What the method adds to S, O, D and the RPN, as text for people, by heading. The last is what ranks."""
    method = METHODS[parameters.method]

    def words(spell: Callable[[float], Any]) -> Callable[[float], str]:
        return lambda number: value if isinstance(value := spell(number), str) else show_figure(value)

    shown = [each for each in method.details(parameters) if each.shown]
    found = {_(each.label): [text or "" for text in _listed(table[each.name], words(each.spell))] for each in shown}
    if method.score_label:
        names = ["score", *(each.name for each in method.details(parameters))]
        lines = table[names].tolist()
        spelt = {
            line: method.show_score(dict(zip(names, line, strict=True)), parameters)
            for line in set(lines[: np.count_nonzero(table["rank"])])
        }
        found[_(method.score_label)] = [spelt.get(line, "") for line in lines]
    return found


def own_numbers(table: Table, parameters: Parameters) -> Columns:
    """The same columns unrounded, for a spreadsheet."""
    method = METHODS[parameters.method]
    found = {_(each.label): _listed(table[each.name], each.spell) for each in method.details(parameters) if each.shown}
    return found | ({_(method.score_label): _listed(table["score"], without_noise)} if method.score_label else {})


def heading(table: Table, parameters: Parameters, warnings: list[str]) -> dict[str, Any]:
    """What a ranking says before its results."""
    summary = {
        "unranked": int((table["rank"] == 0).sum()),
        "need_action": int((table["need"] == Need.ACTION).sum()),
        "need_decision": int((table["need"] == Need.DECISION).sum()),
        "disputed": int(table["disputed"].sum()),
    }
    if summary["unranked"]:
        message = _("Rows that lack %(needs)s are listed last, unranked: %(unranked)d of %(count)d.")
        needs = _(METHODS[parameters.method].needs)
        warnings = [*warnings, message % {"needs": needs, "unranked": summary["unranked"], "count": len(table)}]
    return {
        "method": parameters.method,
        "parameters": describe(parameters),
        "count": len(table),
        "summary": summary,
        "warnings": warnings,
    }
