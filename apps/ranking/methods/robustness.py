"""How far ranks move when the raters are drawn again, and the weights vary."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from apps.base.numbers import TOLERANCE
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Numbers, Parameters
from apps.ranking.methods.options import options_used
from apps.ranking.methods.ordering import ranks_of

DRAWS = 1000
SEED = 1629
# Of the Dirichlet distribution. A weight of a third then has a standard deviation of 0.066.
CONCENTRATION = 50
# A row, by its place among those given.
RESULT = np.dtype([("row", "<i8"), ("rank", "<i4"), ("best", "<i4"), ("worst", "<i4"), ("top_share", "<f8")])


@dataclass(frozen=True)
class Cell:
    # What counts now, and in a draw that has none of its raters. NaN if it is unrated.
    value: float
    # Each is a rater's key, value and weight. A fixed value has none.
    named: Sequence[tuple[int, float, float]] = ()
    anonymous: Sequence[float] = ()


# A row's severities, occurrence and detection, as places in the list of cells.
Row = tuple[list[int], int, int]


def _mean(values: Numbers, weights: Numbers) -> Numbers:
    return np.einsum("ij,ij->j", values, weights) / weights.sum(axis=0)


def _median(values: Numbers, weights: Numbers) -> Numbers:
    reached, cells = weights.cumsum(axis=0), np.arange(values.shape[1])
    lower = (reached < reached[-1] / 2 * (1 - TOLERANCE)).sum(axis=0)
    upper = (reached[:-1] <= reached[-1] / 2 * (1 + TOLERANCE)).sum(axis=0)
    return (values[lower, cells] + values[upper, cells]) / 2


# Those of `ratings.aggregation`, for all cells at once. A column holds a cell's values, in ascending order.
AGGREGATIONS: dict[str, Callable[[Numbers, Numbers], Numbers]] = {
    "mean": _mean,
    "median": _median,
    "max": lambda values, weights: (values * (weights > 0)).max(axis=0),
    "geometric": lambda values, weights: np.exp(_mean(np.log(values), weights)),
}


class Panel:
    """A draw takes each rater some number of times, alike in every cell.

    Anonymous values are dealt at random to seats of their own, which are drawn apart: following their true raters
    from cell to cell could tell who gave which.
    """

    def __init__(self, cells: Sequence[Cell], chance: np.random.Generator) -> None:
        keys = sorted({key for cell in cells for key, _value, weight in cell.named if weight > 0})
        seat_of = {key: seat for seat, key in enumerate(keys)}
        self.sizes = [len(keys), max((len(cell.anonymous) for cell in cells), default=0)]
        self.now = np.array([cell.value for cell in cells], float)
        varying = {}
        for place, cell in enumerate(cells):
            ratings = [(value, seat_of[key], weight) for key, value, weight in cell.named if weight > 0]
            if cell.anonymous:
                seats = (chance.permutation(self.sizes[1]) + len(keys)).tolist()
                ratings += [(value, seat, 1.0) for value, seat in zip(sorted(cell.anonymous), seats, strict=False)]
            if len({rating[0] for rating in ratings}) > 1:
                varying[place] = sorted(ratings)
        self.places = np.array(list(varying), np.intp)
        depth = max(map(len, varying.values()), default=1)
        padded = [[*ratings, *[(1.0, 0, 0.0)] * (depth - len(ratings))] for ratings in varying.values()]
        self.values, seated, self.weights = np.ascontiguousarray(np.array(padded).reshape(-1, depth, 3).T)
        self.seats = seated.astype(np.intp)

    def draws(self, chance: np.random.Generator, count: int) -> NDArray[np.int64]:
        """How often each draw takes each seat."""
        each = [chance.multinomial(size, np.full(size, 1 / size), count) for size in self.sizes if size]
        return np.hstack([np.zeros((count, 0), np.int64), *each])

    def aggregated(self, taken: NDArray[np.int64], aggregation: str) -> Numbers:
        found = self.now.copy()
        if len(self.places):
            weights = taken.astype(np.float64).take(self.seats) * self.weights
            present = weights.any(axis=0)
            with np.errstate(invalid="ignore"):
                found[self.places[present]] = AGGREGATIONS[aggregation](self.values, weights)[present].round(11)
        return found


@dataclass(frozen=True)
class Outcome:
    # The ranked rows, in rank order.
    table: NDArray[np.void]
    # How many cells have ratings that differ.
    varying_cells: int


def robustness(
    cells: Sequence[Cell],
    rows: Sequence[Row],
    parameters: Parameters,
    top: int,
    report: Callable[[float], None] = lambda share: None,
) -> Outcome:
    method, chance = METHODS[parameters.method], np.random.default_rng(SEED)
    panel = Panel(cells, chance)
    severities = np.array([place for row in rows for place in row[0]], np.intp)
    starts = np.cumsum([0, *(len(row[0]) for row in rows)])[:-1]
    others = np.array([row[1:] for row in rows], np.intp).reshape(-1, 2)

    def inputs(values: Numbers) -> Numbers:
        highest = np.fmax.reduceat(values.take(severities), starts)
        return np.column_stack([highest, values.take(others)])[:, method.inputs]

    now = inputs(panel.now)
    ranked = np.flatnonzero(~np.isnan(now).any(axis=1))
    table = np.zeros(len(ranked), RESULT)
    if not len(ranked):
        return Outcome(table, 0)
    weighted = "weights" in options_used(parameters)
    shares = chance.gamma(CONCENTRATION * np.array(parameters.weights), size=(DRAWS, 3))
    ranks = np.empty((DRAWS, len(ranked)), np.min_scalar_type(len(ranked)))
    # Few raters make few distinct draws.
    seen: dict[bytes, int] = {}
    for draw, taken in enumerate(panel.draws(chance, DRAWS)):
        if not weighted and (first := seen.setdefault(taken.tobytes(), draw)) != draw:
            ranks[draw] = ranks[first]
            continue
        drawn = replace(parameters, weights=tuple(shares[draw] / shares[draw].sum())) if weighted else parameters
        ranks[draw] = ranks_of(method.score(inputs(panel.aggregated(taken, parameters.aggregate))[ranked], drawn))
        report(draw / DRAWS)
    table["row"], table["rank"] = ranked, ranks_of(method.score(now[ranked], parameters))
    table["top_share"] = (ranks <= top).mean(axis=0)
    ranks.sort(axis=0, kind="stable")
    table["best"], table["worst"] = ranks[DRAWS // 20], ranks[-1 - DRAWS // 20]
    return Outcome(table[np.lexsort((-table["top_share"], table["rank"]))], len(panel.places))
