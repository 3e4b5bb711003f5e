"""From several raters' values to one. No Django here: `fmea rank` uses it too."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from apps.base.numbers import TOLERANCE

# Values with their weights, which are positive, in ascending order of value.
Weighted = list[tuple[float, float]]
# The value that counts, and the lowest and highest that the raters' disagreement leaves open.
Bounds = tuple[float, float, float]
UNRATED: Bounds = (math.nan, math.nan, math.nan)


def _mean(ratings: Weighted) -> float:
    return math.fsum(value * weight for value, weight in ratings) / math.fsum(weight for _value, weight in ratings)


def _median(ratings: Weighted) -> float:
    """The value at which half of the weight is reached; the midpoint, if that falls between two."""
    half = math.fsum(weight for _value, weight in ratings) / 2
    reached = 0.0
    for index, (value, weight) in enumerate(ratings[:-1]):
        reached += weight
        if math.isclose(reached, half, rel_tol=TOLERANCE):
            return (value + ratings[index + 1][0]) / 2
        if reached > half:
            return value
    return ratings[-1][0]


AGGREGATIONS: dict[str, Callable[[Weighted], float]] = {
    "mean": _mean,
    "median": _median,
    "max": lambda ratings: ratings[-1][0],
    "geometric": lambda ratings: math.exp(_mean([(math.log(value), weight) for value, weight in ratings])),
}


def aggregate(ratings: Iterable[tuple[float, float]], how: str) -> float | None:
    """Rounded to 12 digits, so that three 9s give 9 whatever their weights. A weight of 0 leaves a value out."""
    counted = sorted(rating for rating in ratings if rating[1] > 0)
    return float(f"{AGGREGATIONS[how](counted):.12g}") if counted else None


def value_that_counts(agreed: float | None, aggregated: float | None, imported: float | None) -> float | None:
    return next((value for value in (agreed, aggregated, imported) if value is not None), None)


def bounds(value: float | None, settled: bool, low: float | None, high: float | None) -> Bounds:
    if value is None:
        return UNRATED
    if settled or low is None or high is None:
        return value, value, value
    return value, min(low, value), max(high, value)


def highest_of(effects: list[Bounds]) -> Bounds:
    """A row's severity is the highest among those of its effects that are rated."""
    if len(effects) == 1:
        return effects[0]
    values, lows, highs = zip(*[each for each in effects if each is not UNRATED] or [UNRATED], strict=True)
    return max(values), max(lows), max(highs)


@dataclass(frozen=True)
class Spread:
    low: float | None = None
    high: float | None = None
    deviation: float | None = None


def spread(values: list[float]) -> Spread:
    """Unweighted, with the sample standard deviation."""
    if not values:
        return Spread()
    mean = math.fsum(values) / len(values)
    squares = math.fsum((value - mean) ** 2 for value in values)
    return Spread(min(values), max(values), round(math.sqrt(squares / (len(values) - 1)), 12) if values[1:] else None)
