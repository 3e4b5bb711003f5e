from datetime import date

import pytest

from apps.revisions.selectors import months_after
from tests.crew import Worksheet, day, pluck


@pytest.fixture
def row(sheet):
    return sheet.add_rated(
        3, 3, 3, component="Shaft", function="Turn", failure_mode="Bent", effect="Noise", cause="Load"
    )


def _state(sheet):
    return pluck([sheet.crew.viewer.get(sheet.path + "approval/")], "status", "approved", "in_review", "returned")[0]


def test_every_named_approver_signs_and_then_work_goes_on_in_the_next_draft(crew, sheet, row):
    assert _state(sheet) == ("draft", None, None, None)
    sheet.submit("owner", "manager", gaps_reason="")
    assert "in review" in sheet.submit("owner", status=400)["non_field_errors"][0]
    assert sheet.revision_call(1, "approve", "manager")["status"] == "in_review"
    sheet.revision_call(1, "approve", "manager", 400)
    assert _state(sheet) == ("in_review", None, 1, None)
    approved = sheet.revision_call(1, "approve", "owner", comment="Good")
    assert pluck(approved["signatures"], "name", "decision", "comment") == [
        ("The owner", "approved", "Good"),
        ("The manager", "approved", ""),
    ]
    for verb, by in (("withdraw", "facilitator"), ("return", "owner")):
        sheet.revision_call(1, verb, by, 400)

    crew.expert.post(sheet.at(row, "threads/"), {"text": "A comment changes nothing"})
    crew.facilitator.post(f"rounds/{sheet.open_round()['id']}/cancel/", status=200)
    crew.expert.patch("me/", {"name": "Renamed"})
    printed = crew.browser("viewer").get(f"/{sheet.path}print/?layout=classic").content.decode()
    assert ("Revision 1 · Approved" in printed, "The expert" in printed, "Renamed" in printed) == (True, True, False)
    assert _state(sheet) == ("approved", 1, None, None)
    sheet.edit(row, cause="Overload")
    assert _state(sheet) == ("draft", 1, None, None)
    assert "1 approval, with its signatures" in crew.owner.delete(sheet.path + "?dry_run=true")["removed"]


def test_a_return_needs_a_comment_and_goes_back_to_whoever_submitted(crew, sheet, row):
    sheet.submit("manager")
    assert pluck(crew.manager.get("me/work/")["to_approve"], "number") == [1]
    sheet.revision_call(1, "approve", "owner", 403)
    assert "comment" in sheet.revision_call(1, "return", "manager", 400)
    sheet.revision_call(1, "return", "manager", comment="The seal is missing")
    assert (_state(sheet), crew.manager.get("me/work/")["to_approve"]) == (("draft", None, None, 1), [])
    assert pluck(crew.facilitator.get("me/work/")["returned"], "number") == [1]
    sheet.revision_call(1, "submit", status=400, approvers=["manager@example.com"])
    sheet.approve()
    assert (_state(sheet), crew.facilitator.get("me/work/")["returned"]) == (("approved", 2, None, None), [])


def test_only_owners_and_managers_approve_and_a_review_that_is_stuck_can_be_withdrawn(crew, sheet, row):
    for roles in ((), ("expert",), ("manager", "outsider")):
        assert "manager@example.com" in sheet.submit(*roles, status=400)["approvers"][0]
    crew.expert.post(sheet.path + "revisions/", {"approvers": ["manager@example.com"]}, 403)
    sheet.save_revision()
    sheet.submit("manager")
    crew.owner.patch(f"{crew.path}members/{crew.member_id('manager')}/", {"role": "viewer"})
    sheet.revision_call(2, "approve", "manager", 403)
    assert b"Can no longer sign" in crew.browser("owner").get(f"/{sheet.path}revisions/2/").content
    assert sheet.revision_call(2, "withdraw")["signatures"] == []
    sheet.revision_call(2, "submit", approvers=[crew.member_id("owner")])
    sheet.revision_call(2, "approve", "owner")
    assert (
        "later" in sheet.revision_call(1, "submit", status=400, approvers=["owner@example.com"])["non_field_errors"][0]
    )


def test_the_review_interval_brings_an_approved_analysis_back(crew, sheet, row):
    assert [months_after(date(2031, 1, 31), n).isoformat() for n in (1, 13, -2)] == [
        "2031-02-28",
        "2032-02-29",
        "2030-11-30",
    ]
    sheet.configure(review_interval=6)
    sheet.approve()
    assert crew.facilitator.get("me/work/")["reviews"] == []
    sheet.analysis().revisions.update(approved_on="2020-01-15")
    assert pluck(crew.facilitator.get("me/work/")["reviews"], "next_review") == ["2020-07-15"]
    assert pluck(crew.viewer.get(crew.path + "overview/")["reviews"], "review_due") == [True]
    sheet.approve()
    assert crew.viewer.get(sheet.path + "approval/")["review_due"] is False
    assert "review_interval" in sheet.configure(400, review_interval=0)


def test_the_check_lists_each_kind_of_gap_and_they_need_a_reason(crew, sheet, row):
    def gaps(query=""):
        return pluck(crew.viewer.get(f"{sheet.path}gaps/?{query}")["results"], "kind", "positions")

    assert gaps() == []
    sheet.save_revision()
    crew.expert.post(f"systems/{sheet.header()['system']}/functions/", {"text": "Hold oil"})
    sheet.add(failure_mode="Bare")
    sheet.add_rated(9, 2, 2, failure_mode="Cracked", effect="noise.", cause="Age")
    treated = sheet.add_rated(8, 8, 8, failure_mode="Broken", effect="Stop", cause="Shock")
    sheet.rerate(sheet.complete(sheet.plan(treated)), treated, "verified", occurrence=7)
    sheet.complete(sheet.plan(row))
    sheet.plan(row, due_date=day(-1))
    sheet.rate(row, "owner", occurrence=9)
    assert gaps() == [
        ("function_without_mode", []),
        ("no_effect", [2]),
        ("no_cause", [2]),
        ("unrated", [2]),
        ("disputed", [1]),
        ("severities_differ", [1, 3]),
        ("no_action", [3]),
        ("still_high", [4]),
        ("unplanned", []),
        ("overdue", []),
        ("not_rerated", []),
    ]
    assert gaps("revision=1") == []
    assert "11 gaps" in sheet.submit("manager", status=400, gaps_reason="")["gaps_reason"][0]
    assert sheet.submit("manager")["number"] == 2


def test_a_comparison_gives_each_changed_cell_and_rank(crew, sheet):
    bent, worn, loose, gone = (
        sheet.add_rated(5, o, 2, failure_mode=f"Mode {o}", component="Shaft") for o in (5, 4, 3, 2)
    )
    sheet.save_revision()
    sheet.rate(loose, occurrence=9)
    sheet.edit(bent, cause="Load")
    crew.expert.delete(sheet.at(gone))
    sheet.plan(sheet.add(failure_mode="New"))
    sheet.configure(number="P-1")
    sheet.save_revision()
    sheet.edit(worn, cause="Since")

    found = crew.viewer.get(sheet.path + "comparison/?old=1&new=2")
    assert pluck(found["header"], "field", "old", "new") == [("number", None, "P-1")]
    assert pluck(found["results"], "kind", "old_rank", "new_rank") == [
        ("changed", 1, 2),
        ("changed", 3, 1),
        ("added", None, None),
        ("removed", 4, None),
        ("rank", 2, 3),
    ]
    assert [pluck(row["cells"], "field", "old", "new") for row in found["results"][:2]] == [
        [("cause", None, "Load")],
        [("occurrence", 3, 9), ("rpn", 30, 90)],
    ]
    assert (pluck(found["actions"], "kind"), found["reordered"]) == (["added"], False)
    assert pluck(crew.viewer.get(sheet.path + "comparison/?old=2")["results"], "id") == [worn["id"]]
    crew.viewer.get(sheet.path + "comparison/?old=3", 404)


def test_a_copy_of_an_approved_revision_says_where_it_came_from(crew, sheet, row):
    crew.expert.post(sheet.at(row, "effects/"), {"text": "Heat"})
    second = sheet.add(after=row["id"], cause="Wear", remarks="Seen")
    sheet.edit(second, leads_to=[second["effects"][1]["id"]])
    crew.expert.delete(sheet.at(sheet.add(failure_mode="Deleted")))
    sheet.rerate(sheet.complete(sheet.plan(row)), row, "verified", occurrence=1)
    sheet.save_revision()
    sheet.revision_call(1, "copy", status=400, name="Too early")
    sheet.approve()
    fields = ("component_id", "function", "failure_mode", "effect", "cause", "remarks")
    rows = sheet.rows(*fields)
    sheet.edit(row, cause="Changed since")

    for ratings, rpns in (("initial", [27, None]), ("verified", [9, None]), ("none", [None, None])):
        made = sheet.revision_call(2, "copy", "expert", 201, name="Next pump", ratings=ratings)
        copy = Worksheet(crew, made["id"])
        assert made["copied_from"] == {"analysis": sheet.id, "name": "Gear pump", "revision": 2}
        assert (copy.rows(*fields), copy.rows("rpn"), copy.actions()) == (rows, rpns, [])
    copy.edit(copy.rows()[0], failure_mode="Bowed")
    assert sheet.rows("failure_mode") == ["Bent", "Bent"]
    assert b"Gear pump, revision 2" in crew.browser("viewer").get(f"/{copy.path}print/?layout=classic").content


def test_the_history_is_filtered_by_who_what_when_and_words(crew, sheet, row):
    sheet.edit(row, cause="Vibração")
    sheet.edit(row, cause="Shock")
    sheet.agree(row, occurrence=2, reason="Field returns")
    sheet.plan(sheet.add(), description="Add a damper")
    expected = {
        "actor=The+manager": ["action.add"],
        "kind=ratings": ["rating.agree", "rating.rate"],
        "text=VIBRACAO": ["row.edit", "row.edit"],
        "text=returns+field": ["rating.agree"],
        "text=damper&kind=rows": [],
        f"last_day={day(-1)}": [],
        f"first_day={day(0)}&kind=settings": ["analysis.create"],
    }
    for query, actions in expected.items():
        assert pluck(crew.viewer.get(f"{sheet.path}changes/?{query}")["results"], "action") == actions, query
    assert crew.viewer.get(sheet.at(row, "changes/?kind=actions"))["count"] == 0
    assert "was left out" in crew.browser("viewer").get(f"/{sheet.path}history/?first_day=soon").content.decode()


def test_whoever_is_about_to_rate_an_approved_analysis_is_told_what_that_does(crew, sheet):
    def told():
        return "makes it a draft again" in crew.browser("expert").get(f"/{sheet.path}rate/").text

    sheet.add_rated(2, 2, 2)
    assert not told()
    sheet.approve()
    assert told()
