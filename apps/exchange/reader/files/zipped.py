"""XLSX, XLSM and ODS. calamine reads the values; what it does not tell, and the sheet's extent, come from the XML."""

import io
import zipfile
from collections.abc import Callable
from functools import partial

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.exchange.reader.files import ods, xlsx
from apps.exchange.reader.files.refusals import damage_refused, encrypted
from apps.exchange.reader.files.survey import Survey
from apps.exchange.reader.grid import Grid, Span

MOST_UNPACKED = 250 * 1024 * 1024


def _load(book: CalamineWorkbook, name: str, hidden: bool, survey: Callable[[str], Survey]) -> Grid:
    with damage_refused():
        found = survey(name)
        sheet = book.get_sheet_by_name(name)
        # Without the empty area, cell names and merged ranges would be off.
        rows = sheet.to_python(skip_empty_area=False)
        spans = [Span(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    for (row, column), shown in found.unreadable.items():
        if row < len(rows) and column < len(rows[row]) and rows[row][column] == "":
            rows[row][column] = shown
    return Grid(name, rows, hidden, spans or found.spans, found.hidden_columns, found.hidden_rows)


def open_book(data: bytes) -> dict[str, Callable[[], Grid]]:
    with damage_refused():
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
            raise RefusedError("file", _("The workbook unpacks to more than 250 MB."))
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise encrypted()
        names = {name.lower() for name in archive.namelist()}
        survey: Callable[[str], Survey]
        if "xl/workbook.xml" in names:
            survey = xlsx.surveyor(archive)
        elif "content.xml" in names and b"spreadsheet" in archive.read("mimetype"):
            survey = ods.survey(archive).__getitem__
        elif "xl/workbook.bin" in names:
            raise RefusedError("file", _("This is a binary workbook (XLSB). Save it as XLSX."))
        else:
            raise RefusedError("file", _("The file is a document or an archive, but not a workbook."))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        sheet.name: partial(_load, book, sheet.name, sheet.visible != SheetVisibleEnum.Visible, survey)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }
