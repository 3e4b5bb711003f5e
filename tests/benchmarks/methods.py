"""The ranking methods on their own, with no database."""

from functools import partial

import numpy as np

from apps.analyses.action_rule import ActionRule
from apps.ranking.methods import METHODS
from apps.ranking.methods.cpp import VIEWPOINTS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.ordering import score_and_order
from apps.ranking.methods.robustness import Cell, robustness
from apps.ranking.methods.table import rank
from apps.ratings.aggregation import AGGREGATIONS, aggregate
from tests.benchmarks.bench import seconds
from tests.benchmarks.figures import Figure

MILLION = 1_000_000
CHANCE = np.random.default_rng(1)


def best(work, runs=5):
    return min(seconds(work) for _ in range(runs))


def table(values, parameters):
    return rank(np.arange(len(values)), values, False, parameters, ActionRule.usual(10))


def a_million_rows():
    floats = CHANCE.random(MILLION)
    kinds = {
        "whole ratings": CHANCE.integers(1, 11, (MILLION, 3)).astype(float),
        "means of 8 raters": CHANCE.integers(1, 11, (8, MILLION, 3), np.int8).mean(axis=0),
        "all values distinct": CHANCE.uniform(1, 10, (MILLION, 3)),
    }
    for kind, values in kinds.items():
        for name in ("rpn", "ap", "grey"):
            sort = best(partial(np.argsort, floats))
            ours = best(partial(score_and_order, METHODS[name], values, Parameters(name)))
            yield Figure(f"1,000,000 rows by `{name}`, {kind}", ours / sort, "argsorts", 3)


def composition():
    values = CHANCE.choice(np.linspace(1, 10, 1000), (100_000, 3))
    slowest = max(best(partial(table, values, Parameters("cpp", viewpoint=each))) for each in VIEWPOINTS)
    yield Figure("Composition of 100,000 rows with 1,000 distinct values, slowest viewpoint", slowest, target=1)


def robustness_of_a_thousand_rows():
    given = np.clip(CHANCE.integers(1, 11, (3000, 1)) + CHANCE.integers(-2, 3, (3000, 8)), 1, 10).astype(float)
    rows = [([3 * row], 3 * row + 1, 3 * row + 2) for row in range(1000)]
    for how in AGGREGATIONS:
        cells = [
            Cell(aggregate([(value, 1) for value in own], how), [(rater, value, 1) for rater, value in enumerate(own)])
            for own in given.tolist()
        ]
        names = [name for name, method in METHODS.items() if method.rated]
        times = {n: best(partial(robustness, cells, rows, Parameters(n, aggregate=how), 10), 2) for n in names}
        work = f"Robustness of 1,000 rows and 8 raters, {how}, by the slowest method"
        yield Figure(work, max(times.values()), target=2)


def measure():
    for benchmark in (a_million_rows, composition, robustness_of_a_thousand_rows):
        yield from benchmark()
