"""From a file's bytes to grids of cells. The kind of file is told by its contents, not its name."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _

MOST_BYTES = 25 * 1024 * 1024
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class Grid:
    name: str
    rows: list[list[Any]]
    warnings: list[str] = field(default_factory=list)


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet shows it: (0, 27) is AB1."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise RefusedError("file", _("The file is larger than 25 MB."))
    if not size:
        raise RefusedError("file", _("The file is empty."))


def open_grids(data: bytes, *, sheet: str | None, encoding: str | None) -> Iterator[Grid]:
    check_size(len(data))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield from _workbook(data, sheet)
    elif sheet:
        raise RefusedError("sheet", _("This is a text file, which has no sheets."))
    else:
        yield _text(data, encoding)


def _workbook(data: bytes, wanted: str | None) -> Iterator[Grid]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if wanted and wanted not in book.sheet_names:
            message = _("There is no sheet called “%(name)s”. There are: %(names)s.")
            raise RefusedError("sheet", message % {"name": wanted, "names": ", ".join(book.sheet_names)})
        for name in [wanted] if wanted else book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            # Without the empty area, cell names and merged ranges would be off.
            yield Grid(name, sheet.to_python(skip_empty_area=False))
    except PasswordError:
        raise RefusedError("file", _("The workbook is encrypted. Save a copy without the password.")) from None
    except CalamineError as error:
        raise RefusedError(
            "file", _("The file is damaged, or is not a workbook: %(error)s") % {"error": error}
        ) from None


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    known = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    try:
        try:
            return data.decode(known or "utf-8").removeprefix("\ufeff"), []
        except UnicodeDecodeError:
            if known:
                raise
        warning = _("The file is not UTF-8, and was read as Windows-1252. If letters look wrong, give its encoding.")
        return data.decode("cp1252"), [warning]
    except LookupError:
        raise RefusedError("encoding", _("There is no encoding called “%(name)s”.") % {"name": encoding}) from None
    except UnicodeError:
        message = _("The file is not a workbook, nor text in %(name)s. If it is text, give its encoding.")
        raise RefusedError("file", message % {"name": known or "UTF-8, Windows-1252"}) from None


def _text(data: bytes, encoding: str | None) -> Grid:
    text, warnings = _decode(data, encoding)
    if "\0" in text:
        raise RefusedError("file", _("The file is not a workbook, nor plain text. If it is UTF-16, give its encoding."))
    unquoted = re.sub(r'"[^"]*"', "", text[:20_000]).splitlines()[:50]
    # The separator is the one that the most lines have the same number of; then the one that they have most of.
    counts = {each: [n for line in unquoted if (n := line.count(each))] for each in ",;\t|"}
    separator = max(counts, key=lambda each: max(((counts[each].count(n), n) for n in counts[each]), default=(0, 0)))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    try:
        return Grid("", list(reader), warnings)
    except csv.Error as error:
        message = _("Line %(line)d cannot be read as CSV: %(error)s.")
        raise RefusedError("file", message % {"line": reader.line_num, "error": error}) from None
