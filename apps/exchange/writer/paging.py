"""Lays a form out on pages, in points. A shared cell that crosses a page break starts again, with its words."""

from dataclasses import dataclass, field

from apps.base.fonts import BOLD, REGULAR, Ruler
from apps.exchange.writer.form import Entry, Form

# In landscape.
PAPERS = {"a4": (841.89, 595.28), "a3": (1190.55, 841.89), "letter": (792.0, 612.0)}
MARGIN = 24
TITLE_HEIGHT = 22
FOOTER_HEIGHT = 16
PADDING = 2.0
LEADING = 1.22
LETTER_WIDTH = 0.66
SMALLEST_READABLE = 5
ENTRIES_ACROSS = 4
MOST_ENTRY_LINES = 10


@dataclass
class Cell:
    column: int
    lines: list[str]
    rows: int = 1
    columns: int = 1


@dataclass
class Strip:
    """A table row: the cells that start in it."""

    height: float
    cells: list[Cell] = field(default_factory=list)
    # Its place in the form's lines.
    line: int = 0


@dataclass
class Measure:
    size: float
    widths: list[float]

    def __post_init__(self) -> None:
        self.regular, self.bold = Ruler(REGULAR, self.size), Ruler(BOLD, self.size)
        self.leading = self.size * LEADING

    def height(self, lines: int) -> float:
        return max(lines, 1) * self.leading + 2 * PADDING

    def room(self, column: int, count: int = 1) -> float:
        return sum(self.widths[column : column + count]) - 2 * PADDING


def measure_for(form: Form, paper: str) -> Measure:
    """The largest type at which the columns fit. Columns that nothing fills give way to those that something does."""
    available = PAPERS[paper][0] - 2 * MARGIN
    letters = natural_widths(form)
    size = max(3.5, min(8.0, int(available / sum(letters) / LETTER_WIDTH * 2) / 2))
    fixed = (
        sum(width for width, column in zip(letters, form.columns, strict=True) if column.number) * size * LETTER_WIDTH
    )
    flexible = sum(width for width, column in zip(letters, form.columns, strict=True) if not column.number)
    per_letter = (available - min(fixed, available / 2)) / flexible
    per_digit = size * LETTER_WIDTH * min(1, available / 2 / fixed) if fixed else 0
    return Measure(
        size, [width * (per_digit if c.number else per_letter) for width, c in zip(letters, form.columns, strict=True)]
    )


def usual_paper(form: Form) -> str:
    """Its layout's, unless its columns have grown too many to read on that."""
    return form.layout.paper if measure_for(form, form.layout.paper).size >= SMALLEST_READABLE else "a3"


def natural_widths(form: Form) -> list[float]:
    widths = []
    for column in form.columns:
        longest_word = max(map(len, column.label.split()), default=0)
        filled = any(line.get(column.field) for line in form.lines)
        width = column.width if filled or column.number else min(column.width, 8)
        if column.number:
            width = max(width, max((len(form.text(line, column)) for line in form.lines), default=0) + 1.2)
        widths.append(min(24, max(width, longest_word * 1.05 + 1.5)) if column.width < 24 else width)
    return widths


def headings(form: Form, measure: Measure) -> list[Strip]:
    grouped = {index for _group, first, count in form.groups() for index in range(first, first + count)}
    upper = [
        Cell(first, measure.bold.wrap(group, measure.room(first, count)), columns=count)
        for group, first, count in form.groups()
    ]
    lower: list[Cell] = []
    for index, column in enumerate(form.columns):
        cell = Cell(index, measure.bold.wrap(column.label, measure.room(index))[:6])
        if grouped and index not in grouped:
            cell.rows = 2
        (upper if cell.rows == 2 else lower).append(cell)
    upper.sort(key=lambda cell: cell.column)
    strips = [Strip(measure.height(max(len(cell.lines) for cell in upper if cell.rows == 1)), upper)] if grouped else []
    tallest = max(len(cell.lines) - (cell.rows - 1) for cell in (*upper, *lower) if cell.columns == 1 or cell in lower)
    return [*strips, Strip(measure.height(tallest), lower)]


def entry_lines(entries: list[Entry], count: int = ENTRIES_ACROSS) -> list[list[Entry]]:
    """The header block's lines: several short entries across, and each wide one alone."""
    short = [entry for entry in entries if not entry.wide]
    across = [short[start : start + count] for start in range(0, len(short), count)]
    return across + [[entry] for entry in entries if entry.wide]


def title_block(form: Form, paper: str) -> tuple[Measure, list[Strip]]:
    """As a table of its own, whose even columns are the labels."""
    pair = (PAPERS[paper][0] - 2 * MARGIN) / ENTRIES_ACROSS
    measure = Measure(7, [76, pair - 76] * ENTRIES_ACROSS)
    strips = []
    for entries in entry_lines(form.entries):
        cells = []
        for place, entry in enumerate(entries):
            count = len(measure.widths) - 1 if entry.wide else 1
            lines = measure.regular.wrap(entry.value, measure.room(2 * place + 1, count))
            lines[MOST_ENTRY_LINES:] = ["…"] if len(lines) > MOST_ENTRY_LINES else []
            cells += [
                Cell(2 * place, measure.regular.wrap(entry.label, measure.room(0))),
                Cell(2 * place + 1, lines, columns=count),
            ]
        strips.append(Strip(measure.height(max(len(cell.lines) for cell in cells)), cells))
    return measure, strips


class _Pager:
    def __init__(self, form: Form, measure: Measure, first_room: float, room: float, tallest: float | None) -> None:
        self.form, self.measure, self.room, self.tallest = form, measure, room, tallest
        self.left = first_room
        self.pages: list[list[Strip]] = [[]]
        # The shared cells that go on: by column, the cell, its key, and the height of its rows so far.
        self.open: dict[int, tuple[Cell, object, float]] = {}

    def _shortfall(self, columns: list[int], more: float = 0) -> float:
        needs = (self.measure.height(len(self.open[c][0].lines)) - self.open[c][2] - more for c in columns)
        return max([0, *needs])

    def _close(self, columns: list[int]) -> None:
        """Shared cells end here. If their words need more than their rows gave, the last row grows."""
        if (shortfall := self._shortfall(columns)) and self.pages[-1]:
            strip = self.pages[-1][-1]
            shortfall = min(shortfall, self.tallest - strip.height) if self.tallest else shortfall
            strip.height += shortfall
            self.left -= shortfall
            self.open = {c: (cell, key, height + shortfall) for c, (cell, key, height) in self.open.items()}
        for column in columns:
            del self.open[column]

    def _turn(self) -> None:
        self._close(list(self.open))
        self.pages.append([])
        self.left = self.room

    def _cells(self, number: int) -> list[Cell]:
        form, measure = self.form, self.measure
        return [
            Cell(index, measure.regular.wrap(form.text(form.lines[number], column), measure.room(index)))
            for index, column in enumerate(form.columns)
            if index not in self.open
        ]

    def _needed(self, cells: list[Cell]) -> tuple[float, float]:
        """The height of the row's own cells, and what it takes if the page ends after it."""
        height, columns = self.measure.height, self.form.columns
        own = height(max((len(cell.lines) for cell in cells if not columns[cell.column].shared_by), default=1))
        whole = max(
            own + self._shortfall(list(self.open), own), height(max((len(cell.lines) for cell in cells), default=1))
        )
        return (min(own, self.tallest), min(whole, self.tallest)) if self.tallest else (own, whole)

    def add(self, number: int) -> None:
        keys = self.form.lines[number]["groups"]
        self._close(
            [c for c, (_cell, key, _height) in self.open.items() if keys[self.form.columns[c].shared_by] != key]
        )
        cells = self._cells(number)
        own, whole = self._needed(cells)
        if whole > self.left and self.pages[-1]:
            self._turn()
            cells = self._cells(number)
            own, whole = self._needed(cells)
        # A row that is taller than a page runs on over several.
        while whole > self.left and not self.tallest:
            fit = max(1, int((self.left - 2 * PADDING) / self.measure.leading))
            self.pages[-1].append(
                Strip(self.measure.height(fit), [Cell(c.column, c.lines[:fit]) for c in cells], number)
            )
            self._turn()
            cells = [
                Cell(
                    cell.column,
                    cell.lines[fit:] or (cell.lines[:8] if self.form.columns[cell.column].shared_by else []),
                )
                for cell in cells
            ]
            own, whole = self._needed(cells)
        self.pages[-1].append(Strip(own, cells, number))
        self.left -= own
        for cell, _key, _height in self.open.values():
            cell.rows += 1
        self.open = {c: (cell, key, height + own) for c, (cell, key, height) in self.open.items()}
        for cell in cells:
            if shared_by := self.form.columns[cell.column].shared_by:
                self.open[cell.column] = cell, keys[shared_by], own

    def finish(self) -> list[list[Strip]]:
        self._close(list(self.open))
        return self.pages


def paginate(
    form: Form, measure: Measure, first_room: float, room: float, tallest: float | None = None
) -> list[list[Strip]]:
    """With `tallest`, as in a spreadsheet, no row is taller than that and none is split."""
    pager = _Pager(form, measure, first_room, room, tallest)
    for number in range(len(form.lines)):
        pager.add(number)
    return pager.finish()


@dataclass
class Printout:
    """A form, ready to be drawn on screen or in a PDF."""

    measure: Measure
    headings: list[Strip]
    block_measure: Measure
    block: list[Strip]
    pages: list[list[Strip]]


BLOCK_GAP = 6


def print_out(form: Form, paper: str) -> Printout:
    measure = measure_for(form, paper)
    head = headings(form, measure)
    block_measure, block = title_block(form, paper)
    # A browser rounds each row to its pixels, so a little is left over.
    room = (PAPERS[paper][1] - 2 * MARGIN - TITLE_HEIGHT - FOOTER_HEIGHT - sum(strip.height for strip in head)) * 0.98
    first_room = room - sum(strip.height for strip in block) - BLOCK_GAP
    return Printout(measure, head, block_measure, block, paginate(form, measure, first_room, room))
