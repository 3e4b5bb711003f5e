import html
import json
import re

import pytest

from tests.crew import Worksheet, pluck


@pytest.fixture
def rows(sheet):
    first = sheet.add(component="Shaft", function="Turn", failure_mode="Bent", effect="Noise", cause="Overload")
    return [first, sheet.add(after=first["id"], cause="Bad batch")]


def _edit(crew, sheet, *cells, status=200, by="expert", **more):
    body = [
        {"row": row["id"], "field": field, "value": value, **(rest[0] if rest else {})}
        for row, field, value, *rest in cells
    ]
    return getattr(crew, by).post(sheet.path + "edits/", {"cells": body, **more}, status)


def test_a_block_is_one_entry_of_the_log(crew, sheet, rows):
    before = sheet.header()["version"]
    cells = [
        (rows[0], "cause", "Two\nlines"),
        (rows[1], "occurrence", 4),
        (rows[1], "effect", "Fire"),
        (rows[0], "severity", 9),
    ]
    assert _edit(crew, sheet, *cells, kind="paste") == {"change": before + 1}
    assert sheet.rows("cause", "effect", "severity", "occurrence") == [
        ("Two\nlines", "Fire", 9, None),
        ("Bad batch", "Fire", 9, 4),
    ]
    assert crew.viewer.get(sheet.path + "changes/")["results"][0]["description"] == "pasted"
    assert _edit(crew, sheet, *cells) == {"change": None}


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (("occurrence", 11), "from 1 to 10"),
        (("occurrence", "often"), "number"),
        (("occurrence", True), "number"),
        (("cause", ["a"]), "string"),
        (("failure_mode", "Other"), "one shared cell"),
        (("extra", "x", {"column": "Owner"}), "no column"),
        (("cause", "x", {"wass": ""}), "cannot be given"),
        (("effect", "x", {"effect": 987654}), "no such effect"),
    ],
)
def test_one_bad_cell_refuses_the_whole_block(crew, sheet, rows, bad, words):
    assert words in str(_edit(crew, sheet, (rows[0], "failure_mode", "Broken"), (rows[1], *bad), status=400))
    assert sheet.rows("failure_mode") == ["Bent", "Bent"]


def test_a_row_of_another_analysis_is_out_of_reach(crew, sheet):
    _edit(crew, sheet, (Worksheet.create(crew).add(), "cause", "x"), status=400)


def test_only_the_cells_that_someone_else_changed_are_conflicts(crew, sheet, rows):
    crew.owner.patch(sheet.at(rows[0]), {"cause": "Theirs", "remarks": "Same"})
    mine = [(rows[0], "special_class", "CC", {"was": ""}), (rows[0], "remarks", "Same", {"was": None})]
    refused = _edit(crew, sheet, *mine, (rows[0], "cause", "Mine", {"was": "Overload"}), status=409)
    assert refused["current"] == {"cells": [{"index": 2, "value": "Theirs"}]}
    _edit(crew, sheet, *mine)
    assert sheet.rows("cause", "special_class")[0] == ("Theirs", "CC")


def test_a_request_sent_again_after_its_answer_was_lost_does_nothing(crew, sheet, rows):
    answers = [_edit(crew, sheet, new_rows=[{"cause": "Once"}], key="k1") for _ in range(2)]
    assert answers[0] == answers[1]
    assert sheet.rows("cause") == ["Overload", "Bad batch", "Once"]


def test_agreed_values_need_a_facilitator_and_a_reason(crew, sheet, rows):
    sheet.rate(rows[0], occurrence=2)
    cells = [(row, "occurrence", 5) for row in rows]
    _edit(crew, sheet, *cells, agreed=True, status=403)
    _edit(crew, sheet, *cells, agreed=True, by="facilitator", status=400)
    _edit(crew, sheet, *cells, agreed=True, by="facilitator", reason="Records")
    assert sheet.rows("occurrence") == [5, 5]


def test_new_rows_continue_the_shared_cells_above_them(crew, sheet, rows):
    def effect(text, severity):
        return {"effects": [{"text": text, "severity": severity}]}

    lines = [
        {"cause": "Heat", "occurrence": 2},
        {"failure_mode": "Broken", **effect("No flow", 9), "cause": "Fatigue"},
        {"failure_mode": "Broken", **effect("", 9), "cause": "Notch"},
        {**effect("", 7), "cause": "Rust"},
        {
            "component": "Seal",
            "failure_mode": "Broken",
            "effects": [{"text": "Leak", "severity": 4}, {"text": "Fire", "severity": 10}],
        },
    ]
    _edit(crew, sheet, new_rows=lines)
    assert sheet.rows("component", "function", "failure_mode", "effect", "severity", "cause", "occurrence")[1:] == [
        ("Shaft", "Turn", "Bent", "Noise", None, "Bad batch", None),
        ("Shaft", "Turn", "Bent", "Noise", None, "Heat", 2),
        ("Shaft", "Turn", "Broken", "No flow", 9, "Fatigue", None),
        ("Shaft", "Turn", "Broken", "No flow", 9, "Notch", None),
        ("Shaft", "Turn", "Broken", "No flow", 7, "Rust", None),
        ("Seal", None, "Broken", "Leak\nFire", 10, None, None),
    ]
    modes = sheet.rows("mode_id")
    assert [modes.index(mode) for mode in modes] == [0, 0, 0, 3, 3, 3, 6]


def test_suggestions_are_the_teams_own_words_most_used_first(crew, sheet):
    other = Worksheet.create(crew)
    for text in ("Seal wear", "Wear by dirt", "Seal wear", "Água e wear", "100% sure"):
        other.add(cause=text)
    crew.expert.delete(other.at(other.add(cause="Wear, deleted")))
    theirs = crew.outsider.post(f"teams/{crew.other_team.pk}/analyses/", {"name": "Theirs"})["id"]
    crew.outsider.post(f"analyses/{theirs}/rows/", {"cause": "Wear, secret"})

    def suggested(typed):
        return pluck(crew.expert.get(f"{sheet.path}suggestions/?field=cause&typed={typed}")["results"], "text", "uses")

    assert suggested("wear") == [("Wear by dirt", 1), ("Seal wear", 2), ("Água e wear", 1)]
    assert suggested("wear+%C3%A1gua") == [("Água e wear", 1)]
    assert suggested("%25") == [("100% sure", 1)]


def test_an_empty_worksheet_offers_a_row_for_each_function_of_its_system(crew, sheet):
    system = f"systems/{sheet.header()['system']}/"
    for name, functions in (("Lid", ("Stay shut", "Seal")), ("Heater", ("Boil",)), ("Cord", ())):
        component = crew.expert.post(system + "components/", {"name": name})["id"]
        for text in functions:
            crew.expert.post(system + "functions/", {"text": text, "component": component})
    offered = re.search("data-body='(.*?)'>Start with", crew.browser("expert").get(f"/{sheet.path}").text)[1]
    crew.expert.post(sheet.path + "edits/", json.loads(html.unescape(offered)), 200)
    assert sheet.rows("component", "function") == [("Lid", "Stay shut"), ("Lid", "Seal"), ("Heater", "Boil")]
    assert crew.expert.get(system + "functions/")["count"] == 3
