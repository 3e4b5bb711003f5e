"""Builds a module's binary decision diagram with oxidd, and takes it out as arrays."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass
from functools import cached_property, reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from apps.reliability.solver.logic import FALSE, TRUE, Gate, Logic

# Read when a manager starts its threads. Each would otherwise reserve 1 GiB.
os.environ.setdefault("OXIDD_STACK_SIZE", str(32 * 2**20))

Places = NDArray[np.int32]
FIRST_BUDGET, GROWTH = 2**14, 6


@dataclass
class Diagram:
    """Nodes 0 and 1 are false and true. The others follow from the deepest level up, so the root is last."""

    # The literal that each level asks about, from the top.
    variables: list[int]
    level: Places
    high: Places
    low: Places
    root: int

    @classmethod
    def of(cls, variables: list[int], nodes: Places, root: int) -> "Diagram":
        """`nodes` are the levels, high and low edges of false, true and the others, which come in any order."""
        order = np.argsort(-nodes[0], kind="stable")
        places = np.empty(len(order), np.int32)
        places[order] = np.arange(len(order))
        return cls(variables, nodes[0][order], places[nodes[1][order]], places[nodes[2][order]], int(places[root]))

    def pruned(self) -> "Diagram":
        """Without the nodes that the root does not lead to."""
        kept = np.zeros(len(self.level), bool)
        kept[[0, 1, self.root]] = True
        for _level, nodes in reversed(self.layers):
            kept[self.high[nodes][kept[nodes]]] = kept[self.low[nodes][kept[nodes]]] = True
        places = (kept.cumsum() - 1).astype(np.int32)
        high, low = places[self.high[kept]], places[self.low[kept]]
        return Diagram(self.variables, self.level[kept], high, low, int(places[self.root]))

    @cached_property
    def layers(self) -> list[tuple[int, slice]]:
        """Each level that has nodes, from the deepest up."""
        starts = np.flatnonzero(np.diff(self.level)) + 1
        ends = [*starts[1:].tolist(), len(self.level)]
        return [(int(self.level[start]), slice(start, end)) for start, end in zip(starts.tolist(), ends, strict=False)]


def exported(manager: Any, function: Any, variables: list[int]) -> Diagram:
    """Through oxidd's DDDMP file, which is a hundred times quicker than walking the nodes from Python."""
    with tempfile.TemporaryDirectory() as folder:
        manager.export_dddmp(path := Path(folder) / "diagram", [function], ascii=True)
        head, _mark, body = path.read_bytes().partition(b".nodes\n")
    fields = {name: values for name, *values in map(bytes.split, head.splitlines())}
    terminals, start = [], 0
    while (line := body[start : body.index(b"\n", start) + 1]).endswith(b" 0 0\n"):
        terminals.append(int(line.split()[1] in (b"T", b"B")))
        start += len(line)
    lines = np.fromstring(body[start : body.rindex(b".end")], np.int32, sep=" ").reshape(-1, 4)
    levels = np.array(list(map(int, fields.get(b".ids", []))), np.int32)[lines[:, 1]]
    places = np.array([0, *terminals], np.int32)
    places = np.append(places, np.arange(2, len(lines) + 2, dtype=np.int32))
    ends = np.array([[len(variables)] * 2, [0, 1], [0, 1]], np.int32)
    nodes = np.hstack([ends, [levels, places[lines[:, 2]], places[lines[:, 3]]]])
    return Diagram.of(variables, nodes, int(places[int(fields[b".rootids"][0])]))


def _chain(inputs: tuple[int, ...], *, negated: bool, signs: dict[int, int]) -> Diagram:
    """An AND of variables, which is too plain to start a manager for."""
    variables = [signs[abs(each)] for each in inputs]
    onward = [int(not negated), *range(2, len(inputs) + 1)]
    edges = [
        (following, int(negated)) if each == variable else (int(negated), following)
        for each, variable, following in zip(reversed(inputs), reversed(variables), onward, strict=True)
    ]
    high, low = np.array([(0, 0), (1, 1), *edges], np.int32).T
    level = np.array([len(inputs), *range(len(inputs), -1, -1)], np.int32)
    return Diagram(variables, level, high, low, len(inputs) + 1)


class Module:
    """The gates under one, down to the events and the modules that are its variables."""

    def __init__(self, logic: Logic, root: int, modules: Set[int], signs: dict[int, int]) -> None:
        """`signs` gives each variable as the literal that is false while nothing has failed."""
        self.root, self.signs, self.uses = root, signs, Counter[int]()
        self.gates: dict[int, Gate] = {}
        # How many gates the last attempt built.
        self.progress = 0
        waiting = [abs(root)]
        while waiting:
            number = waiting.pop()
            self.gates[number] = logic.gates[number]
            for each in map(abs, self.gates[number].inputs):
                self.uses[each] += 1
                waiting += [each] * (self.uses[each] == 1 and each in logic.gates and each not in modules)

    @cached_property
    def _sizes(self) -> dict[int, int]:
        """How many variables each gate depends on."""
        sets: dict[int, int] = {each: 1 << bit for bit, each in enumerate(self.uses.keys() - self.gates.keys())}
        for number in sorted(self.gates):
            sets[number] = reduce(int.__or__, (sets[abs(each)] for each in self.gates[number].inputs))
        return {number: bits.bit_count() for number, bits in sets.items()}

    def _depth_first(self, arrange: Callable[[list[int]], list[int]]) -> list[int]:
        seen: dict[int, None] = {}
        waiting = [abs(self.root)]
        while waiting:
            if (number := waiting.pop()) not in seen:
                seen[number] = None
                waiting += arrange(list(map(abs, self.gates[number].inputs)))[::-1] if number in self.gates else []
        return [number for number in seen if number not in self.gates]

    def orders(self) -> Iterator[list[int]]:
        """No one order of the variables wins everywhere."""
        yield self._depth_first(lambda inputs: sorted(inputs, key=lambda each: -self._sizes[each]))
        yield self._depth_first(lambda inputs: inputs[::-1])
        yield self._depth_first(lambda inputs: inputs)
        yield sorted(self.uses.keys() - self.gates.keys())

    def is_coherent(self) -> bool:
        """Whether no variable's failure can prevent the module's."""
        senses: dict[int, set[bool]] = {abs(self.root): {self.root > 0}}
        for number in sorted(self.gates, reverse=True):
            for each in (gate := self.gates[number]).inputs:
                own = {True, False} if gate.kind == "xor" else {sense == (each > 0) for sense in senses[number]}
                senses.setdefault(abs(each), set()).update(own)
        return all(own == {self.signs[n] > 0} for n, own in senses.items() if n not in self.gates)

    def _combine(self, manager: BDDManager, gate: Gate, inputs: list[BDDFunction], *, negated: bool) -> BDDFunction:
        """The deepest first, so that each step adds to the top of what there is."""
        inputs.sort(key=lambda each: -(each.node_level() or 0))
        if gate.kind == "and":
            return reduce(BDDFunction.__or__ if negated else BDDFunction.__and__, inputs)
        if gate.kind == "xor":
            return reduce(
                BDDFunction.__xor__, inputs, manager.true() if negated and len(inputs) % 2 == 0 else manager.false()
            )
        k = len(inputs) - gate.k + 1 if negated else gate.k
        reached = [manager.true(), *[manager.false()] * k]
        for done, each in enumerate(inputs, 1):
            for count in range(min(k, done), max(0, k - 1 - len(inputs) + done), -1):
                reached[count] = each.ite(reached[count - 1], reached[count])
        return reached[k]

    def _built(self, order: list[int], budget: int) -> Diagram:
        """A complement is built from its inputs' complements: oxidd would have to copy a diagram to negate it."""
        manager = BDDManager(budget, max(budget // 4, 1024), 1)
        manager.add_vars(len(order))
        variables = [self.signs[each] for each in order]
        built: dict[int, BDDFunction] = {}
        for level, literal in enumerate(variables):
            built[literal], built[-literal] = manager.var(level), manager.not_var(level)

        def inputs_of(literal: int) -> list[int]:
            return [each if literal > 0 else -each for each in self.gates[abs(literal)].inputs]

        needed, steps, waiting = Counter[int](), [], [(self.root, False)]
        while waiting:
            literal, ready = waiting.pop()
            if ready:
                steps.append(literal)
                continue
            needed[literal] += 1
            if needed[literal] == 1 and literal not in built:
                waiting += [(literal, True), *((each, False) for each in inputs_of(literal))]
        for done, literal in enumerate(steps):
            self.progress = done
            gate, inputs = self.gates[abs(literal)], inputs_of(literal)
            try:
                built[literal] = self._combine(manager, gate, [built[each] for each in inputs], negated=literal < 0)
            except DDMemoryError:
                if manager.gc() < budget // 4:
                    raise
                built[literal] = self._combine(manager, gate, [built[each] for each in inputs], negated=literal < 0)
            for each in inputs:
                needed[each] -= 1
                if not needed[each]:
                    del built[each]
        return exported(manager, built[self.root], variables)

    def diagram(self, most_nodes: int) -> Diagram:
        """Each order gets a small budget of nodes, and then a larger one: first those that got furthest."""
        only = self.gates[abs(self.root)]
        if only.inputs in ((TRUE,), (FALSE,)):
            return Diagram.of([], np.array([[0, 0], [0, 1], [0, 1]], np.int32), int(only.inputs == (TRUE,)))
        if len(self.gates) == 1 and only.kind == "and":
            return _chain(only.inputs, negated=self.root < 0, signs=self.signs)
        orders = list(map(list, dict.fromkeys(map(tuple, self.orders()))))
        budget = max(FIRST_BUDGET, 8 * len(orders[0]))
        while True:
            reached = {}
            for place, order in enumerate(orders):
                try:
                    return self._built(order, budget)
                except DDMemoryError:
                    reached[place] = self.progress
            orders = [orders[place] for place in sorted(reached, key=reached.__getitem__, reverse=True)]
            if budget >= most_nodes:
                raise MemoryError
            budget = min(budget * GROWTH, most_nodes)
