"""Ratings and dates, as people type them."""

import datetime
import re
import unicodedata
from typing import Any

from apps.base.numbers import parse_number
from apps.base.translation import gettext as _
from apps.exchange.reader.grid import clean_text
from apps.exchange.reader.sheet import listed
from apps.exchange.reader.vocabulary import DATA, read_label

_NUMBER = r"(\d{1,3}(?:[.,]\d+)?)"
_WORDS = r"([^\W\d_][^\d]{0,60}?)"
_NUMBER_FIRST = re.compile(rf"{_NUMBER}\s*([-–—:=(\s])\s*{_WORDS}\)?")
_NUMBER_LAST = re.compile(rf"{_WORDS}\s*([-–—:=(\s])\s*{_NUMBER}\)?")
_MONTHS = {start: number for number, names in enumerate(DATA["months"]["names"], 1) for start in names.split()}
_DATE = re.compile(
    r"(?<![\d.])(?:(?P<y1>\d{4})\s*[-/.年]\s*(?P<m1>\d{1,2})\s*[-/.月]\s*(?P<d1>\d{1,2})日?"
    r"|(?P<a>\d{1,2})[-/.](?P<b>\d{1,2})[-/.](?P<y2>\d{4}|\d{2})"
    r"|(?P<d3>\d{1,2})(?:st|nd|rd|th|er|\.)?[-/\s]*(?:de\s+)?(?P<m3>[^\W\d_]{3,10})\.?[-/,\s]*(?:de\s+)?(?P<y3>\d{4}|\d{2})"
    r"|(?P<m4>[^\W\d_]{3,10})\.?\s+(?P<d4>\d{1,2})(?:st|nd|rd|th)?,?\s+(?P<y4>\d{4}))(?!\d)(?:[T\s]00:00(?::00)?)?"
)


def is_degree(text: str) -> bool:
    """Whether this is a word for a level, such as "Very high"."""
    label = read_label(text)
    return text.upper() in ("H", "M", "L", "VH", "VL") or (
        label.share(frozenset({"degree"})) == 1 and "degree" in label.concepts
    )


def means_nothing(text: str) -> bool:
    return not text.strip("-–—:") or text.lower() in DATA["marks"]["nothing"]


def number_in(value: Any) -> float | None:
    """The number in 7, "7,5", "S7", "7 - High" or "High (7)"; never one of two, as in "7-8"."""
    if isinstance(value, bool):
        return None
    if isinstance(value, int | float):
        return float(value)
    if not isinstance(value, str):
        return None
    text = unicodedata.normalize("NFKC", clean_text(value)).removeprefix("'").strip("*_")
    text = text[1:] if re.fullmatch(r"[SOD]\d{1,2}", text) else text
    if (number := parse_number(text)) is not None:
        return number
    if found := _NUMBER_FIRST.fullmatch(text):
        digits, mark, words = found.groups()
    elif found := _NUMBER_LAST.fullmatch(text):
        words, mark, digits = found.groups()
    else:
        return None
    # "2 operators" is no rating, and "2-Oct" is what Excel made of 2/10.
    if (mark.isspace() and not is_degree(words)) or (len(words) <= 4 and _month(words)):
        return None
    return parse_number(digits)


def _month(word: str) -> int | None:
    plain = unicodedata.normalize("NFKD", word.lower()).encode("ascii", "ignore").decode()
    return _MONTHS.get(plain[:4]) or _MONTHS.get(plain[:3])


class Dates:
    """Reads the dates of one sheet. Those that can only be read one way settle how the others are."""

    def __init__(self, texts: list[str]) -> None:
        pairs = [(int(f["a"]), int(f["b"])) for text in texts for f in _DATE.finditer(text) if f["a"]]
        self.month_first = any(b > 12 for _a, b in pairs) and not any(a > 12 for a, _b in pairs)
        self.unsure: list[str] = []

    def warnings(self) -> list[str]:
        order = _("month first, like the sheet's other dates") if self.month_first else _("day first")
        message = _("%(cells)s: the day and the month could be either way round. They were read %(order)s.")
        return (
            [message % {"cells": listed(list(dict.fromkeys(self.unsure)), 30), "order": order}] if self.unsure else []
        )

    def split(self, text: str, cell: str) -> tuple[str | None, str]:
        """The one date in a text, in ISO form, and the rest of the text."""
        if re.fullmatch(r"[3-6]\d{4}", text):
            # Excel's own count of days, in a cell that has lost its format.
            return (datetime.date(1899, 12, 30) + datetime.timedelta(int(text))).isoformat(), ""
        dates = list(_DATE.finditer(text))
        if len(dates) != 1:
            return None, text
        found = dates[0]
        year = int(found["y1"] or found["y2"] or found["y3"] or found["y4"])
        unsure = False
        if found["a"]:
            day, month = int(found["a"]), int(found["b"])
            unsure = day != month and max(day, month) <= 12
            if month > 12 or (unsure and self.month_first):
                day, month = month, day
        else:
            day = int(found["d1"] or found["d3"] or found["d4"])
            month = int(found["m1"]) if found["m1"] else _month(found["m3"] or found["m4"]) or 0
        try:
            date = datetime.date(year if year > 99 else year + (2000 if year < 70 else 1900), month, day)
        except ValueError:
            return None, text
        if unsure:
            self.unsure.append(cell)
        rest = f"{text[: found.start()]} {text[found.end() :]}"
        return date.isoformat(), re.sub(r"^[\s,;/&–-]+|[\s,;/&–-]+$", "", rest.replace("( )", ""))
