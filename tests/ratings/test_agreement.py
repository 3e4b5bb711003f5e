import itertools
import random

import numpy as np
import pytest

from apps.ratings.agreement import agreement, complete_block, kendalls_w


def test_w_by_hand_with_ties():
    # Ranks 1, 2.5, 2.5, 4 / 1, 2, 3, 4 / 2, 2, 2, 4 sum to 4, 6.5, 7.5, 12, so S = 33.5. The ties give 6 + 24.
    values = np.array([[1, 5, 5, 9], [2, 3, 4, 5], [7, 7, 7, 8]], float)
    assert kendalls_w(values) == pytest.approx(12 * 33.5 / (9 * 60 - 3 * 30))


@pytest.mark.parametrize(
    ("values", "expected"), [([[1, 2, 3], [4, 6, 10]], 1), ([[1, 2, 3], [3, 2, 1]], 0), ([[4, 4, 4], [7, 7, 7]], None)]
)
def test_w_at_its_ends(values, expected):
    assert kendalls_w(np.array(values, float)) == expected


@pytest.mark.parametrize("seed", range(20))
def test_w_is_the_share_of_the_ranks_variance_that_lies_between_rows(seed):
    chance = random.Random(seed)
    values = [[chance.randint(1, 5) for _ in range(7)] for _ in range(chance.randint(2, 6))]
    ranks = [[sum(y < x for y in line) + (line.count(x) + 1) / 2 for x in line] for line in values]
    between = sum((sum(column) / len(ranks) - 4) ** 2 for column in zip(*ranks, strict=True)) * len(ranks)
    total = sum((rank - 4) ** 2 for rank in itertools.chain(*ranks))
    assert kendalls_w(np.array(values, float)) == pytest.approx(between / total)


def test_a_rater_who_rated_little_does_not_shrink_w_to_their_cells():
    opinions = np.array([[cell, cell + 1, 9 if cell < 2 else np.nan] for cell in range(5)])
    assert complete_block(opinions).tolist() == [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5]]


def test_cells_with_one_rating_say_nothing_of_agreement():
    found = agreement(np.array([[2, 6], [5, 5], [9, np.nan]]))
    assert (found["cells"], found["unanimous"], found["mean_range"]) == (2, 1, 2)
    assert found["mean_deviation"] == pytest.approx(8**0.5 / 2)
    assert agreement(np.array([[9.0]]))["mean_range"] is None
