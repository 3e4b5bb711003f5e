import csv
import io
from datetime import date

import openpyxl
import pytest

from tests.crew import Worksheet, pluck
from tests.exchange.excel import Excel

HEAD = "Failure mode,Effect,Cause,S,O,D,Recommended action,Responsible,Due date,Status,Action taken,S',O',D'\n"
PLAN = ("description", "owner", "due_date", "status")
pytestmark = pytest.mark.usefixtures("worker")


def _stages(sheet):
    return [tuple(risk and risk["rpn"] for risk in each) for each in sheet.rows("predicted", "verified")]


@pytest.fixture
def sheet(crew):
    return crew.imported(
        HEAD + "Bent,Noise,Overload,5,4,3,Stiffen,The expert,2031-04-30,Em andamento,,5,2,3\n"
        "Broken,No flow,Fatigue,9,2,6,Stiffen,The expert,2031-04-30,Em andamento,,,,\n"
        "Worn,Leak,Dirt,4,6,2,Filter,Tooling,Q3,,Filter fitted,4,2,1\n"
        "Loose,Rattle,Torque,2,2,2,None,,,,,2,2,2\n"
        "Torn,Leak,Burr,7,3,3,Deburr,,,Waiting for Godot,,,,\n"
    )


def test_imported_action_columns_become_actions_and_lose_nothing(crew, sheet):
    actions = sheet.actions()
    assert pluck(actions, *PLAN, "notes") == [
        ("Stiffen", "expert@example.com", "2031-04-30", "implementation_pending", None),
        ("Filter", "Tooling", None, "completed", "Due date: Q3"),
        ("Deburr", None, None, "open", "Status: Waiting for Godot"),
    ]
    assert len(actions[0]["rows"]) == 2
    assert _stages(sheet) == [(30, None), (None, None), (None, 8), (None, None), (None, None)]
    assert any(warning.startswith("The statuses on lines 6 are not known") for warning in sheet.warnings)
    assert sheet.header()["extra_columns"] == []
    assert "no_evidence" in pluck(crew.viewer.get(sheet.path + "gaps/")["results"], "kind")
    assert "evidence" in sheet.rerate(actions[1], sheet.rows()[2], "verified", 400, occurrence=1)["non_field_errors"][0]


def test_reratings_with_no_action_are_kept_and_two_severities_for_one_effect_are_pointed_out(crew):
    sheet = crew.imported(
        HEAD + "Bent,Noise,Overload,5,4,3,Damp,,,Done,,3,4,3\nBent,Noise,Batch,5,2,2,Sort,,,Done,,5,1,2\n"
        "Worn,Leak,Dirt,4,6,2,,,,,,4,3,2\n"
    )
    assert _stages(sheet) == [(None, 36), (None, 6), (24, None)]
    assert [each[:26] for each in sheet.warnings] == ["Lines 2, 3 share an effect"]


@pytest.mark.parametrize(("kind", "layout"), [("xlsx", "classic"), ("csv", "flat")])
def test_our_own_export_brings_actions_stages_and_reasons_back(crew, sheet, kind, layout):
    rows = sheet.rows()
    shared = sheet.rate(sheet.add(after=rows[4]["id"], cause="Shares the leak"), occurrence=2, detection=2)
    done = sheet.complete(sheet.plan(rows[4], description="• Guard\n• =Shield", design_change="Guard"))
    sheet.rerate(done, rows[4], "verified", severity=3)
    crew.manager.put(sheet.at(rows[3], "no-action/"), {"reason": "Harmless"}, 204)
    assert sheet.row(shared)["verified"]["rpn"] == 12

    copy = crew.imported(sheet.exported(kind, layout=layout), f"copy.{kind}")
    fields = (*PLAN, "taken", "completed_on")
    assert pluck(copy.actions(), *fields) == pluck(sheet.actions(), *fields)
    assert (_stages(copy), copy.warnings) == (_stages(sheet), [])
    assert copy.rows("no_action")[3]["reason"] == "Harmless"
    assert Excel(sheet).upload()["differences"] == []


def test_the_forms_say_whether_ratings_are_predicted_or_verified(sheet):
    sheet.plan(sheet.rows()[0], description="Gauge", kind="detect_better", owner="Quality")
    lines = list(csv.DictReader(io.StringIO(sheet.exported("csv", layout="vda-process").decode("utf-8-sig"))))
    assert pluck(lines, "Basis", "O'")[:3] == [("Predicted", "2"), ("", ""), ("Verified", "2")]
    assert pluck(lines[:1], "Recommended action", "Detection action", "Responsible") == [
        ("• Stiffen", "• Gauge", "• The expert\n• Quality")
    ]
    report = sheet.exported("csv", layout="ranking", stage="verified").decode("utf-8-sig")
    assert pluck(csv.DictReader(io.StringIO(report)), "RPN") == ["108", "63", "60", "8", "8"]


def test_a_merge_changes_plans_adds_actions_and_is_undone_whole(crew, sheet):
    before = sheet.actions()
    excel = (
        Excel(sheet)
        .put(0, Responsible="Tooling", Due_date="2031-05-31")
        .put(4, Recommended_action="• Deburr\n• Polish")
    )
    excel.put(3, Recommended_action="Lock nut", Responsible="The owner")
    result = excel.apply()
    assert result["warnings"] == []
    assert pluck(sheet.actions(), *PLAN[:3]) == [
        ("Stiffen", "Tooling", "2031-05-31"),
        ("Filter", "Tooling", None),
        ("Deburr", None, None),
        ("Lock nut", "owner@example.com", None),
        ("Polish", None, None),
    ]
    assert excel.apply()["version"] is None
    crew.facilitator.post(f"{sheet.path}changes/{result['version']}/undo/", status=204)
    assert sheet.actions() == before


def test_a_merge_leaves_results_to_the_actions_page_and_says_so(sheet):
    before = sheet.actions()
    excel = Excel(sheet).put(0, Status="Completed", **{"O'": 1}).put(2, Recommended_action=None)
    preview = excel.put(4, Due_date="03/04/2031").upload()
    assert preview["differences"] == []
    assert [each.split("“")[1].split("”")[0] for each in preview["warnings"]] == [
        "O'",
        "Status",
        "Recommended action",
        "Due date",
    ]
    excel.apply(preview)
    assert sheet.actions() == before


@pytest.mark.parametrize(
    "taken", ["Not yet started", "Waiting for a quote", "Em andamento - 50%", "Não realizada", "-", "?"]
)
def test_words_that_say_it_is_not_done_complete_nothing(crew, taken):
    sheet = crew.imported(f"{HEAD}Bent,Noise,Load,8,5,6,Stiffen,,,,{taken},8,1,1\n")
    assert (pluck(sheet.actions(), "status"), _stages(sheet), sheet.warnings) == (["open"], [(8, None)], [])


def test_an_action_that_is_only_presumed_done_is_pointed_out(crew, sheet):
    assert any(each.startswith("The actions on lines 4 have no status") for each in sheet.warnings)


@pytest.mark.parametrize(
    "cells",
    [
        "Test,Ann,2020-01-05,Done,,8,2,6\n,,,,,,Train,Bob,2031-02-05 14:30:00,Open,,8,2,2",
        '"1. Test\n2. Train","1. Ann\n2. Bob","1) 2020-01-05\n2) 2031-02-05","1. Done\n2. Open",,8,2,6',
        '"• None\n• Test\n• Train","• –\n• Ann\n• Bob","• –\n• 2020-01-05\n• 2031-02-05","• –\n• Done\n• Open",,8,2,6',
        '"a) Test\nb) Train","a) Ann\nb) Bob","2020-01-05\n2031-02-05","Done\nOpen",,8,2,6',
        '"- Test\n- Train","Ann\nBob","- 2020-01-05\n- 2031-02-05","Done\nOpen",,8,2,6',
    ],
    ids=["further line", "numbered", "bullets", "letters", "dashes"],
)
def test_several_actions_of_one_row_are_kept_apart(crew, cells):
    sheet = crew.imported(f"{HEAD}Bent,Noise,Load,8,5,6,{cells}\nWorn,Leak,Dirt,2,2,2,,,,,,,,\n")
    assert pluck(sheet.actions(), *PLAN) == [
        ("Test", "Ann", "2020-01-05", "completed"),
        ("Train", "Bob", "2031-02-05", "open"),
    ]
    assert (_stages(sheet), sheet.warnings) == ([(32 if "14:30" in cells else None, 96), (None, None)], [])


def test_no_action_is_made_up_and_nothing_beside_it_is_lost(crew):
    sheet = crew.imported(
        HEAD + "Bent,Noise,Load,8,5,6,,Ann,,,,,,\nWorn,Leak,Dirt,8,5,6,None - the line closes,,,Closed,,,,\n"
        "Torn,Drip,Burr,8,5,6,N/A,N/A,N/A,,No action taken,,,\n"
    )
    assert (sheet.actions(), sheet.rows("remarks")) == ([], ["Responsible: Ann", "Status: Closed", None])
    assert [each and each["reason"] for each in sheet.rows("no_action")] == [None, "the line closes", None]
    assert crew.viewer.get(sheet.path + "coverage/")["uncovered"] == 2


def test_what_is_doubtful_stays_open_and_the_preview_says_so_too(crew):
    text = (
        "Failure mode,Effect,Cause,S,O,D,Action,Responsibility & target date,Action taken,Completion date,S',O',D'\n"
        'Bent,Noise,Load,8,5,6,"1. Test\n2. Train","Ann 15/01/2031\nBob Q2 2031",Tested,14/11/2020,8,2,2\n'
        'Worn,Leak,Dirt,8,5,6,"None, TBD after testing",,,,,,\n'
    )
    sheet = crew.imported(text)
    notes = "Action taken: Tested\nCompleted on: 2020-11-14"
    assert pluck(sheet.actions(), *PLAN, "notes") == [
        ("Test", "Ann", "2031-01-15", "open", notes),
        ("Train", "Bob Q2 2031", None, "open", notes),
    ]
    assert (_stages(sheet), sheet.rows("no_action")) == ([(32, None), (None, None)], [None, None])
    assert sheet.rows("remarks")[1] == "Recommended action: None, TBD after testing"
    assert [each[:17] for each in sheet.warnings] == ["H2: “• Ann 15/01/", "Lines 2 give one "]
    assert crew.expert.upload(crew.path + "uploads/", "sheet.csv", text.encode(), 201)["warnings"] == sheet.warnings


def test_a_merge_tells_a_rewording_from_a_new_bullet_and_spares_what_was_completed_meanwhile(sheet):
    excel = Excel(sheet).put(4, Recommended_action="Deburr well\n• Polish").put(0, Due_date="2032-01-01")
    sheet.complete(sheet.actions()[0])
    result = excel.apply()
    assert pluck(sheet.actions(), "description", "due_date") == [
        ("Stiffen", "2031-04-30"),
        ("Filter", None),
        ("Deburr well", None),
        ("Polish", None),
    ]
    assert ["completed or deleted meanwhile" in each for each in result["warnings"]] == [True]


def test_the_aiag_vda_form_brings_its_actions_back_too(crew, sheet):
    rows = sheet.rows()
    sheet.complete(sheet.plan(rows[4], description="Gauge", kind="detect_better", due_date="2020-05-06"))
    crew.manager.put(sheet.at(rows[3], "no-action/"), {"reason": "Harmless"}, 204)
    copy = crew.imported(sheet.exported("xlsx", layout="vda-design"), "copy.xlsx")
    assert pluck(copy.actions(), *PLAN, "completed_on") == pluck(sheet.actions(), *PLAN, "completed_on")
    assert (_stages(copy), copy.rows("no_action")[3]["reason"]) == (_stages(sheet), "Harmless")


def test_a_bullet_put_above_others_is_a_new_action_and_takes_over_none(crew, sheet):
    before = sheet.actions()
    excel = Excel(sheet).put(2, Recommended_action="• Sensor\n• Filter", Responsible="• Ann\n• Tooling")
    excel.put(3, Recommended_action="Deburr").put(4, Recommended_action="• N/A\n• Deburr")
    result = excel.apply()
    assert (result["warnings"], sheet.actions()[:2]) == ([], before[:2])
    assert [(each["description"], each["owner"], len(each["rows"])) for each in sheet.actions()[2:]] == [
        ("Deburr", None, 2),
        ("Sensor", "Ann", 1),
    ]
    crew.facilitator.post(f"{sheet.path}changes/{result['version']}/undo/", status=204)
    assert sheet.actions() == before
    preview = Excel(sheet).put(2, Recommended_action="Other words", Action_taken=None).upload()
    assert (preview["differences"], len(preview["warnings"])) == ([], 2)


def test_an_action_changed_here_meanwhile_is_a_conflict(crew, sheet):
    excel = Excel(sheet).put(0, Responsible="Tooling")
    crew.manager.patch(f"actions/{sheet.actions()[0]['id']}/", {"owner": "Purchasing"})
    assert pluck(excel.upload()["differences"], "conflict", "theirs") == [(True, "Purchasing")]
    assert "different ways" in excel.put(1, Responsible="Design").upload(400)["file"][0]


def test_an_owner_who_is_nearly_a_member_is_named_and_a_department_is_not(crew):
    lines = [f"Mode {n},5,5,5,Fix {n},{name}" for n, name in enumerate(("The expert", "Expert", "Stores", "x@y.org"))]
    sheet = crew.imported("\n".join(["Failure mode,S,O,D,Recommended action,Responsible", *lines]))
    assert [each for each in sheet.warnings if "owners" in each] == [
        "These owners match no one member, so nobody reminds them: Expert, x@y.org. Change that on their actions."
    ]


def test_dates_typed_into_our_own_export_are_read_when_it_is_imported(crew):
    sheet = Worksheet.create(crew, due_on="2030-01-01")
    for day in (11, 12, 13):
        sheet.plan(sheet.add_rated(5, 5, 5, cause=f"Cause {day}"), due_date=f"2031-01-{day}")
    book = openpyxl.load_workbook(io.BytesIO(sheet.exported("xlsx", layout="classic")))
    typed = {1: "25/08/2031", 11: "25/04/2031", 12: "03/04/2031", 13: "Q2"}
    for cell in (cell for line in book.active for cell in line if isinstance(cell.value, date)):
        cell.value = typed[cell.value.day]
    book.save(edited := io.BytesIO())
    again = crew.imported(edited.getvalue(), "edited.xlsx")
    assert (again.header()["due_on"], pluck(again.actions(), "due_date")) == (
        "2031-08-25",
        ["2031-04-25", "2031-04-03", None],
    )
    assert ["“Q2” is not one date" in again.warnings[0], "read day first" in again.warnings[1]] == [True, True]
