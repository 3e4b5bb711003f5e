"""Reads the rows of a sheet that someone else made, once its columns are known."""

from apps.base.translation import gettext as _
from apps.exchange.reader.body import Body, read_body, too_many_rows
from apps.exchange.reader.continuation import fill_from_above
from apps.exchange.reader.extras import date_texts, read_extras
from apps.exchange.reader.grid import MOST_ROWS, Grid, clean_text
from apps.exchange.reader.header import Header, find_header
from apps.exchange.reader.roles import ROW_TEXTS
from apps.exchange.reader.scores import Ratings
from apps.exchange.reader.selection import select_lines
from apps.exchange.reader.sheet import Sheet, listed
from apps.exchange.reader.structure import Builder
from apps.exchange.reader.title_block import labelled_cells, read_title_block
from apps.exchange.reader.values import Dates
from apps.scales.factors import FACTORS

MOST_TABLES = 20


def _as_typed(body: Body, line: int) -> str:
    cells = " | ".join(map(clean_text, body.grid.rows[body.start + line])).rstrip(" |")
    return _("The line as it was in the file: %(cells)s") % {"cells": cells[:30_000]}


def _read_table(
    grid: Grid, header: Header, scale_max: int, *, split_lines: bool, first: bool
) -> tuple[Sheet, int | None]:
    """Also returns the line at which another table starts, if one does."""
    warnings = list(header.warnings)
    body = read_body(grid, header)
    ratings = Ratings(body, scale_max)
    selection = select_lines(body, ratings.complete(), warnings)
    if len(selection.lines) < body.size:
        # Cells may have been moved down from lines that were only headings.
        ratings.read()
    fill_from_above(body, selection, ratings)
    ratings.revise(selection.revisions)

    doubts: list[tuple[int, str]] = []
    for line in selection.shifted:
        ratings.distrust(line)
        message = _(
            "Line %(line)d has slipped sideways: a field too many or too few. Its ratings were left out, and "
            "its remarks hold it as typed."
        )
        doubts.append((line, message % {"line": body.start + line + 1}))
    trusted = [line for line in selection.lines if line not in selection.shifted]
    pairs = list(labelled_cells(grid, header.top)) if first else []
    dates = Dates([*date_texts(body), *(value for _label, value, _cell in pairs)])
    fields = read_title_block(grid, header.top, pairs, dates)
    extras = read_extras(body, trusted, selection.further, ratings, dates, doubts)

    builder = Builder(body, selection, ratings, [cells for _role, cells in extras.values()], split_lines)
    for line in selection.shifted:
        builder.texts[ROW_TEXTS.index("remarks")][line] = _as_typed(body, line)
    sheet = Sheet(scale_max, builder.modes(), {name: role for name, (role, _cells) in extras.items()}, fields, warnings)

    doubts += (
        builder.doubts
        + ratings.faults(trusted, builder.lists)
        + ratings.mismatches(trusted)
        + builder.severity_clashes()
    )
    warnings += dates.warnings()
    if hidden := [str(body.start + line + 1) for line in selection.lines if body.start + line in grid.hidden_rows]:
        warnings.append(_("Lines that are hidden in the sheet were read too: %(lines)s.") % {"lines": listed(hidden)})
    warnings += [message for _line, message in sorted(doubts)]

    roles = {column.role.partition(":")[0] for column in header.columns}
    fields["qualitative"] = roles.isdisjoint(FACTORS)
    if "action_priority" in roles and scale_max == 10:
        fields["action_rule"] = "ap"
    if any(column.role == "component" and "step" in column.label.concepts for column in header.columns):
        fields["kind"] = "process"
    return sheet, selection.next_table


def _append(sheet: Sheet, more: Sheet) -> None:
    columns = sheet.extra_columns | more.extra_columns
    for each in (sheet, more):
        for row in (row for mode in each.modes for row in mode.rows):
            texts = dict(zip(each.extra_columns, row.extra, strict=True))
            row.extra = tuple(texts.get(name, "") for name in columns)
    sheet.extra_columns = columns
    sheet.modes += more.modes
    sheet.warnings += more.warnings
    sheet.header["qualitative"] &= more.header["qualitative"]


def read_foreign(grid: Grid, header: Header, scale_max: int, *, split_lines: bool) -> Sheet:
    """A table further down, with other columns, is read by its own header."""
    sheet, line = _read_table(grid, header, scale_max, split_lines=split_lines, first=True)
    for _table in range(MOST_TABLES):
        following = None if line is None else find_header(grid, line)
        if line is None or not following or not following.merit:
            break
        sheet.warnings.append(
            _("The table from line %(line)d has other columns, and was read by its own header.") % {"line": line + 1}
        )
        more, line = _read_table(grid, following, scale_max, split_lines=split_lines, first=False)
        _append(sheet, more)
    if line is not None:
        message = _(
            "Another table starts at line %(line)d, and was not read. Import again with that as the header line."
        )
        sheet.warnings.append(message % {"line": line + 1})
    if sheet.row_count > MOST_ROWS:
        raise too_many_rows()
    return sheet
