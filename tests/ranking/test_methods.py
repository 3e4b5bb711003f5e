import json
import random
from fractions import Fraction

import numpy as np
import pytest

from apps.analyses.action_rule import ActionRule
from apps.base.errors import RefusedError
from apps.demo.loading import STUDIES_DIR
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import describe, read_options
from apps.ranking.methods.table import rank
from tests.processes import fmea

NAN = float("nan")


def _rank(rows, **options):
    values = np.array(rows, float).reshape(-1, 3)
    return rank(range(len(rows)), values, False, read_options(Parameters(), **options)[0], ActionRule.usual(10))


def test_ties_share_the_best_rank_and_list_higher_s_then_higher_o_first():
    table = _rank([(2, 3, 10), (1, 1, 1), (6, 2, 5), (6, 5, 2), (9, 9, 9)])
    assert table[["position", "rank"]].tolist() == [(5, 1), (4, 2), (3, 2), (1, 2), (2, 5)]


def test_products_that_differ_only_by_rounding_tie():
    assert 1.1 * 3.0 != 3.3
    assert _rank([(1.1, 3, 1), (3.3, 1, 1), (3.2999999, 1, 1)])["rank"].tolist() == [1, 1, 3]


@pytest.mark.parametrize("method", ["rpn", "grey"])
def test_a_partly_rated_row_is_last_and_takes_no_part_in_other_scores(method):
    rated = [(4, 5, 6), (3, 2, 2)]
    table = _rank([(10, NAN, 1), *rated], method=method)
    assert table["score"][:2].tolist() == _rank(rated, method=method)["score"].tolist()
    assert table[["position", "rank"]].tolist()[2] == (1, 0)
    assert len(_rank([], method=method)) == 0


def test_grey_scores_are_all_1_when_every_rating_is_1():
    assert _rank([(1, 1, 1)] * 2, method="grey")[["rank", "score"]].tolist() == [(1, 1), (1, 1)]


@pytest.mark.parametrize("seed", range(20))
def test_grey_agrees_with_exact_arithmetic(seed):
    chance = random.Random(seed)
    rows = [[chance.randint(chance.randint(1, 3), 10) for _ in range(3)] for _ in range(chance.randint(1, 40))]
    weights, xi = [chance.randint(1, 3) for _ in range(3)], Fraction(chance.randint(1, 10), 10)
    least, most = min(map(min, rows)) - 1, max(map(max, rows)) - 1
    exact = [
        sum(w * (least + xi * most) / (x - 1 + xi * most) for w, x in zip(weights, row, strict=True)) / sum(weights)
        for row in rows
    ]
    table = np.sort(
        _rank(rows, method="grey", xi=str(float(xi)), weights="s={},o={},d={}".format(*weights)), order="id"
    )
    assert table["score"].tolist() == pytest.approx([float(score) for score in exact], rel=1e-13)
    assert table["rank"].tolist() == [1 + sum(other < score for other in exact) for score in exact]


def test_xi_of_1_moves_18_of_the_breakers_28_rows():
    def ranks(xi):
        printed = fmea(
            "rank", STUDIES_DIR / "dc-breaker.csv", "--method", "grey", "--xi", xi, "--format", "json"
        ).stdout
        return {(row["position"], row["rank"]) for row in json.loads(printed)["results"]}

    assert len(ranks("1") - ranks("0.5")) == 18


@pytest.mark.parametrize(
    "text", ["leal", "s=0.5,o=0.3,d=0.2", "D=2, O=3, S=5", "s=0,5;o=0,3;d=0,2", "s=0,5,o=0,3,d=0,2"]
)
def test_weights_are_read_in_any_usual_spelling(text):
    assert read_options(Parameters(), method="grey", weights=text)[0].weights == pytest.approx((0.5, 0.3, 0.2))


@pytest.mark.parametrize(
    ("option", "text"),
    [
        *(
            ("weights", t)
            for t in ("s=-1,o=1,d=1", "s=0,o=0,d=0", "s=nan,o=1,d=1", "s=1,o=1", "s=1,s=2,o=1,d=1", "1,2,3")
        ),
        *(("weights", t) for t in ("s/o=3,s/d=5", "s/o=10,s/d=1,o/d=1", "s/o=0,s/d=1,o/d=1", "s/o=1/0,s/d=1,o/d=1")),
        ("viewpoint", "conservative"),
        *(("xi", t) for t in ("0", "1.01", "-0.5", "nan", "inf")),
        ("method", "fuzzy"),
        ("aggregate", "mode"),
    ],
)
def test_a_bad_option_is_refused_by_name(option, text):
    with pytest.raises(RefusedError) as refusal:
        read_options(Parameters(method="grey"), **{option: text})
    assert refusal.value.field == option


def test_action_priority_rounds_halves_up_for_the_table_but_ranks_by_the_values_themselves():
    table = _rank([(8.49, 3.5, 1), (8.5, 3.5, 2), (8.6, 3.5, 2), (10, 1.49, 10), (8.6, 3.5, 2)], method="ap")
    assert table[["position", "rank", "score"]].tolist() == [(3, 1, 3), (5, 1, 3), (2, 3, 3), (1, 4, 2), (4, 5, 1)]


def test_action_priority_refuses_other_scales():
    done = fmea("rank", STUDIES_DIR / "insulators.csv", "--method", "ap", "--scale-max", 5)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "only for scales of 1-10" in done.stderr


def test_s_times_o_needs_no_detection():
    table = _rank([(2, 3, NAN), (3, 2, 9), (9, NAN, 9), (5, 5, 1)], method="so")
    assert table[["position", "rank"]].tolist() == [(4, 1), (2, 2), (1, 2), (3, 0)]
    assert table["score"][:3].tolist() == [25, 6, 6]


@pytest.mark.parametrize("seed", range(10))
def test_pairwise_weights_are_the_principal_eigenvector(seed):
    chance = random.Random(seed)
    so, sd, od = (Fraction(chance.randint(1, 9)) ** chance.choice((1, -1)) for _ in range(3))
    values, vectors = np.linalg.eig(np.array([[1, so, sd], [1 / so, 1, od], [1 / sd, 1 / od, 1]], float))
    largest, vector = values.real.max(), vectors[:, values.real.argmax()].real
    parameters, warnings = read_options(Parameters(), method="grey", weights=f"S/O={so}, s/d={sd}, o/d={od}")
    assert parameters.weights == pytest.approx(vector / vector.sum())
    ratio = describe(parameters)["consistency_ratio"]
    assert ratio == pytest.approx((largest - 3) / 2 / 0.58, abs=1e-9)
    assert len(warnings) == (ratio > 0.1)


def test_weights_count_in_composition_only_from_the_weighted_viewpoint():
    assert "all-max does not use “weights”" in read_options(Parameters(), method="cpp", weights="leal")[1][0]
    assert read_options(Parameters(), method="cpp", weights="leal", viewpoint="weighted")[1] == []
