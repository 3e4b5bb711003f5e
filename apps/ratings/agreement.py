"""How far raters agree. No Django here."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# A line per cell and a column per rater, with NaN where there is no rating.
Opinions = NDArray[np.float64]
# Which of those lines.
Cells = NDArray[np.bool_]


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


def complete_block(opinions: Opinions) -> Opinions:
    """W needs every rater on every cell. Of the busiest 2, 3, … raters, those whose common cells hold most ratings."""
    given = np.isfinite(opinions)
    raters = np.argsort(-given.sum(axis=0), kind="stable")
    best, cells = opinions[:0, :0], np.ones(len(opinions), bool)
    for count, rater in enumerate(raters, 1):
        cells &= given[:, rater]
        if count > 1 and cells.sum() > 1 and count * cells.sum() >= best.size:
            best = opinions[cells][:, raters[:count]]
    return best


def rated_by_all(opinions: Opinions) -> Cells:
    """On these cells W is the same whoever gave which values, as it is not on a choice of raters."""
    given = np.isfinite(opinions)
    return given.sum(axis=1) == given.any(axis=0).sum()


def agreement(opinions: Opinions, for_w: Cells | None = None) -> dict[str, Any]:
    """Over the cells that two or more have rated. W may be kept to some of them."""
    # Sorted, so that not even the last digit depends on who gave which value.
    shared = np.sort(opinions[several := np.isfinite(opinions).sum(axis=1) > 1])
    block = complete_block(opinions[several if for_w is None else for_w])
    ranges = np.nanmax(shared, axis=1) - shared[:, 0] if len(shared) else np.zeros(0)
    return {
        "cells": len(shared),
        "unanimous": int((ranges == 0).sum()),
        "mean_range": round(float(ranges.mean()), 12) if len(shared) else None,
        "mean_deviation": round(float(np.nanstd(shared, axis=1, ddof=1).mean()), 12) if len(shared) else None,
        "w": kendalls_w(block.T) if block.size else None,
        "w_raters": block.shape[1],
        "w_cells": block.shape[0],
    }
