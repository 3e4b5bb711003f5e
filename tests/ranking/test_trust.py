"""Comparing methods, robustness, and the charts of both."""

import csv
import io
import math
import random
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader
from scipy import stats

from apps.jobs.services import run
from apps.ranking.methods.correlation import spearman
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.robustness import Cell, Panel, robustness
from apps.ratings.aggregation import AGGREGATIONS, aggregate
from tests.crew import pluck

RATERS = ("owner", "facilitator", "expert")


@pytest.fixture
def rows(sheet):
    rated = {
        "Severe": (10, 4, 2),
        "Common": (4, 8, 4),
        "Mild": (2, 2, 2),
        "Worst <b>&": (10, 9, 9),
        "Undetected": (5, 5),
    }
    return [sheet.add_rated(*values, cause=cause, failure_mode="Leak") for cause, values in rated.items()]


def _run(crew, sheet, **options):
    run(job := crew.viewer.post(sheet.path + "robustness/", options, 202)["id"])
    return crew.viewer.get(crew.viewer.get(f"jobs/{job}/")["result"]["url"].partition("/api/v1/")[2])


def test_methods_stand_side_by_side_with_their_correlations(crew, sheet, rows):
    found = crew.viewer.get(sheet.path + "method-comparison/?of=rpn,so&top=2")
    assert pluck(found["results"], "cause", "ranks", "always_top") == [
        ("Worst <b>&", [1, 1], True),
        ("Common", [2, 3], False),
        ("Severe", [3, 2], False),
        ("Mild", [4, 5], False),
        ("Undetected", [None, 4], False),
    ]
    # Over the four rows that both rank, two swap places: 1 − 6 × 2 / (4 × 15).
    assert found["correlations"] == [[1, 0.8], [0.8, 1]]
    assert (found["always_top"], found["ever_top"]) == (1, 3)
    assert pluck(found["differ_most"], "cause") == ["Common", "Severe", "Mild"]
    assert pluck(crew.viewer.get(sheet.path + "method-comparison/")["methods"], "key") == [
        "rpn",
        "so",
        "ap",
        "grey",
        "cpp",
    ]
    assert list(crew.viewer.get(sheet.path + "method-comparison/?of=rpn,fuzzy", 400)) == ["of"]


@pytest.mark.parametrize("seed", range(5))
def test_spearman_with_ties_agrees_with_scipy(seed):
    scores = np.random.default_rng(seed).integers(1, 6, (2, 30))
    assert spearman(*stats.rankdata(-scores, "min", axis=1)) == pytest.approx(stats.spearmanr(*scores).statistic)
    assert spearman(np.ones(30, int), scores[0]) is None


@pytest.mark.parametrize("how", AGGREGATIONS)
def test_a_draw_aggregates_as_if_each_rater_had_rated_that_often(how):
    chance = random.Random(1)
    weights = [1, 2, 0.5, 1, 0]
    cells = [
        Cell(
            -1,
            [
                (rater, float(chance.randint(1, 10)), weights[rater])
                for rater in chance.sample(range(5), chance.randint(2, 5))
            ],
        )
        for _ in range(60)
    ]
    panel = Panel(cells, generator := np.random.default_rng(1))
    for taken in panel.draws(generator, 30):
        assert taken.sum() == 4
        drawn = [[(v, w) for rater, v, w in cell.named if w for _ in range(taken[rater])] for cell in cells]
        varies = [len({v for _rater, v, w in cell.named if w}) > 1 for cell in cells]
        expected = [aggregate(each, how) if each and can else -1 for each, can in zip(drawn, varies, strict=True)]
        assert panel.aggregated(taken, how).tolist() == pytest.approx(expected, rel=1e-11)


def test_intervals_and_chances_agree_with_all_27_draws_of_three_raters(crew, sheet):
    given = [((6, 6, 6), (2, 5, 8)), ((5, 5, 5), (6, 6, 6)), ((2, 9, 9), (4, 4, 3)), ((1, 1, 2), (1, 1, 1))]
    for severities, occurrences in given:
        row = sheet.add(failure_mode="Leak")
        for rater, severity, occurrence in zip(RATERS, severities, occurrences, strict=True):
            sheet.rate(row, rater, severity=severity, occurrence=occurrence, detection=1)
    ranks = []
    for draw in product(range(3), repeat=3):
        scores = [sum(s[r] for r in draw) * sum(o[r] for r in draw) for s, o in given]
        ranks.append([1 + sum(other > score for other in scores) for score in scores])
    found = sorted(_run(crew, sheet, top=1)["results"], key=lambda row: row["id"])
    for row, own in zip(found, map(sorted, zip(*ranks, strict=True)), strict=True):
        share = own.count(1) / 27
        assert row["top_share"] == pytest.approx(share, abs=3.5 * math.sqrt(share * (1 - share) / 1000))
        assert (row["best"], row["worst"]) == (own[1], own[-2])
    assert found[3]["sentence"] == "It stays at rank 4 in at least nine draws of ten, and is never in the top 1."
    assert sorted(_run(crew, sheet, top=1)["results"], key=lambda row: row["id"]) == found


def test_agreed_values_stay_fixed_and_accepted_ones_do_not(crew, sheet):
    sheet.add_rated(5, 5, 5, failure_mode="Steady")
    row = sheet.add_rated(5, 2, 5, failure_mode="Doubted")
    sheet.rate(row, "owner", occurrence=9)
    crew.facilitator.post(sheet.at(row, "settle/"), {"take": "aggregate"}, 200)
    assert pluck(_run(crew, sheet)["results"], "best", "worst") == [(1, 2), (1, 2)]
    sheet.agree(row, occurrence=6, reason="Records")
    assert "POST" in crew.viewer.get(sheet.path + "robustness/", 404)["detail"]
    assert "have changed since" in crew.browser("viewer").get(f"/{sheet.path}ranking/robustness/").content.decode()
    found = _run(crew, sheet)
    assert pluck(found["results"], "failure_mode", "best", "worst") == [("Doubted", 1, 1), ("Steady", 2, 2)]
    assert found["verdict"].startswith("Nothing could vary")


def test_a_predicted_value_stays_fixed_too(crew, sheet):
    sheet.add_rated(5, 5, 5)
    row = sheet.rate(sheet.add_rated(5, 2, 5, failure_mode="Doubted"), "owner", occurrence=9)
    sheet.rerate(sheet.plan(row), row, "predicted", occurrence=1)
    assert pluck(_run(crew, sheet, stage="predicted")["results"], "failure_mode", "best", "worst")[1] == (
        "Doubted",
        2,
        2,
    )


def test_weights_vary_around_the_chosen_ones():
    """The first row is worse whenever S outweighs O, and S / (S + O) follows a beta law."""
    cells = [Cell(value) for value in (9.0, 1.0)]
    parameters = Parameters("grey", (0.45, 0.35, 0.2))
    table = robustness(cells, [([0], 1, 1), ([1], 0, 1)], parameters, 1).table
    assert table["top_share"][0] == pytest.approx(stats.beta(22.5, 17.5).sf(0.5), abs=0.045)
    assert robustness(cells, [([0], 1, 1), ([1], 0, 1)], Parameters("grey", (1, 0, 0)), 1).table["top_share"][0] == 1


@pytest.mark.parametrize("method", ["rpn", "so", "ap", "grey", "cpp"])
def test_robustness_runs_on_the_worker_with_no_rows_one_row_and_partly_rated_rows(worker, crew, sheet, method):
    def counted():
        job = crew.viewer.finished(crew.viewer.post(sheet.path + "robustness/", {"method": method}, 202))
        assert job["status"] == "done", job
        assert crew.browser("viewer").get(f"/{sheet.path}ranking/robustness/?method={method}").status_code == 200
        return pluck(crew.viewer.get(f"{sheet.path}robustness/?method={method}")["results"], "best", "worst")

    assert counted() == []
    sheet.add_rated(5, failure_mode="Partly")
    sheet.rate(sheet.add_rated(5, 2, 5, failure_mode="Whole"), "owner", occurrence=9)
    assert counted() == [(1, 1)]


def test_every_chart_downloads_and_is_in_the_report(worker, crew, sheet, rows):
    sheet.phase(rows[0], severity_class="I", level="B")
    system = f"systems/{sheet.header()['system']}/"
    crew.expert.post(system + "failures/", {"date": "2020-01-01", "component": "Seal"})
    crew.viewer.finished(crew.viewer.post(sheet.path + "robustness/", {}, 202))
    charts = {
        "Pareto chart of RPN": (sheet.path + "pareto/", "Worst <b>&"),
        "How the rows move": (sheet.path + "method-comparison/", "Worst <b>&"),
        "Rank intervals": (sheet.path + "robustness/", "Worst <b>&"),
        "Criticality matrix": (sheet.path + "criticality/matrix/", "Leak"),
        "Failures by component": (system + "field-data/", "Seal"),
    }
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(sheet.exported("pdf", layout="ranking"))).pages]
    for title, (path, words) in charts.items():
        (page,) = (page for page in pages[1:] if title in page)
        svg, png = (crew.viewer.send("GET", f"{path}?format={kind}").content for kind in ("svg", "png"))
        for text in (page, " ".join(ElementTree.fromstring(svg).itertext())):
            assert title in text
            assert words in text
        assert Image.open(io.BytesIO(png)).width == 2200


def test_an_exported_ranking_has_the_methods_own_figures_unrounded(worker, sheet, rows):
    ranked = sheet.ranking("method=cpp&viewpoint=any-max")["results"]
    exported = sheet.exported("csv", layout="ranking", method="cpp", viewpoint="any-max").decode("utf-8-sig")
    first, *_others, last = csv.DictReader(io.StringIO(exported))
    assert (float(first["Probability"]), float(first["p_max S"])) == (ranked[0]["score"], ranked[0]["p_max"]["s"])
    assert (last["Probability"], ranked[-1]["p_max"]) == ("", None)
