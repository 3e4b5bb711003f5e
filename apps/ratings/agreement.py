"""How far raters agree. No Django here."""

import statistics
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apps.ratings.aggregation import spread

# For each cell, each rater's value.
Opinions = Mapping[Hashable, Mapping[int, float]]


def kendalls_w(values: NDArray[np.float64]) -> float | None:
    """A line per rater, a column per cell. Corrected for ties; None if no rater tells any two cells apart."""
    raters, cells = values.shape
    sums, ties = np.zeros(cells), 0
    for line in values:
        _distinct, group, sizes = np.unique(line, return_inverse=True, return_counts=True)
        sums += (np.cumsum(sizes) - (sizes - 1) / 2)[group]
        ties += sum(size**3 - size for size in sizes.tolist())
    most = raters**2 * (cells**3 - cells) - raters * ties
    return round(12 * float(((sums - sums.mean()) ** 2).sum()) / most, 12) if most else None


def complete_block(opinions: Opinions) -> tuple[list[int], list[Hashable]]:
    """W needs every rater on every cell. Of the busiest 2, 3, … raters, those whose common cells hold most ratings."""
    busy = Counter(rater for values in opinions.values() for rater in values)
    raters = sorted(busy, key=lambda rater: (-busy[rater], rater))
    best: tuple[list[int], list[Hashable]] = [], []
    cells = list(opinions)
    for count, rater in enumerate(raters, 1):
        cells = [cell for cell in cells if rater in opinions[cell]]
        if count > 1 and len(cells) > 1 and count * len(cells) >= len(best[0]) * len(best[1]):
            best = raters[:count], cells
    return best


def rated_by_all(opinions: Opinions) -> Opinions:
    """On these cells W is the same whoever gave which values, as it is not on a choice of raters."""
    everyone = {rater for values in opinions.values() for rater in values}
    return {cell: values for cell, values in opinions.items() if len(values) == len(everyone)}


def agreement(opinions: Opinions, for_w: Opinions | None = None) -> dict[str, Any]:
    """Over the cells that two or more have rated. W may be kept to some of them."""
    shared = {cell: values for cell, values in opinions.items() if len(values) > 1}
    raters, cells = complete_block(shared if for_w is None else for_w)
    ranges = [max(values.values()) - min(values.values()) for values in shared.values()]
    deviations = [spread(list(values.values())).deviation or 0 for values in shared.values()]
    return {
        "cells": len(shared),
        "unanimous": ranges.count(0),
        "mean_range": round(statistics.fmean(ranges), 12) if shared else None,
        "mean_deviation": round(statistics.fmean(deviations), 12) if shared else None,
        "w": kendalls_w(np.array([[shared[cell][rater] for cell in cells] for rater in raters])) if cells else None,
        "w_raters": len(raters),
        "w_cells": len(cells),
    }
