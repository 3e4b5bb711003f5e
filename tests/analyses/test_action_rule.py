import csv
from collections import Counter
from itertools import product

import numpy as np
import pytest

from apps.analyses.action_rule import ActionRule, action_priority
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.table import rank
from tests.crew import DATA

NAN = float("nan")


def test_action_priority_matches_the_table_for_all_1000_combinations():
    with (DATA / "action-priority.csv").open() as file:
        bands = list(csv.DictReader(file))

    def look_up(triple):
        (band,) = (
            b
            for b in bands
            if all(int(b[f"{k}_min"]) <= v <= int(b[f"{k}_max"]) for k, v in zip("sod", triple, strict=True))
        )
        return band["ap"]

    triples = list(product(range(1, 11), repeat=3))
    found = ["LMH"[each] for each in action_priority(np.array(triples, float))]
    assert found == [look_up(triple) for triple in triples]
    assert Counter(found) == {"H": 318, "M": 214, "L": 468}

    values = np.array(triples, float)
    table = rank(range(1000), values, False, Parameters("ap"), ActionRule.usual(10))
    expected = sorted(((1 + "LMH".index(look_up(triple)), *triple) for triple in triples), reverse=True)
    assert [(score, *triples[row]) for row, score in table[["id", "score"]].tolist()] == expected
    assert table["rank"].tolist() == list(range(1, 1001))


def test_action_priority_rounds_half_up():
    assert action_priority(np.array([[8.5, 4, 2], [8.49, 4, 2]])).tolist() == [2, 1]


@pytest.mark.parametrize(
    ("scale_max", "values", "needed"),
    [
        (10, (5, 5, 2), False),
        (10, (5, 5, 2.01), True),
        (10, (9, 1, 1), True),
        (10, (8.999999999999998, 1, 1), True),
        (10, (8.99, 1, 1), False),
        (10, (5, 5, 2.0000000000000004), False),
        (10, (10, NAN, NAN), True),
        (10, (NAN, 10, 10), False),
        (5, (5, 1, 1), True),
        (5, (3, 2, 1), False),
        (5, (4, 2, 1), True),
    ],
)
def test_a_row_needs_action_above_the_rpn_threshold_or_at_high_severity(scale_max, values, needed):
    assert bool(ActionRule.usual(scale_max).need(np.array([values], float))[0]) is needed
