import csv
import io
import math

import pytest

from apps.criticality.assessment import level_of
from tests.crew import Worksheet, pluck


@pytest.fixture
def relay(crew, sheet):
    """The example of MIL-STD-1629A, whose first mode has two causes."""
    rows = [sheet.add(component="Relay", failure_mode=mode) for mode in ("Fails open", "Chatters", "Slow to close")]
    sheet.add(after=rows[0]["id"], cause="Corrosion")
    rate = {"failure_rate": 7.2, "unit": "per_million_hours", "source": "Handbook"}
    crew.expert.patch(f"{sheet.path}criticality/items/{rows[0]['component_id']}/", rate)
    for row, alpha, severity in zip(rows, (0.3, 0.2, 0.5), ("II", "II", "IV"), strict=True):
        _change(sheet, row, alpha=alpha)
        sheet.phase(row, severity_class=severity, beta=0.5, operating_time=1)
    return rows


def _change(sheet, row, status=200, **values):
    return sheet.crew.expert.patch(f"{sheet.path}criticality/modes/{row['mode_id']}/", values, status)


def _lines(sheet, *fields, query=""):
    return pluck([line for mode in sheet.fmeca(query=query) for line in mode["phases"]], *fields)


def _warnings(sheet):
    return sheet.crew.viewer.get(sheet.path + "criticality/")["warnings"]


def test_cm_enters_cr_once_however_many_causes_and_never_across_classes(sheet, relay):
    assert _lines(sheet, "cm", "cr") == [(1.08e-6, 1.8e-6), (7.2e-7, 1.8e-6), (1.8e-6, 1.8e-6)]
    assert pluck(sheet.ranking("method=criticality")["results"], "rank", "score", "severity_class") == [
        *[(1, 1.08e-6, "II")] * 2,
        (3, 7.2e-7, "II"),
        (4, 1.8e-6, "IV"),
    ]
    assert _warnings(sheet) == []


@pytest.mark.parametrize(("rate", "unit"), [(7.2e-6, "per_hour"), (7.2, "per_million_hours"), (7200, "fit")])
def test_a_rate_is_stored_per_hour_and_shown_in_its_unit(crew, sheet, relay, rate, unit):
    item = f"{sheet.path}criticality/items/{relay[0]['component_id']}/"
    saved = crew.expert.patch(item, {"failure_rate": rate, "unit": unit})
    assert pluck([saved], "failure_rate", "rate_per_hour", "source") == [(rate, 7.2e-6, "Handbook")]
    for half in ({"failure_rate": rate}, {"unit": unit}):
        assert list(crew.expert.patch(item, half, 400)) == ["unit"]


def test_each_phase_has_its_own_cr_and_a_row_ranks_by_its_worst(crew, sheet, relay):
    sheet.phase(relay[2], name="Cruise")
    sheet.phase(relay[2], phase="Launch", severity_class="I", beta=0.1, operating_time=2, own_rate_per_hour=1e-5)
    assert pluck(sheet.fmeca("items")[0]["criticality"], "phase", "severity_class", "cr") == [
        ("Launch", "I", 1e-6),
        ("", "II", 1.8e-6),
        ("Cruise", "IV", 1.8e-6),
    ]
    assert pluck(sheet.ranking("method=criticality")["results"], "failure_mode", "score")[0] == ("Slow to close", 1e-6)
    assert list(sheet.phase(relay[2], 400, beta=1)) == ["phase"]
    sheet.phase(relay[2], phase="launch", beta=None)
    assert pluck(sheet.ranking("method=criticality")["results"], "failure_mode", "rank")[-1] == ("Slow to close", None)
    crew.expert.delete(f"{sheet.path}criticality/modes/{relay[2]['mode_id']}/phases/?phase=Launch")
    assert _lines(sheet, "phase") == ["", "", "Cruise"]


def test_the_ranking_follows_a_mode_to_another_component(sheet, relay):
    sheet.ranking("method=criticality")
    sheet.edit(relay[0], component="Switch")
    assert pluck(sheet.ranking("method=criticality")["results"], "rank") == [1, 2, None, None]
    assert "“Relay” add up to 0.7" in _warnings(sheet)[1]


def test_a_mode_listed_twice_in_a_phase_gets_a_warning(sheet, relay):
    again = sheet.add(component="Relay", failure_mode="chatters.")
    _change(sheet, again, alpha=0.2)
    sheet.phase(again, severity_class="II", beta=0.5, operating_time=1)
    assert (_lines(sheet, "cr")[0], "counts it once" in _warnings(sheet)[0]) == (1.8e-6, True)
    sheet.phase(again, beta=1)
    assert (_lines(sheet, "cr")[0], "Both count" in _warnings(sheet)[0]) == (3.24e-6, True)


def test_a_value_on_a_boundary_takes_the_more_likely_level():
    for scale, starts in (("1629a", (0.2, 0.1, 0.01, 0.001)), ("882d", (1e-1, 1e-2, 1e-3, 1e-6))):
        assert [level_of(start, scale) for start in starts] == list("ABCD")
        assert [level_of(start * 0.9999, scale) for start in starts] == list("BCDE")
    assert level_of(0.3 - 0.1, "1629a") == "A"


def test_the_two_scales_are_not_interchangeable(crew, sheet, relay):
    sheet.phase(sheet.add(component="Fuse", failure_mode="Blows"), severity_class="I", level="C")
    assert _lines(sheet, "level", "probability") == [("A", 0.3), ("A", 0.2), ("A", 0.5), ("C", None)]
    crew.facilitator.patch(sheet.path + "criticality/", {"probability_scale": "882d", "service_life": 5000})
    assert _lines(sheet, "level") == ["B", "C", "B", None]
    assert _lines(sheet, "probability")[0] == pytest.approx(1 - math.exp(-0.3 * 7.2e-6 * 5000))
    assert "typed on the other scale" in _warnings(sheet)[0]


@pytest.mark.parametrize("against", ["level", "cr"])
def test_each_cell_of_the_matrix_leads_to_its_modes(crew, sheet, relay, against):
    sheet.phase(sheet.add(component="Fuse", failure_mode="Blows"), severity_class="I", level="C")
    found = crew.viewer.get(f"{sheet.path}criticality/matrix/?against={against}")
    filled = {}
    for cell in found["cells"]:
        modes = pluck(sheet.fmeca(query="&".join(f"{k}={v}" for k, v in cell["query"].items())), "failure_mode")
        assert len(modes) == cell["count"]
        filled |= {(cell["severity_class"], cell["band"]): modes} if modes else {}
    band = "A frequent" if against == "level" else "Cr ≥ 1e-6"
    typed = {("I", "C occasional"): ["Blows"]} if against == "level" else {}
    assert filled == {("II", band): ["Fails open", "Chatters"], ("IV", band): ["Slow to close"], **typed}
    assert pluck(sheet.fmeca("critical-items"), "failure_mode") == ["Blows", "Fails open", "Chatters"]


def test_effects_at_three_levels_are_the_worksheets_own(sheet, relay):
    sheet.edit(relay[1], effect="Noise")
    sheet.rate(relay[1], severity=7)
    _change(sheet, relay[1], local_effect="Arcing", end_effect="Noise", detection_method="Heard")
    assert pluck(sheet.row(relay[1])["effects"], "text", "level", "severity") == [
        ("Noise", "end", 7),
        ("Arcing", "local", None),
    ]


@pytest.mark.parametrize(
    "values",
    [{"beta": 1.1}, {"operating_time": -1}, {"own_rate_per_hour": -1}, {"severity_class": "V"}, {"level": "F"}],
)
def test_a_figure_out_of_range_is_refused_by_name(sheet, relay, values):
    assert list(sheet.phase(relay[0], 400, **values)) == list(values)
    assert list(_change(sheet, relay[0], 400, alpha=30)) == ["alpha"]


def test_pages_refuse_a_mark_that_could_be_thousands_and_a_phase_that_is_there(crew, sheet, relay):
    sheet.phase(relay[0], name="Lifting")
    page = f"/{sheet.path}criticality/modes/{relay[0]['mode_id']}/phase/"
    for typed in ({"name": "lifting", "beta": "1"}, {"name": "Holding", "operating_time": "8,760"}):
        assert crew.browser("expert").post(page, typed).status_code == 400
    assert _lines(sheet, "phase", "beta")[:2] == [("Lifting", 0.5), ("", 0.5)]
    assert "have a name and some none" in _warnings(sheet)[0]


def test_a_change_is_logged_and_a_stale_one_conflicts(crew, sheet, relay):
    before = sheet.header()["version"]
    sheet.phase(relay[0], beta=1)
    assert sheet.phase(relay[0], 409, beta=0.1, base_version=before)["current"] == {"beta": 1}
    sheet.phase(relay[0], operating_time=2, base_version=before)
    assert "Effect probability (β)" in crew.browser("viewer").get(f"/{sheet.at(relay[0])}").content.decode()


def test_revisions_compare_and_copy_the_figures(crew, sheet, relay):
    sheet.approve()
    sheet.phase(relay[1], beta=1)
    (changed,) = (row for row in crew.viewer.get(sheet.path + "comparison/?old=1")["results"] if row["cells"])
    assert pluck(changed["cells"], "field", "old", "new") == [("beta", "0.5", "1"), ("cm", "7.2e-7", "1.44e-6")]
    copy = Worksheet(crew, sheet.revision_call(1, "copy", status=201, name="Copy")["id"])
    assert _lines(copy, "cm") == _lines(sheet, "cm", query="revision=1") == [1.08e-6, 7.2e-7, 1.8e-6]


def test_task_102_is_filled_in(worker, sheet, relay):
    lines = list(csv.DictReader(io.StringIO(sheet.exported("csv", layout="mil-102").decode("utf-8-sig"))))
    assert pluck(lines, "Severity class", "Failure rate (λp) per hour", "Failure rate data source", "Cm", "Cr")[1:] == [
        ("II critical", "7.2e-06", "Handbook", "1.08e-06", "1.8e-06"),
        ("II critical", "7.2e-06", "Handbook", "7.2e-07", "1.8e-06"),
        ("IV minor", "7.2e-06", "Handbook", "1.8e-06", "1.8e-06"),
    ]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", ["mil-102", "flat", "classic"])
def test_an_export_imports_with_the_same_figures(worker, crew, sheet, relay, layout, kind):
    for row in relay:
        sheet.phase(row, name="Cruise")
    sheet.phase(relay[0], phase="Launch", severity_class="I", beta=0.1, operating_time=2, own_rate_per_hour=1e-5)
    again = crew.imported(exported := sheet.exported(kind, layout=layout), f"back.{kind}")
    assert _lines(again, "phase", "severity_class", "cm", "cr") == _lines(sheet, "phase", "severity_class", "cm", "cr")
    assert (again.fmeca("items")[0]["source"], again.rows("extra")[0].keys() - {"No."}) == ("Handbook", set())
    if layout != "mil-102":
        merge = crew.facilitator.upload(sheet.path + "merges/", f"back.{kind}", exported, 201)
        assert (merge["differences"], merge["warnings"]) == ([], [])


def test_task_102_keeps_the_scale_of_its_levels(worker, crew, sheet):
    crew.facilitator.patch(sheet.path + "criticality/", {"probability_scale": "882d"})
    sheet.phase(sheet.add(component="Fuse", failure_mode="Blows"), severity_class="I", level="C")
    again = crew.imported(sheet.exported("xlsx", layout="mil-102"), "back.xlsx")
    assert (crew.viewer.get(again.path + "criticality/")["probability_scale"], _lines(again, "level")) == (
        "882d",
        ["C"],
    )


def test_task_101_imports_with_its_effects_at_their_levels(worker, crew, sheet, relay):
    texts = {
        "local_effect": "Arcing",
        "next_effect": "Pump stops",
        "end_effect": "No water",
        "compensating_provisions": "Spare",
    }
    _change(sheet, relay[1], detection_method="Heard", **texts)
    for kind in ("csv", "xlsx"):
        mode = crew.imported(sheet.exported(kind, layout="mil-101"), f"back.{kind}").fmeca()[1]
        assert {name: mode[name] for name in texts} == texts
        assert (mode["component"], mode["detection_controls"], mode["phases"][0]["severity_class"]) == (
            "Relay",
            "Heard",
            "II",
        )


def test_a_merge_says_that_it_leaves_changed_figures_out(worker, crew, sheet, relay):
    edited = sheet.exported("csv").replace(b"IV minor", b"I catastrophic")
    merge = crew.facilitator.upload(sheet.path + "merges/", "back.csv", edited, 201)
    assert (merge["differences"], merge["warnings"][0][:32]) == ([], "Line 5: criticality data differ ")
