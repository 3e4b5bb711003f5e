"""Open-PSA's numerical expressions: a number, or a list of an operation's name and its arguments."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import Any

Expression = float | list[Any]
TIME = "system-mission-time"
# No upper limit on the number of arguments.
MANY = 10**9


def _glm(on_demand: float, rate: float, repair: float, hours: float) -> float:
    both = rate + repair
    return on_demand if not both else on_demand * math.exp(-both * hours) - rate / both * math.expm1(-both * hours)


def _weibull(scale: float, shape: float, shift: float, hours: float) -> float:
    return -math.expm1(-math.pow(max(hours - shift, 0) / scale, shape))


def _periodic_test(*arguments: float) -> float:
    """A failure stays hidden until the next test. With five arguments, its repair then takes time too."""
    rate, *repair, interval, first, hours = arguments
    if hours <= first:
        return -math.expm1(-rate * hours)
    tests, since = divmod(hours - first, interval)
    tests, since = (tests - 1, interval) if not since else (tests, since)
    if not repair:
        return -math.expm1(-rate * since)

    def mended(time: float) -> float:
        """The chance that one under repair at the start works at the end."""
        gap = abs(repair[0] - rate)
        return repair[0] * math.exp(-min(rate, repair[0]) * time) * (-math.expm1(-gap * time) / gap if gap else time)

    # From one test to the next, the chance of being down follows d → constant + slope × d.
    constant, slope = -math.expm1(-rate * interval), math.exp(-rate * interval) - mended(interval)
    steady = constant / (1 - slope) if slope != 1 else 0
    down = steady + (-math.expm1(-rate * first) - steady) * slope ** int(tests)
    return -math.expm1(-rate * since) + down * (math.exp(-rate * since) - mended(since))


def _histogram(*arguments: float) -> float:
    """Its lower limit, and then each bin's upper limit and weight."""
    limits, weights = [arguments[0], *arguments[1::2]], arguments[2::2]
    middles = ((low + high) / 2 for low, high in pairwise(limits))
    return math.fsum(map(operator.mul, middles, weights)) / math.fsum(weights)


def _switch(*arguments: float) -> float:
    """Conditions with their values, and then the default."""
    return next((value for holds, value in zip(arguments[::2], arguments[1::2], strict=False) if holds), arguments[-1])


def _folded(step: Callable[[float, float], float]) -> tuple[Callable[..., float], int, int]:
    return lambda *values: reduce(step, values), 1, MANY


# Each with the fewest and the most arguments that it takes. A deviate counts as its mean.
DEVIATES: dict[str, tuple[Callable[..., float], int, int]] = {
    "uniform-deviate": (lambda low, high: (low + high) / 2, 2, 2),
    "normal-deviate": (lambda mean, deviation: mean, 2, 2),
    # Of the mean, error factor and level; or of μ and σ.
    "lognormal-deviate": (lambda first, second, *level: first if level else math.exp(first + second**2 / 2), 2, 3),
    "gamma-deviate": (operator.mul, 2, 2),
    "beta-deviate": (lambda alpha, beta: alpha / (alpha + beta), 2, 2),
    "histogram": (_histogram, 3, MANY),
}
OPERATIONS: dict[str, tuple[Callable[..., float], int, int]] = {
    **DEVIATES,
    **{name: (getattr(math, name), 1, 1) for name in ("acos", "asin", "atan", "cos", "sin", "tan", "cosh", "sinh")},
    **{name: (getattr(math, name), 1, 1) for name in ("tanh", "exp", "log", "log10", "sqrt", "ceil", "floor")},
    **{name: (getattr(operator, name), 1, 1) for name in ("neg", "abs")},
    **{name: _folded(step) for name, step in (("add", operator.add), ("sub", operator.sub), ("min", min))},
    **{name: _folded(step) for name, step in (("mul", operator.mul), ("div", operator.truediv), ("max", max))},
    **{name: (getattr(operator, name), 2, 2) for name in ("eq", "lt", "gt")},
    **{name: (test, 2, 2) for name, test in (("df", operator.ne), ("leq", operator.le), ("geq", operator.ge))},
    "pi": (lambda: math.pi, 0, 0),
    "pow": (math.pow, 2, 2),
    "mod": (math.fmod, 2, 2),
    "mean": (lambda *values: math.fsum(values) / len(values), 1, MANY),
    "not": (operator.not_, 1, 1),
    "and": (lambda *values: all(values), 1, MANY),
    "or": (lambda *values: any(values), 1, MANY),
    "ite": (_switch, 3, 3),
    "switch": (_switch, 1, MANY),
    "exponential": (lambda rate, hours: -math.expm1(-rate * hours), 2, 2),
    "GLM": (_glm, 4, 4),
    "Weibull": (_weibull, 4, 4),
    "periodic-test": (_periodic_test, 4, 5),
}


# What the arguments must be. A negative rate or shape would otherwise often give a likely looking probability.
_VALID: dict[str, Callable[..., bool]] = {
    **dict.fromkeys(("exponential", "periodic-test", "gamma-deviate", "beta-deviate"), lambda *each: min(each) >= 0),
    "GLM": lambda *each: min(each) >= 0 and each[0] <= 1,
    "Weibull": lambda *each: min(each) >= 0 and each[1] > 0,
    "uniform-deviate": operator.le,
    "histogram": lambda *each: min(each[2::2]) >= 0 and all(a < b for a, b in pairwise([each[0], *each[1::2]])),
}


def evaluate(expression: Expression, hours: float) -> float:
    """NaN if it has no value, as after a division by zero."""
    if not isinstance(expression, list):
        return expression
    name, *arguments = expression
    if name == TIME:
        return hours
    values = [evaluate(each, hours) for each in arguments]
    # A branch that is not taken may have no value.
    if any(map(math.isnan, values[:-1:2] if name in ("ite", "switch") else values)):
        return math.nan
    try:
        return float(OPERATIONS[name][0](*values)) if name not in _VALID or _VALID[name](*values) else math.nan
    except (ArithmeticError, ValueError):
        return math.nan
