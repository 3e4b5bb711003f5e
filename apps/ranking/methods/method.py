from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apps.analyses.action_rule import Values


@dataclass(frozen=True)
class Parameters:
    method: str = "rpn"
    # S, O and D, summing to 1.
    weights: tuple[float, ...] = (1 / 3, 1 / 3, 1 / 3)
    xi: float = 0.5
    aggregate: str = "mean"
    scale_max: int = 10
    # Which values are ranked: "initial", or those "predicted" or "verified" after the actions.
    stage: str = "initial"


@dataclass(frozen=True)
class Step:
    """One line of the working behind a score."""

    label: str
    working: str


@dataclass(frozen=True)
class Method:
    """`score` and `explain` get only the rows that have all three factors. The texts are translated when shown."""

    name: str
    label: str
    summary: str
    score: Callable[[Values, Parameters], NDArray[np.float64]]
    explain: Callable[[Values, int, Parameters], list[Step]]
    options: tuple[str, ...] = ()
    lowest_first: bool = False
    places: int = 2
