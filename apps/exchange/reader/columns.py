"""A column as evidence: what its heading says, and what lies below it."""

import datetime
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

from apps.base.translation import gettext as _
from apps.exchange.reader.files.survey import UNCALCULATED
from apps.exchange.reader.grid import clean_text, column_name
from apps.exchange.reader.values import is_degree, means_nothing, number_in
from apps.exchange.reader.vocabulary import Label, read_label


@dataclass(eq=False)
class Column:
    index: int
    text: str
    # The headings that it shares with its neighbours.
    group_text: str
    sample: list[Any]
    hidden: bool
    role: str = ""
    doubts: list[str] = field(default_factory=list)

    def doubt(self, sentence: str) -> None:
        names = {"column": self.letter, "label": self.heading[:60], "sentence": sentence}
        self.doubts.append(_("Column %(column)s, “%(label)s”: %(sentence)s") % names)

    @property
    def letter(self) -> str:
        return column_name(self.index)

    @property
    def heading(self) -> str:
        return (
            " ".join(self.text.split())
            if len(self.text) > 2 * self.text.count("\n") + 2
            else self.text.replace("\n", "")
        )

    @cached_property
    def label(self) -> Label:
        return read_label(self.text)

    @cached_property
    def group(self) -> Label:
        return read_label(self.group_text)

    @cached_property
    def texts(self) -> list[str]:
        return [text for value in self.sample if not means_nothing(text := clean_text(value)) and text != UNCALCULATED]

    @cached_property
    def numbers(self) -> list[float | None]:
        """One for each line of the sample."""
        return [None if value == "" else number_in(value) for value in self.sample]

    @cached_property
    def values(self) -> list[float]:
        return [number for number in self.numbers if number is not None]

    @cached_property
    def numeric(self) -> bool:
        dates = sum(isinstance(value, datetime.date) for value in self.sample)
        lists = sum(all(line.strip().isdigit() for line in text.splitlines()) for text in self.texts if "\n" in text)
        return bool(self.values or lists) and 2 * (len(self.values) + dates + lists) >= len(self.texts)

    @cached_property
    def fits_a_scale(self) -> bool:
        return self.numeric and 2 * sum(1 <= value <= 10 for value in self.values) >= len(self.values)

    @cached_property
    def counts(self) -> bool:
        """Whether it runs 1, 2, 3 or 10, 9, 8, as line numbers and legends do."""
        return len(self.values) >= 4 and {b - a for a, b in pairwise(self.values)} in ({1}, {-1})

    @cached_property
    def degrees(self) -> bool:
        """Whether it holds words for levels, such as "High". "None" alone is also a control."""
        words = [text for text in self.texts[:30] if text.lower() != "none"]
        return (
            bool(words) and all(len(text) < 30 for text in words) and 5 * sum(map(is_degree, words)) >= 4 * len(words)
        )
