"""Workbooks of the kinds that people keep. Unless a test says otherwise, each holds the same three rows."""

import pytest

from apps.exchange.rank_file import rank_sheet
from apps.exchange.reader import read_worksheet
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.table import results
from tests.crew import pluck
from tests.exchange.workbooks import ods, rewritten, text, xls, xlsx

RIGHT = [("Leaks", "Worn lip", 7, 3, 4), ("Leaks", "Dry run", 7, 5, 2), ("Bursts", "Chafing", 10, 2, 6)]
PLAIN = """
    Item | Failure mode | Effect    | Cause    | S  | O | D
    Pump | Leaks        | Wet floor | Worn lip | 7  | 3 | 4
    Pump | Leaks        | Wet floor | Dry run  | 7  | 5 | 2
    Hose | Bursts       | Scalds    | Chafing  | 10 | 2 | 6"""
ROWS = PLAIN.split("\n", 2)[2]
FIELDS = ("failure_mode", "cause", "severity", "occurrence", "detection")


def read(data, *fields, **options):
    sheet = read_worksheet(data, **options)
    rows = sorted(results(rank_sheet(sheet, Parameters())[1]), key=lambda row: row["position"])
    return pluck(rows, *fields or FIELDS), sheet


def extras(sheet):
    rows = (row for mode in sheet.modes for row in mode.rows)
    return [{name: value for name, value in zip(sheet.extra_columns, row.extra, strict=True) if value} for row in rows]


HEADERS = {
    "spanish": "Componente | Modo potencial de falla | Efecto(s) de la falla | Causa raíz | Gravedad | "
    "Ocurrencia | Detección",
    "portuguese": "Peça | Tipo de falha | Efeitos | Causas | Sev. | Ocor. | Det.",
    "french": "Organe | Mode de défaillance | Effets | Causes | Gravité | Fréquence | Non-détection",
    "german": "Bauteil | Fehlerart | Fehlerfolgen | Fehlerursache | Bedeutung | Auftretenswahrscheinlichkeit "
    "| Entdeckungswahrscheinlichkeit",
    "chinese": "项目 | 潜在失效模式 | 潜在失效后果 | 潜在起因 | 严\\n重\\n度 | 频度(O) | 探测度",
    "traditional chinese": "項目 | 潛在失效模式 | 潛在失效效應 | 潛在原因 | 嚴重度 | 發生度 | 難檢度",
    "snake case": "part_name | failure_mode | failure_effect | root_cause | severity_rating | "
    "occurrence_rating | detection_rating",
    "camel case": "PartName | FailureMode | EndEffect | FailureCause | SevScore | OccScore | DetScore",
    "shouting": "ITEM | FAILUREMODE | EFFECTS | CAUSES | S E V | O C C | D E T",
    "misspelt": "Compnent | Falure Mode | Efect | Casue | Severty | Occurence | Detecton",
    "numbered": "1. Item | 2. Failure mode | 3. Effect (on user) | 4. Cause | 5. SEV (1-10) | 6. OCC (1-10) | "
    "7. DET (1-10)",
    "questions": "Step | What could go wrong? | What is the result? | Why? | How bad? | How likely? | How "
    "hard to spot?",
    "explained": "Item | Failure mode: list these before their causes | Effect | Cause | SN | PN | DN",
    "letters by row": "Item | Failure | Effects | Causes | S | O | D\n | Mode | | | E | C | E\n | | | | V | C | T",
    "halves": "Item | Potential | Potential effects | Potential causes | S | O | D\n | failure mode | of "
    "failure | of failure | | |",
    "units": "Item | Failure mode | Effect | Cause | S | O | D\n - | (how) | (so what) | (why) | 1-10 | 1-10 | 1-10",
    "column numbers": "Item | Failure mode | Effect | Cause | S | O | D\n 1 | 2 | 3 | 4 | 5 | 6 | 7",
    "groups": "Item | Failure analysis | < | < | Rating | < | <\n ^ | Mode | Effect | Cause | S | O | D",
    "scale above": "Rank | Severity | Occurrence | Detection\n 10 | Hazard | Always | Never\n 1 | None | "
    "Never | Always\n |\n" + PLAIN.split("\n")[1],
}


@pytest.mark.parametrize("write", [xlsx, text])
@pytest.mark.parametrize("name", HEADERS)
def test_a_header_is_understood_without_a_warning(name, write):
    found, sheet = read(write(f"{HEADERS[name]}\n{ROWS}"), "component", "effect", *FIELDS)
    assert found == [
        (*start, *row) for start, row in zip([("Pump", "Wet floor")] * 2 + [("Hose", "Scalds")], RIGHT, strict=True)
    ]
    assert sheet.warnings == []


# Each with the words that a warning must have, or None for no warning at all.
BODIES = {
    "merged each its own way": ("""
        Item | Failure mode | Effect    | S  | Cause    | O | Control | D
        Pump | Leaks        | Wet floor | 7  | Worn lip | 3 | Look    | 4
        ^    | ^            | ^         | ^  | ^        | ^ | ^       | ^
        ^    | ^            | ^         | ^  | Dry run  | 5 | Gauge   | 2
        Hose | Bursts       | Scalds    | 10 | Chafing  | 2 | ^       | 6""", None),
    "ditto marks": ("""
        Item | Failure mode | Effect    | Cause    | S  | O | D
        Pump | Leaks        | Wet floor | Worn lip | 7  | 3 | 4
        "    | idem         | 〃        | Dry run  | "  | 5 | 2
        Hose | Bursts       | Scalds    | Chafing  | 10 | 2 | 6""", None),
    "outline": ("""
        Item | Failure mode | Effect    | S  | Cause    | O | D
        Pump
             | Leaks        | Wet floor | 7
             |              |           |    | Worn lip | 3 | 4
             |              |           |    | Dry run  | 5 | 2
        Hose | Bursts       | Scalds    | 10 | Chafing  | 2 | 6""", None),
    "ratings in words and codes": ("""
        Failure mode | Cause    | Severity  | Occurrence | Detection
        Leaks        | Worn lip | 7 - High  | Low (3)    | D4
        Leaks        | Dry run  | ７        | 5,0        | **2**
        Bursts       | Chafing  | 10: Fatal | 2 Low      | '6""", None),
    "decoys": ("""
        No. | Failure mode | Qty | Cause    | Cost | S  | O | D | RPN | Rank
        1   | Leaks        | 2   | Worn lip | 9    | 7  | 3 | 4 | 84  | 2
        2   | Leaks        | 2   | Dry run  | 4    | 7  | 5 | 2 | 70  | 3
        3   | Bursts       | 1   | Chafing  | 8    | 10 | 2 | 6 | 120 | 1""", None),
    "revised first": ("""
        Failure mode | Cause    | Target S | Target O | Target D | Current S | Current O | Current D
        Leaks        | Worn lip | 7        | 2        | 2        | 7         | 3         | 4
        Leaks        | Dry run  | 7        | 1        | 2        | 7         | 5         | 2
        Bursts       | Chafing  | 10       | 1        | 1        | 10        | 2         | 6""", None),
    "f is severity beside a": ("""
        Fehler | Ursache  | F  | A | E
        Leaks  | Worn lip | 7  | 3 | 4
        Leaks  | Dry run  | 7  | 5 | 2
        Bursts | Chafing  | 10 | 2 | 6""", "Column C, “F”: It was read as severity"),
    "unknown labels that multiply": ("""
        Failure mode | Qty | Effect    | Vak | Cause    | Esi | Control | Hav | RPN
        Leaks        | 2   | Wet floor | 7   | Worn lip | 3   | Look    | 4   | 84
        Leaks        | 4   | Wet floor | 7   | Dry run  | 5   | Gauge   | 2   | 70
        Bursts       | 1   | Scalds    | 10  | Chafing  | 2   | None    | 6   | 120""", "Column F, “Esi”: It was read as occurrence"),
    "legend beside": ("""
        Level | Severity | Occurrence | Detection | | Failure mode | Cause    | S  | O | D
        Low   | 1        | 1          | 1         | | Leaks        | Worn lip | 7  | 3 | 4
        Mid   | 5        | 5          | 5         | | Leaks        | Dry run  | 7  | 5 | 2
        Top   | 10       | 10         | 10        | | Bursts       | Chafing  | 10 | 2 | 6""", "looks like a legend"),
    "legend below": (PLAIN + "\n |\n Rating key\n Low | Accept | | | 1 | 1 | 1\n High | Act now | | | 10 | 10 | 10", "left out: 6, 7, 8."),
    "statistics below": (PLAIN + "\n | | | Average | 8 | 3.3 | 4\n | | | Max | 10 | 5 | 6", "left out: 5, 6."),
    "signatures below": (PLAIN + "\n |\n Prepared by: | Quality | Approved by: | Plant", "left out: 6."),
    "weights above": (PLAIN.replace("\n    Pump", "\n | | | Weight | 0.5 | 0.3 | 0.2\n Pump", 1), "left out: 2."),
    "page break": (PLAIN.replace("    Hose", " | | | | | Page 1 of 2\n" + PLAIN.split("\n")[1] + "\n Hose"), "left out: 4."),
    "second table in another order": (
        PLAIN.rpartition("\n")[0] + "\n |\n Item | Failure mode | Cause | Effect | O | S | D\n Hose | Bursts | Chafing | Scalds | 2 | 10 | 6",
        "table from line 5",
    ),
    "highest of several severities": ("""
        Failure mode | Cause    | Severity | <       | <   | O | D
        ^            | ^        | Safety   | Quality | Max | ^ | ^
        Leaks        | Worn lip | 2        | 7       | 7   | 3 | 4
        Leaks        | Dry run  | 2        | 7       | 7   | 5 | 2
        Bursts       | Chafing  | 10       | 3       | 10  | 2 | 6""", "Column C, “Safety”: It could also be the severity"),
    "a list in one line": ("""
        Failure mode | Cause                   | S  | O    | D
        Leaks        | 1. Worn lip\\n2. Dry run | 7  | 3\\n5 | 4\\n2
        Bursts       | Chafing                 | 10 | 2    | 6""", None),
}  # fmt: skip


@pytest.mark.parametrize("write", [xlsx, xls, ods, text])
@pytest.mark.parametrize("name", BODIES)
def test_an_awkward_body_is_read_right_and_its_doubts_are_told(name, write):
    drawing, doubt = BODIES[name]
    found, sheet = read(write(drawing))
    assert found == RIGHT
    assert any(doubt in warning for warning in sheet.warnings) if doubt else sheet.warnings == []


@pytest.mark.parametrize(
    "header",
    [
        "Failure mode | Cause | Design | < | < | Service | < | <\n ^ | ^ | S | O | D | S | O | D",
        "Failure mode | Cause | S Design | O Design | D Design | S Service | O Service | D Service",
        "failure_mode | cause | sev_Design | occ_Design | det_Design | sev_Service | occ_Service | det_Service",
    ],
)
@pytest.mark.parametrize("write", [xlsx, text])
def test_a_set_of_columns_for_each_expert_becomes_individual_ratings(header, write):
    found, sheet = read(write(f"{header}\n Leaks | Worn lip | 6 | 3 | 4 | 8 | | 5"))
    assert found == [("Leaks", "Worn lip", 7, 3, 4.5)]
    assert sheet.modes[0].effects[0].severity.by_expert == (("Design", 6), ("Service", 8))


def test_the_sheets_own_value_beside_its_experts_is_the_one_that_counts():
    header = "Failure mode | Severity | < | < | Occurrence | < | <\n ^ | A | B | Agreed | A | B | Agreed"
    found, sheet = read(xlsx(f"{header}\n Leaks | 6 | 10 | 10 | 2 | 3 | 2.5"), "severity", "occurrence")
    assert found == [(10, 2.5)]
    assert sheet.modes[0].rows[0].occurrence.by_expert == (("A", 2), ("B", 3))


def test_an_expert_who_rates_the_same_words_twice_is_pointed_out():
    found, sheet = read(
        text("Failure mode | Expert | S\n Leaks | Design | 10\n Leaks | Service | 6\n Leaks | Service | 5"), "severity"
    )
    assert found == [8, 5]
    assert "Line 4: Service has already rated" in sheet.warnings[0]


@pytest.mark.parametrize(
    "again", ["VAZÃO BAIXA", "Vazão baixa.", "Vazão\u00a0baixa", "Vaza\u0303o baixa", "Ｖazão baixa"]
)
def test_experts_who_type_the_same_words_a_little_differently_rate_one_row(again):
    found, _sheet = read(f"Failure mode,Expert,S\nVazão baixa,Design,10\n{again},Service,6\n".encode(), "severity")
    assert found == [8]


def test_spellings_that_one_expert_keeps_apart_are_two_rows_and_either_reading_is_told():
    lines = (
        "Failure mode | Expert | S\n 5 mW | Design | 2\n 5 MW | Design | 10\n 5 MW | Service | 8\n 5 mW | Service | 4"
    )
    found, sheet = read(text(f"{lines}\n Leaks | Design | 5\n leaks | Service | 7"), "severity")
    assert found == [3, 9, 6]
    assert "Line 3 differs from line 2 only in spelling, and was kept as another row" in " ".join(sheet.warnings)
    assert "Line 7 differs from line 6 only in spelling, and was read as the same row" in " ".join(sheet.warnings)


def test_a_second_action_with_revised_ratings_of_its_own_makes_no_second_row():
    found, sheet = read(xlsx("""
        Failure mode | Cause    | S | O | D | Action   | Owner | S' | O' | D'
        Leaks        | Worn lip | 7 | 3 | 4 | New seal | Ann   | 7  | 2  | 4
        ^            | ^        | ^ | ^ | ^ | Training | ^     | 7  | 2  | 1"""))  # fmt: skip
    assert (found, sheet.warnings) == (RIGHT[:1], [])
    assert [extras(sheet)[0][name] for name in ("Responsible", "D'")] == ["• Ann\n• Ann", "• 4\n• 1"]


def test_a_second_action_and_revised_ratings_on_lines_of_their_own_stay_with_their_row():
    found, sheet = read(xlsx("""
        Failure mode | Cause    | When    | S | O | D | Action
        Leaks        | Worn lip | Initial | 7 | 3 | 4 | New seal
        ^            | ^        | ^       | ^ | ^ | ^ | Training
        ^            | ^        | Revised | 7 | 2 | 1"""))  # fmt: skip
    assert found == RIGHT[:1]
    assert extras(sheet) == [
        {"When": "Initial", "Recommended action": "• New seal\n• Training", "S'": "7", "O'": "2", "D'": "1"}
    ]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_what_the_sheet_shows_beats_a_hidden_column_that_its_rpn_was_made_from(write):
    drawing = "Failure mode | Severity | S | O | D | RPN\n Leaks | 2 | 7 | 3 | 4 | 24"
    found, sheet = read(write(drawing, hidden_columns=[1]), "severity")
    assert found == [7]
    assert "Column B, “Severity”: It is hidden, and was left out." in sheet.warnings


def test_hidden_lines_are_read_and_named():
    found, sheet = read(xlsx(PLAIN, hidden_rows=[2]))
    assert (found, sheet.warnings) == (RIGHT, ["Lines that are hidden in the sheet were read too: 3."])


def test_the_filled_sheet_is_chosen_over_a_cover_an_example_and_a_scale():
    scale = "Effect | Criteria | Rank\n Hazard | Without warning | 10\n None | No effect | 1"
    example = PLAIN.replace("Leaks", "Sample") + "\n Pipe | Sample | Wet | Frost | 1 | 1 | 1"
    data = xlsx("Pump study", scale, example, PLAIN, names=["Cover", "Scales", "Example", "Ours"])
    found, sheet = read(data)
    assert found == RIGHT
    assert sheet.warnings == [
        "The sheet “Ours” was read. Other sheets hold an FMEA too, and can be imported by name: Example."
    ]
    assert read(data, sheet="example")[0][0][0] == "Sample"


def test_a_first_row_of_short_or_known_words_is_not_taken_for_the_header():
    drawing = "Component | Failure mode | Cause\n Fan | Hum | Oil\n Part | Fails | Design"
    assert read(text(drawing), "failure_mode")[0] == ["Hum", "Fails"]


@pytest.mark.parametrize("write", [xlsx, xls, ods, text])
@pytest.mark.parametrize("cell", ["7-8", "7/8", "7 or 8", "high", "0", "11", "2-Oct", "@2026-10-02", "#REF!", "NaN"])
def test_a_cell_that_is_not_one_rating_gives_none_and_is_named(cell, write):
    found, sheet = read(write(PLAIN.replace("| 5 |", f"| {cell} |")), "occurrence")
    assert found == [3, None, 2]
    assert [warning[:3] for warning in sheet.warnings] == ["F3 "]


@pytest.mark.parametrize(
    ("cell", "words"), [("<f>A1</f></c>", "without a result"), ("<f>A1</f><v>#REF!</v></c>", "#REF!")]
)
def test_a_formula_with_no_usable_result_is_not_taken_for_a_blank(cell, words):
    kind = ' t="e"' if "#" in cell else ""
    data = rewritten(xlsx(PLAIN), lambda _name, xml: xml.replace('<c r="E3"><v>7</v></c>', f'<c r="E3"{kind}>{cell}'))
    found, sheet = read(data, "severity")
    assert found == [7, None, 10]
    assert words in sheet.warnings[0]


@pytest.mark.parametrize(
    "line", ["Pump,Leaks,Dry run,7,5,2", "Pump,Leaks,Wet,floor,Dry run,7,5,2", "Pump,Leaks,Wet,Dry run,7,5,5,2"]
)
def test_a_line_that_has_slipped_gives_no_ratings_and_keeps_its_words(line):
    found, sheet = read(
        f"Item,Failure mode,Effect,Cause,S,O,D\nHose,Bursts,Scalds,Chafing,10,2,6\n{line}\n".encode(), *FIELDS[2:]
    )
    assert found == [(10, 2, 6), (None, None, None)]
    assert "Line 3 has slipped" in sheet.warnings[-1]
    assert line.replace(",", " | ") in sheet.modes[1].rows[0].texts[-1]


@pytest.mark.parametrize(
    "spelling",
    [
        "2026-04-30",
        "30/04/2026",
        "4/30/26",
        "30.04.2026",
        "30-Apr-26",
        "April 30, 2026",
        "30 de abril de 2026",
        "30 avril 2026",
        "2026年4月30日",
        "46142",
        "@2026-04-30",
    ],
)
def test_a_date_is_read_in_any_usual_spelling(spelling):
    sheet = read(xlsx(f"Failure mode | Action | Due date\n Leaks | New seal | {spelling}"))[1]
    assert (extras(sheet)[0]["Due date"], sheet.warnings) == ("2026-04-30", [])


@pytest.mark.parametrize(
    ("other", "date"), [("4/30/2026", "2026-03-04"), ("30/4/2026", "2026-04-03"), ("", "2026-04-03")]
)
def test_a_day_and_month_that_could_be_either_follow_the_other_dates_and_are_named(other, date):
    sheet = read(xlsx(f"Failure mode | Due date\n Leaks | 03/04/2026\n Bursts | {other}"))[1]
    assert extras(sheet)[0]["Due date"] == date
    assert sheet.warnings[0].startswith("B2: the day and the month")


def test_the_title_block_fills_the_header_and_loses_nothing():
    block = "FMEA de Processo\n FMEA Nº: 27 | Produto: | Bomba | Cliente: | Usina\n Responsável | Equipe\n Qualidade | Projeto, Manutenção\n |"
    assert read(xlsx(block + PLAIN))[1].header == {
        "number": "27",
        "product": "Bomba",
        "responsible": "Qualidade",
        "participants": "Projeto, Manutenção",
        "scope": "Cliente: Usina",
        "kind": "process",
        "qualitative": False,
    }


def test_a_scale_that_the_header_states_is_used():
    sheet = read(text("Failure mode | Severity (1-5) | Likelihood (1-5)\n Leaks | 5 | 7"))[1]
    assert sheet.scale_max == 5
    assert "C2 gives no rating" in sheet.warnings[0]


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_any_usual_encoding_and_separator(separator, encoding):
    drawing = "Função | Modo de falha | S | O\n Vedação | Não veda | 6,5 | 2,25"
    data = text(drawing, separator, encoding)
    assert read(data, "function", "severity", "occurrence")[0] == [("Vedação", 6.5, 2.25)]


def test_a_chinese_text_file_is_told_from_a_western_one():
    assert (
        read(text(f"{HEADERS['chinese']}\n{ROWS}".replace("Leaks", "泄漏"), encoding="gbk"), "failure_mode")[0][0]
        == "泄漏"
    )


def test_corrections_make_a_sheet_in_an_unknown_language_readable():
    data = text("Raportti\n Vika | Syy | Vak | Esi | Hav\n Leaks | Worn lip | 7 | 3 | 4")
    roles = dict(zip("ABCDE", FIELDS, strict=True))
    found, sheet = read(data, header_line=2, columns=roles)
    assert (found, sheet.warnings) == (RIGHT[:1], [])


def test_part_numbers_name_components_and_line_numbers_do_not():
    assert read(text("Component | Failure mode\n 007 | Leaks\n 007 | Hums\n Pump | Stops"), "component")[0] == [
        "007",
        "007",
        "Pump",
    ]
    assert read(text("Item | Failure mode | Cause\n 1 | Leaks | Wear\n 2 | Hums | Play"), "component")[0] == [
        None,
        None,
    ]
