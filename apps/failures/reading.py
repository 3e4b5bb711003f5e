"""Reads a failure log from a spreadsheet. No Django here."""

import datetime
import hashlib
import re
from collections.abc import Callable, Iterator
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

# By field: patterns of a whole heading, without its brackets, the surest first.
_FAILURE = "(failures?|faults?|defects?|falhas?|defeitos?|ocorrencias?|occurrences?|events?|eventos?|quebras?)"
_OF = "( (of|the|d[aeo]s?))*"
_HEADINGS = {
    "left_out": [r".*\b(exclu|le(ave|ft)( it)? out|ignor|omit|disregard|expurg|desconsider).*"],
    "repair_time": [
        "(total )?(repair (time|hours|duration)|time to repair|ttr)( .*)?",
        f"(tempo|horas|duracao){_OF} (reparo|reparacao|conserto)( .*)?",
        "(mttr|tmpr)( .*)?",
        "(repair|reparo)",
        f"(down ?time|(tempo|horas){_OF} parad[ao]s?)( .*)?",
    ],
    "count": [
        f"((n|no|num|numero|number|qty|qtde?|quantidade|quantity|count){_OF} {_FAILURE}|{_FAILURE} count)",
        "(count|qty|qtde?|quant|quantity|quantidade|cantidad|anzahl|failures|falhas|ocorrencias|occurrences)",
        "(qty|quantity|qtde?|quantidade|pecas|units) (defective|failed|rejected|scrapped|defeituosas?|refugadas?)",
    ],
    "date": [
        f"({_FAILURE} date|(date|data){_OF} {_FAILURE})",
        "(date|data|fecha|datum)(( and| e)? (time|hora))?",
        "(?!.*(instal|repa|clos|fechamento|purchas|compra|due|prazo)).*\\b(date|data)\\b.*",
        "(day|dia|when|quando)",
    ],
    "cause": [r"(root |failure )?(cause|causa)( raiz| d[ae] falha| of failure)?", r".*\bcaus[ae]s?\b.*"],
    "component": [
        f"(nome{_OF} )?(component|componente|part|peca|item)( name)?",
        f"(nome{_OF} )?(equipment|equipamento|asset|ativo|machine|maquina|subs[yi]stema?|step|etapa|unit)( name)?",
        r"(?!.*\b(cost|custo)).*\b(componente?|part|peca|equipment|equipamento|asset|tag)\b.*",
    ],
    "failure_mode": [
        r".*\bmod[eo]s?\b.*",
        "(failure|fault|defect|problem|falha|defeito|problema)",
        f"({_FAILURE} type|(type|tipo){_OF} {_FAILURE})",
    ],
    "note": ["(notes?|notas?|remarks?|comments?|obs|observac(ao|oes)|comentarios?)"],
}
_YES = {"yes", "y", "x", "true", "1", "sim", "s", "si", "oui", "ja", "verdadeiro", "✓", "✔"}
_NO = {"no", "n", "false", "0", "nao", "non", "nein", "falso"}
_CLOCK = re.compile(r"(?<=\d)[ T]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm]|Z|[+-]\d\d:?\d\d)?$")


@dataclass
class Log:
    # Each with its `line` in the file, and a digest of that line as `imported_as`.
    entries: list[dict[str, Any]] = field(default_factory=list)
    # Each heading that was used, with its field.
    columns: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


@dataclass
class _Header:
    # Its last line.
    line: int
    headings: list[str]
    fields: dict[str, int]
    # Each column that could have been one that is read, with that one.
    rivals: list[tuple[int, int]]


def _header(line: int, headings: list[str]) -> _Header:
    claims = []
    for index, heading in enumerate(headings):
        words = " ".join(re.findall("[a-z]+", re.sub(r"[(\[].*?[)\]]", " ", fold(heading[:200]))))
        fits = (
            (rank, index, name)
            for name, own in _HEADINGS.items()
            for rank, each in enumerate(own)
            if re.fullmatch(each, words)
        )
        claims += list(fits)[:1]
    fields = {name: index for _rank, index, name in sorted(claims, reverse=True)}
    return _Header(
        line, headings, fields, [(index, fields[name]) for _rank, index, name in claims if fields[name] != index]
    )


def _headers(grid: Grid) -> Iterator[_Header]:
    """Each of the first lines; and each joined to the one above, for a header of two lines or a line of units."""
    above = [""] * grid.width
    for number, row in enumerate(grid.rows[:30]):
        own = list(map(clean_text, row))
        units = any(map(quantities.is_unit, [*above, *own]))
        if (units or (sum(map(bool, above)) > 1 and not all(above))) and not re.search(r"\d", "".join(own)):
            pairs = (sorted(pair, key=quantities.is_unit) for pair in zip(above, own, strict=True))
            yield _header(number, [f"{a} ({b})" if quantities.is_unit(b) else f"{a} {b}".strip() for a, b in pairs])
        yield _header(number, own)
        above = own


def _find_table(data: bytes, sheet: str | None, encoding: str | None) -> tuple[Grid, _Header, list[str]]:
    """Also the other sheets that hold a log."""
    book = open_book(data, encoding)
    if sheet and sheet not in book:
        message = _("There is no sheet called “%(name)s”. There are: %(names)s.")
        raise RefusedError("sheet", message % {"name": sheet, "names": listed(list(book), 30)})
    found = []
    for grid in (load() for name, load in book.items() if not sheet or name == sheet):
        fitting = [e for e in _headers(grid) if "date" in e.fields and e.fields.keys() & {"component", "failure_mode"}]
        if fitting:
            found.append((grid, max(fitting, key=lambda each: (len(each.fields), sum(map(len, each.headings))))))
    if not found:
        message = _("No failure log was found. It needs a header with “Date”, and “Component” or “Failure mode”.")
        raise RefusedError("file", message)
    found.sort(key=lambda each: each[0].hidden)
    return *found[0], [grid.name for grid, _header in found[1:]]


class _Reader:
    def __init__(self, grid: Grid, header: _Header) -> None:
        top, fields = header.line, header.fields
        self.grid, self.fields, self.headings = grid, fields, header.headings
        self.rows = [list(row) for row in grid.rows]
        # A merged count or time is of all its lines together, so only words and dates are filled down.
        amounts = {fields.get("count"), fields.get("repair_time")}
        for first, left, last, _right in grid.spans:
            for line in range(first + 1, min(last + 1, len(self.rows)) if first > top and left < grid.width else 0):
                self.rows[line][left] = "" if left in amounts else self.rows[first][left]
        self.lines = [line for line in range(top + 1, len(self.rows)) if any(map(clean_text, self.rows[line]))]
        self.dates = Dates([self.text(line, fields["date"]) for line in self.lines])
        typed = [self.rows[line][index] for index in amounts if index is not None for line in self.lines]
        numbers = [each for each in typed if isinstance(each, str)]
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
        heading = self.headings[self.fields["repair_time"]]
        if (
            clocked := quantities.duration(text, minutes_first="mm:ss" in heading.lower().replace("h:mm:ss", ""))
        ) is not None:
            return clocked
        number, rest = quantities.figure(text, grouping=self.grouping if isinstance(value, str) else "")
        hours = (quantities.is_unit(rest) and quantities.hours_in(rest)) if rest else quantities.hours_in(heading) or 1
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
        cells = "\0".join(filter(None, map(clean_text, self.rows[line])))
        entry: dict[str, Any] = {"line": line + 1, "imported_as": hashlib.sha256(cells.encode()).hexdigest()[:32]}
        for name, column in self.fields.items():
            text, cell = self.text(line, column), cell_name(line, column)
            if name not in readers:
                entry[name] = "" if means_nothing(text) else text[:TEXT_LIMIT]
            elif name == "date" or not means_nothing(text):
                entry[name] = readers[name][0](text, self.rows[line][column], cell)
                if entry[name] is None:
                    words = {"cell": cell, "text": text[:40], "kind": readers[name][1]}
                    self.faults.append(_("%(cell)s: “%(text)s” is not %(kind)s.") % words)
        if entry.get("repair_time") and re.match("mttr|tmpr", fold(self.headings[self.fields["repair_time"]])):
            entry["repair_time"] *= entry.get("count") or 1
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
    grid, header, others = _find_table(data, sheet, encoding)
    reader, top, fields = _Reader(grid, header), header.line, header.fields
    if len(reader.lines) > MOST_ROWS:
        raise RefusedError("file", _("A failure log may have 100,000 lines."))
    if long := [
        line
        for line in reader.lines
        if grid.lengths and any(grid.rows[line][max(grid.lengths[max(top - 1, 0) : top + 1]) :])
    ]:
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
    for rival, chosen in header.rivals:
        message = _("“%(chosen)s” was read, and not “%(rival)s”. If that is wrong, rename or remove it.")
        warnings.append(message % {"chosen": header.headings[chosen][:60], "rival": header.headings[rival][:60]})
    columns = {reader.headings[column]: name for name, column in sorted(fields.items(), key=lambda each: each[1])}
    return Log([entry for entry in entries if entry.get("count") != 0], columns, warnings)
