"""A sheet's cells, whatever kind of file they came from."""

import datetime
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _

MOST_ROWS = 100_000
# A sheet is held as a full rectangle, so one stray cell far away would take gigabytes.
MOST_CELLS = 10_000_000


class Span(NamedTuple):
    """Merged cells, by their first and last row and column."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """All rows have the same length. A blank cell is ""."""

    name: str
    rows: list[list[Any]]
    hidden: bool = False
    spans: list[Span] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    # For a text file: how many fields each line had.
    lengths: list[int] | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0


def column_name(column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return letters


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet shows it: (0, 27) is AB1."""
    return f"{column_name(column)}{row + 1}"


def check_extent(name: str, last_row: int, last_column: int) -> None:
    if (last_row + 1) * (last_column + 1) > MOST_CELLS:
        message = _(
            "The sheet “%(name)s” reaches as far as %(cell)s, which is over 10 million cells. Clear what lies "
            "outside the table."
        )
        raise RefusedError("file", message % {"name": name, "cell": cell_name(last_row, last_column)})


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value)


# Not the joiners, which emoji and some scripts need.
_UNSEEN = re.compile("[\0\u200b\u2060\ufeff]|\r\n?")


def clean_text(value: Any) -> str:
    return _UNSEEN.sub(lambda found: "\n" if found[0][0] == "\r" else "", as_text(value)).strip()


def clean_column(values: Any) -> list[str]:
    """`clean_text` of each, quickly when there is nothing to clean."""
    try:
        whole = "".join(values)
    except TypeError:
        return list(map(clean_text, values))
    dirty = any(mark in whole for mark in "\0\u200b\u2060\ufeff\r")
    return list(map(clean_text if dirty else str.strip, values))
