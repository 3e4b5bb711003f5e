"""Probabilities on a decision diagram, a level at a time.

A chance always goes with its complement, and nothing is found by subtraction: 1e-13 must keep its digits beside 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apps.reliability.solver.diagrams import Diagram

# The chance that something is true, and the chance that it is false.
Chance = NDArray[np.float64]


def of_nodes(diagram: Diagram, chances: Mapping[int, Chance]) -> NDArray[np.float64]:
    found = np.empty((len(diagram.level), 2))
    found[:2] = [(0, 1), (1, 0)]
    for level, nodes in diagram.layers:
        true, false = chances[diagram.variables[level]]
        found[nodes] = true * found.take(diagram.high[nodes], 0) + false * found.take(diagram.low[nodes], 0)
    return found


@dataclass(frozen=True)
class Influence:
    """What becomes of a whole, given a part."""

    if_true: Chance
    if_false: Chance
    # Their difference.
    birnbaum: float

    def through(self, inner: "Influence") -> "Influence":
        """Of something inside that part."""
        outcomes = np.array([self.if_true, self.if_false])
        return Influence(inner.if_true @ outcomes, inner.if_false @ outcomes, self.birnbaum * inner.birnbaum)


def influences(diagram: Diagram, chances: Mapping[int, Chance], values: NDArray[np.float64]) -> dict[int, Influence]:
    """Of every variable, in one pass from the root down. `values` are the nodes' own."""
    depth = len(diagram.variables)
    reached = np.zeros(len(values))
    reached[diagram.root] = 1
    # By level: what the paths that never ask about it contribute.
    passing, asking = np.zeros((depth + 1, 2)), np.zeros((2, depth, 2))
    passing[: diagram.level[diagram.root]] = values[diagram.root]
    birnbaum = np.zeros(depth)
    for level, nodes in reversed(diagram.layers):
        here, sides = reached[nodes], []
        for side, children in enumerate((diagram.high[nodes], diagram.low[nodes])):
            sides.append(below := values.take(children, 0))
            asking[side, level] = here @ below
            flow = here * chances[diagram.variables[level]][side]
            np.add.at(reached, children, flow)
            ends = diagram.level.take(children)
            arriving = np.array([np.bincount(ends, flow * column, depth + 1) for column in below.T]).T
            passing[level + 1 : depth] += arriving[: level + 1 : -1].cumsum(axis=0)[::-1]
        high, low = sides
        birnbaum[level] = here @ np.where(high[:, 0] < 0.5, high[:, 0] - low[:, 0], low[:, 1] - high[:, 1])
    return {
        variable: Influence(asking[0, level] + passing[level], asking[1, level] + passing[level], birnbaum[level])
        for level, variable in enumerate(diagram.variables)
    }
