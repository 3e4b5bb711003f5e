import csv
import io

import numpy as np
import pytest
from django.core.cache import cache
from django.db import transaction

from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.table import layout
from apps.ranking.models import StoredRanking
from apps.ranking.tasks import pending_key
from tests.crew import pluck
from tests.processes import wait_until


@pytest.fixture
def rows(sheet):
    return [
        sheet.add_rated(5, 6, 7, component="Line", failure_mode="Broken", cause="=Storm"),
        sheet.add_rated(3, 4, 1, component="Recloser", failure_mode="Stuck"),
        sheet.add_rated(8, 7, 9, component="Line", failure_mode="Blown"),
        sheet.add_rated(9, component="Pole"),
    ]


def _stored(sheet):
    found = StoredRanking.objects.filter(analysis=sheet.id)
    scores = {r: np.frombuffer(r.table, layout(Parameters(**r.parameters)))["score"] for r in found}
    return {r.parameters["method"]: (r.scored_version, each[~np.isnan(each)].tolist()) for r, each in scores.items()}


def test_the_worker_stores_every_methods_ranking_with_no_request_for_them(worker, sheet):
    version = sheet.add_rated(3, 2, 1)["version"]
    # Δ is 2, 1 and 0, so γ is 1/3, 1/2 and 1.
    scores = {"rpn": [6], "so": [6], "ap": [1], "grey": [pytest.approx(11 / 18)], "cpp": [1], "criticality": []}
    expected = {method: (version, each) for method, each in scores.items()}
    wait_until(lambda: _stored(sheet) == expected)


def test_a_burst_of_changes_sends_one_task(worker, sheet, monkeypatch):
    from apps.ranking import tasks

    row = sheet.add()
    wait_until(lambda: not cache.get(pending_key(sheet.id)))
    sent = []
    monkeypatch.setattr(tasks.refresh, "apply_async", lambda *arguments, **options: sent.append(arguments))
    for value in range(1, 9):
        sheet.rate(row, severity=value)
    assert len(sent) == 1
    cache.delete(pending_key(sheet.id))


def test_a_request_never_gets_a_stored_ranking_that_is_behind(worker, sheet):
    row = sheet.add_rated(3, 2, 1)
    wait_until(lambda: _stored(sheet).get("rpn") == (row["version"], [6]))
    # Uncommitted, so the worker cannot have caught up.
    with transaction.atomic():
        sheet.rate(row, detection=5)
        assert _stored(sheet)["rpn"][1] == [6]
        assert sheet.ranking()["results"][0]["score"] == 30


def test_rewording_keeps_the_stored_ranking_yet_shows_in_it(worker, sheet):
    row = sheet.add_rated(3, 2, 1)
    sheet.ranking()
    edited = sheet.edit(row, cause="Wear")
    ranking = sheet.ranking()
    assert (ranking["version"], ranking["results"][0]["cause"]) == (edited["version"], "Wear")
    assert _stored(sheet)["rpn"][0] == row["version"]


def test_trying_many_weights_does_not_fill_the_database(worker, sheet, rows):
    for weight in range(2, 20):
        sheet.ranking(f"method=grey&weights=s={weight},o=1,d=1")
    assert 8 <= StoredRanking.objects.count() <= 8 + len(METHODS)


def test_the_ranking_has_the_documented_shape(sheet, rows):
    ranking = sheet.ranking("limit=3")
    assert (ranking["method"], ranking["count"], ranking["version"]) == ("rpn", 4, rows[-1]["version"])
    assert ranking["results"][1] == {
        "id": rows[0]["id"],
        "position": 1,
        "rank": 2,
        "score": 210,
        "rpn": 210,
        "need": "action",
        "disputed": False,
        "component": "Line",
        "function": None,
        "failure_mode": "Broken",
        "effect": None,
        "cause": "=Storm",
        "severity": 5,
        "occurrence": 6,
        "detection": 7,
    }
    assert ranking["warnings"] == ["Rows that lack S, O or D are listed last, unranked: 1 of 4."]
    last = sheet.ranking(ranking["next"].split("?")[1])
    assert pluck(last["results"], "position", "rank", "score", "severity") == [(4, None, None, 9)]


def test_the_rows_that_need_action_follow_the_analysiss_rule(sheet, rows):
    def needs():
        return pluck(sheet.ranking("only=action")["results"], "position", "need")

    assert needs() == [(3, "action"), (1, "action"), (4, "action")]
    sheet.configure(rpn_threshold=210, severity_threshold=10)
    assert needs() == [(3, "action")]
    sheet.configure(action_rule="ap")
    assert needs() == [(3, "action"), (1, "decision")]


def test_the_etag_holds_until_something_changes(crew, sheet, rows):
    def status(query=""):
        return crew.viewer.send("GET", f"{sheet.path}ranking/{query}", headers={"If-None-Match": etag}).status_code

    etag = crew.viewer.send("GET", sheet.path + "ranking/")["ETag"]
    assert (status(), status("?method=grey")) == (304, 200)
    sheet.edit(rows[0], cause="Wind")
    assert status() == 200


@pytest.mark.parametrize(
    "query", ["weights=s=-1,o=1,d=1", "xi=NaN", "metod=grey", "scale_max=5", "limit=0", "offset=-1"]
)
def test_a_bad_query_names_its_parameter(sheet, query):
    assert list(sheet.ranking(f"method=grey&{query}", 400)) == [query.split("=")[0]]


def test_an_option_that_the_method_ignores_gets_a_warning(sheet):
    assert sheet.ranking("weights=leal")["warnings"] == ["The method rpn does not use “weights”, so it had no effect."]


def test_the_csv_keeps_text_from_becoming_a_formula(crew, sheet, rows):
    text = crew.viewer.send("GET", sheet.path + "ranking/?format=csv").content.decode("utf-8-sig")
    assert pluck(list(csv.DictReader(io.StringIO(text))), "rank", "cause") == [
        ("1", ""),
        ("2", "'=Storm"),
        ("3", ""),
        ("", ""),
    ]


def test_a_rows_working_leads_to_its_score(crew, sheet, rows):
    explained = crew.viewer.get(sheet.at(rows[0], "explanation/?method=grey&weights=leal"))
    assert pluck(explained["steps"], "working") == [
        "Δmin = 0, Δmax = 8",
        "Δ = 4, γ = (0 + 0.5 × 8) / (4 + 0.5 × 8) = 0.5",
        "Δ = 5, γ = (0 + 0.5 × 8) / (5 + 0.5 × 8) = 0.4444",
        "Δ = 6, γ = (0 + 0.5 × 8) / (6 + 0.5 × 8) = 0.4",
        "0.5 × 0.5 + 0.3 × 0.4444 + 0.2 × 0.4 = 0.4633",
    ]
    assert (explained["rank"], explained["ranked"]) == (2, 3)
    assert crew.viewer.get(sheet.at(rows[3], "explanation/"))["steps"] == []


def test_pareto_bars_add_up_by_component(crew, sheet, rows):
    bars = crew.viewer.get(sheet.path + "pareto/?by=component")["bars"]
    assert pluck(bars, "label", "score", "cumulative") == [("Line", 714, pytest.approx(714 / 726)), ("Recloser", 12, 1)]


@pytest.mark.parametrize("method", ["rpn", "so"])
def test_rounding_an_aggregate_neither_breaks_a_tie_nor_crosses_the_threshold(sheet, method):
    # 6 × 5/3 × 5 = 5 × 2 × 5 = 50, and 3 × 4/3 × 5 = 2 × 2 × 5 = 20.
    for severity, occurrences in ((6, (1, 2, 2)), (5, (2, 2, 2)), (3, (1, 1, 2)), (2, (2, 2, 2))):
        row = sheet.add()
        for rater, occurrence in zip(("owner", "facilitator", "expert"), occurrences, strict=True):
            sheet.rate(row, rater, severity=severity, occurrence=occurrence, detection=5)
    assert pluck(sheet.ranking(f"method={method}")["results"], "rank") == [1, 1, 3, 3]
    assert sheet.rows("need") == [None] * 4
