"""Which rows need action, and on which the raters' disagreement matters. NumPy only."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from apps.base.numbers import SCORE_TOLERANCE, TOLERANCE, show_number
from apps.base.translation import gettext as _

# One line per row, as S, O and D; NaN where there is no value.
Values = NDArray[np.float64]

# AIAG-VDA (2019). A line is a severity band; its words are the occurrence bands; their letters the detection bands.
_SEVERITY_BANDS, _OCCURRENCE_BANDS, _DETECTION_BANDS = (1, 2, 4, 7, 9), (1, 2, 4, 6, 8), (1, 2, 5, 7)
_ACTION_PRIORITY = (
    "LLLL LLLL LLLL LLLL LLLL",
    "LLLL LLLL LLLL LLLL LLMM",
    "LLLL LLLL LLLM LMMM MMHH",
    "LLLL LLMM MMMH MHHH HHHH",
    "LLLL LLMH MHHH HHHH HHHH",
)
_BY_BAND = np.array([[["LMH".index(each) for each in word] for word in line.split()] for line in _ACTION_PRIORITY])
_BANDS = [
    np.searchsorted(starts, np.arange(11).clip(1), side="right") - 1
    for starts in (_SEVERITY_BANDS, _OCCURRENCE_BANDS, _DETECTION_BANDS)
]
# By the levels themselves.
_TABLE = _BY_BAND[np.ix_(*_BANDS)].astype(np.int8)


class Need(IntEnum):
    NONE = 0
    DECISION = 1
    ACTION = 2


NEED_NAMES = (None, "decision", "action")


def nearest_levels(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Halves go up."""
    return np.floor(values * (1 + TOLERANCE) + 0.5)


def action_priority(values: Values) -> NDArray[np.int8]:
    """0, 1 and 2 for L, M and H. A row that lacks a factor gets 0."""
    unrated = np.isnan(values)
    # Severity 1 is L whatever the rest.
    rated = np.where(unrated.any(axis=1, keepdims=True), 1.0, values) if unrated.any() else values
    return _TABLE.ravel().take((nearest_levels(rated) @ np.array([121.0, 11.0, 1.0])).astype(np.intp))


@dataclass(frozen=True)
class ActionRule:
    rpn_above: float
    severity_from: float
    by_action_priority: bool = False

    @classmethod
    def usual(cls, scale_max: int) -> "ActionRule":
        return cls(rpn_above=scale_max**3 / 20, severity_from=9 if scale_max == 10 else scale_max)

    def is_severe(self, severities: NDArray[np.float64]) -> NDArray[np.bool_]:
        return severities >= self.severity_from * (1 - TOLERANCE)

    def need(self, values: Values) -> NDArray[np.int8]:
        if self.by_action_priority:
            return action_priority(values)
        above = values[:, 0] * values[:, 1] * values[:, 2] > self.rpn_above * (1 + SCORE_TOLERANCE)
        return np.where(above | self.is_severe(values[:, 0]), Need.ACTION, Need.NONE).astype(np.int8)

    def disputed(self, lowest: Values, highest: Values) -> NDArray[np.bool_]:
        """Whether the raters' lowest and highest values fall on opposite sides of the rule."""
        return (self.need(lowest) != self.need(highest)) | (
            self.is_severe(lowest[:, 0]) != self.is_severe(highest[:, 0])
        )

    def straddled(self, low: float | None, high: float | None) -> bool:
        """Whether severities from `low` to `high` lie on both sides of the threshold."""
        return low is not None and high is not None and low < self.severity_from * (1 - TOLERANCE) <= high

    def describe(self) -> str:
        if self.by_action_priority:
            return _("Action Priority H needs action, and M a decision.")
        limits = {"rpn": show_number(self.rpn_above), "severity": show_number(self.severity_from)}
        return _("A row needs action when its RPN is above %(rpn)s or its severity is %(severity)s or more.") % limits
