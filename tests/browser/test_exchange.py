import io

import openpyxl
import pypdf
from playwright.sync_api import expect

from tests.browser.people import column, finish_import, imported, preview, upload
from tests.exchange.workbooks import xlsx

FINNISH = "Raportti\n Vika | Syy | Vak | Esi | Hav\n Vuotaa | Kuluma | 4 | 3 | 2\n Halkeaa | Paine | 5 | 1 | 3"


def _settled(page, change):
    page.wait_for_load_state()
    with page.expect_response(lambda response: response.request.method == "POST"):
        change()
    expect(page.locator(".htmx-request, .htmx-settling, .htmx-added")).to_have_count(0)


def test_the_preview_is_corrected_until_an_unknown_sheet_imports(visit):
    page = visit("expert")
    preview(
        page, "two.xlsx", xlsx("Failure mode | S | O | D\n Leaks | 9 | 2 | 12", FINNISH, names=["English", "Suomi"])
    )
    expect(page.locator(".warnings")).to_contain_text("D2 gives no rating")
    _settled(page, lambda: page.get_by_label("Sheet").select_option("Suomi"))
    expect(page.get_by_role("alert")).to_contain_text("No FMEA was found")
    # C is given the wrong role first, and gives it up to E.
    roles = [
        ("A", "Failure mode"),
        ("B", "Cause"),
        ("C", "Detection (D)"),
        ("E", "Detection (D)"),
        ("C", "Severity (S)"),
        ("D", "Occurrence (O)"),
    ]
    for letter, role in roles:
        _settled(page, lambda c=letter, r=role: page.get_by_label(f"Column {c}").select_option(label=r))
    expect(page.locator("#first-rows tbody tr").first.locator("td")).to_have_text(
        ["Vuotaa", "", "Kuluma", "4", "3", "2"]
    )
    _settled(page, lambda: page.get_by_label("Scale").select_option("1-5"))
    page.get_by_label("Title").fill("Pumppu")
    finish_import(page)
    expect(column(page, "rpn")).to_have_text(["24", "15"])
    expect(page.locator("#criteria .level")).to_have_count(5)
    expect(page.get_by_role("link", name="Pumppu")).to_be_visible()


def test_an_export_is_edited_merged_back_and_undone(visit):
    page = imported(visit("facilitator"), "Failure mode,Effect,Cause,S,O,D\nBent,Noise,Overload,5,4,3\n")
    page.get_by_role("link", name="Export").click()
    page.get_by_role("button", name="XLSX").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    assert download.value.suggested_filename == "pump - Classic form - v1.xlsx"
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    next(cell for row in book["FMEA"].rows for cell in row if cell.value == "Overload").value = "Impact"
    book.save(edited := io.BytesIO())

    page.get_by_role("link", name="Back to the analysis").click()
    upload(page, "Edited export", "edited.xlsx", edited.getvalue())
    page.get_by_role("button", name="Preview the changes").click()
    expect(page.locator(".differences")).to_contain_text("Overload → Impact")
    page.get_by_role("button", name="Apply the changes").click()
    page.get_by_role("link", name="Open the worksheet").click()
    expect(column(page, "cause")).to_have_text(["Impact"])
    page.get_by_role("link", name="History").click()
    page.get_by_role("button", name="Undo all of this").click()
    page.get_by_role("link", name="Worksheet").click()
    expect(column(page, "cause")).to_have_text(["Overload"])


def test_the_form_on_screen_prints_on_the_pages_that_it_numbers(visit):
    page = visit("viewer")
    page.get_by_role("link", name="DC traction breaker").first.click()
    page.get_by_role("link", name="Export").click()
    page.get_by_role("button", name="View and print").click()
    expect(page.locator("footer").last).to_contain_text("Page 2 of 2")
    page.evaluate("document.fonts.ready")
    for paper in page.locator(".paper").all():
        table = paper.locator("table").last.bounding_box()
        assert table["y"] + table["height"] <= paper.locator("footer").bounding_box()["y"]
    printed = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert [round(each.mediabox.width) for each in printed] == [842, 842]
