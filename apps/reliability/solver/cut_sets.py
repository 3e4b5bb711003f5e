"""Minimal cut sets, kept as a zero-suppressed diagram for each module: a tree may have billions.

They are the minimal sets of failures that cause the top event while all else works.
"""

import heapq
import sys
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from apps.reliability.solver.diagrams import FIRST_BUDGET, GROWTH, Diagram, exported

# Counting by order holds a number for each node and order.
MOST_COUNTS = 30_000_000


def _edges(diagram: Diagram, nodes: slice) -> Any:
    return zip(diagram.high[nodes].tolist(), diagram.low[nodes].tolist(), strict=True)


def _of_any(diagram: Diagram) -> Diagram:
    """Rauzy's (1993) removal of the sets that contain another. oxidd has no such operation."""
    depth = len(diagram.variables)
    levels, highs, lows = [depth, depth], [0, 1], [0, 1]
    nodes: dict[tuple[int, int, int], int] = {}
    known: dict[int, int] = {}

    def node(level: int, high: int, low: int) -> int:
        if not high:
            return low
        if (found := nodes.setdefault((level, high, low), len(levels))) == len(levels):
            levels.append(level)
            highs.append(high)
            lows.append(low)
        return found

    def without(sets: int, smaller: int) -> int:
        level = levels[sets]
        while levels[smaller] < level:
            smaller = lows[smaller]
        if not (sets and smaller):
            return sets
        if smaller in (1, sets):
            return 0
        if (found := known.get(key := sets << 32 | smaller)) is None:
            if level < levels[smaller]:
                found = node(level, without(highs[sets], smaller), without(lows[sets], smaller))
            else:
                high = without(without(highs[sets], highs[smaller]), lows[smaller])
                found = node(level, high, without(lows[sets], lows[smaller]))
            known[key] = found
        return found

    sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * depth + 1000))
    built = [0, 1]
    for level, layer in diagram.layers:
        built += [node(level, without(built[high], built[low]), built[low]) for high, low in _edges(diagram, layer)]
    return Diagram.of(diagram.variables, np.array([levels, highs, lows], np.int32), built[diagram.root]).pruned()


def _of_coherent(diagram: Diagram, budget: int) -> Diagram:
    """Here a set that is not minimal with a failure is one of those without it, so a plain difference removes it."""
    manager = ZBDDManager(budget, budget // 4, 1)
    manager.add_vars(len(diagram.variables))
    built = [manager.empty(), manager.base()]
    for level, nodes in diagram.layers:
        join = manager.singleton(level).make_node
        built += [join(built[high] - built[low], built[low]) for high, low in _edges(diagram, nodes)]
    return exported(manager, built[diagram.root], diagram.variables)


def minimal_sets(diagram: Diagram, most_nodes: int, *, coherent: bool) -> Diagram:
    if not coherent:
        return _of_any(diagram)
    if (diagram.low[2:] == 0).all() or (diagram.high[2:] == 1).all():
        # A plain AND or OR reads the same as a family of sets.
        return diagram
    budget = min(max(FIRST_BUDGET, GROWTH * len(diagram.level)), most_nodes)
    while True:
        try:
            return _of_coherent(diagram, budget)
        except DDMemoryError:
            if budget >= most_nodes:
                raise MemoryError from None
            budget = min(budget * GROWTH, most_nodes)


def _fold(sets: Diagram, ends: NDArray[Any], step: Callable[[int, Any, Any], Any]) -> NDArray[Any]:
    """From the values of the empty family and of the empty set, by each node's variable and its children's values."""
    found = np.empty((len(sets.level), *ends.shape[1:]), ends.dtype)
    found[:2] = ends
    for level, nodes in sets.layers:
        found[nodes] = step(sets.variables[level], found.take(sets.high[nodes], 0), found.take(sets.low[nodes], 0))
    return found


class CutSets:
    def __init__(self, modules: Mapping[int, Diagram], orders: Mapping[int, int]) -> None:
        """Each module comes after those in it, and the top last. `orders` says if a variable counts as an event."""
        self.modules, self.orders, self.top = modules, orders, list(modules)[-1]

    def _up(self, of_events: Mapping[int, Any], ends: NDArray[Any], step: Callable[..., Any]) -> dict[int, Any]:
        """Every module's values by node. `step` gets the value of a node's variable first."""
        values, found = dict(of_events), {}
        for literal, sets in self.modules.items():
            found[literal] = _fold(sets, ends, lambda variable, high, low: step(values[variable], high, low))
            values[literal] = found[literal][sets.root]
        return found

    def _at_top(self, of_events: Mapping[int, Any], ends: NDArray[Any], step: Callable[..., Any]) -> Any:
        return self._up(of_events, ends, step)[self.top][self.modules[self.top].root]

    def count(self) -> int:
        def total(kind: type) -> Any:
            return self._at_top(
                dict.fromkeys(self.orders, 1), np.array([0, 1], kind), lambda own, high, low: own * high + low
            )

        with np.errstate(over="ignore", invalid="ignore"):
            return int(rough) if (rough := total(float)) < 2**53 else total(object)

    def by_order(self, total: int) -> dict[int, int] | None:
        """None if there is no room to tell."""
        longest = self._at_top(self.orders, np.array([-np.inf, 0]), lambda own, high, low: np.maximum(own + high, low))
        width = int(max(longest, 1)) + 1
        if width * sum(len(sets.level) for sets in self.modules.values()) > MOST_COUNTS * (1 if total < 2**63 else 0.1):
            return None
        single = np.eye(2, width, dtype=np.int64 if total < 2**63 else object)

        def step(own: Any, high: Any, low: Any) -> Any:
            for order in np.flatnonzero(own):
                low[:, order:] += own[order] * high[:, : width - order]
            return low

        ends = np.array([single[0] * 0, single[0]])
        counts = self._at_top({variable: single[order] for variable, order in self.orders.items()}, ends, step)
        return {order: int(number) for order, number in enumerate(counts) if number}

    def best(self, weights: Mapping[int, float], limit: int) -> list[list[int]]:
        """The sets with the highest sums of weights. Each is the best way on from where an earlier one turned off."""
        best = self._up(weights, np.array([-np.inf, 0]), lambda own, high, low: np.maximum(own + high, low))
        worth = {**weights, **{literal: best[literal][sets.root] for literal, sets in self.modules.items()}}
        turns = count()
        # What is still to be walked, and what has been taken, are linked lists that the ways share.
        start = (self.top, self.modules[self.top].root, None)
        ways: list[Any] = [(-worth[self.top], 0, start, None)] if worth[self.top] > -np.inf else []
        found: list[list[int]] = []
        while ways and len(found) < limit:
            loss, _turn, ahead, taken = heapq.heappop(ways)
            while ahead:
                module, node, rest = ahead
                if node == 1:
                    ahead = rest
                    continue
                sets = self.modules[module]
                variable, high, low = sets.variables[sets.level[node]], sets.high[node], sets.low[node]
                onward = (module, high, rest)
                with_it = (
                    ((variable, self.modules[variable].root, onward), taken)
                    if variable in self.modules
                    else (onward, (variable, taken))
                )
                gain = worth[variable] + best[module][high] - best[module][low]
                choices = (with_it, ((module, low, rest), taken))
                (ahead, taken), other = choices if gain >= 0 else choices[::-1]
                if abs(gain) < np.inf:
                    heapq.heappush(ways, (loss + abs(gain), next(turns), *other))
            found.append(members := list[int]())
            while taken:
                members.append(taken[0])
                taken = taken[1]
        return found
