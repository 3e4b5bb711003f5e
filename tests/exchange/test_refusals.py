import io
import random
import zipfile

import pytest

from apps.base.errors import RefusedError
from apps.exchange.reader import read_worksheet
from tests.exchange.test_awkward_sheets import PLAIN
from tests.exchange.workbooks import ods, ods_with, rewritten, text, xls, xlsx


def _far_cell(cell):
    return rewritten(xlsx(PLAIN), lambda _name, xml: xml.replace("</sheetData>", f"{cell}</sheetData>"))


def _archive(name, size=1):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, bytes(size))
    return output.getvalue()


REPEATED = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="1000" '
    'office:value-type="float" office:value="1"/></table:table-row>'
)
REFUSED = {
    "empty": (lambda: b"", "empty"),
    "too large": (lambda: b"a" * (25 * 2**20 + 1), "25 MB"),
    "too many rows": (lambda: b"Failure mode,S\n" + b"Leaks,5\n" * 100_001, "100,000 rows"),
    "unpacks too large": (lambda: _archive("xl/workbook.xml", 251 * 2**20), "unpacks"),
    "a far cell": (lambda: _far_cell('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "XFD1048576"),
    "a far cell with no name": (lambda: _far_cell(f'<row r="1048576">{"<c/>" * 20}<c><v>1</v></c></row>'), "U1048576"),
    "repeated cells": (lambda: ods_with(REPEATED), "10 million cells"),
    "a huge cell": (lambda: b"Failure mode,S\n" + b"a" * 40_000 + b",5", "A2 holds more than"),
    "cut short": (lambda: xlsx(PLAIN)[:2000], "damaged"),
    "encrypted xlsx": (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    "encrypted ods": (lambda: ods_with("", "<encryption-data/>"), "encrypted"),
    "a document": (lambda: _archive("word/document.xml"), "not a workbook"),
    "a pdf": (lambda: b"%PDF-1.7", "PDF"),
    "a picture": (lambda: b"\x89PNG\r\n\x1a\n" + bytes(range(9)) * 50, "not a workbook"),
    "a web page": (lambda: b"<html><table><tr><td>Failure mode", "web page"),
    "an open quotation": (lambda: b'Failure mode,S\n"Leaks,5\nBursts,6\n', "Line 2"),
    "a price list": (lambda: xlsx("Item | Price | Quantity\n Bolt | 2 | 5"), "No FMEA was found"),
    "a scale": (
        lambda: xlsx("Effect | Criteria | Severity\n Hazard | No warning | 10\n None | Nothing | 1"),
        "No FMEA was found",
    ),
    "a template": (lambda: text(PLAIN.split("\n")[1]), "No FMEA was found"),
    "on its side": (
        lambda: text("Item | Pump\n Failure mode | Leaks\n Cause | Worn\n Severity | 7\n Occurrence | 3"),
        "Transpose",
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_imported_is_refused_with_the_cause(name):
    make, cause = REFUSED[name]
    with pytest.raises(RefusedError, match=cause):
        read_worksheet(make())


def test_formatting_far_from_the_table_is_no_reason_to_refuse():
    assert read_worksheet(_far_cell('<row r="1048576"><c r="XFD1048576" s="0"/></row>')).row_count == 3


@pytest.mark.parametrize(
    "options",
    [
        {"sheet": "Other"},
        {"scale_max": 11},
        {"columns": {"Z": "cause"}},
        {"columns": {"A": "colour"}},
        {"columns": {"A": "cause", "B": "cause"}},
    ],
    ids=str,
)
def test_a_bad_option_is_refused_by_name(options):
    with pytest.raises(RefusedError) as refusal:
        read_worksheet(xlsx(PLAIN), **options)
    assert [refusal.value.field] == list(options)


@pytest.mark.parametrize("write", [xlsx, xls, ods, text])
def test_a_damaged_file_is_read_or_refused_but_never_crashes(write):
    chance, whole = random.Random(3), write(PLAIN)

    def damaged(data):
        data = bytearray(data)
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.choice(b'09AZ<>"/,\n')
        return bytes(data)

    outcomes = set()
    for _ in range(150):
        inside = write in (xlsx, ods) and chance.random() < 0.8
        data = (
            rewritten(whole, lambda name, xml: damaged(xml.encode()) if "sheet1" in name or "content" in name else xml)
            if inside
            else damaged(whole)
        )
        try:
            outcomes.add(read_worksheet(data).row_count > 0)
        except RefusedError:
            outcomes.add(False)
    assert outcomes == {True, False}
