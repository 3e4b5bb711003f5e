"""What counts in many cells at once, and how far their raters' disagreement leaves it open. No Django here."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apps.analyses.action_rule import ActionRule
from apps.ratings.aggregation import Bounds
from apps.scales.factors import FACTORS

# A cell by its factor and the id of its link (for severity) or its cause.
Place = tuple[str, int]
# A row's id, with those of the links that it leads to.
Skeleton = tuple[int, list[int]]
# What is needed of a cell, beside its place.
STATE = ("value", "agreed", "challenged", "accepted", "low", "high")
_FACTOR = {factor: index for index, factor in enumerate(FACTORS)}


class CellBounds(Mapping[Place, Bounds]):
    """Of the cells that have a value."""

    def __init__(self, rule: ActionRule, factors: Sequence[str], owners: Sequence[int], *state: Sequence[Any]) -> None:
        """Each sequence has an item for each cell. `state` has one sequence for each of STATE."""
        factor = np.array([_FACTOR[each] for each in factors], np.int64)
        value, agreed, challenged, accepted, low, high = (np.array(each, float) for each in state)
        # Severities on both sides of the threshold are settled by an agreed value alone.
        straddled = (factor == 0) & rule.is_severe(high) & ~rule.is_severe(low)
        settled = np.where(np.isnan(agreed), (accepted > 0) & ~straddled, challenged == 0)
        lowest, highest = np.where(settled, value, [np.fmin(low, value), np.fmax(high, value)])
        keys = np.array(owners, np.int64) * 3 + factor
        order = (rated := np.flatnonzero(~np.isnan(value)))[np.argsort(keys[rated])]
        # The last line stands for every unrated cell.
        self._keys = np.append(keys[order], np.iinfo(np.int64).max)
        self._lines = np.vstack([np.array([value, lowest, highest]).T[order], np.full(3, np.nan)])

    def _of(self, factor: int, owners: Sequence[int]) -> NDArray[np.float64]:
        at = np.searchsorted(self._keys, keys := np.array(owners, np.int64) * 3 + factor)
        return self._lines[np.where(self._keys[at] == keys, at, -1)]

    def of_rows(self, rows: list[Skeleton]) -> NDArray[np.float64]:
        """Three arrays of S, O and D: what counts, the lowest and the highest."""
        ids, counts = [row[0] for row in rows], np.array([len(row[1]) for row in rows], np.intp)
        severities = np.full((len(rows), 3), np.nan)
        # A row's severity is the highest among those of its effects that are rated.
        effects = self._of(0, list(chain.from_iterable(row[1] for row in rows)))
        np.fmax.at(severities, np.repeat(np.arange(len(rows)), counts), effects)
        return np.stack([severities.T, self._of(1, ids).T, self._of(2, ids).T], axis=2)

    @cached_property
    def _by_place(self) -> dict[Place, Bounds]:
        lines = zip(self._keys[:-1].tolist(), self._lines[:-1].tolist(), strict=True)
        return {(FACTORS[key % 3], key // 3): tuple(line) for key, line in lines}

    def __getitem__(self, place: Place) -> Bounds:
        return self._by_place[place]

    def __iter__(self) -> Iterator[Place]:
        return iter(self._by_place)

    def __len__(self) -> int:
        return len(self._keys) - 1
