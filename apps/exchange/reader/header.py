"""Finds a sheet's header by evidence: each likely place is tried, with the lines below it, and the best is kept."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from apps.exchange.reader.assignment import assign_roles
from apps.exchange.reader.columns import Column
from apps.exchange.reader.grid import Grid, Span, clean_text
from apps.exchange.reader.roles import EFFECT_LEVELS
from apps.exchange.reader.values import means_nothing, number_in
from apps.exchange.reader.vocabulary import DATA, match, read_label
from apps.scales.factors import FACTORS

SEARCHED_LINES = 500
SAMPLED_LINES = 300
WIDEST = 200
TALLEST = 12
_LETTERS = {letter for factor in FACTORS for letter in DATA["letters"][factor]}


@dataclass
class Header:
    top: int
    bottom: int
    columns: list[Column]
    warnings: list[str]
    # 0 if this is no FMEA, or an empty one.
    merit: float

    def index_of(self, role: str) -> int | None:
        return next((column.index for column in self.columns if column.role == role), None)


def _texts(row: list[Any]) -> list[str]:
    return [text for value in row[:WIDEST] if value != "" and (text := clean_text(value))]


def kinds_named(row: list[Any]) -> set[str]:
    """The kinds of column that a line's cells would name, if it were a header."""
    kinds: set[str] = set()
    for text in _texts(row):
        label = read_label(text)
        if text.endswith(":") or (label.share() < 0.5 and len(label.words) > 1 and "?" not in text):
            continue
        found = match("columns", label)
        kinds |= label.concepts & {*FACTORS, "rpn", "probability"} or (
            set(found.roles[:1]) if found else set(label.letters[:1]) & _LETTERS
        )
    return kinds - {"extra"}


def _could_be_a_label(text: str) -> bool:
    label = read_label(text)
    return (
        label.share() >= 0.6
        or means_nothing(text)
        or (len(text) <= 3 and text.isalpha())
        or bool(re.fullmatch(r"[(\[].*[)\]]|.*\?|1\s*(-|–|to|a)\s*\d+", text, re.S))
    )


def _numbers_the_columns(texts: list[str]) -> bool:
    """Printed forms put (1), (2), (3) under their headings."""
    numbers = [int(digits) for text in texts if (digits := text.strip("()")).isdecimal() and len(digits) < 4]
    return len(numbers) == len(texts) >= 4 and numbers == sorted(set(numbers))


class _Finder:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.spans = [span for span in grid.spans if span.top < SEARCHED_LINES + TALLEST]

    def _tied(self, upper: int) -> int:
        """How many merged cells join this line to the next."""
        return sum(span.top <= upper < span.bottom for span in self.spans)

    def _continues_below(self, number: int) -> bool:
        row = self.grid.rows[number]
        texts = _texts(row)
        if _numbers_the_columns(texts) and len(texts) > self.grid.width / 2:
            return True
        if any(number_in(text) is not None for text in texts):
            return False
        if self._tied(number - 1):
            return True
        if len(texts) == 1:
            return len(texts[0]) == 1
        above = self.grid.rows[number - 1]
        # Experts' names, under a factor that spans them.
        under_group = sum(value != "" and upper == "" for value, upper in zip(row, above, strict=True))
        if (
            texts
            and 2 * under_group >= len(texts)
            and all(len(text) < 30 for text in texts)
            and self._over_numbers(number)
        ):
            return True
        labels = sum(map(_could_be_a_label, texts))
        # A line of data may be all known words too, but it does not leave the first columns empty or ask questions.
        looks_like_data = (
            len(kinds_named(above)) >= 3
            and all(read_label(t).share() >= 0.6 for t in texts)
            and not under_group
            and len(kinds_named(row)) < 3
        )
        return bool(texts) and labels >= 0.7 * len(texts) and not (looks_like_data and self._complete(number - 1))

    def _complete(self, number: int) -> bool:
        """Whether a line names the failure mode or the cause in full, and so needs no second line."""
        labels = [read_label(text).concepts for text in _texts(self.grid.rows[number])]
        return any({"failure", "mode"} <= each for each in labels) and not any(each == {"current"} for each in labels)

    def _over_numbers(self, number: int) -> bool:
        row, below = self.grid.rows[number], self.grid.rows[number + 1 : number + 4]
        named = [index for index, value in enumerate(row) if value != ""]
        return 4 * sum(any(number_in(line[index]) is not None for line in below) for index in named) >= 3 * len(named)

    def _continues_above(self, number: int, anchor: int) -> bool:
        row = self.grid.rows[number]
        texts = _texts(row)
        if self._tied(number):
            return not any(text.endswith(":") for text in texts)
        if not texts or any(re.search(r":\s*$|:\s", text) or number_in(text) is not None for text in texts):
            return False
        below = self.grid.rows[number + 1]
        # Names over runs of rating columns, or the first halves of labels.
        over_ratings = all(
            kinds_named([below[i]]) & {*FACTORS, *_LETTERS} for i, value in enumerate(row) if value != ""
        )
        first = next(index for index, value in enumerate(self.grid.rows[anchor]) if value != "")
        if len(texts) == 1:
            return (
                row[first] == ""
                and (over_ratings or _could_be_a_label(texts[0]))
                and "fmea" not in read_label(texts[0]).concepts
                and len(texts[0]) < 40
                and not {"mode", "effect"} <= read_label(texts[0]).concepts
            )
        return over_ratings or sum(map(_could_be_a_label, texts)) >= 0.7 * len(texts)

    def band(self, anchor: int) -> tuple[int, int]:
        top = bottom = anchor
        while bottom + 1 < len(self.grid.rows) and bottom - top < TALLEST and self._continues_below(bottom + 1):
            bottom += 1
        while top and bottom - top < TALLEST and self._continues_above(top - 1, anchor):
            top -= 1
        return top, bottom

    def _headings(self, top: int, bottom: int) -> tuple[list[list[str]], list[list[str]]]:
        """For each column, the texts that are its own and those that it shares."""
        width = min(self.grid.width, WIDEST)
        own: list[list[str]] = [[] for _column in range(width)]
        shared: list[list[str]] = [[] for _column in range(width)]
        lines = [[clean_text(value) for value in row[:width]] for row in self.grid.rows[top : bottom + 1]]
        for offset, line in enumerate(lines):
            spans = {span.left: span for span in self.spans if span.top == top + offset and span.right > span.left}
            lower = [any(each[index] for each in lines[offset + 1 :]) for index in range(width)]
            for index, text in enumerate(line):
                if not text or number_in(text.strip("()")) is not None or means_nothing(text):
                    continue
                right = spans.get(index, Span(0, 0, 0, index)).right
                if not self.spans and len(text) > 1 and lower[index] and self._is_group(lines, offset, index):
                    # A text file cannot merge cells: a group's name stands over its first column.
                    while (
                        right + 1 < width
                        and lower[right + 1]
                        and not any(each[right + 1] for each in lines[: offset + 1])
                    ):
                        right += 1
                for column in range(index, min(right + 1, width)):
                    if right == index or (column == index and not any(lower[index : right + 1])):
                        own[column].append(text)
                    elif lower[column]:
                        shared[column].append(text)
        return own, shared

    @staticmethod
    def _is_group(lines: list[list[str]], offset: int, index: int) -> bool:
        """Not the first half of a label, such as "Potential" over "Effects" or "Failure" over "Mode"."""
        whole = read_label("\n".join(line[index] for line in lines[offset:]))
        below = read_label("\n".join(line[index] for line in lines[offset + 1 :]))
        return not (
            below.concepts <= {"failure", "mode"} < whole.concepts | {"mode", ""}
            and below.concepts
            and whole.concepts != below.concepts
        )

    def header(self, top: int, bottom: int, corrections: Mapping[str, str]) -> Header:
        rows = self.grid.rows
        labels = rows[top : bottom + 1]
        lines = (
            row for row in islice(rows, bottom + 1, None) if row not in labels and any(value != "" for value in row)
        )
        sample = list(islice(lines, SAMPLED_LINES))
        # Section titles, legends and other tables below would blur what each column holds.
        full = [row for row in sample if len(_texts(row)) > 1]
        sample = list(_until_another_table(full))
        columns = [
            Column(
                index, _joined(own), _joined(shared), [row[index] for row in sample], index in self.grid.hidden_columns
            )
            for index, (own, shared) in enumerate(zip(*self._headings(top, bottom), strict=True))
        ]
        warnings = assign_roles(columns, corrections)
        return Header(top, bottom, columns, warnings, _merit(columns))


def _until_another_table(rows: list[list[Any]]) -> list[list[Any]]:
    for number, row in enumerate(rows):
        if number and starts_a_table(row):
            return rows[:number]
    return rows


def starts_a_table(row: list[Any]) -> bool:
    """Whether a line is a header of its own: of a legend, or of another FMEA."""
    if any(isinstance(value, float) for value in row):
        return False
    texts = _texts(row)
    if (
        len(texts) < 2
        or any(len(text) > 60 or text.isdigit() for text in texts)
        or not all(map(_could_be_a_label, texts))
    ):
        return False
    concepts = frozenset().union(*(read_label(text).concepts for text in texts))
    return bool(concepts & {*FACTORS, "rank", "legend", "rpn"}) or {"failure", "mode"} <= concepts


def _joined(parts: list[str]) -> str:
    letters = len(parts) > 1 and all(len(part) == 1 for part in parts)
    return ("" if letters else "\n").join(dict.fromkeys(parts) if not letters else parts)


def _merit(columns: list[Column]) -> float:
    filled = {column.role.partition(":")[0] for column in columns if column.texts} - {"extra", "ignore"}
    key = [column for column in columns if column.role in ("failure_mode", "cause") and column.texts]
    rated = [column for column in columns if column.role in FACTORS and column.values and not column.counts]
    if len(rated) >= 2:
        key += [column for column in columns if column.role in EFFECT_LEVELS and column.texts]
    named = {column.role for column in columns} - {"extra", "ignore"}
    if not key or len(named) < 2:
        return 0
    weights = {"failure_mode": 3, "cause": 2, "severity": 2, "occurrence": 2, "detection": 2}
    lines = max(len(column.texts) for column in key)
    return sum(weights.get(role, 0.5) for role in filled) + 1.5 * math.log2(lines + 1)


def find_header(grid: Grid, line: int | None = None, corrections: Mapping[str, str] = {}) -> Header | None:
    """The best header, FMEA or not. `line` is one of its lines, from 0, if the user has said."""
    finder = _Finder(grid)
    if line is not None:
        return (
            finder.header(*finder.band(line), corrections)
            if line < len(grid.rows) and _texts(grid.rows[line])
            else None
        )
    anchors: list[tuple[int, int]] = []
    last = SEARCHED_LINES
    for number, row in enumerate(grid.rows[:SEARCHED_LINES]):
        if number > last:
            break
        kinds = kinds_named(row)
        if len(kinds) >= 2 or "rpn" in kinds or "failure_mode" in kinds:
            anchors.append((-len(kinds), number))
        if len(kinds) >= 4 and {"failure_mode", "cause"} & kinds:
            last = min(last, number + 30)
    bands = dict.fromkeys(finder.band(number) for _count, number in sorted(anchors)[:8])
    headers = [finder.header(*band, {}) for band in sorted(bands)]
    best = max(headers, key=lambda header: header.merit, default=None)
    if best is None:
        first = next((number for number, row in enumerate(grid.rows[:SEARCHED_LINES]) if len(_texts(row)) >= 2), None)
        return None if first is None else finder.header(first, first, corrections)
    # The first of repeated headers, whose sample may have been cut short.
    labels = grid.rows[best.top : best.bottom + 1]
    best = next(header for header in headers if grid.rows[header.top : header.bottom + 1] == labels)
    return finder.header(best.top, best.bottom, corrections) if corrections else best
