"""Tells the rows of the FMEA from what else stands below its header: sections, repeats, totals, legends."""

import re
from collections.abc import Set
from dataclasses import dataclass, field

from apps.base.numbers import parse_number
from apps.base.translation import gettext as _
from apps.exchange.reader.action_lists import DESCRIPTIONS
from apps.exchange.reader.body import NUMBER_ROLES, Body
from apps.exchange.reader.columns import Column
from apps.exchange.reader.grid import clean_text
from apps.exchange.reader.header_lines import kinds_named, starts_a_table
from apps.exchange.reader.roles import ACTION_ROLES, EFFECT_LEVELS, ROW_TEXTS
from apps.exchange.reader.sheet import listed
from apps.exchange.reader.values import means_nothing, number_in
from apps.exchange.reader.vocabulary import DATA, read_label
from apps.scales.factors import FACTORS

_FAILURE = frozenset({"failure_mode", "cause", *EFFECT_LEVELS})
_SUMMARY = frozenset({"total", "mean", "statistic"})
_SUMMARY_WORD = re.compile(
    "|".join(["média", *(word for each in _SUMMARY for word in DATA["words"][each].split())]), re.I
)
_OF_ACTIONS = frozenset({*ACTION_ROLES, "owner_and_date"})
_ITEM = frozenset({"parent", "component", "function"})
# A line with these alone is its mode once more, in another mission phase.
_OF_A_PHASE = frozenset({"mission_phase", "severity_class", "beta", "operating_time"})


@dataclass
class Selection:
    lines: list[int] = field(default_factory=list)
    # The title of the section that starts at a line.
    sections: dict[int, str] = field(default_factory=dict)
    # Lines whose cells have slipped sideways, so that their numbers cannot be trusted.
    shifted: set[int] = field(default_factory=set)
    # For a row, the line below it that holds its revised ratings.
    revisions: dict[int, int] = field(default_factory=dict)
    # For a row, the lines below it that hold further actions.
    further: dict[int, list[int]] = field(default_factory=dict)
    # The sheet's line, from 0, at which a table with other columns starts.
    next_table: int | None = None


class _Selector:
    def __init__(self, body: Body, rated: list[bool], warnings: list[str]) -> None:
        self.body, self.rated, self.warnings = body, rated, warnings
        self.found = Selection()
        self.left_out: list[int] = []
        self.above = [set(map(clean_text, cells)) - {""} for cells in zip(*body.grid.rows[: body.start], strict=True)]
        self.ratings = [c for c in body.header.columns if c.role.partition(":")[0] in FACTORS]
        self.key = [
            body.cells[column.index] for column in body.columns("failure_mode", "cause") or body.columns(*EFFECT_LEVELS)
        ]
        self.wide = {span.top - body.start for span in body.grid.spans if span.right - span.left >= 2}
        lengths = body.grid.lengths
        self.length = lengths[body.header.bottom] if lengths else 0
        if lengths:
            # Some writers end every line but the header with a separator.
            self.length = max(
                self.length,
                *lengths[body.header.top : body.start],
                min(lengths[body.start :][:50], key=lambda n: n or 10**9),
            )
        self.in_legend = False
        self.title: tuple[int, str] | None = None

    def text(self, line: int, column: Column) -> str:
        return clean_text(self.body.cells[column.index][line])

    def run(self) -> Selection:
        body = self.body
        lengths = body.grid.lengths
        named = [any(texts) for texts in zip(*self.key, strict=True)]
        last_full = max((line for line in range(body.size) if named[line] and self.rated[line]), default=-1)
        odd = self._odd_lines()
        if all(named) and all(self.rated) and not odd and not body.covered and max(lengths or [0]) <= self.length:
            return Selection(list(range(body.size)))
        for line in range(body.size):
            too_long = lengths is not None and lengths[body.start + line] > self.length
            plain = named[line] and self.rated[line] and not too_long and line not in odd
            if plain and line not in body.covered and not self.in_legend:
                self._keep(line)
            else:
                self._consider(line, too_long, trailing=line > last_full)
            if self.found.next_table is not None:
                break
        if self.title:
            self.left_out.append(self.title[0])
        if self.left_out:
            message = _("Lines that are not rows of the FMEA were left out: %(lines)s.")
            self.warnings.append(
                message % {"lines": listed([str(body.start + line + 1) for line in sorted(self.left_out)], 30)}
            )
        return self.found

    def _odd_lines(self) -> set[int]:
        """Lines with a bare number, or a word such as "Total", where a failure or a cause should be."""
        odd: set[int] = set()
        for column in self.body.columns(*_FAILURE, "component"):
            cells = self.body.cells[column.index]
            marks = {
                text
                for text in set(cells)
                if 0 < len(text) < 20
                and (_is_total(text) or (column.role != "component" and parse_number(text) is not None))
            }
            if marks:
                odd.update(line for line, text in enumerate(cells) if text in marks)
        return odd

    def _keep(self, line: int) -> None:
        if self.title:
            self.found.sections[line] = self.title[1]
        self.title, self.in_legend = None, False
        self.found.lines.append(line)

    def _consider(self, line: int, too_long: bool, *, trailing: bool) -> None:
        """Deal with a line that is not plainly a row."""
        body = self.body
        own = body.own(line)
        if not own or (len(own) == 1 and own[0].counts) or all(means_nothing(self.text(line, c)) for c in own):
            return
        has_rating = any(
            number_in(body.cells[c.index][line]) is not None for c in own if c.role.partition(":")[0] in NUMBER_ROLES
        )
        roles = {column.role for column in own}
        if further := self._adds_an_action(line, own):
            has_rating = False
        words = [text for column in own if number_in(text := self.text(line, column)) is None]
        if not has_rating and self._is_a_heading(line, own, words):
            return
        self.in_legend &= not (self.rated[line] and len(roles & _FAILURE) >= 3)
        if self.in_legend or self._is_an_aside(line, own, words, has_rating=has_rating, trailing=trailing):
            self.left_out.append(line)
        elif further:
            self.found.further.setdefault(self.found.lines[-1], []).append(line)
            self._append(line, [column for column in own if column.role not in _OF_ACTIONS and not column.counts])
        elif len(own) == 1 and not has_rating and (line in self.wide or not roles & _FAILURE):
            self._lone_cell(line, own[0], self.text(line, own[0]))
        elif (
            has_rating
            and not roles & _FAILURE
            and self.found.lines
            and any(_means(word, {"revised"}) for word in words)
        ):
            self.found.revisions[self.found.lines[-1]] = line
        elif roles & (_FAILURE | _ITEM) or has_rating or (roles & _OF_A_PHASE and self.found.lines):
            if not self._heads_next(line, roles):
                self._keep(line)
                if too_long or self._slipped(line, own):
                    self.found.shifted.add(line)
                elif roles <= {*NUMBER_ROLES, "extra"}:
                    message = _("Line %(line)d has ratings but no words of its own. It was read as one more row.")
                    self.warnings.append(message % {"line": body.start + line + 1})
        elif not self._continues_above(line, own):
            self.left_out.append(line)

    def _after_a_gap(self, line: int) -> bool:
        return bool(self.found.lines) and not self.body.own(line - 1)

    def _is_a_heading(self, line: int, own: list[Column], words: list[str]) -> bool:
        """The header or its title block again, or the start of another table or of a legend."""
        repeated = sum(self.text(line, column) in self.above[column.index] for column in own)
        if repeated == len(own):
            self.in_legend = False
            return True
        row = self.body.grid.rows[self.body.start + line]
        is_header = starts_a_table(row)
        if is_header and len(kinds := kinds_named(row)) >= 3 and kinds & {"failure_mode", "cause"}:
            self.found.next_table = self.body.start + line
            return True
        names_a_legend = bool(words) and _means(words[0], {"legend", "rank"}, beside={*FACTORS, "rpn", "risk", "fmea"})
        self.in_legend |= (is_header or names_a_legend) and self._after_a_gap(line)
        if is_header or names_a_legend or (len(own) > 2 and 2 * repeated > len(own)):
            self.left_out.append(line)
            return True
        return False

    def _is_an_aside(self, line: int, own: list[Column], words: list[str], *, has_rating: bool, trailing: bool) -> bool:
        """Totals, weights, instructions, signatures, notes and page numbers."""
        if len(words) == 1 and (_is_total(words[0]) or (not self.found.lines and _means(words[0], {"weight"}))):
            return (
                has_rating or any(column.role not in _FAILURE for column in own) or trailing or self._after_a_gap(line)
            )
        if has_rating:
            unnamed = not any(column.role in _FAILURE for column in own) and line not in self.body.covered
            return trailing and unnamed and (not words or self._after_a_gap(line))
        if self._instructions(line, own):
            return True
        if any(map(_is_a_note, words)) and (len(words) <= 2 or _is_a_note(words[0])):
            return True
        footnote = bool(words) and (":" in words[0] or (len(own) == 1 and len(words[0]) > 60))
        return footnote and trailing and bool(self.ratings) and self._after_a_gap(line)

    def _instructions(self, line: int, own: list[Column]) -> bool:
        """Above the first row, a sentence in every rating column."""
        wordy = [column for column in own if len(self.text(line, column)) > 15]
        return not self.found.lines and len(self.ratings) >= 2 and set(self.ratings) <= set(wordy)

    def _next(self, line: int) -> int | None:
        return next((other for other in range(line + 1, min(line + 4, self.body.size)) if self.body.own(other)), None)

    def _lone_cell(self, line: int, column: Column, text: str) -> None:
        first = next(
            each for each in self.body.header.columns if each.index in self.body.cells and (each.text or each.texts)
        )
        if column.role in _ITEM and self._heads_next(line, {column.role}):
            return
        if column is first or column.role in _ITEM or line in self.wide:
            if self.title:
                self.left_out.append(self.title[0])
            self.title = line, text
        elif not self._continues_above(line, [column]):
            self.left_out.append(line)

    def _heads_next(self, line: int, roles: set[str]) -> bool:
        """In an outline, a component or a mode stands alone above its causes. Its cells are moved down to the first."""
        body, below = self.body, self._next(line)
        if below is None or roles & {"cause", "occurrence", "detection"}:
            return False
        theirs = {column.role for column in body.own(below)}
        wider = _ITEM if "failure_mode" in roles else frozenset({"parent"} - roles)
        if (
            roles & theirs - {"extra"}
            or theirs & wider
            or not theirs & (_FAILURE | _ITEM)
            or (roles & _FAILURE and "failure_mode" not in roles)
        ):
            return False
        for column in body.own(line):
            cells = body.cells[column.index]
            cells[below] = cells[below] or cells[line]
        return True

    def _continues_above(self, line: int, own: list[Column]) -> bool:
        """A second control of the row above, on a line of its own."""
        if (
            not self.found.lines
            or self.title
            or not self.body.own(line - 1)
            or any(c.role in NUMBER_ROLES or c.counts for c in own)
        ):
            return False
        if all(column.role == "extra" for column in own) and line not in self.body.covered and len(own) > 1:
            return False
        self._append(line, own)
        return True

    def _append(self, line: int, columns: list[Column]) -> None:
        for column in columns:
            cells = self.body.cells[column.index]
            cells[self.found.lines[-1]] = f"{cells[self.found.lines[-1]]}\n{cells[line]}".strip()

    def _adds_an_action(self, line: int, own: list[Column]) -> bool:
        roles = {column.role for column in own}
        follows = bool(self.found.lines) and not self.title and line not in self.wide and bool(self.body.own(line - 1))
        return follows and bool(roles.intersection(DESCRIPTIONS)) and roles <= {*_OF_ACTIONS, *ROW_TEXTS, "extra"}

    def _slipped(self, line: int, own: list[Column]) -> bool:
        """A number where words belong, beside a rating column that has lost its own."""
        body = self.body
        stray = [
            c
            for c in own
            if c.role in (*_FAILURE, "prevention_control", "detection_control")
            and parse_number(self.text(line, c)) is not None
        ]
        wordy = [
            c
            for c in own
            if c in self.ratings and number_in(self.text(line, c)) is None and len(self.text(line, c)) > 3
        ]
        neighbours = {column.index + step for column in self.ratings for step in (-1, 1)}
        if any(column.index in neighbours for column in stray) and (
            wordy or not self.rated[line] or self._rpn_missing(line)
        ):
            return True
        # Ratings moved right leave the last of them under the RPN.
        rpn = body.header.index_of("rpn")
        under_rpn = None if rpn is None else number_in(body.cells[rpn][line])
        before = [c for c in wordy if c.index - 1 in body.cells and c.index == min(each.index for each in self.ratings)]
        return bool(before) and under_rpn is not None and 1 <= under_rpn <= 10

    def _rpn_missing(self, line: int) -> bool:
        rpn = self.body.header.index_of("rpn")
        return rpn is not None and self.body.cells[rpn][line] == ""


def _means(text: str, concepts: Set[str], beside: Set[str] = frozenset()) -> bool:
    """Whether a text says one of these concepts, and nothing but them and those `beside`."""
    label = read_label(text)
    return len(text) < 60 and bool(label.concepts & concepts) and label.share(frozenset(concepts | beside)) == 1


def _is_a_note(text: str) -> bool:
    """As "Note: ...", "Approved by:" and "Page 1 of 2"."""
    label, colon, _rest = text.partition(":")
    return bool(colon or re.search(r"\d", label)) and _means(label, {"note", "remarks", "prepared", "date"})


def _is_total(text: str) -> bool:
    return bool(_SUMMARY_WORD.search(text)) and _means(text, _SUMMARY, beside={"rpn", "risk", "rank"})


def select_lines(body: Body, rated: list[bool], warnings: list[str]) -> Selection:
    """`rated` says of each line whether all its ratings are there, and on the scale."""
    return _Selector(body, rated, warnings).run()
