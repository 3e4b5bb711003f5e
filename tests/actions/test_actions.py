import csv
import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.crew import Worksheet, day, pluck


@pytest.fixture
def row(sheet):
    return sheet.add_rated(8, 6, 6, failure_mode="Badly set", effect="Scrap", cause="Operator")


def _at(action):
    return f"actions/{action['id']}/"


def test_an_owner_is_a_member_by_address_name_or_id_and_otherwise_a_plain_name(crew, sheet, row):
    for given in ("Expert@example.com", "the EXPERT", crew.member_id("expert")):
        assert pluck([sheet.plan(row, owner=given)], "owner", "owner_name", "owner_is_member") == [
            ("expert@example.com", "The expert", True)
        ]
    for given in ("Tooling", "outsider@example.com", "7"):
        assert pluck([sheet.plan(row, owner=given)], "owner", "owner_is_member") == [(given, False)]
    assert "owner" in sheet.plan(row, 400, owner=crew.other_team.memberships.get().pk)
    crew.viewer.patch("me/", {"name": "The expert"})
    assert "viewer@example.com" in sheet.plan(row, 400, owner="The expert")["owner"][0]


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"description": " "}, "description"),
        ({"due_date": "0026-03-01"}, "due_date"),
        ({"cost": -1}, "cost"),
        ({"kind": "pray"}, "kind"),
        ({"status": "not_implemented"}, "reason"),
        ({"status": "completed"}, "taken"),
        ({"evidence_url": "javascript:alert(1)"}, "evidence_url"),
        ({"measure_before": 3}, "measure"),
        ({"rows": [1]}, "row"),
        ({"owner": 0}, "owner"),
        ({"status": "not_implemented", "reason": "\u200b"}, "reason"),
    ],
)
def test_a_bad_action_names_its_field_and_is_not_saved(sheet, row, values, field):
    version = sheet.header()["version"]
    assert list(sheet.plan(row, 400, **values)) == [field]
    assert (sheet.actions(), sheet.header()["version"]) == ([], version)


def test_an_action_addresses_rows_of_one_analysis_and_always_at_least_one(crew, sheet, row):
    second, foreign = sheet.add(), Worksheet.create(crew).add()
    assert "rows" in crew.expert.post("actions/", {"rows": [row["id"], foreign["id"]], "description": "Fix"}, 400)
    action = crew.expert.post("actions/", {"rows": [second["id"], row["id"]], "description": "Fix"})
    assert [pluck(each, "number") for each in sheet.rows("actions")] == [[1], [1]]
    assert pluck(crew.expert.patch(_at(action), {"remove_rows": [row["id"]]})["rows"], "id") == [second["id"]]
    assert "rows" in crew.expert.patch(_at(action), {"rows": []}, 400)
    crew.expert.delete(sheet.at(second))
    assert pluck(crew.expert.patch(_at(action), {"rows": [row["id"]]})["rows"], "deleted") == [False, True]
    assert pluck(crew.expert.patch(_at(action), {"remove_rows": [second["id"]]})["rows"], "id") == [row["id"]]
    assert "remove_rows" in crew.expert.patch(_at(action), {"remove_rows": [second["id"]]}, 400)


def test_completing_needs_what_was_done_the_date_and_evidence_which_then_stay(crew, sheet, row):
    action = sheet.plan(row)
    for field, value in (("taken", ""), ("completed_on", None), ("completed_on", day(3)), ("evidence", "")):
        assert list(sheet.complete(action, 400, **{field: value})) == [field]
    file = crew.manager.upload(_at(action) + "attachments/", "scrap.csv", b"0.15,0", 201)
    done = sheet.complete(action, evidence=None, measure="Scrap (%)", measure_before=0.15, measure_after=0)
    assert pluck([done], "status", "measure_before", "measure_after") == [("completed", 0.15, 0)]

    assert "evidence" in crew.manager.delete(f"{_at(action)}attachments/{file['id']}/", 400)
    assert "taken" in crew.manager.patch(_at(action), {"taken": None}, 400)
    crew.manager.delete(_at(action), 400)
    crew.manager.patch(_at(action), {"evidence_url": "https://example.com/report"})
    crew.manager.delete(f"{_at(action)}attachments/{file['id']}/")
    crew.viewer.get(f"attachments/{file['id']}/", 404)


def test_a_deleted_actions_number_is_not_used_again(crew, sheet, row):
    crew.manager.delete(_at(first := sheet.plan(row)))
    crew.manager.get(_at(first), 404)
    assert (sheet.plan(row)["number"], pluck(sheet.rows("actions")[0], "number")) == (2, [2])


def test_the_list_filters_and_puts_the_most_pressing_first(crew, sheet, row):
    plans = [
        {"description": "Later", "due_date": day(8), "owner": "expert@example.com"},
        {"description": "Undated inspeção", "kind": "detect_better"},
        {"description": "Today", "due_date": day(0), "owner": "Tooling"},
        {"description": "Late", "due_date": day(-1), "owner": "expert@example.com", "status": "decision_pending"},
        {"description": "Dropped", "due_date": day(-9), "status": "not_implemented", "reason": "Dear"},
    ]
    for plan in plans:
        sheet.plan(row, **plan)
    sheet.complete(sheet.plan(row, description="Done", due_date=day(-5)))
    expected = {
        "": "Late Today Later Undated Dropped Done",
        "overdue=true": "Late",
        "overdue=false": "Today Later Undated Dropped Done",
        "due=near": "Today",
        "due=none": "Undated",
        "owner=me": "Late Later",
        f"owner={crew.member_id('expert')}&due=later": "Later",
        "owner=Tooling": "Today",
        "owner=nobody&status=unfinished": "Undated",
        "status=unverified": "Done",
        "kind=detect_better": "Undated",
        "text=INSPECAO": "Undated",
        f"team={crew.other_team.pk}": "",
    }
    for query, names in expected.items():
        found = pluck(crew.expert.get(f"actions/?{query}")["results"], "description")
        assert [each.split()[0] for each in found] == names.split(), query
    assert crew.outsider.get("actions/")["count"] == 0


def test_a_bulk_change_is_all_or_none_and_one_entry_in_each_analysis(crew, sheet, row):
    other = Worksheet.create(crew)
    ids = [sheet.plan(row, reason="Dear")["id"], sheet.plan(row, reason="Dear")["id"], other.plan(other.add())["id"]]
    refusal = crew.manager.post("actions/bulk/", {"actions": ids, "status": "not_implemented"}, 400)
    assert "Action 1" in refusal["reason"][0]
    assert pluck(sheet.actions(), "status") == ["open", "open"]

    version = sheet.header()["version"]
    crew.manager.post("actions/bulk/", {"actions": ids, "owner": "The owner", "due_date": "2031-01-31"}, 200)
    assert set(pluck(sheet.actions() + other.actions(), "owner", "due_date")) == {("owner@example.com", "2031-01-31")}
    assert sheet.header()["version"] == version + 1
    sheet.complete({"id": ids[0]})
    assert "completed" in crew.manager.post("actions/bulk/", {"actions": ids, "status": "open"}, 400)["status"][0]


def test_the_export_follows_the_filters_and_keeps_text_as_text(crew, sheet, row):
    sheet.rerate(
        sheet.plan(row, description="=1+1", owner="<r>x</r>", cost=12.5, due_date="2020-02-03"),
        row,
        "predicted",
        occurrence=2,
    )
    sheet.plan(row, description="Left out")
    text = crew.viewer.send("GET", "actions/export/?overdue=true&type=csv").content.decode("utf-8-sig")
    names = ("Action", "Cost", "Overdue", "Highest initial RPN", "Highest predicted RPN", "Highest verified RPN")
    assert pluck(csv.DictReader(io.StringIO(text)), *names) == [("'=1+1", "12.5", "yes", "288", "96", "")]
    page = openpyxl.load_workbook(io.BytesIO(crew.viewer.send("GET", "actions/export/?overdue=true").content)).active
    cells = {head.value: cell for head, cell in zip(*page.rows, strict=True)}
    assert [(cells[name].value, cells[name].data_type) for name in ("Action", "Owner")] == [
        ("=1+1", "s"),
        ("<r>x</r>", "s"),
    ]
    assert str(cells["Due date"].value) == "2020-02-03 00:00:00"


def test_the_edit_page_saves_only_what_its_user_changed(crew, sheet, row):
    action = sheet.plan(row, owner="Tooling", cost=3)
    shown = {"description": "Fix it", "owner": "Tooling", "status": "open", "cost": "3.00", "due_date": ""}
    crew.manager.patch(_at(action), {"owner": "Purchasing"})
    posted = {**shown, **{f"initial-{name}": value for name, value in shown.items()}, "due_date": "2031-05-06"}
    browser = crew.browser("expert")
    assert b'name="initial-owner"' in browser.get(f"/{_at(action)}edit/").content
    assert browser.post(f"/{_at(action)}edit/", posted).status_code == 302
    assert pluck(sheet.actions(), "owner", "due_date") == [("Purchasing", "2031-05-06")]


def test_open_worksheets_hear_of_an_action_and_the_rows_history_has_it(crew, sheet, row):
    sheet.add()
    action, version = sheet.plan(row), sheet.header()["version"]
    crew.manager.patch(_at(action), {"due_date": day(-1)})
    (changed,) = crew.viewer.get(f"{sheet.path}worksheet/?since={version}")["rows"]
    assert pluck(changed["actions"], "urgency") == ["overdue"]
    assert pluck(crew.viewer.get(sheet.at(row, "changes/"))["results"], "action")[:2] == ["action.change", "action.add"]
    crew.manager.patch(_at(action), {"due_date": day(-1), "rows": [row["id"]]})
    assert sheet.header()["version"] == version + 1


def test_two_people_who_complete_one_action_are_told_and_a_lost_file_is_named(crew, sheet, row):
    action, browser = sheet.plan(row), crew.browser("expert")
    shown = browser.get(f"/{_at(action)}complete/").context["form"]["base_version"].value()
    sheet.complete(action, taken="Theirs")
    assert crew.expert.patch(_at(action), {"taken": "Mine", "base_version": shown}, 409)["current"] == {
        "taken": "Theirs"
    }
    mine = {"taken": "Mine", "completed_on": "2020-06-01", "evidence": "Test 7"}
    refused = browser.post(
        f"/{_at(action)}complete/", {**mine, "base_version": shown, "file": SimpleUploadedFile("a.png", b"1")}
    )
    assert all(words in refused.content.decode() for words in ("What was done: “Theirs”", "Choose “a.png” again"))
    assert pluck(sheet.actions(), "taken", "attachments") == [("Theirs", [])]
    browser.post(f"/{_at(action)}complete/", {**mine, "base_version": refused.context["form"]["base_version"].value()})
    assert pluck(sheet.actions(), "taken") == ["Mine"]


def test_deleting_a_row_says_that_its_action_stays_open(crew, sheet, row):
    sheet.plan(row)
    assert crew.expert.delete(sheet.at(row))["note"].startswith("Its unfinished action stays open.")
    assert b"Deleted row" in crew.browser("viewer").get(f"/{sheet.path}actions/").content
