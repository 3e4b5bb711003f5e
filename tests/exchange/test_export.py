import csv
import io
import random
from datetime import date

import openpyxl
import pypdf
import pytest
from python_calamine import CalamineWorkbook

from apps.demo.loading import STUDIES_DIR
from apps.exchange.writer.layouts import LAYOUTS
from tests.crew import Worksheet, pluck
from tests.exchange.test_sheets import SHEETS

pytestmark = pytest.mark.usefixtures("worker")

TEXTS = ("component", "function", "failure_mode", "effect", "cause")
KEPT = (
    *TEXTS,
    "prevention_control",
    "detection_control",
    "special_class",
    "remarks",
    "extra",
    "occurrence",
    "detection",
)
AWKWARD = [
    *(
        "=1+1",
        "'=A1",
        "'quoted",
        "-5 V",
        "+12",
        "@home",
        "007",
        "1/2",
        "1e3",
        "TRUE",
        'say "hi", twice;',
        "a\tb",
        "a\nb",
    ),
    *(
        "• one\n• two [3]",
        "\\• x",
        "ends [7]",
        "<b>bold</b>",
        "<r>rich</r>",
        "_x0041_",
        "λ → 0.5 Ω",
        "泄漏",
        "👨‍💻",
        "Total",
        "idem",
        "-",
    ),
    *("Failure mode", "http://example.com/", "x" * 300, "Leak", "Leak", "", "", ""),
]


def _sheet(crew, name):
    return crew.imported((SHEETS / name).read_bytes(), name)


def _pages(data):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(data)).pages]


def _random_analysis(crew, chance):
    sheet = crew.imported("Failure mode,S,Cost,Action\nFirst,5,=2,Fix it\n")
    for _ in range(14):
        near = chance.choice(sheet.rows())
        fields = chance.choice([KEPT[:9], KEPT[2:9], KEPT[3:9], KEPT[4:9]])
        row = sheet.add(
            after=near["id"], extra={"Cost": chance.choice(AWKWARD)}, **{f: chance.choice(AWKWARD) for f in fields}
        )
        if chance.random() < 0.4:
            row = crew.expert.post(sheet.at(row, "effects/"), {"text": chance.choice(AWKWARD), "level": "end"})
        for rater in chance.sample(["owner", "facilitator", "expert"], chance.choice([0, 1, 3, 3])):
            values = {
                factor: chance.randint(1, 10)
                for factor in ("severity", "occurrence", "detection")
                if chance.random() < 0.9
            }
            sheet.rate(row, rater, effect=chance.choice(row["effects"])["id"], **values)
    return sheet


def _essence(sheet):
    """The rows' words and values, and which rows share their mode and effects."""
    rows, modes, links = sheet.rows(), {}, {}
    shape = [
        (modes.setdefault(r["mode_id"], len(modes)), [links.setdefault(e["id"], len(links)) for e in r["effects"]])
        for r in rows
    ]
    return pluck(rows, *KEPT), [pluck(row["effects"], "text", "level", "severity") for row in rows], shape


@pytest.mark.parametrize("seed", range(4))
def test_export_then_import_gives_the_same_rows_text_and_values(crew, seed):
    sheet = _random_analysis(crew, random.Random(seed))
    for file_type in ("csv", "xlsx"):
        data = sheet.exported(file_type)
        copy = crew.imported(data, f"copy.{file_type}")
        assert (_essence(copy), copy.warnings) == (_essence(sheet), [])
        preview = crew.facilitator.upload(sheet.path + "merges/", "back", data, 201)
        assert (preview["differences"], preview["warnings"]) == ([], [])


def test_the_header_and_scale_come_back_from_the_classic_form(crew):
    header = {
        "name": "=Pump",
        "number": "007",
        "scope": "Two\nlines",
        "due_on": "2026-04-30",
        "kind": "process",
        "aggregation": "max",
    }
    sheet = Worksheet.create(crew, scale="five-levels", **header)
    sheet.add_rated(5)
    copy = crew.imported(sheet.exported("xlsx"), "copy.xlsx").header()
    assert {name: copy[name] for name in (*header, "scale_max")} == {**header, "scale_max": 5}


def test_text_stays_text_in_every_output(crew):
    sheet = _sheet(crew, "text-stays-text.csv")
    with (SHEETS / "text-stays-text.csv").open(encoding="utf-8", newline="") as file:
        texts = [text for line in list(csv.reader(file))[1:] for text in line[:4]]
    assert [text for row in sheet.rows("component", "failure_mode", "effect", "cause") for text in row] == texts

    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(sheet.exported("xlsx")))["FMEA"].rows for cell in row]
    assert {cell.value for cell in cells if cell.data_type == "s"} >= set(texts)
    assert all(cell.value.startswith("=IF(") for cell in cells if cell.data_type == "f")
    (page,) = _pages(sheet.exported("pdf", layout="short"))
    assert all(" ".join(text.split()) in page for text in texts)
    flat = sheet.exported("csv")
    assert not [
        cell for line in csv.reader(io.StringIO(flat.decode("utf-8-sig"))) for cell in line if cell[:1] in tuple("=+-@")
    ]
    assert crew.imported(flat).rows(*TEXTS) == sheet.rows(*TEXTS)
    html = crew.browser("viewer").get(f"/{sheet.path}print/?layout=short").content.decode()
    assert "&lt;b&gt;Short&lt;/b&gt;" in html


def test_the_workbook_has_formulas_with_values_a_frozen_header_and_the_scales(crew):
    data = _sheet(crew, "form-merged.xlsx").exported("xlsx", paper="letter")
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet = book["FMEA"]
    top = next(cell.row for cell in sheet["A"] if cell.value == 1)
    assert (sheet.freeze_panes, sheet.print_title_rows) == (f"A{top}", f"${top - 2}:${top - 1}")
    assert (sheet.page_setup.orientation, sheet.page_setup.paperSize) == ("landscape", 1)
    # The third row's severity is merged up into the first's.
    assert f"F{top}:F{top + 2}" in sheet.merged_cells
    assert f"F{top}*J{top + 2}*L{top + 2}" in sheet[f"M{top + 2}"].value
    values = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("FMEA").to_python()[top - 1 :]
    assert [line[12] for line in values] == [160, 80, 120, 60, "", 42]
    assert values[0][13:21] == [
        "Probe the offset at each set-up",
        "Tooling",
        date(2026, 4, 30),
        "Probe installed",
        8,
        2,
        2,
        32,
    ]
    assert book["Scales"]["C2"].value == "Remote\nAbout 1 in 1,500,000"


def test_every_page_has_its_number_headings_and_the_words_of_cells_that_cross_into_it(crew):
    sheet = crew.imported(
        "Component,Failure mode,Cause,S,O,D\n" + "".join(f"Shaft,Bent,Cause {n} end,5,4,3\n" for n in range(150))
    )
    sheet.configure(number="P-7")
    pages = _pages(sheet.exported("pdf"))
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        assert all(
            words in page
            for words in (f"Page {number} of {len(pages)}", "Failure mode", "Shaft Bent", "P-7 · Version 2")
        )
    assert all(f"Cause {n} end" in " ".join(pages) for n in range(150))
    printed = openpyxl.load_workbook(io.BytesIO(sheet.exported("xlsx")))["FMEA"]
    assert {printed[f"B{each.id + 1}"].value for each in printed.row_breaks.brk} == {"Shaft"}


def test_a_row_taller_than_a_page_is_printed_whole(crew, sheet):
    words = [f"w{number}" for number in range(1500)]
    sheet.add(failure_mode="Bent", cause=" ".join(words))
    pages = _pages(sheet.exported("pdf", layout="short"))
    assert len(pages) > 2
    assert [word for word in " ".join(pages).split() if word in set(words)] == words


def test_a_pdf_says_which_characters_its_font_lacks(crew, sheet):
    sheet.add(failure_mode="α → 泄漏 한")
    job = crew.viewer.finished(crew.viewer.post(sheet.path + "exports/", {"type": "pdf"}, 202))
    assert job["result"]["warnings"] == [
        "The PDF's font lacks these characters, which show as boxes: 한. The XLSX has them."
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.thorough
def test_every_layout_comes_out_in_every_way_with_rows_and_without(crew, sheet, layout):
    full = _sheet(crew, "aiag-vda.xlsx")
    for row in full.rows() if layout == "critical-items" else ():
        full.phase(row, severity_class="II")
    assert "Does not cut" in _pages(full.exported("pdf", layout=layout, paper="a3"))[0]
    assert "Does not cut power" in full.exported("csv", layout=layout).decode()
    assert "Does not cut" in crew.browser("expert").get(f"/{full.path}print/?layout={layout}").content.decode()
    for each in (full, sheet):
        assert openpyxl.load_workbook(io.BytesIO(each.exported("xlsx", layout=layout))).sheetnames[0] == "FMEA"
    assert len(_pages(sheet.exported("pdf", layout=layout))) == 1


@pytest.mark.parametrize("layout", ["vda-design", "vda-process"])
def test_the_aiag_vda_forms_show_action_priority_and_read_back_as_any_workbook(crew, layout):
    sheet = _sheet(crew, "aiag-vda.xlsx")
    lines = list(csv.DictReader(io.StringIO(sheet.exported("csv", layout=layout).decode("utf-8-sig"))))
    assert pluck(lines, "AP", "AP'") == [("H", "L"), ("M", "")]
    fields = (*TEXTS, "severity", "occurrence", "detection", "cause_component", "cause_function", "detection_control")
    assert crew.imported(sheet.exported("xlsx", layout=layout), "form.xlsx").rows(*fields) == sheet.rows(*fields)


def test_the_ranking_report_follows_its_method(crew):
    sheet = crew.imported((STUDIES_DIR / "power-distribution.csv").read_bytes())
    report = sheet.exported("csv", layout="ranking", method="grey", weights="leal").decode("utf-8-sig")
    found = [(line["Row"], round(float(line["Grade"]), 3)) for line in csv.DictReader(io.StringIO(report))]
    assert found == [("3", 0.368), ("1", 0.463), ("2", 0.705), ("5", 0.73), ("4", 0.833)]
    assert "xi" in crew.viewer.post(sheet.path + "exports/", {"type": "pdf", "layout": "ranking", "xi": "7"}, 400)
