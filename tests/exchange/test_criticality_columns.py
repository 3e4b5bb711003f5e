"""FMECA worksheets as people write them."""

import io

import openpyxl
import pytest

from apps.exchange.rank_file import rank_sheet
from apps.exchange.reader import read_worksheet
from apps.ranking.methods.method import Parameters

HEADINGS = {
    "class": "Severity class",
    "beta": "β",
    "alpha": "α",
    "rate": "Failure rate per hour",
    "time": "Operating time",
}
CELLS = {"class": "II", "beta": "0.5", "alpha": "1", "rate": "2e-6", "time": "100"}


def _read(text):
    sheet = read_worksheet(text.encode())
    columns = rank_sheet(sheet, Parameters("criticality"))[1]
    found = sorted(zip(columns["position"], columns["severity_class"], columns["score"], strict=True))
    return sheet, [each[1:] for each in found]


def _one(name, heading, cell):
    headings, cells = HEADINGS | {name: heading or HEADINGS[name]}, CELLS | {name: cell}
    return _read(f"Item;Failure mode;{';'.join(headings.values())}\nRelay;Opens;{';'.join(cells.values())}\n")


@pytest.mark.parametrize(
    ("name", "heading", "cell"),
    [
        *(
            ("rate", f"Failure rate {unit}", "2")
            for unit in (
                "(FPMH)",
                "per million hours",
                "(/10⁶ h)",
                "(×10⁻⁶/h)",
                "(1E-6/h)",
                "per 10^6 hrs",
                "per 1,000,000 hours",
                "(x10-6)",
                "(failures/106 h)",
            )
        ),
        ("rate", "λp (FIT)", "2000"),
        ("rate", "Taxa de falha (falhas por milhão de horas)", "2,0"),
        ("rate", "Failure rate (per year)", "0.01752"),
        ("rate", "Failure rate (%/1000 h)", "0.2"),
        *(("rate", "Failure rate", cell) for cell in ("2000 FIT", "2 × 10⁻⁶ /h", "2E-06/h", "2 per million hours")),
        *(("rate", None, cell) for cell in ("2,0E-06", "2x10^-6", "0.000002")),
        ("time", "Operating time (min)", "6000"),
        ("time", "Tempo de operação (h)", "100"),
        ("rate", "Failure rate (per 100 h)", "2e-4"),
        ("rate", "Failure rate (FIT)", "2,000"),
        ("rate", "MTBF (h)", "500000"),
        *(
            ("time", heading, "100")
            for heading in ("t (h)", "Time (h)", "Tempo de missão (h)", "Operating time (hours/year)")
        ),
        *(("time", heading, "0.1") for heading in ("Operating time (x1000 h)", "Operating time (kh)")),
        ("time", "Operating time (ms)", "3.6e8"),
        *(("time", None, cell) for cell in ("100 h", "100h 0min", "0.1 mil horas", "4 days, 4:00:00")),
        ("alpha", "Razão do modo de falha (α)", "1"),
        ("beta", "β (%)", "0.5"),
        ("beta", "β (%)", "50"),
        ("beta", None, "50%"),
        *(("class", None, cell) for cell in ("2", "ii", "Critical", "II - Crítica", "Cat. II")),
    ],
)
def test_the_same_figures_in_any_usual_spelling(name, heading, cell):
    sheet, found = _one(name, heading, cell)
    assert (found, sheet.warnings, sheet.extra_columns) == ([("II", pytest.approx(1e-4))], [], {})


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("class", "V"),
        ("class", "II/III"),
        ("beta", "likely"),
        ("rate", "-1"),
        ("rate", "2 to 3"),
        ("time", "1.2.3"),
        ("time", "5 laps"),
        ("time", "10-20 h"),
        ("rate", "2 (est. 5 yr data)"),
        ("class", "Non-critical"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named_and_kept(name, cell):
    sheet, found = _one(name, None, cell)
    assert (found, sheet.modes[0].rows[0].extra) == ([(None, None)], (cell,))
    assert any(warning.startswith("Line 2") and cell in warning for warning in sheet.warnings)


@pytest.mark.parametrize(
    ("name", "heading", "cell", "words"),
    [
        ("rate", "Failure rate", "2e-6", "no unit is given"),
        ("time", "Operating time (cycles)", "100", "not in hours"),
        ("class", "Classe de severidade (I=desprezível, IV=catastrófica)", "III", "in reverse"),
        ("class", None, "III crítica", "the word was taken"),
    ],
)
def test_a_guess_is_said(name, heading, cell, words):
    sheet, found = _one(name, heading, cell)
    assert (found, words in sheet.warnings[0]) == ([("II", pytest.approx(1e-4))], True)


def test_each_line_keeps_its_own_figures():
    sheet, found = _read("""Item,Failure mode,Cause,Mission phase,Severity class,β,α,λp per hour,Operating time,Cm
Relay,Opens,Wear,Launch,I,1,0.4,1e-6,1,4e-7
,,Dirt,,,,,,,
,,Wear,Cruise,III,0.5,,,100,2e-5
,Chatters,Wear,Cruise,III,1,0.6,5e-6,100,300
Fuse,Blows,Surge,Cruise,II,1,1,,100,
""")
    assert found == [("I", 4e-7), ("I", 4e-7), ("III", 2e-5), ("III", 3e-4), (None, None)]
    assert [(mode.text, len(mode.rows)) for mode in sheet.modes] == [
        ("Opens", 2),
        ("Opens", 1),
        ("Chatters", 1),
        ("Blows", 1),
    ]
    assert [warning[:40] for warning in sheet.warnings] == [
        "Line 5: the failure rate differs from it",
        "The sheet's Cm is not β × α × λp × t in ",
        "Line 6 has no Cm: α, the failure rate or",
    ]


def test_a_line_with_only_a_phases_figures_is_the_same_mode_in_that_phase():
    sheet, found = _read("""Item,Failure mode,Mission phase,Severity class,β,α,λp per hour,Operating time
Relay,Opens,Launch,I,1,1,1e-6,1
,,Cruise,III,0.5,,,100
Fuse,Blows,Cruise,II,1,1,2e-6,100
""")
    assert (found, sheet.warnings) == ([("I", 1e-6), ("III", pytest.approx(5e-5)), ("II", pytest.approx(2e-4))], [])
    assert [mode.text for mode in sheet.modes] == ["Opens", "Opens", "Blows"]


def test_classes_numbered_in_reverse_follow_their_words():
    sheet, _found = _read(
        "Item;Modo de falha;Classe de severidade\nA;Quebra;IV - Catastrófica\nA;Vaza;I - Menor\nA;Trava;III\n"
    )
    assert [mode.figures.phases[0].severity_class for mode in sheet.modes] == ["I", "IV", "II"]


def test_a_qualitative_fmeca_has_levels():
    sheet, _found = _read(
        "Item,Failure mode,Severity class,Probability level (MIL-STD-882D)\nA,Opens,I,B\nA,Leaks,III,D - Remote\n"
    )
    assert [(mode.figures.phases[0].level, mode.figures.phases[0].level_scale) for mode in sheet.modes] == [
        ("B", "882d"),
        ("D", "882d"),
    ]
    assert (sheet.header["probability_scale"], sheet.header["qualitative"]) == ("882d", True)


def test_a_rate_in_an_ordinary_fmea_stays_an_ordinary_column():
    sheet, _found = _read("Item,Failure mode,S,O,D,Scrap rate,Data source\nA,Opens,9,3,4,0.15,Audit\n")
    assert (sheet.extra_columns, sheet.rates) == ({"Scrap rate": "", "Data source": ""}, {})


def test_a_thousands_mark_that_nothing_else_settles_gets_a_warning():
    sheet, found = _read("Item;Failure mode;Severity class;β;α;Failure rate (FIT);t (h)\nRelay;Opens;I;1;1;1,200;1\n")
    assert (found, "decimal mark" in sheet.warnings[0]) == ([("I", 1.2e-9)], True)


def test_a_workbooks_own_numbers_are_never_regrouped():
    book = openpyxl.Workbook()
    book.active.append(["Item", "Failure modes and causes", "Severity class", "β (%)", "α", "Failure rate", "t"])
    book.active.append([None, None, None, None, None, "per million hours", "min"])
    book.active.append(["Relay", "Opens", "I", 0.5, 1, 1.125, 60])
    book.active.append(["Fuse", "Blows", "I", 1, 1, "0,5", 60])
    book.save(file := io.BytesIO())
    sheet = read_worksheet(file.getvalue())
    columns = rank_sheet(sheet, Parameters("criticality"))[1]
    assert (columns["failure_mode"], columns["score"], sheet.warnings) == (["Opens", "Blows"], [5.625e-7, 5e-7], [])


def test_levels_lettered_in_reverse_follow_their_words():
    sheet, _found = _read(
        "Item;Modo de falha;Classe de severidade;Frequência\nSelo;Vaza;I;E - Frequente\nEixo;Quebra;I;B\n"
    )
    assert ([mode.figures.phases[0].level for mode in sheet.modes], "in reverse" in sheet.warnings[0]) == (
        ["A", "D"],
        True,
    )


def test_figures_that_cannot_all_count_are_pointed_out():
    sheet, found = _read("""Ref,Item,Failure mode,Severity class,β,α,Mode failure rate,Part failure rate (FPMH),t (h),β
R1,Resistor,Opens,II,1,1,5,10,100,0.5
R2,Resistor,Opens,II,1,1,5,10,100,0.5
""")
    assert found == [("II", 1e-3)] * 2
    assert all(words in " ".join(sheet.warnings) for words in ("Line 3 repeats", "second set of figures"))


def test_a_line_of_totals_does_not_hide_alpha_and_beta():
    _sheet, found = _read("""Item,Failure mode,Severity class,Effect probability (β),α,Failure rate (FPMH),t (h)
Relay,Opens,II,1,0.6,10,100
Relay,Sticks,II,0.5,0.4,10,100
Fuse,Blows,II,1,1,1,100
Total,,,2.5,2,21,300
""")
    assert found == [("II", 6e-4), ("II", 2e-4), ("II", 1e-4)]
