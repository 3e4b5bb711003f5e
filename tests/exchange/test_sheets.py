"""The worksheets of tests/data/sheets, through the command and through the API."""

import json
import re

import pytest

from tests.crew import DATA, pluck
from tests.processes import fmea

SHEETS = DATA / "sheets"
EXPECTED = json.loads((SHEETS / "expected.json").read_text(encoding="utf-8"))
RATINGS = ("severity", "occurrence", "detection")


def _check(ranking, warnings, expected):
    rows = sorted(ranking["results"], key=lambda row: row["position"])
    assert [list(ratings) for ratings in pluck(rows, *RATINGS)] == expected["ratings"]
    for name in expected.get("warnings_name", []):
        assert any(re.search(rf"^{name}\b|^Line {name}\b", warning) for warning in warnings), name


@pytest.fixture
def imported(worker, crew):
    return lambda name: crew.imported((SHEETS / name).read_bytes(), name)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_command_and_the_api_read_each_sheet_right(imported, name):
    done = fmea("rank", SHEETS / name, "--format=json")
    printed, sheet = json.loads(done.stdout), imported(name)
    _check(printed, [line.removeprefix("warning: ") for line in done.stderr.splitlines()], EXPECTED[name])
    _check(served := sheet.ranking(), sheet.warnings, EXPECTED[name])
    assert printed["results"] == [
        {key: value for key, value in row.items() if key != "id"} for row in served["results"]
    ]


@pytest.mark.parametrize("how", ["median", "max", "geometric"])
def test_the_experts_ratings_aggregate_every_way(imported, how):
    printed = json.loads(fmea("rank", SHEETS / "experts.csv", "--format=json", "--aggregate", how).stdout)
    for ranking in (printed, imported("experts.csv").ranking(f"aggregate={how}")):
        rows = sorted(ranking["results"], key=lambda row: row["position"])
        assert pluck(rows, *RATINGS) == [pytest.approx(row, abs=1e-6) for row in EXPECTED["experts.csv"][how]]


def test_the_merged_form_brings_its_header_action_and_revised_ratings(imported):
    sheet = imported("form-merged.xlsx")
    assert pluck([sheet.header()], "number", "product", "department", "kind") == [
        ("P-014", "Pump housing", "Machining", "process")
    ]
    (action,) = sheet.actions()
    assert pluck([action], "description", "owner", "due_date", "taken", "status") == [
        ("Probe the offset at each set-up", "Tooling", "2026-04-30", "Probe installed", "completed")
    ]
    verified = {"severity": 8, "occurrence": 2, "detection": 2, "rpn": 32, "need": None}
    assert sheet.rows("verified", "extra") == [(verified, {}), *[(None, {})] * 5]


def _tree(crew, sheet):
    components = crew.viewer.get(f"systems/{sheet.header()['system']}/components/")["results"]
    names = dict(pluck(components, "id", "name"))
    return [(names.get(component["parent"]), component["name"]) for component in components]


def test_blanks_continue_the_row_above_and_sections_hold_components(crew, imported):
    sheet = imported("blank-as-above.csv")
    assert sheet.rows("failure_mode")[:3] == ["Does not start"] * 3
    assert sheet.rows("component", "effect")[-1] == ("Scraper", None)
    assert sheet.rows("extra")[2] == {"Notes": "ask maintenance"}
    assert _tree(crew, sheet) == [
        (None, "Drive end"),
        ("Drive end", "Motor"),
        (None, "Tail end"),
        ("Tail end", "Belt"),
        ("Tail end", "Scraper"),
    ]


def test_contents_tell_a_control_from_a_rating(imported):
    assert imported("portugues-cp1252.csv").rows("detection_control", "effect")[0] == (
        "Inspeção visual",
        "Contaminação do piso",
    )
    row = imported("no-detection-rating.csv").rows()[0]
    assert row["detection_control"] == "Telemetry"
    assert pluck(row["effects"], "level", "text") == [("local", "Pack voltage drops"), ("end", "Mission ends early")]


def test_the_preview_of_the_amdec_proposes_its_second_sheet_and_a_short_scale(crew):
    preview = crew.expert.upload(crew.path + "uploads/", "amdec.ods", (SHEETS / "amdec.ods").read_bytes(), 201)
    assert (preview["sheet"], preview["scale_max"]) == ("Presse", 4)
    assert pluck(preview["columns"], "heading", "role")[4:6] == [("F", "occurrence"), ("G", "severity")]


def test_the_aiag_vda_form_becomes_a_tree_judged_by_action_priority(crew, imported):
    sheet = imported("aiag-vda.xlsx")
    assert _tree(crew, sheet) == [
        (None, "Kettle"),
        ("Kettle", "Thermostat"),
        ("Thermostat", "Bimetal disc"),
        ("Kettle", "Lid"),
        ("Lid", "Hinge pin"),
    ]
    assert sheet.rows("component", "cause_component", "cause_function", "need") == [
        ("Thermostat", "Bimetal disc", "Snap at 98 C", "action"),
        ("Lid", "Hinge pin", "Hold the lid", "decision"),
    ]
    assert pluck(sheet.rows()[0]["effects"], "component", "function") == [("Kettle", "Boil water safely")]


def test_criticality_data_give_the_standards_figures(imported):
    sheet = imported("criticality.csv")
    ranked = sorted(sheet.ranking("method=criticality")["results"], key=lambda row: row["position"])
    assert pluck(ranked, "score") == pytest.approx([1.08e-6, 7.2e-7, 1.8e-6], rel=1e-12)
    (relay,) = sheet.fmeca("items")
    assert pluck(relay["criticality"], "class_name", "cr") == [("II critical", 1.8e-6), ("IV minor", 1.8e-6)]
    assert (relay["failure_rate"], relay["unit"], sheet.rows("extra")) == (7.2e-6, "per_hour", [{}] * 3)
