"""What a count of failures says about their rate. No Django here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from apps.base.numbers import TOLERANCE

# What one entry may hold.
MOST = {"count": 1e9, "repair_time": 1e9, "hours": 1e15, "units": 1e15}


@dataclass(frozen=True)
class Estimate:
    """With its 90 % interval."""

    value: float
    low: float
    high: float


@lru_cache(maxsize=4096)
def _poisson_limits(failures: int) -> tuple[float, float]:
    """χ²(0.05, 2n) / 2 and χ²(0.95, 2n + 2) / 2."""
    # SciPy takes a while to load, and nothing else needs it.
    from scipy.special import gammaincinv

    return float(gammaincinv(failures, 0.05)) if failures else 0.0, float(gammaincinv(failures + 1, 0.95))


def estimate(failures: int, exposure: float) -> Estimate:
    low, high = _poisson_limits(failures)
    return Estimate(failures / exposure, low / exposure, high / exposure)


def over_a_life(rate: Estimate, hours: float) -> Estimate:
    """A rate per hour, as the chance that an item fails."""
    return Estimate(*(-math.expm1(-each * hours) for each in (rate.value, rate.low, rate.high)))


def occurrence_level(rate: float, rates: Sequence[float | None]) -> int:
    """The lowest level whose rate is at least as high, or else the top one."""
    fitting = (level for level, each in enumerate(rates, 1) if each is not None and each >= rate * (1 - TOLERANCE))
    return next(fitting, len(rates))
