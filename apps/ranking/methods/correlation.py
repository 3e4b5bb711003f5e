import numpy as np
from numpy.typing import NDArray

from apps.ranking.methods.method import Numbers


def _mid_ranks(ranks: NDArray[np.integer]) -> Numbers:
    _distinct, places, counts = np.unique(ranks, return_inverse=True, return_counts=True)
    return (counts.cumsum() - (counts - 1) / 2)[places]


def spearman(first: NDArray[np.integer], second: NDArray[np.integer]) -> float | None:
    """Over the rows that both rank, with ties at their mean rank. None if either ties them all."""
    both = (first > 0) & (second > 0)
    a, b = _mid_ranks(first[both]), _mid_ranks(second[both])
    return round(float(np.corrcoef(a, b)[0, 1]), 12) if both.any() and np.ptp(a) and np.ptp(b) else None
