"""FMECA worksheets as people write them."""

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
        ("time", None, "100 h"),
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
        ("time", None, "100,000", "decimal mark"),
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
