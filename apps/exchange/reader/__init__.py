"""Reads a worksheet file, for the page, the API and `fmea rank` alike. No Django here.

`survey` finds the sheet, its header and the columns' roles; `read_sheet` then reads the rows.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.exchange.reader.criticality import read_criticality
from apps.exchange.reader.files import open_book
from apps.exchange.reader.foreign import read_foreign
from apps.exchange.reader.grid import Grid
from apps.exchange.reader.header import Header, find_header
from apps.exchange.reader.header_lines import kinds_named
from apps.exchange.reader.mark import Mark, find_mark
from apps.exchange.reader.own import read_own
from apps.exchange.reader.sheet import Sheet, capped, listed
from apps.exchange.reader.values import number_in
from apps.exchange.reader.vocabulary import read_label
from apps.scales.factors import FACTORS, check_scale_max


@dataclass(frozen=True)
class Options:
    """What a user can say about a file. Whatever is left out is found from it."""

    sheet: str | None = None
    # From 1, as a spreadsheet counts.
    header_line: int | None = None
    # Roles by column letter.
    columns: Mapping[str, str] = field(default_factory=dict)
    scale_max: int | None = None
    encoding: str | None = None
    split_lines: bool = False


@dataclass
class Survey:
    sheets: list[str]
    grid: Grid
    header: Header | None
    # Of a file that we exported, which is read with no guesswork.
    mark: Mark | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def stated_scale(self) -> int | None:
        """The top level, if the file says what it is: as in "Severity (1-5)"."""
        if self.mark:
            return self.mark.scale_max
        columns = [
            column
            for column in (self.header.columns if self.header else ())
            if column.role.partition(":")[0] in FACTORS
        ]
        texts = " ".join(f"{column.text} {column.group_text}" for column in columns)
        tops = {int(top) for top in re.findall(r"\b1\s*(?:-|–|to|a|à|bis|\.\.+|~)\s*([3-9]|10)\b", texts)}
        return max(tops, default=None)

    @property
    def likely_scale(self) -> int:
        if stated := self.stated_scale:
            return stated
        rows = self.grid.rows[self.header.bottom + 1 :] if self.header else []
        columns = [
            column
            for column in (self.header.columns if self.header else ())
            if column.role.partition(":")[0] in FACTORS
        ]
        values = {number_in(value) or 0 for column in columns for value in {row[column.index] for row in rows}}
        highest = max((value for value in values if value <= 10), default=0)
        return 10 if highest == 0 or highest > 5 else 5 if highest > 4 else 4


def _appeal(grid: Grid, header: Header | None) -> float:
    if not header or not header.merit:
        return 0
    return max(0.1, header.merit - 8 * grid.hidden - 8 * ("example" in read_label(grid.name).concepts))


def survey(data: bytes, options: Options) -> Survey:
    book = open_book(data, options.encoding)
    names = list(book)
    if options.sheet:
        wanted = [name for name in names if name == options.sheet]
        wanted = wanted or [name for name in names if name.strip().casefold() == options.sheet.strip().casefold()]
        if not wanted:
            message = (
                _("There is no sheet called “%(name)s”. There are: %(names)s.")
                if any(names)
                else _("This is a text file, which has no sheets.")
            )
            raise RefusedError("sheet", message % {"name": options.sheet, "names": listed(names, 30)})
        book = {wanted[0]: book[wanted[0]]}
    line = None if options.header_line is None else options.header_line - 1
    best: Survey | None = None
    holding, refusals = [], []
    for name, load in book.items():
        try:
            grid = load()
        except RefusedError as refusal:
            refusals.append(refusal)
            continue
        if mark := find_mark(grid):
            return Survey(names, grid, None, mark)
        header = find_header(grid, line)
        holding += [name] if _appeal(grid, header) else []
        if best is None or (_appeal(grid, header), header is not None) > (
            _appeal(best.grid, best.header),
            best.header is not None,
        ):
            best = Survey(names, grid, header)
    if best is None or (refusals and not holding):
        raise refusals[0] if refusals else RefusedError("file", _("The workbook has no sheets."))
    if options.columns:
        best.header = find_header(best.grid, line, options.columns)
    best.warnings += [refusal.message for refusal in refusals]
    if others := [name for name in holding if name != best.grid.name]:
        message = _(
            "The sheet “%(name)s” was read. Other sheets hold an FMEA too, and can be imported by name: %(others)s."
        )
        best.warnings.append(message % {"name": best.grid.name, "others": listed(others)})
    return best


def read_sheet(found: Survey, options: Options) -> Sheet:
    scale_max = found.stated_scale or 10 if options.scale_max is None else options.scale_max
    check_scale_max(scale_max)
    sheet = None
    if found.mark:
        sheet = read_own(found.grid, found.mark, scale_max)
    elif found.header and found.header.merit:
        sheet = read_foreign(found.grid, found.header, scale_max, split_lines=options.split_lines)
    if not sheet and len(kinds_named([row[0] for row in found.grid.rows[:50] if row])) >= 4:
        message = _("The headings run down the first column. Transpose the table, so that each line is one failure.")
        raise RefusedError("file", message)
    if not sheet or not (sheet.modes or found.mark):
        raise RefusedError(
            "file",
            _("No FMEA was found. It needs a header with a “Failure mode” or “Cause” column, and rows below it."),
        )
    read_criticality(sheet, marked=found.mark is not None, as_text=found.grid.lengths is not None)
    if options.scale_max is None and found.likely_scale < scale_max and sheet.row_count >= 2:
        message = _("No rating is above %(top)d, but the scale was taken as 1-10. If it is shorter, say so.")
        sheet.warnings.append(message % {"top": found.likely_scale})
    sheet.warnings = capped([*found.warnings, *found.grid.warnings, *sheet.warnings])
    return sheet


def read_worksheet(data: bytes, **given: Any) -> Sheet:
    options = Options(**given)
    return read_sheet(survey(data, options), options)
