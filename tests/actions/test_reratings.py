import pytest

from tests.crew import pluck


@pytest.fixture
def rows(sheet):
    """Two causes that share an effect, at 8 × 6 × 6 and 8 × 2 × 3; and another mode, at 5 × 5 × 5."""
    first = sheet.add_rated(8, 6, 6, failure_mode="Badly set", effect="Scrap", cause="Operator")
    second = sheet.rate(sheet.add(after=first["id"], cause="Wear"), occurrence=2, detection=3)
    return first, second, sheet.add_rated(5, 5, 5, failure_mode="Worn", effect="Scrap", cause="Age")


def _rpns(sheet):
    """In worksheet order, by stage, as the ranking gives them."""
    found = {}
    for stage in ("initial", "predicted", "verified"):
        results = sorted(sheet.ranking(f"stage={stage}")["results"], key=lambda each: each["position"])
        found[stage] = pluck(results, "rpn")
    return found


def test_the_three_stages_stay_apart(crew, sheet, rows):
    action = sheet.plan(rows[0])
    sheet.rerate(action, rows[0], "predicted", occurrence=2, detection=3)
    assert _rpns(sheet) == {"initial": [288, 48, 125], "predicted": [48, 48, 125], "verified": [288, 48, 125]}
    assert "completed" in sheet.rerate(action, rows[0], "verified", 400, occurrence=2)["non_field_errors"][0]

    sheet.complete(action)
    sheet.rerate(action, rows[0], "verified", occurrence=2.5)
    assert _rpns(sheet) == {"initial": [288, 48, 125], "predicted": [48, 48, 125], "verified": [120, 48, 125]}
    row = sheet.row(rows[0])
    assert (row["rpn"], row["predicted"]["need"], row["verified"]["need"]) == (288, None, "action")
    verified = sheet.ranking("stage=verified&method=grey")
    assert verified["parameters"]["stage"] == "verified"
    assert pluck(sheet.ranking("stage=verified")["results"], "position") == [3, 1, 2]
    assert "stage" in sheet.ranking("stage=hoped", 400)

    crew.manager.patch(f"actions/{action['id']}/", {"status": "open"})
    assert _rpns(sheet)["verified"] == [288, 48, 125]
    crew.manager.patch(f"actions/{action['id']}/", {"status": "not_implemented", "reason": "Dear"})
    assert (_rpns(sheet)["predicted"], sheet.row(rows[0])["predicted"]) == ([288, 48, 125], None)


def test_lowering_severity_asks_what_changed_and_once_verified_holds_for_the_whole_link(crew, sheet, rows):
    action = sheet.plan(rows[0])
    sheet.rerate(action, rows[0], "predicted", severity=8)
    assert list(sheet.rerate(action, rows[0], "predicted", 400, severity=4)) == ["design_change"]
    sheet.rerate(action, rows[0], "predicted", severity=4, design_change="A guard catches the offcut")
    assert "design_change" in crew.manager.patch(f"actions/{action['id']}/", {"design_change": ""}, 400)
    assert _rpns(sheet)["predicted"] == [144, 48, 125]

    sheet.complete(action)
    version = sheet.header()["version"]
    sheet.rerate(action, rows[0], "verified", severity=5)
    assert _rpns(sheet) == {"initial": [288, 48, 125], "predicted": [144, 30, 125], "verified": [180, 30, 125]}
    assert sheet.row(rows[1])["verified"]["rpn"] == 30
    assert len(crew.viewer.get(f"{sheet.path}worksheet/?since={version}")["rows"]) == 2


def test_of_several_effects_one_is_named_and_the_highest_counts(crew, sheet, rows):
    crew.expert.post(sheet.at(rows[2], "effects/"), {"text": "Noise"})
    sheet.rate(rows[2], severity=3, effect="Noise")
    action = sheet.plan(rows[2], design_change="Damped")
    assert "Noise" in sheet.rerate(action, rows[2], "predicted", 400, severity=2)["effect"][0]
    sheet.rerate(action, rows[2], "predicted", severity=2, effect="Scrap")
    assert sheet.row(rows[2])["predicted"]["severity"] == 3


def test_the_row_shows_what_was_completed_last_whenever_it_was_typed(sheet, rows):
    march, june = (sheet.complete(sheet.plan(rows[0]), completed_on=day) for day in ("2020-03-01", "2020-06-01"))
    sheet.rerate(june, rows[0], "verified", occurrence=2)
    sheet.rerate(march, rows[0], "verified", occurrence=4, detection=5)
    assert pluck([sheet.row(rows[0])["verified"]], "occurrence", "detection") == [(2, 5)]
    sheet.rerate(sheet.plan(rows[0]), rows[0], "predicted", detection=1)
    assert sheet.row(rows[0])["predicted"]["rpn"] == 16
    sheet.rerate(june, rows[0], "verified", occurrence=None)
    assert sheet.row(rows[0])["verified"]["rpn"] == 160


def test_a_prediction_builds_on_what_was_verified_before_it_and_not_after(sheet, rows):
    first, row = sheet.plan(rows[0]), rows[0]
    sheet.rerate(first, row, "predicted", occurrence=2)
    sheet.rerate(sheet.complete(first), row, "verified", occurrence=3, detection=5)
    assert sheet.row(row)["predicted"]["rpn"] == 8 * 2 * 6
    second, third = sheet.plan(row), sheet.plan(row)
    sheet.rerate(second, row, "predicted", detection=2)
    assert sheet.row(row)["predicted"]["rpn"] == 8 * 3 * 2
    sheet.rerate(first, row, "verified", detection=4)
    sheet.rerate(third, row, "predicted", occurrence=1)
    assert sheet.row(row)["predicted"]["rpn"] == 8 * 1 * 2


def test_a_rerating_stays_on_the_scale_and_on_its_actions_rows(crew, sheet):
    row, other = sheet.add_rated(3, 3, 3), sheet.add()
    action = sheet.complete(sheet.plan(row))
    assert "occurrence" in sheet.rerate(action, row, "verified", 400, detection=2, occurrence=11)
    assert "row" in sheet.rerate(action, other, "verified", 400, occurrence=1)
    assert sheet.row(row)["verified"] is None
    sheet.rerate(action, row, "verified", occurrence=7)
    assert "re-rating of 7" in sheet.configure(400, scale="five-levels")["scale"][0]
    assert "rows" in crew.expert.patch(f"actions/{action['id']}/", {"rows": [other["id"]]}, 400)


def test_coverage_counts_actions_and_reasons_and_a_reason_lapses_when_the_risk_rises(crew, sheet, rows):
    def standing():
        found = crew.viewer.get(sheet.path + "coverage/")
        shows = [crew.viewer.get(f"{crew.path}risks/?show={show}")["results"] for show in ("uncovered", "accepted")]
        return found["percent"], found["met"], *(pluck(each, "position") for each in shows)

    assert standing() == (0, False, [1, 3], [])
    action = sheet.plan(rows[0])
    assert standing() == (50, False, [3], [])
    assert "reason" in crew.manager.put(sheet.at(rows[2], "no-action/"), {"reason": " "}, 400)
    crew.manager.put(sheet.at(rows[2], "no-action/"), {"reason": "Checked weekly"}, 204)
    assert standing() == (100, True, [], [3])

    sheet.rate(rows[2], detection=6)
    assert (standing(), sheet.row(rows[2])["no_action"]["lapsed"]) == ((50, False, [3], []), True)
    sheet.configure(coverage_target=50)
    assert standing()[1]
    crew.manager.put(sheet.at(rows[2], "no-action/"), {"reason": "Checked weekly"}, 204)
    crew.manager.patch(f"actions/{action['id']}/", {"status": "not_implemented", "reason": "Dear"})
    assert standing() == (100, True, [], [1, 3])
    crew.manager.delete(sheet.at(rows[2], "no-action/"), 204)
    assert standing()[2:] == ([3], [1])


def test_the_stored_standing_is_never_stale(worker, crew, sheet, rows):
    def open_risks():
        return pluck(crew.viewer.get(crew.path + "risks/")["results"], "position")

    assert open_risks() == open_risks() == [1, 3]
    action = sheet.complete(sheet.plan(rows[0]))
    sheet.rerate(action, rows[0], "verified", occurrence=1)
    assert open_risks() == [3]
    crew.manager.patch(f"actions/{action['id']}/", {"status": "open"})
    assert open_risks() == [1, 3]
    crew.expert.post(sheet.at(rows[2], "move/"), {"before": rows[0]["id"], "whole_mode": True}, 200)
    assert open_risks() == [2, 1]
    crew.expert.delete(sheet.at(rows[2]))
    sheet.configure(rpn_threshold=40)
    assert open_risks() == [1, 2]


def test_turning_an_action_down_accepts_only_the_risk_as_it_stood_and_only_while_nothing_else_is_done(
    crew, sheet, rows
):
    def reason():
        return (found := sheet.row(rows[0])["no_action"]) and (found["reason"], found["by"], found["lapsed"])

    action = sheet.plan(rows[0], owner="viewer@example.com")
    crew.manager.patch(f"actions/{action['id']}/", {"status": "not_implemented", "reason": "No budget"})
    assert reason() == ("No budget", "The manager", False)
    sheet.rate(rows[0], occurrence=10)
    assert reason() == ("No budget", "The manager", True)
    assert ("no_action", [1]) in pluck(crew.viewer.get(sheet.path + "gaps/")["results"], "kind", "positions")
    other = sheet.complete(sheet.plan(rows[0]))
    assert reason() is None
    assert "status" in crew.manager.patch(
        f"actions/{other['id']}/", {"status": "not_implemented", "reason": "Late"}, 400
    )


def test_a_row_shows_whose_action_lowered_the_severity_that_it_shares(crew, sheet, rows):
    sheet.rate(rows[1], occurrence=3)
    action = sheet.complete(sheet.plan(rows[0], design_change="Guard"))
    assert "stay as they were" in sheet.rerate(action, rows[0], "predicted", 400, occurrence=1)["non_field_errors"][0]
    assert crew.viewer.get(sheet.path + "coverage/")["uncovered"] == 2
    sheet.rerate(action, rows[0], "verified", severity=3)
    assert sheet.rows("verified_by") == [[], [{"id": action["id"], "number": 1}], []]
    latest, earlier = crew.viewer.get(sheet.at(rows[1], "changes/"))["results"][:2]
    assert (pluck(latest["items"], "field", "qualifier", "new"), earlier["action"]) == (
        [("verified_severity", "Action 1", 3)],
        "rating.rate",
    )
    assert crew.viewer.get(sheet.path + "coverage/")["uncovered"] == 1


def test_a_rating_that_rises_after_it_was_verified_is_a_gap_until_it_is_verified_again(crew, sheet, rows):
    action = sheet.complete(sheet.plan(rows[0]))
    sheet.rerate(action, rows[0], "verified", occurrence=2)
    sheet.rate(rows[0], occurrence=5, detection=9)
    assert not sheet.row(rows[0])["outdated"]
    sheet.rate(rows[0], occurrence=9)
    assert ("outdated", [1]) in pluck(crew.viewer.get(sheet.path + "gaps/")["results"], "kind", "positions")
    shown = {f"{prefix}occurrence-{rows[0]['id']}": "2" for prefix in ("", "initial-")}
    assert crew.browser("expert").post(f"/actions/{action['id']}/verify/", shown).status_code == 302
    assert pluck([sheet.row(rows[0])], "outdated", "verified")[0] == (
        False,
        {**sheet.row(rows[0])["verified"], "rpn": 144},
    )


def test_a_reopened_action_is_verified_afresh(crew, sheet, rows):
    action = sheet.plan(rows[0])
    sheet.rerate(action, rows[0], "predicted", occurrence=1)
    sheet.rerate(sheet.complete(action), rows[0], "verified", occurrence=3, detection=2)
    crew.manager.patch(f"actions/{action['id']}/", {"status": "open"})
    sheet.complete(action, taken="Something else")
    assert (sheet.row(rows[0])["verified"], sheet.row(rows[0])["predicted"]["rpn"]) == (None, 16)


def test_two_people_who_verify_or_accept_at_once_are_told(crew, sheet, rows):
    action, browser = sheet.complete(sheet.plan(rows[0])), crew.browser("owner")
    shown = {"base_version": sheet.header()["version"]}
    sheet.rerate(action, rows[0], "verified", occurrence=2)
    crew.manager.put(sheet.at(rows[0], "no-action/"), {"reason": "Theirs"}, 204)
    for url, mine, words in (
        (f"/actions/{action['id']}/verify/", {f"occurrence-{rows[0]['id']}": "4"}, "The expert has changed this"),
        (f"/{sheet.at(rows[0], 'no-action/')}", {"reason": "Mine"}, "The manager has changed this"),
        (f"/actions/{action['id']}/predict/", {f"occurrence-{rows[0]['id']}": "4"}, "Nothing was saved"),
    ):
        assert words in browser.post(url, shown | mine, follow=True).content.decode()
    assert (sheet.row(rows[0])["verified"]["rpn"], sheet.row(rows[0])["no_action"]["reason"]) == (96, "Theirs")
