from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apps.base.numbers import TOLERANCE, show_number, without_noise
from apps.base.translation import gettext_noop

Numbers = NDArray[np.float64]
# A ranking, in rank order. `table.layout` gives its fields.
Table = NDArray[np.void]
# The columns that a method can score. The last five are a failure mode's, in its worst mission phase.
INPUTS = ("severity", "occurrence", "detection", "severity_class", "beta", "alpha", "failure_rate", "operating_time")


@dataclass(frozen=True)
class Parameters:
    method: str = "rpn"
    # S, O and D, summing to 1.
    weights: tuple[float, ...] = (1 / 3, 1 / 3, 1 / 3)
    xi: float = 0.5
    viewpoint: str = "all-max"
    aggregate: str = "mean"
    scale_max: int = 10
    # Which values are ranked: "initial", or those "predicted" or "verified" after the actions.
    stage: str = "initial"
    # The pairwise comparisons that the weights came from, if any. They change no score.
    pairs: tuple[float, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True)
class Scored:
    score: Numbers
    # What rows are ranked by, the highest first. Each further one breaks the ties that are left.
    risk: tuple[Numbers, ...]
    details: Mapping[str, Numbers] = field(default_factory=dict)
    # Within which the first of `risk` ties.
    tolerance: float = TOLERANCE


@dataclass(frozen=True)
class Detail:
    """A further field of each result. In JSON, "p_max.s" is "s" inside "p_max"."""

    name: str
    label: str
    spell: Callable[[float], Any] = without_noise
    # Also a column of pages and reports.
    shown: bool = True


@dataclass(frozen=True)
class Step:
    """One line of the working behind a score."""

    label: str
    working: str


def _plain_score(result: Mapping[str, Any], parameters: Parameters) -> str:
    return show_number(result["score"])


@dataclass(frozen=True)
class Method:
    """`score` and `explain` get only the rows that have all of its `inputs`. The texts are translated when shown."""

    name: str
    label: str
    short: str
    summary: str
    score: Callable[[Numbers, Parameters], Scored]
    explain: Callable[[Table, int, Parameters], list[Step]]
    inputs: slice = field(default_factory=lambda: slice(0, 3))
    needs: str = gettext_noop("S, O or D")
    # The heading of its score, unless the RPN or a detail says it already.
    score_label: str = ""
    show_score: Callable[[Mapping[str, Any], Parameters], str] = _plain_score
    options: Callable[[Parameters], tuple[str, ...]] = lambda parameters: ()
    details: Callable[[Parameters], tuple[Detail, ...]] = lambda parameters: ()
    # The one top level of the scales on which it is defined.
    only_scale: int | None = None
    # No score depends on how often a row repeats, so each distinct row may be scored once.
    ignores_repeats: bool = False

    @property
    def rated(self) -> bool:
        return self.inputs.stop <= 3
