"""Reads our own exports back, by their mark and with no guesswork."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from apps.base.errors import RefusedError
from apps.base.numbers import parse_number, plain_number
from apps.base.spreadsheets import unguard
from apps.base.translation import gettext as _
from apps.exchange.reader.body import rating_fault, too_many_rows
from apps.exchange.reader.extras import read_dates
from apps.exchange.reader.grid import MOST_ROWS, Grid, as_text, cell_name
from apps.exchange.reader.mark import Mark, damaged, unescape_bullets
from apps.exchange.reader.roles import ACTION_ROLES, DATES, ROW_TEXTS, free_name, role_name
from apps.exchange.reader.sheet import Effect, Mode, Part, Row, Score, Sheet
from apps.exchange.reader.values import Dates, number_in
from apps.scales.factors import FACTORS

_BRACKET = re.compile(r" ?\[(–|-|[\d.,]*)\]$")


@dataclass
class LineEffect:
    id: int | None
    text: str
    severity: float | None
    level: str = ""
    # The file gives no severity that can be read, which is not the same as a blank.
    unstated: bool = False


@dataclass
class Line:
    number: int
    row_id: int | None
    mode_id: int | None
    # By field, for the columns that the file has. A rating that cannot be read is left out.
    values: dict[str, Any]
    extra: dict[str, str]
    effects: list[LineEffect]


class Table:
    """An export's cells, by field."""

    def __init__(self, grid: Grid, mark: Mark, scale_max: int) -> None:
        self.grid, self.mark, self.scale_max = grid, mark, scale_max
        self.warnings: list[str] = []
        self.rows = [list(row) for row in grid.rows]
        for top, left, bottom, _right in grid.spans:
            for line in range(top + 1, min(bottom + 1, len(self.rows)) if left < grid.width else 0):
                self.rows[line][left] = self.rows[top][left]
        self.fields: dict[str, int] = {}
        # By name: the column and its role. Columns that were added to the file are extra too.
        self.extras: dict[str, tuple[int, str]] = {}
        # A column that the form left out as empty can be added by its name.
        meanings = {role_name(role): role for role in ROW_TEXTS}
        meanings |= {role_name(role): f"extra:{role}" for role in ACTION_ROLES} | mark.columns
        for index in range(grid.width):
            heading = self.text(mark.line, index)
            kind, _colon, role = meanings.get(heading, "extra:").partition(":")
            if index == mark.column or not kind:
                continue
            if kind != "extra" and kind not in self.fields:
                self.fields[kind] = index
            elif heading and heading not in self.extras and kind == "extra":
                self.extras[heading if heading in meanings else free_name(heading, index)] = index, role
            elif any(row[index] != "" for row in self.rows[mark.line + 1 :]):
                message = _("%(cell)s is no heading of its own, so its column was left out.")
                self.warnings.append(message % {"cell": cell_name(mark.line, index)})

        headings = {self.text(mark.line, index) for index in range(grid.width)}
        if any("ï»¿" in heading for heading in headings):
            message = _(
                "The CSV was opened in the wrong encoding, which garbles its accents. Open it as UTF-8, and "
                "edit it again."
            )
            raise RefusedError("file", message)
        if missing := [heading for heading, kind in mark.columns.items() if kind and heading not in headings]:
            message = _("These columns are missing or renamed, so nothing was read for them: %(names)s.")
            self.warnings.append(message % {"names": ", ".join(missing)})
        if "severity" in self.fields and "effect" not in self.fields:
            raise RefusedError(
                "file", _("The column of effects is missing or renamed, and the severities belong to it.")
            )

    def text(self, line: int, column: int) -> str:
        text = as_text(self.rows[line][column]).replace("\0", "").replace("\r\n", "\n")
        return (unguard(text) if self.grid.lengths is not None else text).strip()

    def rating(self, line: int, column: int) -> float | bool | None:
        """False if the cell holds something else."""
        value = self.rows[line][column]
        number = number_in(value)
        if number is not None and 1 <= number <= self.scale_max:
            return number
        if fault := rating_fault(value, self.scale_max):
            self.warnings.append(
                _("%(cell)s was left out: %(fault)s.") % {"cell": cell_name(line, column), "fault": fault}
            )
            return False
        return None

    def numbers(self) -> Iterator[int]:
        """The lines that hold something."""
        lengths = self.grid.lengths
        columns = [self.mark.column, *self.fields.values(), *(index for index, _role in self.extras.values())]
        if len(self.rows) > MOST_ROWS * 3:
            raise too_many_rows()
        for line in range(self.mark.line + 1, len(self.rows)):
            if lengths and lengths[line] > lengths[self.mark.line]:
                message = _(
                    "Line %(line)d has more fields than the header. Put quotes around text that holds the separator."
                )
                raise RefusedError("file", message % {"line": line + 1})
            if any(self.grid.rows[line][column] != "" for column in columns):
                yield line

    def drop_empty_roles(self) -> None:
        """A form has its action columns whether or not the analysis did."""
        body = self.rows[self.mark.line + 1 :]
        self.extras = {
            name: (i, role) for name, (i, role) in self.extras.items() if not role or any(row[i] != "" for row in body)
        }

    def header(self) -> dict[str, str]:
        """The title block: each value is in the cell after its label."""
        ends = {(span.top, span.left): span.right for span in self.grid.spans}
        found: dict[str, str] = {}
        for line, row in enumerate(self.grid.rows[: self.mark.line]):
            for column, value in enumerate(row):
                if value not in self.mark.labels:
                    continue
                after = ends.get((line, column), column) + 1
                if not ends:
                    # Saved as CSV, the merged cells are runs of blanks.
                    filled = next((at for at in range(after, len(row)) if row[at] != ""), after)
                    after = after if as_text(row[min(filled, len(row) - 1)]).endswith(":") else filled
                if after < len(row):
                    found.setdefault(self.mark.labels[value], self.text(line, after))
        for name in (each for each in found if each.endswith("_on")):
            # One that could be read two ways stays as it is, and is refused.
            day, rest = (dates := Dates([])).split(found[name], "")
            found[name] = day if day and not rest and not dates.unsure else found[name]
        return found

    def _effects(
        self, line: int, references: list[tuple[str, str, str]], severity: float | bool | None
    ) -> list[LineEffect]:
        known = [LineEffect(int(key), "", float(exact) if exact else None, level) for key, level, exact in references]
        text = self.text(line, self.fields["effect"]) if "effect" in self.fields else ""
        bullets = [item.strip() for item in re.split(r"^•", text, flags=re.M)]
        bullets = bullets if bullets[0] else bullets[1:]
        bracketed = text.startswith("•") and "severity" in self.fields and any(map(_BRACKET.search, bullets))
        effects = []
        for index, item in enumerate(bullets or [""]):
            effect = known[index] if len(known) == len(bullets or [""]) else LineEffect(None, "", None)
            exact = effect.severity
            bracket = _BRACKET.search(item) if bracketed else None
            effect.text = unescape_bullets(item[: bracket.start()] if bracket else item)
            if bracket and (exact is None or bracket[1] != plain_number(exact)):
                effect.severity = parse_number(bracket[1])
                if effect.severity is not None and not 1 <= effect.severity <= self.scale_max:
                    effect.severity, effect.unstated = None, True
                    fault = rating_fault(bracket[1], self.scale_max)
                    self.warnings.append(
                        _("%(cell)s was left out: %(fault)s.")
                        % {"cell": cell_name(line, self.fields["effect"]), "fault": fault}
                    )
            elif not bracket:
                effect.severity, effect.unstated = (None, True) if bracketed else (severity or None, severity is False)
            effects.append(effect)
        if "severity" not in self.fields:
            for effect in effects:
                effect.severity, effect.unstated = None, True
        elif bracketed:
            before = max((float(exact) for _key, _level, exact in references if exact), default=None)
            if not any(
                same(severity or None, each)
                for each in (before, max((e.severity for e in effects if e.severity), default=None))
            ):
                message = _("%(cell)s was left out: this row has several effects. Change a severity in its brackets.")
                self.warnings.append(message % {"cell": cell_name(line, self.fields["severity"])})
        return effects

    def own_ratings(self) -> Iterator[tuple[int, str, float | None]]:
        """Of a personal sheet: each line's number, reference and rating."""
        if "rating" not in self.fields:
            raise RefusedError("file", _("The rating sheet has lost its column of ratings."))
        for line in self.numbers():
            value = self.rating(line, self.fields["rating"])
            if not isinstance(value, bool):
                yield line + 1, self.text(line, self.mark.column), value

    def lines(self) -> list[Line]:
        lines = []
        for line in self.numbers():
            reference = self.text(line, self.mark.column)
            found = re.fullmatch(
                r"r(\d{1,15}) m(\d{1,15})((?: e\d{1,15}(?::(?:local|next|end))?(?:=\d+(?:\.\d+)?)?)+)", reference
            )
            if reference and not found:
                raise RefusedError("file", damaged(line, self.mark.column))
            values: dict[str, Any] = {
                name: self.rating(line, index) if name in FACTORS else self.text(line, index)
                for name, index in self.fields.items()
            }
            effects = self._effects(
                line,
                re.findall(r"e(\d+)(?::(\w+))?(?:=(\S+))?", found[3]) if found else [],
                values.pop("severity", None),
            )
            extra = {name: self.text(line, index) for name, (index, _role) in self.extras.items()}
            row_id, mode_id = (int(found[1]), int(found[2])) if found else (None, None)
            lines.append(
                Line(
                    line + 1,
                    row_id,
                    mode_id,
                    {k: v for k, v in values.items() if v is not False and k != "effect"},
                    extra,
                    effects if "effect" in self.fields else [],
                )
            )
        self.warnings = list(dict.fromkeys(self.warnings))
        return lines


def same(a: Any, b: Any) -> bool:
    """Excel keeps only ten digits of a number when it saves a CSV."""
    return abs(a - b) < 1e-8 if isinstance(a, float) and isinstance(b, float) else a == b


def _with_dates_read(table: Table) -> list[Line]:
    """Ours are in ISO form, but people type others over them, and Excel respells those of a CSV."""
    lines, columns = table.lines(), {name: index for name, (index, role) in table.extras.items() if role in DATES}
    dates = Dates([line.extra[name] for line in lines for name in columns])
    for line, (name, index) in product(lines, columns.items()):
        line.extra[name], _rest, doubts = read_dates(line.extra[name], cell_name(line.number - 1, index), dates)
        table.warnings += doubts
    table.warnings += dates.warnings()
    return lines


def read_own(grid: Grid, mark: Mark, scale_max: int) -> Sheet:
    if mark.personal:
        raise RefusedError(
            "file", _("This is a personal rating sheet. Upload it into its own analysis, with “Merge an edited file”.")
        )
    table = Table(grid, mark, scale_max)
    table.drop_empty_roles()
    modes: list[Mode] = []
    last = None
    shared: dict[tuple[object, ...], Effect] = {}
    for line in _with_dates_read(table):
        component, function, text, cause, *texts = (
            line.values.get(name, "") for name in ("component", "function", "failure_mode", "cause", *ROW_TEXTS)
        )
        part = Part((component,) if component else (), function)
        if not (
            modes
            and (modes[-1].part, modes[-1].text) == (part, text)
            and (line.mode_id == last if line.mode_id and last else text)
        ):
            modes.append(Mode(part, text))
            shared = {}
        last = line.mode_id
        effects = []
        for each in line.effects or [LineEffect(None, "", None)]:
            key = (each.id or each.text or object(), each.text, each.severity)
            if key not in shared:
                shared[key] = Effect(each.text, Score(each.severity), each.level)
                modes[-1].effects.append(shared[key])
            effects.append(shared[key])
        scores = (Score(line.values.get(factor)) for factor in FACTORS[1:])
        modes[-1].rows.append(
            Row(
                cause,
                list(dict.fromkeys(effects)),
                next(scores),
                next(scores),
                tuple(texts),
                tuple(line.extra.values()),
                line=line.number,
            )
        )
    header = {name: value for name, value in {**mark.settings, **table.header()}.items() if value != ""}
    header["qualitative"] = "severity" not in table.fields or (
        header.get("qualitative") is True
        and not any(
            row.occurrence.value or row.detection.value or row.effects[0].severity.value
            for mode in modes
            for row in mode.rows
        )
    )
    return Sheet(
        scale_max, modes, {name: role for name, (_index, role) in table.extras.items()}, header, table.warnings
    )
