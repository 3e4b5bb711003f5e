"""Reads a failure log from a spreadsheet. No Django here."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from apps.base.errors import RefusedError
from apps.base.letters import fold
from apps.base.spreadsheets import TEXT_LIMIT, unguard
from apps.base.translation import gettext as _
from apps.exchange.reader import quantities
from apps.exchange.reader.files import open_book
from apps.exchange.reader.grid import MOST_ROWS, Grid, cell_name, clean_text, column_name
from apps.exchange.reader.sheet import listed
from apps.exchange.reader.values import Dates, means_nothing
from apps.exchange.reader.vocabulary import read_label
from apps.failures.rates import MOST

# The first that fits a heading gives its field. Each has a pattern of words, and concepts of the FMEA vocabulary.
_HEADINGS = {
    "left_out": (r"\b(exclu|le(ave|ft)( it)?[ _]out|ignor|omit|disregard|expurg|desconsider)", None),
    "repair_time": (r"^(?!.*\b(dat[ae]|cost|custo|by|por)\b).*(repair|repar[oa]|\bm?ttr\b|down ?time|consert)", None),
    "count": (
        r"^(count|n|qty|qtde?|quant\w*|cantidad|anzahl|failures|falhas|ocorrencias)\b|\b(of|de) (failures|falhas)$",
        None,
    ),
    "date": (r"\b(day|dia)\b", {"date"}),
    "cause": (None, {"cause"}),
    "component": (None, {"component", "step"}),
    "failure_mode": (r"^(failure|fault|defect|problem|falha|defeito)$", {"mode"}),
    "note": (r"^(notes?|notas?)$", {"remarks"}),
}
_YES = {"yes", "y", "x", "true", "1", "sim", "s", "si", "oui", "ja", "verdadeiro", "✓", "✔"}
_NO = {"no", "n", "false", "0", "nao", "non", "nein", "falso"}
_CLOCK = re.compile(r"(?<=\d)[ T]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm]|Z|[+-]\d\d:?\d\d)?$")


@dataclass
class Log:
    # Each with its `line` in the file.
    entries: list[dict[str, Any]] = field(default_factory=list)
    # Each heading that was used, with its field.
    columns: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _fields(line: list[Any]) -> dict[str, int]:
    claims = []
    for index, heading in enumerate(map(clean_text, line)):
        words, label = fold(heading[:200]).replace("_", " "), read_label(heading)
        for name, (pattern, concepts) in _HEADINGS.items():
            if (pattern and re.search(pattern, words)) or (concepts and concepts & label.concepts):
                # "Part name" before "Part no.", and "Failure date" before "Date of repair".
                doubtful = "id" in label.concepts or (name == "date" and bool(re.search("rep|clos|fech[ao]m", words)))
                claims.append((doubtful, name == "failure_mode" and "mode" not in label.concepts, index, name))
                break
    return {name: index for *_doubts, index, name in sorted(claims, reverse=True)}


def _find_table(data: bytes, sheet: str | None, encoding: str | None) -> tuple[Grid, int, dict[str, int], list[str]]:
    """Also the other sheets that hold a log."""
    book = open_book(data, encoding)
    if sheet and sheet not in book:
        message = _("There is no sheet called “%(name)s”. There are: %(names)s.")
        raise RefusedError("sheet", message % {"name": sheet, "names": listed(list(book), 30)})
    found = []
    for grid in (load() for name, load in book.items() if not sheet or name == sheet):
        lines = [(len(fields := _fields(line)), -top, fields) for top, line in enumerate(grid.rows[:30])]
        fitting = [each for each in lines if "date" in each[2] and each[2].keys() & {"component", "failure_mode"}]
        if fitting:
            _size, top, fields = max(fitting, key=lambda each: each[:2])
            found.append((grid, -top, fields))
    if not found:
        message = _("No failure log was found. It needs a header with “Date”, and “Component” or “Failure mode”.")
        raise RefusedError("file", message)
    found.sort(key=lambda each: each[0].hidden)
    return *found[0], [grid.name for grid, _top, _fields in found[1:]]


class _Reader:
    def __init__(self, grid: Grid, top: int, fields: dict[str, int]) -> None:
        self.grid, self.fields = grid, fields
        self.headings = list(map(clean_text, grid.rows[top]))
        self.rows = [list(row) for row in grid.rows]
        # A merged count or time is of all its lines together, so only words and dates are filled down.
        amounts = {fields.get("count"), fields.get("repair_time")}
        for first, left, last, _right in grid.spans:
            for line in range(first + 1, min(last + 1, len(self.rows)) if first > top and left < grid.width else 0):
                self.rows[line][left] = "" if left in amounts else self.rows[first][left]
        self.lines = [line for line in range(top + 1, len(self.rows)) if any(map(clean_text, self.rows[line]))]
        self.dates = Dates([self.text(line, fields["date"]) for line in self.lines])
        numbers = [self.text(line, index) for index in amounts if index is not None for line in self.lines]
        self.grouping = quantities.grouping_of(numbers)
        self.faults: list[str] = []
        self.ambiguous: list[str] = []

    def text(self, line: int, column: int) -> str:
        text = clean_text(self.rows[line][column])
        return text if self.grid.lengths is None else unguard(text)

    def _date(self, text: str, value: Any, cell: str) -> datetime.date | None:
        day, rest = self.dates.split(_CLOCK.sub("", text), cell)
        return datetime.date.fromisoformat(day) if day and not rest else None

    def _count(self, text: str, value: Any, cell: str) -> int | None:
        # A count has no decimals, so 1,200 and 1.200 can only be thousands.
        grouping = "" if not isinstance(value, str) else "," if "," in text else "."
        number, rest = quantities.figure(text, grouping=grouping)
        return (
            int(number) if number is not None and not rest and 0 <= number <= MOST["count"] and not number % 1 else None
        )

    def _repair_time(self, text: str, value: Any, cell: str) -> float | None:
        if isinstance(value, datetime.timedelta):
            return value.total_seconds() / 3600 if value >= datetime.timedelta() else None
        if clock := re.fullmatch(r"(\d{1,5})\s*[:h]\s*([0-5]\d)(?::([0-5]\d)(?:\.\d+)?|\s*min)?", text):
            return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        number, rest = quantities.figure(text, grouping=self.grouping if isinstance(value, str) else "")
        heading = self.headings[self.fields["repair_time"]]
        hours = (rest.isalpha() and quantities.hours_in(rest)) if rest else quantities.hours_in(heading) or 1
        if isinstance(value, str) and not self.grouping and quantities.is_ambiguous(text):
            self.ambiguous.append(cell)
        fits = number is not None and hours and 0 <= number * hours <= MOST["repair_time"]
        return float(f"{(number or 0) * (hours or 0):.12g}") if fits else None

    def _left_out(self, text: str, value: Any, cell: str) -> bool | None:
        return True if fold(text) in _YES else False if fold(text) in _NO else None

    def entry(self, line: int) -> dict[str, Any]:
        readers: dict[str, tuple[Callable[[str, Any, str], Any], str]] = {
            "date": (self._date, _("a date")),
            "count": (self._count, _("a whole number")),
            "repair_time": (self._repair_time, _("a length of time")),
            "left_out": (self._left_out, _("yes or no")),
        }
        entry: dict[str, Any] = {"line": line + 1}
        for name, column in self.fields.items():
            text, cell = self.text(line, column), cell_name(line, column)
            if name not in readers:
                entry[name] = "" if means_nothing(text) else text[:TEXT_LIMIT]
            elif name == "date" or not means_nothing(text):
                entry[name] = readers[name][0](text, self.rows[line][column], cell)
                if entry[name] is None:
                    words = {"cell": cell, "text": text[:40], "kind": readers[name][1]}
                    self.faults.append(_("%(cell)s: “%(text)s” is not %(kind)s.") % words)
        others = [
            f"{heading or column_name(column)}: {text}"
            for column, heading in enumerate(self.headings)
            if column not in self.fields.values() and (text := self.text(line, column))
        ]
        return entry | {"note": "\n".join(filter(None, [entry.get("note"), *others]))[:TEXT_LIMIT]}

    def is_aside(self, line: int, top: int) -> bool:
        """A total, or the header once more."""
        first = next(filter(None, map(clean_text, self.rows[line])))
        dated = any(map(str.isdigit, self.text(line, self.fields["date"])))
        return self.rows[line] == self.rows[top] or (not dated and "total" in read_label(first).concepts)


def read_log(data: bytes, sheet: str | None = None, encoding: str | None = None) -> Log:
    """A cell that cannot be read refuses the whole file: a log with lines missing would give rates that are too low."""
    grid, top, fields, others = _find_table(data, sheet, encoding)
    reader = _Reader(grid, top, fields)
    if len(reader.lines) > MOST_ROWS:
        raise RefusedError("file", _("A failure log may have 100,000 lines."))
    if long := [line for line in reader.lines if grid.lengths and any(grid.rows[line][grid.lengths[top] :])]:
        message = _("Line %(line)d has more fields than the header. Put quotes around text that holds the separator.")
        raise RefusedError("file", message % {"line": long[0] + 1})
    aside = dict.fromkeys(line for line in reader.lines if reader.is_aside(line, top))
    entries = [reader.entry(line) for line in reader.lines if line not in aside]
    if reader.faults:
        more = _("And %(count)d more.") % {"count": len(reader.faults) - 10} if reader.faults[10:] else ""
        raise RefusedError("file", " ".join([_("Nothing was imported."), *reader.faults[:10], more]).strip())
    if not entries:
        raise RefusedError("file", _("The failure log has no lines below its header."))

    def lines(test: Callable[[dict[str, Any]], object]) -> list[str]:
        return [str(entry["line"]) for entry in entries if test(entry)]

    order = _("month first, like the sheet's other dates") if reader.dates.month_first else _("day first")
    unused = [heading for column, heading in enumerate(reader.headings) if heading and column not in fields.values()]
    remarks = (
        (others, _("Other sheets hold a failure log too, and can be imported by name: %(names)s.")),
        (unused, _("These columns went into the notes, and count for nothing: %(names)s.")),
        ([str(line + 1) for line in aside], _("Totals and repeated headers were skipped, in line %(names)s.")),
        (lines(lambda e: e.get("count") == 0), _("Lines with a count of 0 were skipped: %(names)s.")),
        (
            lines(lambda e: "count" in fields and "count" not in e),
            _("Lines with no count were read as one failure: %(names)s."),
        ),
        (lines(lambda e: e.get("component") == ""), _("Lines with no component are of the whole system: %(names)s.")),
        (reader.ambiguous, _("%(names)s: read with a decimal mark, not as thousands.")),
        (
            reader.dates.unsure,
            _("%(names)s: the day and the month could be either way round. They were read %(order)s."),
        ),
    )
    warnings = [
        *grid.warnings,
        *(words % {"names": listed(names), "order": order} for names, words in remarks if names),
    ]
    columns = {reader.headings[column]: name for name, column in sorted(fields.items(), key=lambda each: each[1])}
    return Log([entry for entry in entries if entry.get("count") != 0], columns, warnings)
