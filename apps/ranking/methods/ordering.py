"""Puts scored rows in rank order. Each key becomes a small whole number, so that one sort of integers does it all."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from apps.base.numbers import TOLERANCE
from apps.ranking.methods.method import Method, Numbers, Parameters, Scored

Whole = NDArray[np.int64]
_BUCKETS = 2**12
# Below this many rows, looking for short cuts takes longer than sorting.
_MANY = 5000


def _steps(descending: Numbers, tolerance: float) -> Whole:
    """How many distinct values lie before each. Those within the tolerance of a neighbour count as one."""
    slack, steps = np.abs(descending[1:]), np.zeros(len(descending), np.int64)
    slack *= tolerance
    slack += descending[1:]
    np.cumsum(descending[:-1] > slack, out=steps[1:])
    return steps


def _levels_without_sorting(key: Numbers, tolerance: float) -> Whole | None:
    """Ratings take few values, each of which then has a bucket to itself."""
    top, span = key.max(), np.ptp(key)
    buckets = ((top - key) * ((_BUCKETS - 1) / span if span else 0)).astype(np.intp)
    held = np.full(_BUCKETS, np.nan)
    held[buckets] = key
    if not np.array_equal(held.take(buckets), key):
        return None
    used, levels = ~np.isnan(held), np.zeros(_BUCKETS, np.int64)
    levels[used] = _steps(held[used], tolerance)
    return levels.take(buckets)


def _levels(key: Numbers, tolerance: float = TOLERANCE) -> Whole:
    """0 for the highest value, 1 for the next, and so on."""
    key = np.ascontiguousarray(key)
    likely = len(key) > _MANY and _levels_without_sorting(key[:_MANY], tolerance) is not None
    if likely and (found := _levels_without_sorting(key, tolerance)) is not None:
        return found
    order, levels = np.argsort(key)[::-1], np.empty(len(key), np.int64)
    levels[order] = _steps(key.take(order), tolerance)
    return levels


def _refined(levels: Whole, keys: Sequence[Numbers]) -> Whole:
    """Levels by which the keys, in turn, break ties. They stay small enough to share 63 bits with a row's place."""
    for key in keys:
        finer = _levels(key)
        levels = levels * (finer.max() + 1) + finer
        if levels.max() >= 2**62 // len(levels) // 2:
            levels = np.unique(levels, return_inverse=True)[1]
    return levels


def _ranks(levels: Whole) -> Whole:
    """Of rows in rank order: 1, 2, 2, 4."""
    firsts = np.flatnonzero(np.append(True, levels[1:] != levels[:-1]))
    return np.repeat(firsts + 1, np.diff(firsts, append=len(levels)))


def _risk_levels(scored: Scored) -> Whole:
    return _refined(_levels(scored.risk[0], scored.tolerance), scored.risk[1:])


def _in_order(levels: Whole) -> Whole:
    """A stable argsort, done as a plain sort, which is several times quicker."""
    bits = len(levels).bit_length()
    packed = levels << bits
    packed |= np.arange(len(levels))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed


def ranks_of(scored: Scored) -> Whole:
    """In the rows' own order."""
    levels = _risk_levels(scored)
    return np.searchsorted(np.sort(levels), levels) + 1


def _distinct_rows(ratings: Numbers) -> tuple[Numbers, NDArray[np.intp]] | None:
    """Whole ratings make at most 1,000 distinct rows. Also says which of them each row is."""
    if not np.array_equal(ratings[:_MANY], ratings[:_MANY].round()):
        return None
    whole = ratings.astype(np.uint8)
    if not np.array_equal(whole, ratings):
        return None
    codes = (whole[:, 0].astype(np.uint16) * 256 + whole[:, 1] * 16 + whole[:, 2]).astype(np.intp)
    used = np.flatnonzero(np.bincount(codes))
    places = np.zeros(used[-1] + 1, np.intp)
    places[used] = np.arange(len(used))
    return np.column_stack([used >> 8, used >> 4 & 15, used & 15]).astype(np.float64), places.take(codes)


def score_and_order(method: Method, inputs: Numbers, parameters: Parameters) -> tuple[Scored, Whole, Whole]:
    """The rows' scores, their places from the highest risk down, and their ranks in that order.

    `inputs` start with S, O and D, which are 0 where the method can do without them. Tied rows are listed by S, then
    by O, then as they came.
    """
    few = _distinct_rows(inputs) if method.ignores_repeats and len(inputs) > _MANY else None
    scoring, places = few or (inputs, None)
    scored = method.score(scoring[:, method.inputs], parameters)
    levels = _risk_levels(scored)
    listing = _refined(levels, (scoring[:, 0], scoring[:, 1]))
    if places is not None:
        levels, listing = levels.take(places), listing.take(places)
        details = {name: numbers.take(places) for name, numbers in scored.details.items()}
        scored = Scored(scored.score.take(places), (), details)
    order = _in_order(listing)
    return scored, order, _ranks(levels.take(order))
