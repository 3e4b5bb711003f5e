"""Turns a sheet's FMECA columns, which were kept beside its rows as text, into its modes' figures.

Every line keeps its own figures: where those of one mode differ from line to line, it becomes several modes.
"""

import math
import re
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from apps.base.letters import loosely
from apps.base.numbers import show_figure
from apps.base.translation import gettext as _
from apps.criticality import assessment
from apps.criticality.assessment import CEILINGS, MOST_PHASES, UNITS, Figures, Phase, Rate
from apps.exchange.reader import quantities
from apps.exchange.reader.roles import CRITICALITY_ROLES
from apps.exchange.reader.sheet import Mode, Row, Sheet, listed
from apps.exchange.reader.values import means_nothing
from apps.exchange.reader.vocabulary import read_label
from apps.ranking.methods.criticality import NUMERALS

_TEXTS = ("compensating_provisions", "detection_method", "rate_source")
# A cell of these may list a value for each phase, one to a line.
_OF_PHASE = {
    "mission_phase": "name",
    "severity_class": "severity_class",
    "beta": "beta",
    "operating_time": "operating_time",
    "failure_rate": "failure_rate",
    "probability_level": "level",
}


def _is_reversed(role: str, heading: str, texts: list[str]) -> bool:
    """Some Brazilian scales run the other way. The words in the cells, or a key in the heading, tell."""
    if role == "severity_class":
        pairs, last = map(quantities.severity_class, [*texts, *re.split(r"[,;()]", heading)]), len(NUMERALS) - 1
        return {mark + word for mark, word in pairs if mark is not None and word is not None} == {last}
    pairs = map(quantities.probability_level, texts if role == "probability_level" else [])
    return any((mark - 2) * (word - 2) < 0 for mark, word in pairs if mark is not None and word is not None)


class _Column:
    def __init__(
        self, role: str, heading: str, cells: list[tuple[int, str]], grouping: str | None, warnings: list[str]
    ) -> None:
        """`cells` are each row's line in the file, and its text. A workbook's numbers have no `grouping`."""
        self.role, self.heading, self.grouping = role, heading, grouping
        texts = list(dict.fromkeys(part for _line, text in cells for part in text.split("\n")))
        self.reversed = _is_reversed(role, heading, texts)
        # A cell that shows 50 % holds 0.5.
        self.in_percent = "%" in heading and any((quantities.figure(text)[0] or 0) > 1 for text in texts)
        self.unit = "per_hour"
        # By what there is to say: the lines that it is said of.
        self.doubts: dict[str, dict[int, None]] = {}
        self.unread = False
        self.values = [self._cell(line, text) for line, text in cells]
        for doubt, lines in self.doubts.items():
            message = _("Line %(lines)s, “%(column)s”: %(doubt)s")
            warnings.append(message % {"lines": listed([*map(str, lines)]), "column": heading[:60], "doubt": doubt})

    def _cell(self, line: int, text: str) -> list[Any]:
        self.line = line
        if self.role in _TEXTS:
            return [text]
        parts = text.split("\n") if self.role in (*_OF_PHASE, "mode_criticality") else [text]
        if len(parts) > MOST_PHASES or (self.role == "mission_phase" and max(map(len, parts)) > 200):
            return [self._unread(text)]
        return [None if means_nothing(part.strip()) else self._value(part.strip()) for part in parts]

    def _doubt(self, sentence: str) -> None:
        self.doubts.setdefault(sentence, {})[self.line] = None

    def _unread(self, text: str) -> Any:
        self.unread = True
        self._doubt(_("“%(text)s” could not be read. It is kept as text, in an extra column.") % {"text": text[:40]})
        return None

    def _value(self, text: str) -> Any:
        if self.role == "mission_phase":
            return text
        if self.role == "probability_level":
            return self._level(text)
        if self.role == "severity_class":
            return self._class(text)
        if self.role == "operating_time" and (hours := quantities.duration(text)) is not None:
            return hours
        number, rest = quantities.figure(text, grouping=self.grouping or "")
        if self.role in ("mode_criticality", "item_criticality"):
            return None if rest else number
        if number is None or (rest and not quantities.is_unit(rest)):
            return self._unread(text)
        if self.role == "failure_rate" and "mtbf" in read_label(self.heading).concepts:
            number, divisor = 1, number * (quantities.hours_in(rest or self.heading) or 1)
        else:
            divisor = self._divisor(rest) or 0
        if not divisor or not 0 <= number / divisor <= CEILINGS[self.role]:
            return self._unread(text)
        if not self.grouping and quantities.is_ambiguous(text) and (self.grouping == "" or "," in text):
            self._doubt(_("“%(text)s” was read with a decimal mark, not as thousands.") % {"text": text[:40]})
        return float(f"{number / divisor:.15g}")

    def _level(self, text: str) -> str | None:
        letter, word = quantities.probability_level(text)
        if letter is None:
            return self._unread(text) if word is None else "ABCDE"[word]
        if self.reversed:
            self._doubt(_("the letter was read in reverse, as the column's words ask. Here, A is the likeliest."))
        return "ABCDE"[-1 - letter if self.reversed else letter]

    def _class(self, text: str) -> str | None:
        numeral, word = quantities.severity_class(text)
        if numeral is None or word is not None:
            if word is not None and numeral not in (None, word):
                self._doubt(_("the numeral and the word differ, and the word was taken. Here, I is catastrophic."))
            return self._unread(text) if word is None else NUMERALS[word]
        if self.reversed:
            self._doubt(_("the numeral was read in reverse, as the column's words ask. Here, I is catastrophic."))
        return NUMERALS[-1 - numeral if self.reversed else numeral]

    def _divisor(self, rest: str) -> float | None:
        """What takes a number with these words after it to a share, to hours, or to a rate per hour."""
        if self.role in ("alpha", "beta"):
            return 100 if rest == "%" or (not rest and self.in_percent) else None if rest else 1
        if quantities.counts_uses(rest or self.heading):
            self._doubt(_("this is not in hours. It was taken as if it were, which keeps Cm if λp and t agree."))
            return (self.role == "failure_rate" and quantities.hours_per(rest or self.heading)) or 1
        if self.role == "operating_time":
            hours = quantities.hours_in(rest) if rest else quantities.hours_in(self.heading) or 1
            return hours and 1 / hours
        hours = quantities.hours_per(rest or self.heading)
        if hours is None and not rest:
            self._doubt(_("no unit is given, so it was read as per hour. If it is not, put the unit in the heading."))
            hours = 1
        self.unit = next((unit for unit, (_name, each) in UNITS.items() if each == hours), self.unit)
        return hours


def _figures(values: dict[str, list[Any]]) -> Figures:
    def first(role: str) -> Any:
        return values.get(role, [None])[0]

    lists = {name: values.get(role, [None]) for role, name in _OF_PHASE.items()}
    count = max(map(len, lists.values()))
    if all(len(each) == 1 for name, each in lists.items() if name != "name"):
        # A name that is merely broken over lines.
        count, lists["name"] = 1, [" ".join(filter(None, lists["name"]))[:200]]
    lines = zip_longest(*(each * count if len(each) == 1 else each for each in lists.values()))
    phases = [Phase(**{name: e for name, e in zip(lists, line, strict=True) if e is not None}) for line in lines]
    names = [loosely(phase.name) for phase in phases]
    phases = [
        replace(phase, name=f"{phase.name} {place + 1}".strip()) if names.count(names[place]) > 1 else phase
        for place, phase in enumerate(phases)
    ]
    texts = (first(role) or "" for role in ("detection_method", "compensating_provisions"))
    return Figures(first("alpha"), next(texts), next(texts), tuple(phase for phase in phases if phase != Phase()))


def _joined(one: Any, other: Any) -> Any:
    """Two lines' figures as one, where a blank goes with anything. None if they differ."""
    found: dict[str, Any] = {}
    for name, value in vars(one).items():
        theirs = getattr(other, name)
        if name in _TEXTS:
            found[name] = "\n".join(filter(None, (value, "" if f"\n{theirs}\n" in f"\n{value}\n" else theirs)))
        elif value in (None, "", ()) or theirs in (None, "", (), value):
            found[name] = theirs if value in (None, "", ()) else value
        elif name == "phases" and len(value) == len(theirs) and all(phases := tuple(map(_joined, value, theirs))):
            found[name] = phases
        else:
            return None
    return replace(one, **found)


def _words(row: Row) -> list[str]:
    return [row.cause, *(effect.text for effect in row.effects)]


def _split(mode: Mode, figures: dict[Row, Figures], repeats: list[int]) -> list[Mode]:
    """`repeats` gets the lines that only say again what the line above does."""
    parts: list[Mode] = []
    for row in mode.rows:
        own = figures[row]
        if parts and (together := _joined(parts[-1].figures, own)):
            parts[-1].figures, above = together, parts[-1].rows[-1]
            repeats += [row.line] * (own == figures[above] != Figures() and _words(row) == _words(above))
        else:
            if parts and own.alpha is None:
                own = replace(own, alpha=parts[-1].figures.alpha)
            parts.append(Mode(mode.part, mode.text, mode.effects, figures=own))
        parts[-1].rows.append(row)
    for part in parts if len(parts) > 1 else ():
        copies = {effect: replace(effect) for row in part.rows for effect in row.effects}
        part.effects = list(copies.values())
        for row in part.rows:
            row.effects = [copies[effect] for effect in row.effects]
    return parts


def _gather_rates(sheet: Sheet, sources: dict[Row, str], unit: str) -> None:
    """A component's rate is the first that its lines give. A line with another keeps that as its own."""
    differing, rates = [], sheet.rates
    for mode in (mode for mode in sheet.modes if mode.part.path):
        given = [phase.failure_rate for phase in mode.figures.phases if phase.failure_rate is not None]
        old = rates.get(mode.part.path, Rate())
        source = "\n".join(dict.fromkeys(filter(None, [*old.source.split("\n"), *(sources[row] for row in mode.rows)])))
        rate = next(iter(given), None) if old.per_hour is None else old.per_hour
        if rate is not None or source:
            rates[mode.part.path] = Rate(rate, unit, source[:30_000])
        phases = (replace(e, failure_rate=None) if e.failure_rate == rate else e for e in mode.figures.phases)
        mode.figures = replace(mode.figures, phases=tuple(phase for phase in phases if phase != Phase()))
        differing += [str(mode.rows[0].line)] * any(each != rate for each in given)
    if differing:
        message = _("Line %(lines)s: the failure rate differs from its item's first, and was kept as the mode's own.")
        sheet.warnings.append(message % {"lines": listed(differing)})


def assessed_modes(sheet: Sheet) -> list[assessment.Mode]:
    return [
        assessment.Mode(
            key, m.part.path, " ".join(m.part.path[-1:]), m.text, m.figures, sheet.rates.get(m.part.path, Rate())
        )
        for key, m in enumerate(sheet.modes)
    ]


def _check_stated(sheet: Sheet, stated: dict[Row, list[float | None]], heading: str) -> None:
    """The sheet's own Cm shows up a rate that was read in the wrong unit."""
    times, wrong = quantities.hours_per(heading) or 1, []
    for mode, assessed in zip(sheet.modes, assessed_modes(sheet), strict=True):
        for line, theirs in zip(assessment.lines_of(assessed), stated[mode.rows[0]], strict=False):
            if line.cm is not None and theirs and not math.isclose(line.cm, theirs / times, rel_tol=0.05):
                wrong.append(f"{mode.rows[0].line} ({show_figure(theirs / times)} ≠ {show_figure(line.cm)})")
    if wrong:
        message = _("The sheet's Cm is not β × α × λp × t in line %(lines)s. Check the units; the product counts.")
        sheet.warnings.append(message % {"lines": listed(wrong, 5)})


def _is_fmeca(sheet: Sheet) -> bool:
    """A lone "Scrap rate" or "Data source" in an ordinary FMEA stays an ordinary column."""
    roles = set(sheet.extra_columns.values())
    return bool(roles & {"severity_class", "compensating_provisions"}) or len(roles & CEILINGS.keys()) > 1


def read_criticality(sheet: Sheet, *, marked: bool, as_text: bool) -> None:
    """A `marked` sheet is one of our own. One that came `as_text` may have marks between its thousands."""
    if not (marked or _is_fmeca(sheet)):
        sheet.extra_columns = {
            name: "" if role in CRITICALITY_ROLES else role for name, role in sheet.extra_columns.items()
        }
        return
    rows = [row for mode in sheet.modes for row in mode.rows]
    columns: dict[str, _Column] = {}
    numeric = [index for index, role in enumerate(sheet.extra_columns.values()) if role in CEILINGS]
    texts = {row.extra[index] for index in numeric for row in rows}
    grouping = None if marked or not as_text else quantities.grouping_of(list(texts))
    for index, (heading, role) in enumerate(sheet.extra_columns.items()):
        if role in CRITICALITY_ROLES and role not in columns:
            columns[role] = _Column(
                role, heading, [(row.line, row.extra[index]) for row in rows], grouping, sheet.warnings
            )
    if not columns:
        return
    if not marked and 1 < len(columns.keys() & CEILINGS.keys()) < len(CEILINGS):
        missing = [_(CRITICALITY_ROLES[role]) for role in CEILINGS if role not in columns]
        sheet.warnings.append(_("There is no Cm, since no column was read as: %(names)s.") % {"names": listed(missing)})
    values = {row: {role: column.values[place] for role, column in columns.items()} for place, row in enumerate(rows)}
    figures = {row: _figures(own) for row, own in values.items()}
    repeats: list[int] = []
    sheet.modes = [part for mode in sheet.modes for part in _split(mode, figures, repeats)]
    if repeats and not marked:
        message = _(
            "Line %(lines)s repeats the line above, and Cr counts it once. If it is another part, give it its own name."
        )
        sheet.warnings.append(message % {"lines": listed([*map(str, repeats)])})
    sources = {row: own.get("rate_source", [""])[0] for row, own in values.items()}
    _gather_rates(sheet, sources, columns["failure_rate"].unit if "failure_rate" in columns else "per_hour")
    if "rate_source" in columns:
        # Only a component can hold a source.
        columns["rate_source"].unread = any(sources[r] for m in sheet.modes if not m.part.path for r in m.rows)
    if levels := columns.get("probability_level"):
        scale = "882d" if "882" in levels.heading else sheet.header.get("probability_scale", "1629a")
        sheet.header["probability_scale"] = scale
        for mode in sheet.modes:
            phases = tuple(replace(each, level_scale=each.level and scale) for each in mode.figures.phases)
            mode.figures = replace(mode.figures, phases=phases)
    if stated := columns.get("mode_criticality"):
        _check_stated(sheet, dict(zip(rows, stated.values, strict=True)), stated.heading)
        # With nothing to work them out from, the sheet's own figures are all that there is.
        stated.unread = any(
            any(values[mode.rows[0]]["mode_criticality"]) and assessment.lines_of(assessed)[0].cm is None
            for mode, assessed in zip(sheet.modes, assessed_modes(sheet), strict=True)
        )
    if "item_criticality" in columns:
        columns["item_criticality"].unread = stated.unread if stated else "failure_rate" not in columns
    scale, life = sheet.header.get("probability_scale", "1629a"), sheet.header.get("service_life")
    lacking = [
        str(mode.rows[0].line)
        for mode, assessed in zip(sheet.modes, assessed_modes(sheet), strict=True)
        if any(line.cm is None and line.phase.beta is not None for line in assessment.lines_of(assessed))
    ]
    if lacking and not marked and CEILINGS.keys() <= columns.keys():
        message = _(
            "Line %(lines)s has no Cm: α, the failure rate or the time is missing, and is not taken from above."
        )
        sheet.warnings.append(message % {"lines": listed(lacking)})
    sheet.warnings += assessment.assess(assessed_modes(sheet), scale, life).warnings

    gone = {column.heading for column in columns.values() if not column.unread}
    kept = [name not in gone for name in sheet.extra_columns]
    sheet.extra_columns = {
        name: "" if role in CRITICALITY_ROLES else role
        for name, role in sheet.extra_columns.items()
        if name not in gone
    }
    for row in rows:
        row.extra = tuple(text for text, keep in zip(row.extra, kept, strict=True) if keep)
