"""Random work of every kind, with revisions between. What each held is noted through the API, before it is frozen."""

import io
import random
import re
from datetime import timedelta
from unittest import mock

import openpyxl
import pytest
from django.utils import timezone
from pypdf import PdfReader

from apps.jobs.services import run
from tests.crew import Worksheet, pluck
from tests.random_work import RATERS, diagrams_of, start, work

# What a restore leaves alone: the system's names, actions and what follows from them, and comments.
NOT_OWNED = {"component", "function", "cause_component", "cause_function", "open_threads", "version"}
NOT_OWNED |= {"actions", "predicted", "verified", "verified_by", "outdated", "no_action", "order", "name"}


def _without(value, names):
    if isinstance(value, dict):
        return {name: _without(each, names) for name, each in value.items() if name not in names}
    return [_without(each, names) for each in value] if isinstance(value, list) else value


def _owned(crew, sheet):
    rows = [crew.viewer.get(sheet.at(row)) for row in sheet.rows()]
    raters = [each for each in crew.viewer.get(sheet.path + "raters/")["results"] if each["rating_count"]]
    own = {rater: getattr(crew, rater).get(sheet.path + "rows/?limit=1000")["results"] for rater in RATERS}
    header = _without(sheet.header(), {"version", "changed_at"})
    settings = _without(crew.viewer.get(sheet.path + "criticality/"), {"warnings"})
    fmeca = [settings, sheet.fmeca(), sheet.fmeca("items"), crew.viewer.get(sheet.path + "scenarios/")]
    causes = [crew.viewer.get(sheet.at(row, "causes/")) for row in rows]
    joined = diagrams_of(crew, sheet), causes, crew.viewer.get(sheet.path + "links/")
    return header, joined, _without([rows, raters, own, fmeca, _rankings(sheet, "")], NOT_OWNED)


def _rankings(sheet, revision, stages=("initial",)):
    queries = [
        f"{query}&stage={stage}{revision}"
        for query in ("", "method=grey", "aggregate=geometric", "method=criticality")
        for stage in stages
    ]
    return [sheet.ranking(query)["results"] for query in queries]


def _left_alone(crew, sheet):
    system = f"systems/{sheet.header()['system']}/"
    actions = [
        {**each, "rows": sorted(pluck(each["rows"], "id")), "row": 0, "analysis_name": ""} for each in sheet.actions()
    ]
    comments = list(sheet.analysis().threads.values_list("row", "comments__text"))
    return (
        crew.viewer.get(system + "components/?limit=1000"),
        crew.viewer.get(system + "functions/?limit=1000"),
        actions,
        comments,
    )


def _forms(crew, sheet, number):
    found = {}
    for kind, layout in (
        ("pdf", "classic"),
        ("xlsx", "vda-process"),
        ("csv", "flat"),
        ("pdf", "ranking"),
        ("pdf", "mil-102"),
    ):
        run(
            job := crew.viewer.post(sheet.path + "exports/", {"type": kind, "layout": layout, "revision": number}, 202)[
                "id"
            ]
        )
        result = crew.viewer.get(f"jobs/{job}/")["result"]
        data = crew.viewer.client.get(result["url"]).content
        if kind == "pdf":
            data = [page.extract_text() for page in PdfReader(io.BytesIO(data)).pages]
        elif kind == "xlsx":
            data = [list(page.values) for page in openpyxl.load_workbook(io.BytesIO(data))]
        found[layout] = result["name"], data
    printed = crew.browser("viewer").get(f"/{sheet.path}print/?layout=classic&revision={number}").content.decode()
    return found, re.search("<main>.*</main>", printed, re.S)[0]


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in (1, 2, 3))])
def test_each_revision_restores_what_it_owns_and_an_approved_form_never_changes(crew, seed):
    chance, sheet, stages = random.Random(seed), start(crew), ("initial", "predicted", "verified")
    held, shown, forms = {}, {}, {}
    for approved in (False, True, False, True):
        work(chance, crew, sheet, 22)
        owned, rows = _owned(crew, sheet), [crew.viewer.get(sheet.at(row)) for row in sheet.rows()]
        seen = _without(rows, {"version", "open_threads", "my_reason"}), _rankings(sheet, "", stages)
        number = (sheet.approve(label=f"Seed {seed}") if approved else sheet.save_revision())["number"]
        held[number], shown[number] = owned, seen
        if approved:
            forms[number] = _forms(crew, sheet, number)
    assert all(held[number] != held[number + 1] for number in (1, 2, 3))

    for number in [*chance.sample(sorted(held), 4), 1, 4]:
        work(chance, crew, sheet, 6)
        present, others = _owned(crew, sheet), _left_alone(crew, sheet)
        log, before = crew.viewer.get(sheet.path + "changes/?limit=1000")["results"], sheet.header()["version"]
        fetched = crew.viewer.get(sheet.path + "worksheet/")
        restored = sheet.revision_call(number, "restore")
        assert _owned(crew, sheet) == held[number], number
        assert _left_alone(crew, sheet) == others
        assert crew.viewer.get(sheet.path + "changes/?limit=1000")["results"][restored["version"] - before :] == log
        assert crew.viewer.get(f"{sheet.path}worksheet/?since={fetched['version']}")["modes"] is None
        assert crew.browser("viewer").get(f"/{sheet.path}history/").status_code == 200
        if restored["kept_as"]:
            held[restored["kept_as"]] = present
    sheet.revision_call(last := max(held), "restore")
    assert (last > 4, _owned(crew, sheet)) == (True, held[last])

    crew.manager.patch("me/", {"name": "Renamed since"})
    crew.owner.delete(f"{crew.path}members/{crew.member_id('manager')}/")
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=400)):
        for number, form in forms.items():
            assert _forms(crew, sheet, number) == form
    for number, (rows, rankings) in shown.items():
        frozen = crew.viewer.get(f"{sheet.path}revisions/{number}/rows/?limit=1000")["results"]
        assert _without(frozen, {"open_threads"}) == rows
        assert _rankings(sheet, f"&revision={number}", stages) == rankings
        assert diagrams_of(crew, sheet, f"revision={number}") == held[number][1][0]
    assert any(held[number][1][0] for number in shown)


def test_a_restore_waits_for_an_open_round_whose_ballots_no_revision_holds(crew, sheet):
    row = sheet.add_rated(5, 5, 5)
    round_ = sheet.open_round()
    sheet.rate(row, occurrence=9)
    sheet.save_revision()
    assert "Round 1 is open" in sheet.revision_call(1, "restore", status=400)["non_field_errors"][0]
    sheet.reveal(round_)
    assert sheet.revision_call(1, "restore")["kept_as"] == 2
    assert sheet.rows("occurrence") == [5]


def test_a_row_that_a_restore_took_comes_back_alone_with_its_ratings(crew, sheet):
    first = sheet.add_rated(5, 5, 5, failure_mode="Bent")
    sheet.save_revision()
    later = sheet.rate(sheet.add(before=first["id"], cause="Later"), occurrence=2, detection=3)
    version = sheet.edit(first, cause="Changed")["version"]
    sheet.revision_call(1, "restore")
    assert pluck(crew.viewer.get(sheet.path + "deleted-rows/")["results"], "cause") == ["Later"]
    assert sheet.edit(first, 409, cause="Mine", base_version=version)["current"] == {"cause": None}
    crew.expert.post(f"{sheet.path}changes/{version}/undo/", status=409)
    crew.expert.post(sheet.at(later, "restore/"), status=200)
    assert sheet.rows("cause", "rpn") == [(None, 125), ("Later", 30)]


def test_restoring_shorter_scales_leaves_no_rating_beyond_them(crew):
    sheet = Worksheet.create(crew, scale="five-levels")
    first = sheet.add_rated(5, 4, 3)
    sheet.save_revision()
    sheet.configure(scale="classic")
    later, action = sheet.add_rated(9, 2, 8), sheet.plan(first)
    sheet.rerate(action, first, "predicted", detection=7)
    assert "re-rating of 7" in sheet.revision_call(1, "restore", status=400)["scale"][0]
    sheet.rerate(action, first, "predicted", detection=None)
    kept = sheet.revision_call(1, "restore")["kept_as"]
    crew.expert.post(sheet.at(later, "restore/"), status=200)
    assert sheet.rows("severity", "occurrence", "detection") == [(5, 4, 3), (None, 2, None)]
    sheet.revision_call(kept, "restore")
    assert (sheet.header()["scale_max"], sheet.rows("rpn")) == (10, [60, 144])
