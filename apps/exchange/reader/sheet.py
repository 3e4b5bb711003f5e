"""What the reader found, in the shape of an analysis."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Score(NamedTuple):
    """One cell's worth of ratings: the sheet's own value, or each expert's."""

    value: float | None = None
    by_expert: tuple[tuple[str, float], ...] = ()


@dataclass(slots=True, eq=False)
class Effect:
    text: str
    severity: Score


@dataclass(slots=True, eq=False)
class Row:
    cause: str
    effects: list[Effect]
    occurrence: Score
    detection: Score
    texts: dict[str, str]
    extra: dict[str, str]


@dataclass(slots=True, eq=False)
class Mode:
    component: str
    function: str
    text: str
    effects: list[Effect] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


@dataclass
class Sheet:
    name: str
    scale_max: int
    modes: list[Mode]
    extra_columns: list[str]
    rated: bool
    warnings: list[str]
