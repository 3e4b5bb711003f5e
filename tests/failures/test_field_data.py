import io
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.base.errors import RefusedError
from apps.failures.rates import estimate, occurrence_level
from apps.failures.reading import read_log
from apps.scales.built_in import usual_scale
from tests.crew import day, pluck


class Log:
    def __init__(self, sheet):
        self.sheet, self.api, self.path = sheet, sheet.crew.expert, f"systems/{sheet.header()['system']}/"

    def add(self, component="Seal", failure_mode="Leak", count=1, status=201, **values):
        entry = {"date": "2020-06-01", "component": component, "failure_mode": failure_mode, "count": count, **values}
        return self.api.post(self.path + "failures/", entry, status)

    def ran(self, status=201, **values):
        return self.api.post(self.path + "periods/", values, status)

    def statistics(self):
        return self.api.get(self.path + "field-data/")

    def findings(self):
        return self.api.get(self.sheet.path + "field-data/")

    def rows(self, *fields):
        return pluck(
            [row for item in self.findings()["results"] for mode in item["modes"] for row in mode["rows"]], *fields
        )

    def accept(self, figure, of, by="facilitator", status=200, **values):
        body = {"figure": figure, "of": of, **values}
        return getattr(self.sheet.crew, by).post(self.sheet.path + "field-data/accept/", body, status)

    def imported(self, text):
        return self.api.finished(self.api.upload(self.path + "failures/imports/", "log.csv", text.encode()))


@pytest.fixture
def log(sheet):
    return Log(sheet)


def test_the_interval_of_a_rate_gives_the_check_values():
    three, none = estimate(3, 50_000), estimate(0, 50_000)
    assert (three.value, three.low, three.high) == pytest.approx((6e-5, 1.6354e-5, 1.5507e-4), rel=4e-5)
    assert (none.value, none.low, none.high) == pytest.approx((0, 0, 5.9915e-5), rel=1e-5)


def test_a_rate_suggests_the_lowest_level_that_is_at_least_as_high():
    rates = [level["rate"] for level in usual_scale(10)["levels"]["occurrence"]]
    observed = (0, 1 / 1_500_000, 1 / 2000, 1 / 1999, 5 / 10_000, 0.4, 0.9)
    assert [occurrence_level(rate, rates) for rate in observed] == [1, 1, 4, 5, 4, 10, 10]


def test_the_log_gives_rates_mtbf_mttr_availability_and_alpha(log):
    log.ran(hours=30_000, first_day="2020-01-01", last_day="2020-06-01")
    log.ran(hours=20_000, first_day="2020-06-02", last_day="2020-12-31")
    log.add(count=2, repair_time=9)
    log.add("seal", "Blow-out", repair_time=6)
    log.add("Motor", "Stops")
    log.add(count=40, left_out=True)
    log.add(count=5, date="2021-01-01")
    found = log.statistics()
    seal, motor = found["results"]
    assert seal["rate_per_hour"] == pytest.approx({"value": 6e-5, "low": 1.6354e-5, "high": 1.5507e-4}, rel=4e-5)
    assert (seal["mtbf"], seal["mttr"], seal["availability"]) == pytest.approx((50_000 / 3, 5, 50_000 / 50_015))
    assert pluck(seal["modes"], "failure_mode", "alpha") == [
        ("Leak", pytest.approx(2 / 3)),
        ("Blow-out", pytest.approx(1 / 3)),
    ]
    assert (motor["mttr"], motor["availability"]) == (None, None)
    assert (found["system"]["mtbf"], found["system"]["mttr"], found["left_out"]) == (12_500, 5, 40)
    assert found["warnings"][0].startswith("5 failures are on days that no period")


def test_a_components_own_hours_replace_those_of_what_it_is_part_of(log):
    pump = log.api.post(log.path + "components/", {"name": "Pump"})
    log.api.post(log.path + "components/", {"name": "Seal", "parent": pump["id"]})
    log.ran(hours=1000)
    log.ran(hours=400, component="Pump")
    log.add(count=2)
    log.add("Motor")
    assert pluck(log.statistics()["results"], "component", "hours") == [("Seal", 400), ("Motor", 1000), ("Pump", 400)]
    log.ran(units=5)
    assert (log.statistics()["system"]["rate_per_hour"], len(log.statistics()["warnings"])) == (None, 1)


def test_offers_change_nothing_until_they_are_accepted_one_by_one(crew, sheet, log):
    leak = sheet.add_rated(5, 2, 5, component="Seal", failure_mode="Leak")
    log.ran(hours=50_000)
    log.add(count=3)
    log.add(failure_mode="Blow-out")
    assert (log.findings()["lacking"], log.rows("offer")) == ("life", [None])
    crew.facilitator.patch(sheet.path + "criticality/", {"service_life": 1000})
    before = sheet.header()["version"]
    (seal,) = log.findings()["results"]
    # 1 − exp(−0.06) is 1 in 17, which is above level 7's 1 in 20.
    assert (seal["offer"], seal["modes"][0]["offer"], log.rows("offer", "verdict")) == (8e-5, 0.75, [(8, "higher")])
    assert (sheet.rows("occurrence"), sheet.fmeca()[0]["alpha"], sheet.header()["version"]) == ([2], None, before)

    log.accept("occurrence", leak["id"], "expert", 403)
    assert log.accept("alpha", leak["mode_id"], status=409, value=0.5)["current"] == {"value": 0.75}
    log.accept("alpha", leak["mode_id"], "expert", value=0.75)
    log.accept("failure_rate", leak["component_id"], "expert")
    log.accept("occurrence", leak["id"])
    assert pluck(sheet.fmeca("items"), "rate_per_hour", "source") == [
        (8e-5, "Field data. Failures: 4; 50000 operating hours.")
    ]
    assert (sheet.rows("occurrence"), sheet.fmeca()[0]["alpha"], sheet.header()["version"]) == ([8], 0.75, before + 3)
    assert log.findings()["contradicted"] == []
    log.accept("occurrence", leak["id"], status=400)


def test_a_rating_is_contradicted_only_by_the_whole_interval(sheet, log):
    for mode, occurrence in (("Often", 3), ("Unlucky", 3), ("Never", 7), ("Unseen", 4), ("Unrated", None)):
        sheet.add_rated(5, occurrence, 5, component="Seal", failure_mode=mode)
    log.ran(units=10_000)
    for mode, count in (("Often", 9), ("Unlucky", 1), ("Unrated", 1)):
        log.add(failure_mode=mode, count=count)
    # Level 3 allows 0.67 failures in 10,000, and level 4 allows 5. With none seen there may be up to 3.
    assert log.rows("level", "verdict") == [(5, "higher"), (4, None), (4, "lower"), (None, None), (4, None)]
    assert pluck(log.findings()["contradicted"], "failure_mode") == ["Often", "Never"]


def test_failures_with_no_cause_are_not_pinned_on_any_one_row(sheet, log):
    first = sheet.add_rated(5, 3, 5, component="Seal", failure_mode="Leak", cause="Wear")
    second = sheet.rate(sheet.add(after=first["id"], cause="Dirt"), occurrence=6)
    log.ran(units=10_000)
    entry = log.add(count=20)
    assert log.rows("failures", "shared", "verdict") == [(20, True, None)] * 2
    sheet.rate(second, occurrence=3)
    assert log.rows("verdict") == ["higher", "higher"]
    log.api.patch(f"{log.path}failures/{entry['id']}/", {"cause": "wear"})
    assert log.rows("failures", "shared", "verdict") == [(20, False, "higher"), (0, False, None)]


def test_failures_that_no_row_foresaw_are_flagged_until_one_does(sheet, log):
    row = sheet.add(component="Selo mecânico", failure_mode="Vazamento")
    log.add("SELO MECANICO", "vazamento.")
    dripping = log.add("Selo mecânico", "Pinga", 2)
    log.add("Motor", "Vazamento", 3)
    log.add("Motor", "Roubado", left_out=True)
    assert pluck(log.findings()["unforeseen"], "component", "failure_mode", "failures") == [
        ("Motor", "Vazamento", 3),
        ("Selo mecânico", "Pinga", 2),
    ]
    sheet.add(component="Motor", failure_mode="Vazamento")
    renaming = {"component": dripping["component_id"], "failure_mode": "Pinga", "to": row["mode_id"]}
    assert log.api.post(log.path + "failures/relabel/", renaming, 200) == {"entries": 1}
    assert log.findings()["unforeseen"] == []
    assert pluck(log.api.get(log.path + "failures/?text=pinga")["results"], "failure_mode") == ["Vazamento"]


def test_a_logged_component_outlives_the_row_that_named_it(sheet, log):
    row = sheet.add(component="Seal")
    log.add()
    sheet.edit(row, component="Gasket")
    assert pluck(log.statistics()["results"], "component", "failures") == [("Seal", 1)]


@pytest.mark.parametrize(
    "values", [{"count": 0}, {"count": 10**12}, {"repair_time": -1}, {"date": day(30)}, {"component": 999}]
)
def test_a_bad_entry_is_refused_by_name_and_so_is_its_batch(log, values):
    assert list(log.add(status=400, **values)) == list(values)
    entries = [{"date": "2020-01-01", "component": "New"}, {"date": "2020-01-01", **values}]
    assert "Entry 2" in str(log.api.post(log.path + "failures/batch/", {"entries": entries}, 400))
    assert log.api.get(log.path + "failures/")["count"] == log.api.get(log.path + "components/")["count"] == 0


def test_the_number_of_queries_does_not_grow_with_the_data(crew, sheet, log):
    def queries(more):
        for number in more:
            row = sheet.add_rated(5, 5, 5, component=f"Part {number}", failure_mode="Leak")
            sheet.phase(row, severity_class="I")
            log.add(f"Part {number}")
            log.ran(hours=10, component=f"Part {number}")
        browser = crew.browser("expert")
        with CaptureQueriesContext(connection) as captured:
            for path in (
                sheet.path + "field-data/",
                sheet.path + "criticality/",
                log.path + "field-data/",
                log.path + "failures/",
            ):
                assert browser.get(f"/{path}").status_code == 200
        return len(captured)

    assert queries(range(2)) == queries(range(2, 10))


BRAZILIAN = """Registro de falhas;;;;;;
Data da falha;Equipamento;Modo de falha;Quantidade;Tempo de reparo (min);Expurgo;OS
13/02/2020;Selo;Vazamento;2;90;não;1001
03/04/2020;Selo;Vazamento;1;1:30;;1002
03/04/2020;Selo;Vazamento;1;45,5;;1003
05/05/2020;Cabo;Furto;1;;sim;1004
Total;;;5;;;
"""


def test_a_spreadsheet_imports_once_however_often_it_is_sent(worker, log):
    result = log.imported(BRAZILIAN)["result"]
    entries = log.api.get(log.path + "failures/")["results"][::-1]
    assert pluck(entries, "date", "component", "count", "repair_time", "left_out", "note") == [
        ("2020-02-13", "Selo", 2, 1.5, False, "OS: 1001"),
        ("2020-04-03", "Selo", 1, 1.5, False, "OS: 1002"),
        ("2020-04-03", "Selo", 1, pytest.approx(45.5 / 60), False, "OS: 1003"),
        ("2020-05-05", "Cabo", 1, None, True, "OS: 1004"),
    ]
    assert all(words in " ".join(result["warnings"]) for words in ("notes", "line 7", "A4, A5", "Selo, Cabo"))
    log.api.patch(f"{log.path}failures/{entries[0]['id']}/", {"failure_mode": "Corrected"})
    assert log.imported(BRAZILIAN + "03/04/2020;Selo;Vazamento;1;;;\n")["result"]["entries"] == 1

    corrected = log.imported(BRAZILIAN.replace("Furto;1", "Furto;2"))["result"]
    assert (corrected["entries"], pluck(log.api.get(log.path + "failures/?left_out=true")["results"], "count")) == (
        0,
        [2],
    )

    exported = log.api.send("GET", log.path + "failures/?format=csv").content.decode()
    before = log.statistics()
    assert log.api.delete(log.path + "failures/?file=log.csv")["removed"] == ["5 entries of the failure log"]
    assert log.imported(exported)["result"]["warnings"] == []
    assert log.statistics()["system"] == before["system"]


def test_a_workbooks_dates_durations_and_merged_cells_are_read():
    book = openpyxl.Workbook()
    book.active.append(["Part no.", "Part name", "Date", "Failure", "Downtime", "Repair date"])
    book.active.append(
        [17, "Seal", datetime(2020, 1, 2, 8, 30), "Leak", timedelta(hours=26, minutes=30), date(2020, 3, 3)]
    )
    book.active.append([17, None, date(2020, 1, 3), "Leak", 2.125, None])
    book.active.merge_cells("B2:B3")
    book.save(file := io.BytesIO())
    assert pluck(read_log(file.getvalue()).entries, "component", "date", "repair_time") == [
        ("Seal", date(2020, 1, 2), 26.5),
        ("Seal", date(2020, 1, 3), 2.125),
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("soon,Seal,1,,", "A2"),
        (",Seal,1,,", "A2"),
        ("2020-01-01,Seal,1.5,,", "C2"),
        ("2020-01-01,Seal,1,2 shifts,", "D2"),
        ("2020-01-01,Seal,1,,maybe", "E2"),
        ("2020-01-01,Seal,1,2,no,5", "Line 2 has more fields"),
    ],
)
def test_a_cell_that_cannot_be_read_refuses_the_file_by_name(line, words):
    with pytest.raises(RefusedError, match=words):
        read_log(f"Date,Component,Count,Repair time,Leave out\n{line}\n2020-01-02,Seal,1,2,no\n".encode())


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("N°;N° OS;Quantidade", "7;45012;2", {"count": 2}),
        ("Qty produced;Qty defective", "5000;3", {"count": 3}),
        ("Início do reparo;Repair order;Downtime (h);Tempo de reparo (h)", "14:00;70412;9;2,5", {"repair_time": 2.5}),
        ("Install date;Failure date", "2001-01-01;2020-02-02", {"date": date(2020, 2, 2)}),
        ("Part name", "Seal", {"component": "Seal"}),
        ("Repair time (mm:ss)", "45:00", {"repair_time": 0.75}),
        ("Count;MTTR (h)", "4;2", {"repair_time": 8}),
        ("Repair time\n;;min", "90", {"repair_time": 1.5}),
    ],
)
def test_the_right_column_is_read_among_its_look_alikes(headings, cells, expected):
    (entry,) = read_log(f"Date;Asset;{headings}\n2020-01-01;Pump;{cells}\n".encode()).entries
    assert {name: entry[name] for name in expected} == expected


def test_failures_with_no_mode_never_argue_for_a_lower_rating(sheet, log):
    sheet.add_rated(5, 7, 5, component="Seal", failure_mode="Leak")
    log.ran(units=10_000, first_day="2020-01-01")
    log.add(failure_mode="", count=500)
    assert log.rows("failures", "shared", "verdict") == [(500, True, None)]
    assert log.findings()["results"][0]["modes"][0]["offer"] is None
    log.ran(units=10_000, first_day="2020-01-01")
    assert "overlap" in log.findings()["warnings"][0]
