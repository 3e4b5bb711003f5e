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
from tests.worksheet.churn import WORDS, undoable_change

RATERS = ("owner", "facilitator", "expert")
START = """Component,Function,Failure mode,Effect,Cause,Expert,S,O,D,Cost
Shaft,Turn,Bent,Noise,Overload,Design,5,4,3,10
Shaft,Turn,Bent,Noise,Overload,Service,7,2,3,10
Shaft,Turn,Bent,Noise,Batch,Design,5,2,2,
Seal,Hold oil,Worn,Leak,Dirt,Service,4,6,1,
"""
# What a restore leaves alone: the system's names, actions and what follows from them, and comments.
NOT_OWNED = {"component", "function", "cause_component", "cause_function", "open_threads", "version"}
NOT_OWNED |= {"actions", "predicted", "verified", "verified_by", "outdated", "no_action", "order", "name"}


def _round(chance, crew, sheet, rows):
    round_ = sheet.open_round(anonymous=chance.random() < 0.5, rows=[chance.choice(rows)["id"]])
    for rater in chance.sample(RATERS, chance.randint(2, 3)):
        sheet.rate({"id": round_["rows"][0]}, rater, occurrence=chance.randint(1, 5), reason=chance.choice(WORDS))
    sheet.reveal(round_)


def _other_change(chance, crew, sheet, rows):
    row, word, number = chance.choice(rows), f"{chance.choice(WORDS)} {chance.randint(1, 99)}", chance.randint(1, 5)
    system = f"systems/{sheet.header()['system']}/"
    rater = f"{sheet.path}raters/{chance.choice(crew.owner.get(sheet.path + 'raters/')['results'])['id']}/"
    action = f"actions/{chance.choice([*pluck(sheet.actions(), 'id'), 0])}/"
    done = {"status": "completed", "taken": word, "completed_on": "2020-01-01", "evidence": word}
    return chance.choice(
        [
            ("PATCH", sheet.path, {"name": word, "due_on": chance.choice((None, "2031-01-02")), "kind": "process"}),
            ("PATCH", sheet.path, {"aggregation": chance.choice(("mean", "median", "max")), "rpn_threshold": number}),
            ("PATCH", sheet.path, {"scale": chance.choice(("classic", "ben-daya-raouf")), "review_interval": number}),
            ("PATCH", sheet.at(row), {"extra": {"Cost": chance.choice(WORDS)}, "cause_component": word}),
            ("PATCH", rater, {"weight": number - 1}),
            ("PATCH", rater, {"member": crew.member_id(chance.choice(RATERS))}),
            ("PATCH", f"{system}components/{row['component_id'] or 0}/", {"name": word}),
            ("DELETE", f"{system}components/{row['component_id'] or 0}/", None),
            ("PATCH", f"{system}functions/{row['function_id'] or 0}/", {"text": word}),
            ("PATCH", system, {"name": word}),
            ("PATCH", "me/", {"name": word}),
            ("POST", sheet.at(row, "threads/"), {"text": word}),
            ("POST", "actions/", {"row": row["id"], "description": word, "owner": "owner@example.com"}),
            ("PATCH", action, chance.choice((done, {"description": word}))),
            ("PUT", f"{action}rows/{row['id']}/predicted/", {"occurrence": number}),
            ("PUT", sheet.at(row, "no-action/"), {"reason": word}),
        ]
    )


def _fmeca_change(chance, sheet, rows):
    row, word, number = chance.choice(rows), chance.choice(WORDS), chance.randint(1, 5)
    fmeca = sheet.path + "criticality/"
    mode, phase = f"{fmeca}modes/{row['mode_id']}/", chance.choice(("Start", "Run"))
    figures = {
        "severity_class": chance.choice(("I", "III")),
        "beta": 1 / number,
        "operating_time": number,
        "level": "C",
    }
    return chance.choice(
        [
            (
                "PATCH",
                f"{fmeca}items/{row['component_id'] or 0}/",
                {"failure_rate": number, "unit": "fit", "source": word},
            ),
            ("PATCH", mode, {"alpha": 1 / number, "compensating_provisions": word, "end_effect": word}),
            ("PATCH", f"{mode}phases/", {"phase": phase, **figures}),
            ("PATCH", f"{mode}phases/", {"phase": phase, **figures}),
            ("DELETE", f"{mode}phases/?phase={phase}", None),
            ("PATCH", fmeca, {"probability_scale": chance.choice(("1629a", "882d")), "service_life": number}),
            ("POST", sheet.path + "scenarios/", {"name": f"Way {number}", "method": "so", "default": number > 3}),
        ]
    )


def _diagram_change(chance, crew, sheet, rows):
    row, word = chance.choice(rows), chance.choice(WORDS[1:])
    if not (diagrams := _diagrams(crew, sheet)) or chance.random() < 0.25:
        kind = chance.choice(("trees", "fishbones", "networks"))
        about = {"effect": row["effects"][0]["id"]} if kind != "networks" and row["effect"] else {}
        return "POST", f"{sheet.path}{kind}/", {"name": word, **about}
    diagram = chance.choice(diagrams)
    part, key = chance.choice([*pluck(diagram["parts"], "name"), "none"]), diagram["id"]
    parts, place = {"tree": ("nodes", "under"), "fishbone": ("branches", "parent"), "network": ("blocks", "after")}[
        diagram["kind"]
    ]
    parts, upper = f"{diagram['kind']}s/{key}/{parts}/", Worksheet.create(crew).add(failure_mode=word)["mode_id"]
    return chance.choice(
        [
            ("POST", parts, {place: part, "label": word}),
            ("PATCH", f"{parts}{part}/", {"label": word}),
            ("DELETE", f"{parts}{part}/", None),
            chance.choice([("DELETE", f"diagrams/{key}/", None), ("POST", f"trees/{key}/update/", None)]),
            ("POST", sheet.at(row, "causes/"), {"text": word}),
            ("POST", sheet.path + "links/", {"row": row["id"], "mode": upper}),
        ]
    )


def _diagrams(crew, sheet, query=""):
    listed = crew.viewer.get(f"{sheet.path}diagrams/?{query}")["results"]
    return [{**crew.viewer.get(f"diagrams/{key}/?{query}"), "version": 0} for key in pluck(listed, "id")]


def _work(chance, crew, sheet, steps):
    for _ in range(steps):
        rows, luck = sheet.rows(), chance.random()
        if luck < 0.08:
            _round(chance, crew, sheet, rows)
            continue
        request = undoable_change(chance, sheet.path, rows) if luck < 0.6 else _other_change(chance, crew, sheet, rows)
        if 0.3 < luck < 0.7:
            assert crew.owner.send(*_diagram_change(chance, crew, sheet, rows)).status_code < 500
        if luck > 0.7:
            assert crew.owner.send(*_fmeca_change(chance, sheet, rows)).status_code < 500
        assert getattr(crew, chance.choice(RATERS[:2] * 2 + RATERS)).send(*request).status_code < 500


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
    joined = _diagrams(crew, sheet), causes, crew.viewer.get(sheet.path + "links/")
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


def _start(crew):
    run(job := crew.expert.upload(crew.path + "imports/", "start.csv", START.encode())["id"])
    return Worksheet(crew, crew.expert.get(f"jobs/{job}/")["result"]["analysis"])


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in (1, 2, 3))])
def test_each_revision_restores_what_it_owns_and_an_approved_form_never_changes(crew, seed):
    chance, sheet, stages = random.Random(seed), _start(crew), ("initial", "predicted", "verified")
    held, shown, forms = {}, {}, {}
    for approved in (False, True, False, True):
        _work(chance, crew, sheet, 22)
        owned, rows = _owned(crew, sheet), [crew.viewer.get(sheet.at(row)) for row in sheet.rows()]
        seen = _without(rows, {"version", "open_threads", "my_reason"}), _rankings(sheet, "", stages)
        number = (sheet.approve(label=f"Seed {seed}") if approved else sheet.save_revision())["number"]
        held[number], shown[number] = owned, seen
        if approved:
            forms[number] = _forms(crew, sheet, number)
    assert all(held[number] != held[number + 1] for number in (1, 2, 3))

    for number in [*chance.sample(sorted(held), 4), 1, 4]:
        _work(chance, crew, sheet, 6)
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
        assert _diagrams(crew, sheet, f"revision={number}") == held[number][1][0]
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
