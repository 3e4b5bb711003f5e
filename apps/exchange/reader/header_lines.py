"""Which lines make up a header, and what heading they give each column."""

import re
from typing import Any

from apps.exchange.reader.grid import Grid, clean_text
from apps.exchange.reader.quantities import is_unit
from apps.exchange.reader.values import means_nothing, number_in
from apps.exchange.reader.vocabulary import DATA, match, read_label
from apps.ranking.methods.criticality import NUMERALS
from apps.scales.factors import FACTORS

WIDEST = 200
TALLEST = 12
_LETTERS = {letter for factor in FACTORS for letter in DATA["letters"][factor]}


def texts_of(row: list[Any]) -> list[str]:
    return [text for value in row[:WIDEST] if value != "" and (text := clean_text(value))]


def kinds_named(row: list[Any]) -> set[str]:
    """The kinds of column that a line's cells would name, if it were a header."""
    kinds: set[str] = set()
    for text in texts_of(row):
        label = read_label(text)
        if text.endswith(":") or (label.share() < 0.5 and len(label.words) > 1 and "?" not in text):
            continue
        found = match("columns", label)
        kinds |= label.concepts & {*FACTORS, "rpn", "probability"} or (
            set(found.roles[:1]) if found else set(label.letters[:1]) & _LETTERS
        )
    return kinds - {"extra"}


def _explains(text: str) -> bool:
    """A note, a question, a range or a unit under a heading."""
    return (
        means_nothing(text)
        or is_unit(text)
        or bool(re.fullmatch(r"[(\[].*[)\]]|.*\?|1\s*(-|–|to|a)\s*\d+", text, re.S))
    )


def _could_be_a_label(text: str) -> bool:
    return read_label(text).share() >= 0.6 or (len(text) <= 3 and text.isalpha()) or _explains(text)


def _numbers_the_columns(texts: list[str]) -> bool:
    """Printed forms put (1), (2), (3) under their headings."""
    numbers = [int(digits) for text in texts if (digits := text.strip("()")).isdecimal() and len(digits) < 4]
    return len(numbers) == len(texts) >= 4 and numbers == sorted(set(numbers))


def starts_a_table(row: list[Any]) -> bool:
    """Whether a line is a header of its own: of a legend, or of another FMEA."""
    if any(isinstance(value, float) for value in row):
        return False
    texts = texts_of(row)
    if (
        len(texts) < 2
        or any(len(text) > 60 or text.isdigit() for text in texts)
        or not all(map(_could_be_a_label, texts))
    ):
        return False
    concepts = frozenset().union(*(read_label(text).concepts for text in texts))
    return bool(concepts & {*FACTORS, "rank", "legend", "rpn"}) or {"failure", "mode"} <= concepts


def _tied(grid: Grid, upper: int) -> bool:
    """Whether merged cells join this line to the next."""
    return any(span.top <= upper < span.bottom for span in grid.spans)


def _names_over_numbers(grid: Grid, number: int) -> bool:
    """As experts' names stand under the factor that spans them."""
    below = grid.rows[number + 1 : number + 4]
    named = [index for index, value in enumerate(grid.rows[number]) if value != ""]
    return 4 * sum(any(number_in(line[index]) is not None for line in below) for index in named) >= 3 * len(named)


def _continues_below(grid: Grid, number: int) -> bool:
    row, above = grid.rows[number], grid.rows[number - 1]
    texts = texts_of(row)
    if _numbers_the_columns(texts) and len(texts) > grid.width / 2:
        return True
    if not texts or any(number_in(text) is not None for text in texts):
        return _tied(grid, number - 1) and not texts
    if _tied(grid, number - 1) or sum(map(_explains, texts)) >= max(2, 0.7 * len(texts)):
        return True
    if any(
        text in NUMERALS and "class" in read_label(clean_text(upper)).concepts
        for text, upper in zip(map(clean_text, row), above, strict=True)
    ):
        return False
    if len(texts) == 1:
        return len(texts[0]) == 1 and any(len(text) == 1 for text in texts_of(above))
    under_a_group = sum(value != "" and upper == "" for value, upper in zip(row, above, strict=True))
    if 2 * under_a_group >= len(texts) and all(len(text) < 30 for text in texts) and _names_over_numbers(grid, number):
        return True
    # A row of data may be all known or short words too, so a header that is whole by itself needs more to go on.
    labels = [read_label(text).concepts for text in texts_of(above)]
    whole = any({"failure", "mode"} <= each for each in labels) and {"current"} not in labels
    letters = any(
        len(text) == len(clean_text(upper)) == 1 for text, upper in zip(map(clean_text, row), above, strict=True)
    )
    goes_on = not whole or under_a_group or letters or len(kinds_named(row)) >= 3
    return bool(goes_on) and sum(map(_could_be_a_label, texts)) >= 0.7 * len(texts)


def _continues_above(grid: Grid, number: int, anchor: int) -> bool:
    row, below = grid.rows[number], grid.rows[number + 1]
    texts = texts_of(row)
    if _tied(grid, number):
        return not any(text.endswith(":") for text in texts)
    if not texts or any(re.search(r":\s*$|:\s", text) or number_in(text) is not None for text in texts):
        return False
    # Names over runs of rating columns, or the first halves of labels.
    over_ratings = all(kinds_named([below[i]]) & {*FACTORS, *_LETTERS} for i, value in enumerate(row) if value != "")
    if len(texts) > 1:
        return over_ratings or sum(map(_could_be_a_label, texts)) >= 0.7 * len(texts)
    concepts = read_label(texts[0]).concepts
    first = next(index for index, value in enumerate(grid.rows[anchor]) if value != "")
    is_a_title = row[first] != "" or len(texts[0]) >= 40 or "fmea" in concepts or {"mode", "effect"} <= concepts
    return not is_a_title and (over_ratings or _could_be_a_label(texts[0]))


def band(grid: Grid, anchor: int) -> tuple[int, int]:
    """The first and last line of the header that has this line."""
    top = bottom = anchor
    while bottom + 1 < len(grid.rows) and bottom - top < TALLEST and _continues_below(grid, bottom + 1):
        bottom += 1
    while top and bottom - top < TALLEST and _continues_above(grid, top - 1, anchor):
        top -= 1
    return top, bottom


def _unmerged_reach(lines: list[list[str]], offset: int, index: int) -> int:
    """A text file cannot merge cells: a group's name stands over its first column, and blanks follow it."""
    below = read_label(" ".join(line[index] for line in lines[offset + 1 :]))
    # "Effects" over "of failure" is one label, not a group.
    if len(lines[offset][index]) == 1 or not below.words or (below.concepts and below.concepts <= {"failure", "mode"}):
        return index
    cells = list(zip(*lines, strict=True))
    while index + 1 < len(cells) and any(cells[index + 1][offset + 1 :]) and not any(cells[index + 1][: offset + 1]):
        index += 1
    return index


def _joined(parts: list[str]) -> str:
    return "".join(parts) if all(len(part) == 1 for part in parts) else "\n".join(dict.fromkeys(parts))


def headings(grid: Grid, top: int, bottom: int) -> list[tuple[str, str]]:
    """For each column, its own heading and those that it shares with its neighbours."""
    width = min(grid.width, WIDEST)
    found: list[tuple[list[str], list[str]]] = [([], []) for _column in range(width)]
    lines = [[clean_text(value) for value in row[:width]] for row in grid.rows[top : bottom + 1]]
    reach = {(span.top - top, span.left): span.right for span in grid.spans if top <= span.top <= bottom}
    for offset, line in enumerate(lines):
        lower = [any(each[index] for each in lines[offset + 1 :]) for index in range(width)]
        for index, text in enumerate(line):
            if number_in(text.strip("()")) is not None or means_nothing(text):
                continue
            right = reach.get((offset, index), index) if reach else _unmerged_reach(lines, offset, index)
            if right == index or not any(lower[index : right + 1]):
                found[index][0].append(text)
            for column in range(index, min(right + 1, width)) if right > index else ():
                if lower[column]:
                    found[column][1].append(text)
    return [(_joined(own), _joined(shared)) for own, shared in found]
