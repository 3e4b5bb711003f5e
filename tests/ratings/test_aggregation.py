import random
import statistics

import pytest

from apps.ratings.aggregation import aggregate, spread

INDEPENDENT = {"mean": statistics.mean, "median": statistics.median, "max": max, "geometric": statistics.geometric_mean}


@pytest.mark.parametrize("how", INDEPENDENT)
def test_a_whole_weight_counts_a_rater_that_many_times(how):
    chance = random.Random(7)
    for _ in range(500):
        ratings = [(chance.randint(2, 20) / 2, chance.randint(0, 4)) for _ in range(chance.randint(1, 6))]
        repeated = [value for value, weight in ratings for _ in range(weight)]
        expected = pytest.approx(INDEPENDENT[how](repeated), rel=1e-11) if repeated else None
        assert aggregate(ratings, how) == expected
        assert aggregate([(value, weight / 10) for value, weight in ratings], how) == expected


@pytest.mark.parametrize("how", INDEPENDENT)
def test_three_nines_are_nine_whatever_the_weights(how):
    assert aggregate([(9, 0.1), (9, 0.7), (9, 0.3)], how) == 9


def test_the_spread_is_the_range_and_the_sample_standard_deviation():
    found = spread([10, 6, 6])
    assert (found.low, found.high, found.deviation) == (6, 10, pytest.approx(statistics.stdev([10, 6, 6])))
    assert spread([4]).deviation is None
