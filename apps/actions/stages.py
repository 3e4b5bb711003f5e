"""Predicted and verified ratings, laid over the initial ones."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.actions.models import Stage
from apps.base.numbers import TOLERANCE
from apps.ratings.aggregation import UNRATED, Bounds, highest_of
from apps.ratings.bounds import CellBounds, Place, Skeleton
from apps.ratings.selectors.scores import Scores, places_of


class Rerated(NamedTuple):
    stage: str
    factor: str
    row: int
    link: int | None
    value: float
    initial: float | None
    version: int
    action: int
    number: int
    # The day on which a verified one began to hold, as an ordinal; 0 if that is not known.
    day: int
    # Its action is not finished yet.
    pending: bool

    @property
    def place(self) -> Place:
        return self.factor, self.link or self.row


class Overlay:
    """Of the re-ratings that count, given from the earliest to the latest."""

    def __init__(self, reratings: Iterable[Rerated]) -> None:
        # By link for a severity, so that it holds for every row that shares the link.
        self.verified: dict[Place, list[Rerated]] = {}
        self.predicted: dict[int, list[Rerated]] = {}
        for each in reratings:
            if each.stage == Stage.VERIFIED:
                self.verified.setdefault(each.place, []).append(each)
            else:
                self.predicted.setdefault(each.row, []).append(each)

    def _verified(self, places: list[Place], until: int | None = None) -> list[Rerated]:
        found = [each for place in places for each in self.verified.get(place, ())]
        return found if until is None else [each for each in found if each.day <= until]

    def _predictions(self, row: Skeleton) -> list[Rerated]:
        return [each for each in self.predicted.get(row[0], ()) if each.link is None or each.link in row[1]]

    def has(self, row: Skeleton, stage: str) -> bool:
        if stage == Stage.VERIFIED:
            return bool(self.verified and self._verified(places_of(row)))
        return stage == Stage.INITIAL or bool(self._predictions(row))

    def _latest(self, row: Skeleton, places: list[Place], stage: str, until: int | None) -> dict[Place, Rerated]:
        """A predicted risk is what the team expected when it last predicted, so verifying it does not change it."""
        verified = [] if stage == Stage.INITIAL else self._verified(places, until)
        predictions = self._predictions(row) if stage == Stage.PREDICTED else []
        if not predictions:
            return {each.place: each for each in verified}
        known = {each.place: each for each in verified if each.version <= predictions[-1].version}
        for each in sorted(predictions, key=lambda each: each.pending):
            if each.pending or known.get(each.place, each).version <= each.version:
                known[each.place] = each
        return known

    def in_force(self, row: Skeleton, stage: str = Stage.VERIFIED) -> dict[Place, Rerated]:
        """The re-ratings that count for the row."""
        return self._latest(row, places_of(row), stage, None)

    def days(self, row: Skeleton) -> list[int]:
        return sorted({each.day for place in places_of(row) for each in self.verified.get(place, ())})

    def bounds(
        self, row: Skeleton, initial: Mapping[Place, Bounds], stage: str, until: int | None = None
    ) -> list[Bounds]:
        """`until` is a day."""
        places = places_of(row)
        own = {place: (e.value, e.value, e.value) for place, e in self._latest(row, places, stage, until).items()}
        *effects, occurrence, detection = [own.get(place) or initial.get(place, UNRATED) for place in places]
        return [highest_of(effects), occurrence, detection]

    def values(
        self, row: Skeleton, initial: Mapping[Place, Bounds], stage: str, until: int | None = None
    ) -> list[float]:
        return [value for value, _low, _high in self.bounds(row, initial, stage, until)]

    def scores(self, rows: list[Skeleton], initial: CellBounds, stage: str) -> Scores:
        found = initial.of_rows(rows)
        for index, row in enumerate(rows if stage != Stage.INITIAL else ()):
            if self.has(row, stage) or self.has(row, Stage.VERIFIED):
                found[:, index] = np.transpose(self.bounds(row, initial, stage))
        return Scores([row for row, _links in rows], *found)


def has_risen(accepted: list[float | None], now: NDArray[np.float64] | list[float]) -> bool:
    """A factor that was unrated when a risk was accepted has risen once it is rated."""
    return any(value > (then or 0) * (1 + TOLERANCE) for then, value in zip(accepted, now, strict=True))
