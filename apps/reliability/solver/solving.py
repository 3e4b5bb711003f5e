"""From a checked tree to its results, as plain JSON."""

import math
import time
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from apps.reliability.solver import chances
from apps.reliability.solver.chances import Chance, Influence
from apps.reliability.solver.cut_sets import CutSets, minimal_sets
from apps.reliability.solver.diagrams import Diagram, Module
from apps.reliability.solver.logic import FALSE, TRUE, Logic
from apps.reliability.solver.tree import Tree

# Lower than the logarithm of any product of probabilities above 0 that matters.
_LOG_OF_ZERO = -1e6
_SECONDS_FOR_GATES = 3
_ITSELF = Influence(np.array([1.0, 0]), np.array([0, 1.0]), 1.0)


def in_order(rates: Sequence[float], hours: float) -> float:
    """The chance that events with these rates came in this order, given that all have come.

    By the Markov chain of the first so many having come in turn. Its exponential is found by squaring, from a series
    with no negative term: the closed form loses all its digits when rate × time is small.
    """
    means = np.maximum(np.array(rates) * hours, 1e-12)
    leaving = np.append(means[::-1].cumsum()[::-1], 0)
    halvings = max(0, math.ceil(math.log2(leaving[0])) + 1)
    steps = (np.diag(leaving[0] - leaving) + np.diag(means / -np.expm1(-means), 1)) / 2**halvings
    chain = term = np.eye(len(leaving))
    for power in range(1, len(leaving) + 25):
        term = term @ steps / power
        chain = chain + term
    chain *= math.exp(-leaving[0] / 2**halvings)
    for _ in range(halvings):
        chain = chain @ chain
    return min(1.0, float(chain[0, -1]))


def _plain(value: float) -> float:
    return float(f"{value + 0.0:.15g}")


def _ratio(above: float, below: float) -> float | str | None:
    return _plain(ratio) if below and math.isfinite(ratio := float(above) / float(below)) else "inf" if above else None


class Solution:
    def __init__(self, tree: Tree, most_nodes: int) -> None:
        self.tree, self.most_nodes, self.logic = tree, most_nodes, Logic()
        # By variable: an event's name, or the priority gate whose inputs it says came in order.
        self.events: dict[int, str] = {}
        self.sequences: dict[int, str] = {}
        self.approximated: list[str] = []
        self.literals = self._translate()
        self.modules = self._modules(self.logic.simplified(self.literals[tree.top]))
        self.diagrams = {literal: module.diagram(most_nodes) for literal, module in self.modules.items()}
        self.top = next(reversed(self.diagrams))
        self.unknown = [name for name in self.events.values() if tree.nodes[name].chance(0) is None]

    def _translate(self) -> dict[str, int]:
        logic, nodes, uses, found = self.logic, self.tree.nodes, self.tree.uses(), dict[str, int]()
        # In the order of the list of events, which is one of the orders that are tried.
        for name in (
            name for name, node in nodes.items() if not node.is_gate and (uses[name] or name == self.tree.top)
        ):
            found[name] = (TRUE if nodes[name].on else FALSE) if nodes[name].kind == "house" else logic.variable()
            self.events |= {found[name]: name} if nodes[name].kind != "house" else {}
        for name in (name for name in self.tree.in_use() if nodes[name].is_gate):
            node = nodes[name]
            inputs = [found[each] for each in node.inputs]
            if node.kind == "priority-and" and len(inputs) > 1:
                if all(nodes[each].rate is not None and uses[each] == 1 for each in node.inputs):
                    inputs.append(logic.variable())
                    self.sequences[inputs[-1]] = name
                else:
                    self.approximated.append(name)
            if node.kind in ("or", "not"):
                found[name] = logic.any_of(inputs) * (-1 if node.kind == "not" else 1)
            elif node.kind == "atleast":
                found[name] = logic.at_least(node.k or 0, inputs)
            else:
                found[name] = logic.odd(inputs) if node.kind == "xor" else logic.all_of(inputs)
        return found

    def _modules(self, root: int) -> dict[int, Module]:
        """Each after those in it. An inner one is taken so that it is false while nothing has failed."""
        logic = self.logic
        if abs(root) not in logic.gates:
            root = logic.wrapped(root)
        modules, at_rest = logic.modules(root), {TRUE: True}
        for number in sorted(logic.uses(root).keys() - {TRUE}):
            gate = logic.gates.get(number)
            true = sum(at_rest[abs(each)] == (each > 0) for each in gate.inputs) if gate else 0
            needed = gate and (gate.k or len(gate.inputs))
            at_rest[number] = bool(gate and (true % 2 if gate.kind == "xor" else true >= (needed or 0)))
        signs = {number: -number if true else number for number, true in at_rest.items()}
        literals = [*(signs[number] for number in sorted(modules - {abs(root)})), root]
        return {literal: Module(logic, literal, modules, signs) for literal in literals}

    def _of_variables(self, hours: float) -> dict[int, Chance]:
        found: dict[int, Chance] = {}
        for variable, name in self.events.items():
            node = self.tree.nodes[name]
            chance = node.chance(hours) or 0
            found[variable] = np.array([chance, 1 - chance if node.rate is None else math.exp(-node.rate * hours)])
        for variable, name in self.sequences.items():
            chance = in_order([self.tree.nodes[each].rate or 0 for each in self.tree.nodes[name].inputs], hours)
            found[variable] = np.array([chance, 1 - chance])
        return found

    def _up(self, hours: float) -> tuple[dict[int, Chance], dict[int, Any]]:
        """The chances of the variables and the modules, and those of each module's nodes."""
        found, nodes = self._of_variables(hours), {}
        for literal, diagram in self.diagrams.items():
            nodes[literal] = chances.of_nodes(diagram, found)
            found[literal] = nodes[literal][diagram.root]
        return found, nodes

    def probability(self, hours: float) -> float | None:
        found = float(self._up(hours)[0][self.top][0])
        return min(_plain(found), 1.0) if 0 <= found <= 1 + 1e-9 else None

    def quantified(self, hours: float, *, conditional: bool) -> dict[str, Any]:
        """The top probability, its complement, and each event's importance.

        If `conditional`, also the complement given that the event has occurred, and given that it has not.
        """
        if self.unknown:
            return {"probability": None, "complement": None, "importance": {}}
        found, nodes = self._up(hours)
        top, influence = found[self.top], {self.top: _ITSELF}
        for literal, diagram in reversed(self.diagrams.items()):
            inner = chances.influences(diagram, found, nodes[literal])
            influence |= {variable: influence[literal].through(each) for variable, each in inner.items()}
        importance: dict[str, dict[str, Any]] = {}
        for variable, name in self.events.items():
            own = influence.get(variable, Influence(top, top, 0.0))
            importance[name] = {
                "birnbaum": _plain(own.birnbaum),
                "criticality": _plain(own.birnbaum * found[variable][0] / top[0]) if top[0] else None,
                "raw": _ratio(own.if_true[0], top[0]),
                "rrw": _ratio(top[0], own.if_false[0]),
            }
            if conditional:
                importance[name]["complement_if"] = [_plain(own.if_true[1]), _plain(own.if_false[1])]
        shown = {"probability": min(_plain(top[0]), 1.0), "complement": min(_plain(top[1]), 1.0)}
        return {**shown, "importance": importance}

    @cached_property
    def _cut_sets(self) -> CutSets:
        sets: dict[int, Diagram] = {
            literal: minimal_sets(diagram, self.most_nodes, coherent=self.modules[literal].is_coherent())
            for literal, diagram in self.diagrams.items()
        }
        return CutSets(sets, dict.fromkeys(self.events, 1) | dict.fromkeys(self.sequences, 0))

    def cut_sets(self, hours: float, limit: int) -> dict[str, Any]:
        """The most probable; or the shortest, while any event has no probability."""
        sets, own = self._cut_sets, {variable: each[0] for variable, each in self._of_variables(hours).items()}
        shortest = {variable: -float(order) for variable, order in sets.orders.items()}
        weights = shortest if self.unknown else {v: math.log(p) if p else _LOG_OF_ZERO for v, p in own.items()}

        def shown(members: list[int]) -> dict[str, Any]:
            names = sorted(self.events[each] for each in members if each in self.events)
            known = not set(self.unknown).intersection(names)
            return {"events": names, "probability": _plain(math.prod(own[each] for each in members)) if known else None}

        listed = list(map(shown, sets.best(weights, limit)))
        listed.sort(
            key=lambda e: (0 if self.unknown else -float(f"{e['probability']:.12g}"), len(e["events"]), e["events"])
        )
        by_order = sets.by_order(total := sets.count())
        singles = sets.best(shortest, len(self.events) if by_order is None else by_order.get(1, 0))
        return {
            "cut_set_count": total,
            "cut_sets_by_order": by_order,
            "single_points": sorted(found[0] for each in singles if len(found := shown(each)["events"]) == 1),
            "cut_sets": listed,
        }


def results(
    tree: Tree,
    most_nodes: int,
    *,
    hours: float,
    cut_sets: int,
    curve: int = 0,
    gates: bool = False,
    conditional: bool = False,
) -> Iterator[dict[str, Any]]:
    """In parts, the cheapest first, so that a limit which stops a later one leaves the earlier ones."""
    solution = Solution(tree, most_nodes)
    yield {
        "approximated": solution.approximated,
        "unknown": solution.unknown,
        **solution.quantified(hours, conditional=conditional),
    }
    if curve and not solution.unknown:
        times = [hours * step / curve for step in range(curve + 1)]
        yield {"curve": [{"time": _plain(each), "probability": solution.probability(each)} for each in times]}
    if cut_sets:
        yield solution.cut_sets(hours, cut_sets)
    # Each gate is solved anew, the lowest first, for as long as that is quick.
    until = time.monotonic() + _SECONDS_FOR_GATES
    for name in (name for name in tree.in_use() if gates and tree.nodes[name].is_gate):
        if name == tree.top or time.monotonic() < until:
            own = solution if name == tree.top else Solution(Tree(name, tree.nodes), most_nodes)
            yield {"gates": {name: None if own.unknown else own.probability(hours)}}
