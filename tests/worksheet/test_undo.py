import random

import pytest

from tests.worksheet.churn import undoable_change


def _undo(api, sheet, version, status=204):
    response = api.send("POST", f"{sheet.path}changes/{version}/undo/")
    assert response.status_code == status, response.content
    return response.get("Change-Version")


def _state(crew, sheet):
    """A component or function that nothing used for a while comes back under a new id."""
    rows = crew.facilitator.get(sheet.path + "worksheet/")["rows"]
    return [{**row, "component_id": None, "function_id": None, "order": None} for row in rows]


@pytest.mark.parametrize("seed", [0, 1, 8, 15])
def test_random_changes_are_undone_step_by_step_and_redone(crew, sheet, seed):
    chance, api = random.Random(seed), crew.facilitator
    for number in range(3):
        row = sheet.add_rated(4, 5, 6, component="Pump", failure_mode=f"Mode {number}", effect="Noise")
        sheet.add(after=row["id"], cause="Second")
    states, versions = [_state(crew, sheet)], []
    while len(versions) < 25:
        if version := api.send(*undoable_change(chance, sheet.path, states[-1])).get("Change-Version"):
            versions.append(version)
            states.append(_state(crew, sheet))

    undone = []
    for version, before in zip(reversed(versions), reversed(states[:-1]), strict=True):
        undone.append(_undo(api, sheet, version))
        assert _state(crew, sheet) == before, version
    for version, after in zip(reversed(undone), states[1:], strict=True):
        _undo(api, sheet, version)
        assert _state(crew, sheet) == after, version


def test_an_undo_keeps_what_others_did_elsewhere_and_never_overwrites_them(crew, sheet):
    row = sheet.add(cause="Dirt")
    mine = sheet.edit(row, cause="Sand", remarks="Mine")["version"]
    crew.owner.patch(sheet.at(row), {"special_class": "CC"})
    redo = _undo(crew.expert, sheet, mine)
    assert sheet.rows("cause", "remarks", "special_class") == [("Dirt", None, "CC")]
    crew.owner.patch(sheet.at(row), {"cause": "Grit"})
    _undo(crew.expert, sheet, redo, 409)
    assert sheet.rows("cause", "remarks") == [("Grit", None)]


def test_a_rating_is_undone_only_by_its_rater_and_beside_later_ones(crew, sheet):
    row = sheet.add_rated(5, 2)
    crew.facilitator.post(sheet.at(row, "settle/"), {"take": "aggregate"}, 200)
    mine = sheet.rate(row, occurrence=8)["version"]
    sheet.rate(row, "owner", occurrence=4)
    _undo(crew.facilitator, sheet, mine, 403)
    _undo(crew.expert, sheet, mine)
    cell = sheet.row(row)["ratings"]["occurrence"]
    assert (cell["value"], cell["accepted"]) == (3, False)


def test_an_undo_does_not_reach_into_a_round(crew, sheet):
    row = sheet.add()
    before = sheet.rate(row, occurrence=8)["version"]
    round_ = sheet.open_round()
    _undo(crew.expert, sheet, before, 400)
    _undo(crew.expert, sheet, sheet.rate(row, occurrence=3)["version"], 400)
    sheet.reveal(round_)
    _undo(crew.expert, sheet, before, 409)
    assert sheet.rows("occurrence") == [3]


def test_a_mode_goes_back_beside_one_that_took_its_place(crew, sheet):
    a, b, c = (sheet.add(failure_mode=name) for name in "abc")
    sheet.add(after=b["id"])
    moved = crew.expert.post(sheet.at(b, "move/"), {"after": c["id"], "whole_mode": True}, 200)["version"]
    sheet.add(after=sheet.add(after=a["id"], failure_mode="new")["id"])
    _undo(crew.expert, sheet, moved)
    assert sheet.rows("failure_mode") == ["a", "new", "new", "b", "b", "c"]
