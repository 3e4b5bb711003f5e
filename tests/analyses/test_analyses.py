import pytest

from tests.crew import Worksheet, pluck


def test_the_header_is_kept_and_its_changes_are_logged(crew):
    sheet = Worksheet.create(crew, kind="process", number="P-014", started_on="2026-03-01")
    crew.expert.patch(sheet.path, {"number": "P-015", "due_on": "2026-04-30"})
    header = sheet.header()
    assert (header["kind"], header["number"], header["due_on"], header["version"]) == (
        "process",
        "P-015",
        "2026-04-30",
        2,
    )
    latest = crew.viewer.get(sheet.path + "changes/?since=1")["results"]
    assert pluck(latest, "version", "actor") == [(2, "The expert")]
    assert pluck(latest[0]["items"], "field", "old", "new") == [
        ("number", "P-014", "P-015"),
        ("due_on", None, "2026-04-30"),
    ]


def test_a_write_that_changes_nothing_keeps_the_version(sheet):
    row = sheet.add_rated(5, cause="Wear")
    sheet.configure(name="Gear pump")
    sheet.edit(row, cause="Wear")
    sheet.rate(row, severity=5)
    assert sheet.header()["version"] == row["version"]


def test_only_a_facilitator_changes_the_settings(crew, sheet):
    crew.expert.patch(sheet.path, {"aggregation": "max"}, 403)
    assert sheet.configure(aggregation="max")["aggregation"] == "max"


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"rpn_threshold": -1}, "rpn_threshold"),
        ({"rpn_threshold": float("nan")}, "rpn_threshold"),
        ({"severity_threshold": 11}, "severity_threshold"),
        ({"aggregation": "mode"}, "aggregation"),
        ({"scale": "five-levels", "action_rule": "ap"}, "action_rule"),
        ({"started_on": "2026-05-01", "due_on": "2026-04-01"}, "due_on"),
        ({"version": 7}, "version"),
    ],
)
def test_bad_settings_name_their_field_and_change_nothing(sheet, values, field):
    before = sheet.header()
    assert list(sheet.configure(400, name="Renamed", **values)) == [field]
    assert sheet.header() == before


def test_shorter_scales_are_refused_while_a_rating_would_fall_off_them(sheet):
    row = sheet.add_rated(7)
    assert "rating of 7" in sheet.configure(400, scale="five-levels")["scale"][0]
    sheet.rate(row, severity=4)
    assert sheet.configure(scale="five-levels")["scale_max"] == 5


def test_deleting_an_analysis_leaves_its_system(crew, sheet):
    sheet.add_rated(7, component="Shaft")
    system = sheet.header()["system"]
    assert sorted(crew.facilitator.delete(sheet.path)["removed"]) == [
        "1 individual rating",
        "1 row",
        "3 history entries",
    ]
    assert pluck(crew.viewer.get(f"systems/{system}/components/")["results"], "name") == ["Shaft"]
