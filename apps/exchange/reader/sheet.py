"""What the reader found, in the shape of an analysis."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from apps.base.translation import gettext as _
from apps.criticality.assessment import Figures, Rate
from apps.ratings.aggregation import aggregate, value_that_counts

MOST_WARNINGS = 1000


class Score(NamedTuple):
    """One cell's worth of ratings: the sheet's own value, each expert's, or both."""

    value: float | None = None
    by_expert: tuple[tuple[str, float], ...] = ()

    @property
    def agreed(self) -> float | None:
        """The sheet's own value, where it stands beside the experts' and is not merely their mean."""
        if self.value is None or not self.by_expert:
            return None
        mean = sum(value for _expert, value in self.by_expert) / len(self.by_expert)
        return self.value if abs(self.value - mean) > 0.051 else None

    @property
    def counting(self) -> float | None:
        mean = aggregate([(value, 1) for _expert, value in self.by_expert], "mean")
        return value_that_counts(self.agreed, mean, self.value)


UNRATED = Score()


class Part(NamedTuple):
    """A component, by the names that lead to it from the top of the system, and a function of it."""

    path: tuple[str, ...] = ()
    function: str = ""


NO_PART = Part()
NO_FMECA = Figures()


@dataclass(slots=True, eq=False)
class Effect:
    text: str
    severity: Score
    level: str = ""
    part: Part = NO_PART


@dataclass(slots=True, eq=False)
class Row:
    cause: str
    effects: list[Effect]
    occurrence: Score
    detection: Score
    # In the order of roles.ROW_TEXTS, and of the sheet's extra columns.
    texts: tuple[str, ...]
    extra: tuple[str, ...]
    part: Part = NO_PART
    # In the file, from 1.
    line: int = 0


@dataclass(slots=True, eq=False)
class Mode:
    part: Part
    text: str
    effects: list[Effect] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    figures: Figures = NO_FMECA

    def parts(self) -> list[Part]:
        return [self.part, *(effect.part for effect in self.effects), *(row.part for row in self.rows)]


@dataclass
class Sheet:
    scale_max: int
    modes: list[Mode]
    # Each extra column's name, with its role or "".
    extra_columns: dict[str, str]
    # Fields of the analysis: its header, and settings that the form implies.
    header: dict[str, Any]
    warnings: list[str]
    # By the component's path.
    rates: dict[tuple[str, ...], Rate] = field(default_factory=dict)

    @property
    def row_count(self) -> int:
        return sum(len(mode.rows) for mode in self.modes)


def listed(names: list[str], most: int = 10) -> str:
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")


def capped(warnings: list[str]) -> list[str]:
    more = len(warnings) - MOST_WARNINGS
    return [*warnings[:MOST_WARNINGS], _("And %(count)d more warnings.") % {"count": more}] if more > 1 else warnings
