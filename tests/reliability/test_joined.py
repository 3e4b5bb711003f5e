"""Deeper causes, links, fishbones and generated trees, as views of the worksheet."""

import math

import pytest

from tests.crew import Worksheet, pluck
from tests.reliability.brute_force import near
from tests.reliability.diagrams import Drawn


@pytest.fixture
def rows(crew, sheet):
    """The shaft bends 6 times in a million hours, and breaks 4 times."""
    bent = sheet.add(component="Shaft", failure_mode="Bent", effect="Vibration", cause="Overload")
    batch = sheet.add(after=bent["id"], cause="Bad batch")
    broken = sheet.add(component="Shaft", failure_mode="Broken", effect="No flow", cause="Fatigue")
    fmeca = sheet.path + "criticality/"
    crew.expert.patch(f"{fmeca}items/{bent['component_id']}/", {"failure_rate": 10, "unit": "per_million_hours"})
    for row, alpha in ((bent, 0.6), (broken, 0.4)):
        crew.expert.patch(f"{fmeca}modes/{row['mode_id']}/", {"alpha": alpha})
    return bent, batch, broken


def why(sheet, row, text, parent=None):
    return sheet.crew.expert.post(sheet.at(row, "causes/"), {"text": text, "parent": parent})["id"]


def deeper(sheet, row):
    return pluck(sheet.crew.viewer.get(sheet.at(row, "causes/"))["results"], "depth", "text")


def test_a_cause_breaks_down_eight_levels_without_adding_rows(crew, sheet, rows):
    keys = [None]
    for level in range(1, 9):
        keys.append(why(sheet, rows[0], f"Why {level}", keys[-1]))
    why(sheet, rows[0], "Beside", keys[1])
    assert deeper(sheet, rows[0]) == [*((level, f"Why {level}") for level in range(1, 9)), (2, "Beside")]
    assert len(sheet.rows()) == 3
    assert "Why 7 or(Why 8)" in Drawn.create(sheet, "tree", effect="Vibration").outline()
    crew.expert.delete(sheet.at(rows[0], f"causes/{keys[2]}/"))
    assert deeper(sheet, rows[0]) == [(1, "Why 1"), (2, "Beside")]


def test_a_link_shows_in_both_analyses_and_says_when_it_has_drifted(crew, sheet, rows):
    circuit = Worksheet.create(crew, name="Circuit")
    shakes = circuit.add(failure_mode="Shakes", effect="Pipe cracks")
    link = crew.expert.post(sheet.path + "links/", {"effect": "Vibration", "mode": shakes["mode_id"]})
    crew.expert.post(sheet.path + "links/", {"effect": "Vibration", "mode": shakes["mode_id"]}, 400)

    def state():
        found = [crew.viewer.get(each.path + "links/")["results"] for each in (sheet, circuit)]
        assert found[0] == found[1]
        return pluck(found[0], "text", "mode_text", "drifted")

    assert state() == [("Vibration", "Shakes", False)]
    assert b"Pipe cracks" in crew.viewer.send("GET", sheet.path + "links/?format=svg").content
    circuit.edit(shakes, failure_mode="Leaks")
    assert state() == [("Vibration", "Leaks", True)]
    crew.expert.post(f"{sheet.path}links/{link['id']}/confirm/", status=200)
    assert state() == [("Vibration", "Leaks", False)]
    sheet.edit(rows[0], effect="Noise")
    assert state() == [("Noise", "Leaks", True)]
    crew.owner.delete(circuit.path)
    assert b"Drifted apart" in crew.browser("viewer").get(f"/{sheet.path}links/").content


def test_no_link_leads_into_another_team(crew, sheet, rows):
    other = crew.outsider.post(f"teams/{crew.other_team.pk}/analyses/", {"name": "Secret"})["id"]
    mode = crew.outsider.post(f"analyses/{other}/rows/", {"failure_mode": "Secret"})["mode_id"]
    assert "mode" in crew.expert.post(sheet.path + "links/", {"effect": "Vibration", "mode": mode}, 400)


def test_a_tree_goes_through_links_both_ways_and_takes_the_fmeca_rates(crew, sheet, rows):
    circuit = Worksheet.create(crew, name="Circuit")
    slow = circuit.add(failure_mode="Slow", effect="Late", cause="Pump is dead")
    shakes = circuit.add(failure_mode="Shakes", effect="Late")
    crew.expert.post(circuit.path + "links/", {"row": slow["id"], "mode": rows[2]["mode_id"]})
    crew.expert.post(sheet.path + "links/", {"effect": "Vibration", "mode": shakes["mode_id"]})
    circular = crew.expert.post(sheet.path + "links/", {"row": rows[2]["id"], "mode": slow["mode_id"]}, 400)
    assert circular == {"mode": ["With this link, “Slow” would be a cause of itself."]}
    tree = Drawn.create(circuit, "tree", effect="Late", mission_time=1000)
    assert tree.outline() == (
        "Late or(Slow or(Pump is dead or(Shaft › Broken or(Fatigue))), Shakes or(Shaft › Bent or(Overload, Bad batch)))"
    )
    assert [each["rate"] for each in tree.parts().values() if "rate" in each] == [4e-6, 3e-6, 3e-6]
    assert tree.solved()["probability"] == near(1 - math.exp(-0.01))

    # A copy of the pump is no second pump in the circuit.
    sheet.revision_call(sheet.approve()["number"], "copy", status=201, name="Copy")
    assert crew.viewer.get(tree.path + "update/") == {"changes": []}
    # A circle that an edit of the worksheet closes.
    crew.expert.post(sheet.path + "links/", {"row": rows[2]["id"], "mode": shakes["mode_id"]})
    sheet.edit(rows[2], effect="Vibration")
    assert Drawn.create(circuit, "tree", effect="Late").outline().count("Fatigue") == 1


def test_an_update_is_offered_and_keeps_the_users_gates_words_and_figures(crew, sheet, rows):
    tree, update = Drawn.create(sheet, "tree", effect="Vibration"), "update/"
    overload, batch = tree.labelled("Overload"), tree.labelled("Bad batch")
    own = tree.add(above=overload, kind="and", label="Unprotected")
    tree.add(under=own, label="Clutch sticks", probability=0.1)
    tree.change(batch, label="Soft steel", probability=0.01)
    assert crew.viewer.get(tree.path + update) == {"changes": []}

    sheet.edit(rows[0], cause="Shock")
    sheet.edit(rows[1], cause="Wrong batch")
    heat = sheet.add(after=rows[1]["id"], cause="Heat")
    before = tree.outline()
    assert sorted(pluck(crew.viewer.get(tree.path + update)["changes"], "kind")) == ["added", "rate", "reworded"]
    assert tree.outline() == before
    crew.expert.post(tree.path + update, status=200)
    assert tree.outline() == "Vibration or(Shaft › Bent or(Unprotected and(Shock, Clutch sticks), Soft steel, Heat))"
    assert (tree.parts()[overload]["rate"], tree.parts()[batch]["probability"]) == (2e-6, 0.01)

    def updated():
        changes = crew.expert.post(tree.path + update, status=200)["changes"]
        assert crew.viewer.get(tree.path + update) == {"changes": []}
        return pluck([each for each in changes if each["kind"] != "rate"], "kind", "about"), tree.outline()

    why(sheet, rows[1], "New supplier")
    crew.expert.delete(sheet.at(rows[0]))
    crew.expert.delete(sheet.at(heat))
    kept = "Vibration or(Shaft › Bent or(Unprotected and(Shock, Clutch sticks), Soft steel))"
    assert updated() == ([("kept", "Shock"), ("removed", "Heat")], kept)
    crew.expert.post(sheet.at(rows[0], "restore/"), status=200)
    assert (updated(), tree.parts()[batch]["probability"]) == (([], kept), 0.01)
    tree.change(batch, probability=None)
    assert "Soft steel or(New supplier)" in updated()[1]


def test_a_brainstormed_branch_becomes_a_row_with_deeper_causes_once(crew, sheet, rows):
    fishbone = Drawn.create(sheet, "fishbone", mode=rows[0]["mode_id"])
    assert len(fishbone.parts()) == 6
    branch = fishbone.add(parent=fishbone.labelled("Method"), label="Hammered in", key=True)
    under = fishbone.add(parent=branch, label="No press")
    assert "under itself" in fishbone.change(branch, 400, parent=under)["parent"][0]
    crew.expert.post(fishbone.at(branch) + "to-worksheet/", status=200)
    crew.expert.post(fishbone.at(branch) + "to-worksheet/", status=400)
    crew.expert.post(fishbone.at(fishbone.add(parent=under, label="No budget")) + "to-worksheet/", status=200)
    assert sheet.rows("failure_mode", "cause")[2:] == [("Bent", "Hammered in"), ("Broken", "Fatigue")]
    assert deeper(sheet, sheet.rows()[2]) == [(1, "No press"), (2, "No budget")]


def test_a_fishbone_is_drawn_from_the_causes(crew, sheet, rows):
    why(sheet, rows[1], "New supplier")
    parts = Drawn.create(sheet, "fishbone", effect="Vibration", from_causes=True).parts()
    assert [(each["label"], parts.get(each["parent"], {}).get("label")) for each in parts.values()] == [
        ("Shaft › Bent", None),
        ("Overload", "Shaft › Bent"),
        ("Bad batch", "Shaft › Bent"),
        ("New supplier", "Bad batch"),
    ]


def test_a_copy_has_diagrams_that_follow_its_own_rows(crew, sheet, rows):
    why(sheet, rows[1], "New supplier")
    outline = Drawn.create(sheet, "tree", effect="Vibration").outline()
    made = sheet.revision_call(sheet.approve()["number"], "copy", status=201, name="Copy")
    copy = Worksheet(crew, made["id"])
    tree = Drawn(crew, crew.viewer.get(copy.path + "diagrams/")["results"][0])
    sheet.edit(rows[0], cause="In the original")
    assert (tree.outline(), crew.viewer.get(tree.path + "update/")["changes"]) == (outline, [])
    copy.edit(copy.rows()[0], cause="In the copy")
    assert pluck(crew.viewer.get(tree.path + "update/")["changes"], "about") == ["Overload → In the copy"]


def test_a_long_worksheet_offers_only_the_cause_that_a_link_was_started_from(crew, sheet, monkeypatch):
    monkeypatch.setattr("apps.reliability.forms.FEW", 1)
    row, _other = sheet.add(cause="Dirt"), sheet.add(cause="Heat")
    mode = Worksheet.create(crew).add(failure_mode="Blocked")["mode_id"]
    browser, address = crew.browser("expert"), f"/{sheet.path}links/new/?own=row:{row['id']}"
    assert ["Dirt" in (text := browser.get(address).text), "Heat" in text] == [True, False]
    browser.post(address, {"own": f"row:{row['id']}", "mode": f"mode:{mode}"})
    assert pluck(crew.viewer.get(sheet.path + "links/")["results"], "text", "mode_text") == [("Dirt", "Blocked")]
