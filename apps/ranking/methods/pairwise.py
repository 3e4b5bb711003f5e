"""Weights from three pairwise comparisons, by Saaty's analytic hierarchy process."""

import math

# How many times as much the first factor matters as the second, from 1/9 to 9.
PAIRS = ("s/o", "s/d", "o/d")
# Saaty's mean consistency index of random 3 × 3 matrices, and the ratio above which he would ask again.
RANDOM_INDEX = 0.58
ACCEPTABLE = 0.1


def weights_from(pairs: tuple[float, ...]) -> tuple[float, ...]:
    """Of a 3 × 3 matrix, the principal eigenvector is the geometric means of the rows."""
    so, sd, od = pairs
    means = [math.cbrt(product) for product in (so * sd, od / so, 1 / (sd * od))]
    return tuple(mean / math.fsum(means) for mean in means)


def consistency_ratio(pairs: tuple[float, ...]) -> float:
    so, sd, od = pairs
    slip = math.cbrt(so * od / sd)
    largest_eigenvalue = 1 + slip + 1 / slip
    return abs(round((largest_eigenvalue - 3) / 2 / RANDOM_INDEX, 12))
