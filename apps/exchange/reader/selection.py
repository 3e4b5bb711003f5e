"""Tells the rows of the FMEA from what else stands below its header: sections, repeats, totals, legends."""

import re
from dataclasses import dataclass, field

from apps.base.numbers import parse_number
from apps.base.translation import gettext as _
from apps.exchange.reader.body import NUMBER_ROLES, Body
from apps.exchange.reader.columns import Column
from apps.exchange.reader.grid import clean_text
from apps.exchange.reader.header import kinds_named, starts_a_table
from apps.exchange.reader.roles import EFFECT_LEVELS
from apps.exchange.reader.sheet import listed
from apps.exchange.reader.values import number_in
from apps.exchange.reader.vocabulary import DATA, read_label
from apps.scales.factors import FACTORS

_FAILURE = frozenset({"failure_mode", "cause", *EFFECT_LEVELS})
_TOTAL_WORD = re.compile("|".join(f"{DATA['words']['total']} {DATA['words']['mean']} média".split()), re.I)
_ITEM = frozenset({"parent", "component", "function"})


@dataclass
class Selection:
    lines: list[int] = field(default_factory=list)
    # The title of the section that starts at a line.
    sections: dict[int, str] = field(default_factory=dict)
    # Lines whose cells have slipped sideways, so that their numbers cannot be trusted.
    shifted: set[int] = field(default_factory=set)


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
            if plain and (line not in body.covered or body.own(line)):
                self._keep(line)
            elif not self._consider(line, too_long, trailing=line > last_full):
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
                if 0 < len(text) < 12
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

    def _consider(self, line: int, too_long: bool, *, trailing: bool) -> bool:
        """Deal with a line that is not plainly a row. False if the table has ended."""
        body = self.body
        own = body.own(line)
        texts = [self.text(line, column) for column in own]
        if not own or (len(own) == 1 and own[0].counts):
            return True
        numbers = [column for column in own if column.role.partition(":")[0] in NUMBER_ROLES]
        has_rating = any(number_in(body.cells[column.index][line]) is not None for column in numbers)
        if not has_rating and 2 * sum(t in self.above[c.index] for c, t in zip(own, texts, strict=True)) > len(own):
            return True
        row = body.grid.rows[body.start + line]
        if starts_a_table(row):
            if len(kinds := kinds_named(row)) >= 3 and kinds & {"failure_mode", "cause"}:
                message = _(
                    "Another table starts at line %(line)d, and was not read. Import again with that as the "
                    "header line."
                )
                self.warnings.append(message % {"line": body.start + line + 1})
                return False
            self.in_legend = True
        roles = {column.role for column in own}
        words = [text for text in texts if number_in(text) is None]
        if trailing and words and _starts_a_legend(words[0]) and not has_rating:
            self.in_legend = True
        if self.in_legend or (words and _is_total(words[0]) and len(words) == 1) or self._instructions(line, numbers):
            self.left_out.append(line)
        elif (
            len(own) == 1
            and not has_rating
            and (line in self.wide or not roles & _FAILURE or self._footnote(line, trailing, texts[0]))
        ):
            self._lone_cell(line, own[0], texts[0])
        elif roles & _FAILURE or has_rating:
            if not words and trailing and line not in body.covered:
                self.left_out.append(line)
            elif not self._heads_next(line, roles):
                self._keep(line)
                if too_long or self._slipped(line, own):
                    self.found.shifted.add(line)
        elif roles & _ITEM:
            if not self._heads_next(line, roles):
                self._keep(line)
        elif not self._continues_above(line, own):
            self.left_out.append(line)
        return True

    def _instructions(self, line: int, numbers: list[Column]) -> bool:
        """Above the first row, a sentence in every rating column."""
        wordy = [column for column in numbers if len(self.text(line, column)) > 15]
        return not self.found.lines and len(self.ratings) >= 2 and set(self.ratings) <= set(wordy)

    def _footnote(self, line: int, trailing: bool, text: str) -> bool:
        after_a_gap = line > 0 and not self.body.own(line - 1)
        return (
            trailing
            and bool(self.ratings)
            and after_a_gap
            and bool(self.found.lines)
            and (":" in text or len(text) > 60)
        )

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
        """A second control or action of the row above, on a line of its own."""
        if (
            not self.found.lines
            or self.title
            or not self.body.own(line - 1)
            or any(c.role in NUMBER_ROLES or c.counts for c in own)
        ):
            return False
        if all(column.role == "extra" for column in own) and line not in self.body.covered and len(own) > 1:
            return False
        for column in own:
            cells = self.body.cells[column.index]
            cells[self.found.lines[-1]] = f"{cells[self.found.lines[-1]]}\n{cells[line]}".strip()
        return True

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


def _is_total(text: str) -> bool:
    if not _TOTAL_WORD.search(text):
        return False
    label = read_label(text)
    return bool(label.concepts & {"total", "mean"}) and label.share(frozenset({"total", "mean", "rpn", "risk"})) == 1


def _starts_a_legend(text: str) -> bool:
    label = read_label(text)
    return (
        len(text) < 60
        and ("legend" in label.concepts or ("rank" in label.concepts and not label.concepts.isdisjoint(FACTORS)))
        and label.share() > 0.6
    )


def select_lines(body: Body, rated: list[bool], warnings: list[str]) -> Selection:
    """`rated` says of each line whether all its ratings are there, and on the scale."""
    return _Selector(body, rated, warnings).run()
