"""The form's header, from the labelled cells above the table."""

import re
from collections.abc import Iterator
from typing import Any

from apps.exchange.reader.grid import Grid, cell_name, clean_text
from apps.exchange.reader.values import Dates
from apps.exchange.reader.vocabulary import match, read_label

_SHORT_FIELDS = ("number", "product", "department", "responsible")
_MOST_LINES = 40


def _is_label(text: str) -> bool:
    label = read_label(text)
    return text.endswith((":", "：")) or (len(text) < 40 and label.share() == 1 and match("title", label) is not None)


def labelled_cells(grid: Grid, end: int) -> Iterator[tuple[str, str, str]]:
    """Each label with its value and that value's cell: after a colon, to the right, or below."""
    lines = [[clean_text(value) for value in row[:100]] for row in grid.rows[: min(end, _MOST_LINES)]]
    used = set()
    for number, line in enumerate(lines):
        cells = [(index, text) for index, text in enumerate(line) if text]
        for place, (index, text) in enumerate(cells):
            if (number, index) in used:
                continue
            if inline := re.fullmatch(r"([^:：\n]{2,40})[:：]\s*(\S.*)", text, re.S):
                if not inline[1].strip().isdigit():
                    yield inline[1], inline[2], cell_name(number, index)
            elif _is_label(text):
                right = [(number, at) for at, _text in cells[place + 1 : place + 2]]
                below = [(number + 1, index)] if number + 1 < len(lines) else []
                for row, column in (*right, *below):
                    value = lines[row][column]
                    # After a colon, even a word such as "Pump" or "Process" is the value.
                    a_label = (
                        re.search(r"[:：](\s|$)", value)
                        if text.endswith(":") and row == number
                        else _is_label(value) or ": " in value
                    )
                    if value and not a_label:
                        used.add((row, column))
                        yield text.rstrip(":： "), value, cell_name(row, column)
                        break


def _titles(grid: Grid, end: int) -> list[str]:
    lines = ([text for value in row if (text := clean_text(value))] for row in grid.rows[: min(end, 5)])
    return [texts[0] for texts in lines if len(texts) == 1]


def read_title_block(grid: Grid, end: int, pairs: list[tuple[str, str, str]], dates: Dates) -> dict[str, Any]:
    """What has no field of its own goes into the scope, so that it is not lost."""
    header: dict[str, Any] = {}
    others = []
    for label, value, cell in pairs:
        found = match("title", read_label(label))
        field = found.roles[0] if found else ""
        if field in ("started_on", "due_on"):
            date, rest = dates.split(value, cell)
            field, value = (field, date) if date and not rest else ("", value)
        if field and field not in header and not (field in _SHORT_FIELDS and len(value) > 200):
            header[field] = value
        else:
            others.append(f"{label}: {value}")
    if "due_on" in header and header["due_on"] < header.get("started_on", ""):
        others.append(
            next(
                f"{label}: {value}"
                for label, value, _cell in pairs
                if "date" in read_label(label).concepts or "due" in read_label(label).concepts
            )
        )
        del header["started_on"]
    if others:
        header["scope"] = "\n".join(filter(None, [header.get("scope"), *others]))[:30_000]
    words = [word for text in (grid.name, *_titles(grid, end)) for word in read_label(text).words]
    if "pfmea" in words or ({"process"} & read_label(" ".join(words)).concepts and "fmea" in words):
        header["kind"] = "process"
    return header
