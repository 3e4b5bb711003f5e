"""The lines below the header: which of them are rows, with their cells as clean texts and ratings."""

import datetime
from dataclasses import dataclass, field
from typing import Any

from apps.base.errors import RefusedError
from apps.base.spreadsheets import TEXT_LIMIT
from apps.base.translation import gettext as _
from apps.exchange.reader.columns import Column
from apps.exchange.reader.files.survey import UNCALCULATED
from apps.exchange.reader.grid import MOST_CELLS, MOST_ROWS, Grid, as_text, cell_name, clean_column, clean_text
from apps.exchange.reader.header import Header
from apps.exchange.reader.roles import REVISED
from apps.exchange.reader.values import means_nothing, number_in
from apps.exchange.reader.vocabulary import DATA
from apps.scales.factors import FACTORS

NUMBER_ROLES = frozenset({*FACTORS, *REVISED, "rpn", "revised_rpn"})
_DITTO = frozenset(mark for each in DATA["marks"]["ditto"] for mark in (each, each.capitalize(), each.upper()))


@dataclass
class Body:
    """Held by column, which is several times quicker to clean than by line. Lines count from `start`."""

    grid: Grid
    header: Header
    start: int
    size: int
    # By column: raw values for numbers, and clean texts for the rest. Merged cells are filled downwards.
    cells: dict[int, list[Any]] = field(default_factory=dict)
    # For the lines that continue merged cells, which columns those are.
    covered: dict[int, set[int]] = field(default_factory=dict)

    def columns(self, *roles: str) -> list[Column]:
        return [column for column in self.header.columns if column.role in roles]

    def texts(self, role: str) -> list[str]:
        index = self.header.index_of(role)
        return [""] * self.size if index is None else self.cells[index]

    def name(self, line: int, column: int) -> str:
        """The cell's name; for a merged cell, that of its first."""
        while column in self.covered.get(line, ()):
            line -= 1
        return cell_name(self.start + line, column)

    def own(self, line: int) -> list[Column]:
        """The columns in which the line itself says something. An RPN alone is a formula waiting for a row."""
        covered = self.covered.get(line, ())
        return [
            column
            for column in self.header.columns
            if column.index in self.cells
            and column.index not in covered
            and column.role not in ("rpn", "revised_rpn", "action_priority")
            and clean_text(self.cells[column.index][line]) not in ("", UNCALCULATED)
        ]


def read_body(grid: Grid, header: Header) -> Body:
    start = header.bottom + 1
    rows = grid.rows[start:]
    body = Body(grid, header, start, len(rows))
    by_column = list(zip(*rows, strict=True))
    for column in header.columns:
        if column.role != "ignore" and rows:
            values = by_column[column.index]
            is_number = column.role.partition(":")[0] in NUMBER_ROLES
            body.cells[column.index] = cells = list(values) if is_number else clean_column(values)
            if not is_number and len(longest := max(cells, key=len)) > TEXT_LIMIT:
                cell = body.name(cells.index(longest), column.index)
                raise RefusedError("file", _("%(cell)s holds more than 32,767 characters.") % {"cell": cell})
            if not _DITTO.isdisjoint(cells):
                for line in range(1, body.size):
                    if cells[line] in _DITTO:
                        cells[line] = cells[line - 1]
    _fill_merged(body)
    for role in ("failure_mode", "cause"):
        if body.size - body.texts(role).count("") > MOST_ROWS * (1 if header.index_of("expert") is None else 10):
            raise too_many_rows()
    return body


def too_many_rows() -> RefusedError:
    return RefusedError("file", _("The sheet has more than 100,000 rows."))


def _fill_merged(body: Body) -> None:
    filled = 0
    for span in body.grid.spans:
        first, last = span.top - body.start, min(span.bottom - body.start, body.size - 1)
        if first >= 0 and span.left in body.cells:
            cells = body.cells[span.left]
            for line in range(first + 1, last + 1):
                cells[line] = cells[first]
                body.covered.setdefault(line, set()).add(span.left)
            if (filled := filled + last - first) > MOST_CELLS:
                raise RefusedError("file", _("The file is damaged: its merged cells overlap."))


def rating_fault(value: Any, scale_max: int) -> str | None:
    """Why a cell that is not blank gives no rating."""
    text = clean_text(value)
    if means_nothing(text):
        return None
    names = {"text": " / ".join(text.splitlines())[:40], "top": scale_max}
    if isinstance(value, datetime.date | datetime.time):
        return _("it has been turned into a date, %(text)s") % {"text": as_text(value)}
    if text == UNCALCULATED:
        return _("its formula was saved without a result; open the file in a spreadsheet and save it again")
    if number_in(value) is not None:
        return _("%(text)s is off the scale of 1 to %(top)d") % names
    return _("“%(text)s” is not one number") % names
