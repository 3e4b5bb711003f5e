"""Several methods' ranks of the same rows. Call these inside `reading`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from apps.base.errors import RefusedError
from apps.ranking import scenarios
from apps.ranking.methods import METHODS
from apps.ranking.methods.correlation import spearman
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import describe, in_words, read_options
from apps.ranking.sources import Source

MOST = 10
ORDERS = ("rank", "spread")
Places = NDArray[np.intp]


@dataclass(frozen=True)
class Contender:
    # A method's name, or a scenario's id.
    key: str
    label: str
    parameters: Parameters


def offered(source: Source) -> list[Contender]:
    analysis = source.analysis
    methods = [Contender(p.method, _(METHODS[p.method].short), p) for p in scenarios.standard_parameters(analysis)]
    saved = [Contender(str(e["id"]), e["name"], scenarios.parameters_of(analysis, e)) for e in analysis.scenarios]
    return [*methods, *saved]


def _named(source: Source, name: str) -> Contender:
    analysis = source.analysis
    if name in METHODS:
        return Contender(name, _(METHODS[name].short), scenarios.chosen_parameters(analysis, method=name)[0])
    found = scenarios.find_scenario(analysis, name, "of")
    return Contender(str(found["id"]), found["name"], scenarios.parameters_of(analysis, found))


@dataclass(frozen=True)
class Comparison:
    source: Source
    contenders: list[Contender]
    top: int
    # In worksheet order. A line of `ranks` is one contender's, with 0 for unranked.
    ids: NDArray[np.int64]
    ranks: NDArray[np.int64]

    @property
    def spreads(self) -> NDArray[np.int64]:
        """From a row's best rank to its worst."""
        best = np.where(self.ranks > 0, self.ranks, len(self.ids)).min(axis=0, initial=len(self.ids))
        return np.maximum(self.ranks.max(axis=0, initial=0) - best, 0)

    @property
    def in_top(self) -> NDArray[np.int64]:
        """By how many contenders each row is."""
        return ((self.ranks > 0) & (self.ranks <= self.top)).sum(axis=0)

    def in_order(self, order: str) -> Places:
        keys = [*np.where(self.ranks > 0, self.ranks, len(self.ids) + 1)[::-1]]
        return np.lexsort([np.arange(len(self.ids)), *keys, *([-self.spreads] if order == "spread" else [])])

    def rows(self, places: Sequence[int] | Places) -> list[dict[str, Any]]:
        names, spreads, in_top = self.source.names(self.ids[places].tolist()), self.spreads, self.in_top
        return [
            {
                "id": (key := int(self.ids[place])),
                "position": int(place) + 1,
                **{
                    name: text or None
                    for name, text in zip(("component", "failure_mode", "cause"), names[key], strict=True)
                },
                "ranks": [rank or None for rank in self.ranks[:, place].tolist()],
                "spread": int(spreads[place]),
                "always_top": bool(in_top[place] == len(self.ranks) > 0),
            }
            for place in places
        ]

    def heading(self) -> dict[str, Any]:
        described = [
            {
                "key": each.key,
                "label": each.label,
                "method": each.parameters.method,
                "parameters": describe(each.parameters),
                "description": in_words(each.parameters),
                "ranked": int(np.count_nonzero(ranks)),
            }
            for each, ranks in zip(self.contenders, self.ranks, strict=True)
        ]
        widest = self.in_order("spread")[:5]
        return {
            "methods": described,
            "correlations": [[spearman(first, second) for second in self.ranks] for first in self.ranks],
            "top": self.top,
            "always_top": int((self.in_top == max(1, len(self.ranks))).sum()),
            "ever_top": int(np.count_nonzero(self.in_top)),
            "differ_most": self.rows(widest[self.spreads[widest] > 0]),
        }


def usual_top(rows: int) -> int:
    """Ten, unless that would be most of the worksheet."""
    return 10 if rows >= 20 else 5 if rows >= 10 else 3 if rows >= 5 else 1


def compare_methods(source: Source, of: Sequence[str] = (), top: int | None = None, **edition: str) -> Comparison:
    """With none named, all that rank any row. `edition` may give the aggregate and the stage."""
    if len(of) > MOST:
        raise RefusedError("of", _("Compare at most %(most)d at a time.") % {"most": MOST})
    contenders, tables = [], []
    for each in [_named(source, name) for name in dict.fromkeys(of)] or offered(source):
        parameters = read_options(each.parameters, **edition)[0]
        table = source.table(parameters)
        tables.append(table[["id", "rank"]][np.argsort(table["position"])])
        contenders.append(replace(each, parameters=parameters))
    kept = [place for place, table in enumerate(tables) if of or table["rank"].any()][:MOST]
    ids = tables[0]["id"]
    ranks = np.array([tables[place]["rank"] for place in kept], np.int64).reshape(len(kept), len(ids))
    return Comparison(source, [contenders[place] for place in kept], top or usual_top(len(ids)), ids, ranks)
