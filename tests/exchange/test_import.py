import csv
import io
import json

import pytest
import xlsxwriter

from apps.demo.loading import STUDIES_DIR
from tests.crew import pluck
from tests.processes import fmea

EXPERTS = """Expert,Component,Failure mode,Effect,Cause,S,O,D
Design,Hinge,Breaks,Lid falls,Overload,8,2,4
Process,Hinge,Breaks,Lid falls,Overload,7,3,4
Service,Hinge,Breaks,Lid falls,Overload,9,7,1
Design,Latch,Jams,Lid stays shut,Dust,4,5,6
Process,Latch,Jams,Lid stays shut,Dust,5,,6
Service,Latch,Jams,Lid stays shut,Dust,3,6,9
"""
RATINGS = ("severity", "occurrence", "detection")

pytestmark = pytest.mark.usefixtures("worker")


def _study(name):
    return (STUDIES_DIR / name).read_bytes()


def test_every_row_keeps_its_own_severity_when_effects_are_blank(crew):
    sheet = crew.imported(_study("power-distribution.csv"))
    assert sheet.rows("severity") == [5, 3, 8, 1, 1]
    assert len(set(sheet.rows("mode_id"))) == 1
    sheet.rate(sheet.rows()[3], severity=2)
    assert sheet.rows("severity") == [5, 3, 8, 2, 1]


def test_only_adjacent_rows_share_a_mode_and_only_equal_effects_a_severity(crew):
    sheet = crew.imported(
        "Failure mode,Effect,Cause,S\nBent,Noise,a,5\nBent,Noise,b,5\nBent,Noise,c,6\nWorn,Noise,d,5\nBent,Noise,e,5\n"
    )
    sheet.rate(sheet.rows()[0], severity=9)
    assert sheet.rows("cause", "severity") == [("a", 9), ("b", 9), ("c", 6), ("d", 5), ("e", 5)]


def test_ratings_displace_an_imported_value_which_stays_beside_them(crew):
    sheet = crew.imported(_study("oil-can-line.csv"))
    cell = sheet.rate(sheet.rows()[0], occurrence=8)["ratings"]["occurrence"]
    assert (cell["value"], cell["imported"], cell["count"]) == (8, 5, 1)
    assert sheet.rate(sheet.rows()[0], occurrence=None)["occurrence"] == 5


def test_unknown_columns_are_kept_and_can_be_edited(crew):
    sheet = crew.imported(_study("oil-can-line.csv"), "oil-can-line.csv")
    assert sheet.header()["name"] == "oil-can-line"
    row = sheet.edit(sheet.rows()[0], extra={"Scrap after (%)": "0.02"})
    assert row["extra"] == {"Scrap before (%)": "0.11", "Scrap after (%)": "0.02"}
    history = crew.viewer.get(sheet.at(row, "changes/"))["results"]
    assert pluck(history, "action", "reason") == [("row.edit", ""), ("import", "oil-can-line.csv")]


def test_the_gear_pump_is_qualitative_and_its_lists_can_be_split(crew):
    whole = crew.imported(_study("gear-pump.csv"))
    assert whole.header()["qualitative"]
    assert whole.rows("component")[:5] == ["Shaft"] * 4 + ["Bearing"]
    rows = crew.imported(_study("gear-pump.csv"), split_lines=True).rows()
    assert (len(whole.rows()), len(rows)) == (10, 36)
    assert pluck(rows[0]["effects"], "text") == ["External leak", "Vibration", "Wrong flow", "Noise"]


def test_a_workbook_gives_the_same_rows_as_its_csv(crew):
    data = _study("dc-breaker.csv")
    book = xlsxwriter.Workbook(output := io.BytesIO())
    book.add_worksheet("Cover").write(0, 0, "Breaker study")
    page = book.add_worksheet("FMEA")
    for number, line in enumerate(csv.reader(io.StringIO(data.decode()), delimiter=";")):
        page.write_row(number, 0, [float(cell.replace(",", ".")) if cell[0].isdigit() else cell for cell in line])
    book.close()
    fields = ("component", "function", "failure_mode", "effect", "extra", *RATINGS)
    assert crew.imported(output.getvalue(), "breaker.xlsx").rows(*fields) == crew.imported(data).rows(*fields)


def test_an_expert_column_becomes_raters_who_can_be_linked_to_members(crew):
    sheet = crew.imported(EXPERTS)
    assert sheet.rows(*RATINGS) == [(8, 4, 3), (4, 5.5, 7)]
    design, process, _service = pluck(crew.viewer.get(sheet.path + "raters/")["results"], "id")
    crew.facilitator.patch(f"{sheet.path}raters/{design}/", {"member": crew.member_id("expert")})
    assert sheet.rate(sheet.rows()[0], occurrence=5)["occurrence"] == 5
    assert "member" in crew.facilitator.patch(
        f"{sheet.path}raters/{process}/", {"member": crew.member_id("expert")}, 400
    )


def test_the_command_and_the_api_give_the_same_ranking(crew, tmp_path):
    (file := tmp_path / "experts.csv").write_text(EXPERTS)
    printed = json.loads(fmea("rank", file, "--method=grey", "--aggregate=geometric", "--format=json").stdout)
    served = crew.imported(EXPERTS).ranking("method=grey&aggregate=geometric")
    for row in served["results"]:
        del row["id"]
    assert printed == {name: served[name] for name in printed}


def test_an_import_into_a_system_reuses_its_components(crew):
    system = crew.imported(EXPERTS).header()["system"]
    crew.imported("Component,Failure mode\nLatch,Sticks\nSpring,Sags\n", system=system)
    assert pluck(crew.viewer.get(f"systems/{system}/components/")["results"], "name") == ["Hinge", "Latch", "Spring"]


def test_a_file_that_is_no_fmea_fails_its_job_and_leaves_nothing(crew):
    job = crew.expert.finished(crew.expert.upload(crew.path + "imports/", "prices.csv", b"Item,Price\nBolt,2\n"))
    assert (job["status"], job["result"]) == ("failed", None)
    assert "No FMEA was found" in job["error"]
    assert not crew.team.systems.exists()


def test_bad_import_options_are_refused_at_once(crew):
    theirs = crew.outsider.post(f"teams/{crew.other_team.pk}/systems/", {"name": "Valve"})["id"]
    for field, value in (("scale_max", 2), ("system", theirs)):
        assert list(crew.expert.upload(crew.path + "imports/", "a.csv", b"a", 400, **{field: value})) == [field]
    assert list(crew.expert.upload(crew.path + "imports/", "a.csv", b"a" * (25 * 2**20 + 1), 400)) == ["file"]
