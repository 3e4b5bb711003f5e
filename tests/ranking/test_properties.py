"""What holds of every method, on seeded random worksheets."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from apps.analyses.action_rule import ActionRule
from apps.ranking.methods import METHODS
from apps.ranking.methods.cpp import VIEWPOINTS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.table import explain, own_columns, rank
from apps.ranking.methods.triangular import chance_of_largest

NAN = math.nan
WEIGHTS = (0.5, 0.3, 0.2)
RATED = [
    *(Parameters(name, WEIGHTS) for name, method in METHODS.items() if method.rated and name != "cpp"),
    *(Parameters("cpp", WEIGHTS, viewpoint=viewpoint) for viewpoint in VIEWPOINTS),
]
every_method = pytest.mark.parametrize(
    "parameters", [*RATED, Parameters("criticality")], ids=lambda each: f"{each.method}-{each.viewpoint}"
)


def _ratings(seed, count):
    """Whole, means of three raters, or any number at all."""
    chance = np.random.default_rng(seed)
    kinds = (
        chance.integers(1, 11, (count, 3)),
        chance.integers(3, 31, (count, 3)) / 3,
        chance.uniform(1, 10, (count, 3)),
    )
    return kinds[seed % 3].astype(float)


def _figures(values):
    """FMECA figures that get worse with the ratings."""
    s, o, d = values.T
    return np.column_stack([(10 - s) // 2.5, d / 10, np.full(len(s), 0.5), o * 1e-6, np.full(len(s), 10)])


def _table(values, parameters):
    values = np.array(values, float).reshape(-1, 3)
    rule = ActionRule.usual(parameters.scale_max)
    return rank(range(len(values)), values, False, parameters, rule, lambda: _figures(values))


def _by_row(values, parameters):
    return np.sort(_table(values, parameters), order="id")


@every_method
@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_the_rows_never_matters(parameters, seed):
    values = _ratings(seed, 200)
    values[::17, seed % 3] = NAN
    shuffled = np.random.default_rng(seed).permutation(len(values))
    first, second = _by_row(values, parameters)[shuffled], _by_row(values[shuffled], parameters)
    assert first["rank"].tolist() == second["rank"].tolist()
    np.testing.assert_allclose(first["score"], second["score"], rtol=1e-14)


@every_method
@pytest.mark.parametrize(("seed", "count"), [*((seed, 150) for seed in range(6)), (6, 6000), (7, 6000), (8, 6000)])
def test_a_row_at_least_as_bad_on_every_factor_never_ranks_below(parameters, seed, count):
    values = _ratings(seed, count)
    ranks = _by_row(values, parameters)["rank"]
    as_bad = (values[:150, None] >= values[None]).all(axis=2)
    assert as_bad.sum() > 2 * count
    assert not (as_bad & (ranks[:150, None] > ranks[None])).any()


@every_method
def test_no_rows_one_row_equal_rows_and_partly_rated_rows(parameters):
    assert len(_table([], parameters)) == 0
    for rows in ([(4, 5, 6)], [(1, 1, 1)] * 7, [(10, 10, 10)] * 2):
        table = _table(rows, parameters)
        assert table[["position", "rank"]].tolist() == [(place + 1, 1) for place in range(len(rows))]
        assert np.isfinite(table["score"]).all()
        assert len(set(table["score"])) == 1
        assert "nan" not in str([explain(table, 0, parameters), own_columns(table, parameters)])
    rated = [(4, 5, 6), (3, 2, 2)]
    table = _table([(10, NAN, 1), *rated, (NAN, NAN, NAN)], parameters)
    assert table[["position", "rank"]].tolist() == [(2, 1), (3, 2), (1, 0), (4, 0)]
    assert table["score"][:2].tolist() == _table(rated, parameters)["score"].tolist()
    assert all(texts[2:] == ["", ""] for texts in own_columns(table, parameters).values())
    assert not _table([(NAN, 1, 1)], parameters)["rank"].any()


@pytest.mark.parametrize("method", ["rpn", "so", "ap"])
@pytest.mark.parametrize("seed", range(3))
def test_many_rows_are_ordered_as_a_plain_sort_would(method, seed):
    """Above 5,000 rows the ordering takes short cuts."""
    values = _ratings(seed, 12_000)
    values[6000:6100] = values[:100]
    table = _table(values, Parameters(method))
    scores = _by_row(values, Parameters(method))["score"].tolist()
    risks = [
        (score, *row) if method == "ap" else (round(math.prod(row[: 2 if method == "so" else 3]), 10),)
        for score, row in zip(scores, values.tolist(), strict=True)
    ]
    order = sorted(range(len(values)), key=lambda at: (risks[at], *values[at, :2], -at), reverse=True)
    assert table["id"].tolist() == order
    firsts = {}
    assert table["rank"].tolist() == [firsts.setdefault(risks[at], place) for place, at in enumerate(order, 1)]


def _by_quadrature(column, top, tail):
    """With SciPy's own distribution and adaptive rule, and none of our substitutions."""
    modes, counts = np.unique(column, return_counts=True)
    laws = stats.triang(modes / (top + 1), scale=top + 1)

    def chances(x):
        return laws.pdf(x) * (getattr(laws, tail)(x)[None] ** (counts - np.eye(len(modes)))).prod(axis=1)

    edges = [0, *modes, top + 1]
    total = sum(integrate.quad_vec(chances, a, b, epsabs=1e-13, epsrel=1e-11)[0] for a, b in pairwise(edges))
    return total[np.searchsorted(modes, column)]


@pytest.mark.parametrize(("seed", "count", "top"), [(0, 2, 10), (1, 9, 10), (2, 14, 10), (3, 400, 10), (6, 30, 5)])
def test_composition_agrees_with_an_independent_quadrature(seed, count, top):
    values = np.minimum(_ratings(seed, count), top)
    p_max, p_min = (np.array([_by_quadrature(column, top, tail) for column in values.T]) for tail in ("cdf", "sf"))
    expected = {
        "all-max": p_max.prod(axis=0),
        "any-max": 1 - (1 - p_max).prod(axis=0),
        "all-not-min": (1 - p_min).prod(axis=0),
        "any-not-min": 1 - p_min.prod(axis=0),
        "weighted": np.array(WEIGHTS) @ p_max,
    }
    for viewpoint, scores in expected.items():
        table = _by_row(values, Parameters("cpp", WEIGHTS, viewpoint=viewpoint, scale_max=top))
        np.testing.assert_allclose(table["score"], scores, rtol=1e-9)
        np.testing.assert_allclose([table[f"p_max.{letter}"] for letter in "sod"], p_max, rtol=1e-9)
        if "min" in viewpoint:
            np.testing.assert_allclose([table[f"p_min.{letter}"] for letter in "sod"], p_min, rtol=1e-9)


def test_ten_thousand_rows_at_each_level_give_the_check_values():
    chances = chance_of_largest(np.repeat(np.arange(1.0, 11), 10_000), 11)
    assert chances[[0, 40_000, -1]] == pytest.approx([3.41412150e-6, 5.69021545e-6, 3.41422641e-5], rel=2e-9)


@pytest.mark.parametrize("count", [2, 50, 3000, 1_000_000])
def test_each_factors_chances_sum_to_one(count):
    chance = np.random.default_rng(count)
    for column in (chance.choice(np.linspace(1, 10, 1000), count), np.ones(count), np.full(count, 10.0)):
        assert chance_of_largest(column, 11).sum() == pytest.approx(1, abs=1e-8)


def test_scores_that_round_to_one_still_rank_apart():
    values = np.repeat([(10.0, 10, 10), (10, 10, 9), (1, 1, 1)], 100_000, axis=0)
    table = _table(values, parameters := Parameters("cpp", viewpoint="any-not-min"))
    assert table["score"][0] == table["score"][100_000] == 1
    assert table["rank"][::100_000].tolist() == [1, 100_001, 200_001]
    assert own_columns(table[:1], parameters)["Probability"][0].startswith("1 − ")
