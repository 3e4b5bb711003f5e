"""Excel 97-2003. xlrd tells which columns are hidden, and a damaged file cannot crash the process through it."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import xlrd

from apps.exchange.reader.files.refusals import damage_refused, encrypted
from apps.exchange.reader.grid import Grid, Span, check_extent


def _value(cell: Any, datemode: int) -> Any:
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_000_000:
        return xlrd.xldate_as_datetime(cell.value, datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _load(book: Any, name: str) -> Grid:
    with damage_refused():
        sheet = book.sheet_by_name(name)
        rows = [[_value(cell, book.datemode) for cell in sheet.row(number)] for number in range(sheet.nrows)]
    # Formatting counts as cells here.
    for row in rows:
        while row and row[-1] == "":
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    check_extent(name, len(rows) - 1, width - 1)
    return Grid(
        name,
        [row + [""] * (width - len(row)) for row in rows],
        bool(sheet.visibility),
        [Span(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells],
        {number for number, column in sheet.colinfo_map.items() if column.hidden},
        {number for number, row in sheet.rowinfo_map.items() if row.hidden},
    )


def open_book(data: bytes) -> dict[str, Callable[[], Grid]]:
    # An XLSX with a password is wrapped in the same container as an XLS.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise encrypted()
    with damage_refused():
        try:
            book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
            )
        except xlrd.XLRDError as error:
            raise encrypted() if "encrypted" in str(error) else error from None
    return {name: partial(_load, book, name) for name in book.sheet_names()}
