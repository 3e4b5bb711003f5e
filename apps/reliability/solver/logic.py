"""A tree as simplified Boolean logic, cut into modules that share no event.

A literal is a node's number, negative for its complement. With complements, an OR is an AND, and NOT is no node.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

TRUE, FALSE = 1, -1
# Independent inputs are gathered this many at a time: the work on a module grows with the square of its inputs.
_GROUP = 48


def _renamed(new: dict[int, int], literal: int) -> int:
    return new.get(literal, literal) if literal > 0 else -new.get(-literal, -literal)


class Gate(NamedTuple):
    # "and", "xor" or "atleast".
    kind: str
    inputs: tuple[int, ...]
    k: int = 0


class Logic:
    """A gate has a higher number than its inputs."""

    def __init__(self) -> None:
        self.gates: dict[int, Gate] = {}
        self._numbers: dict[Gate, int] = {}
        self._last = TRUE

    def variable(self) -> int:
        self._last += 1
        return self._last

    def _gate(self, gate: Gate) -> int:
        key = gate._replace(inputs=tuple(sorted(gate.inputs)))
        if key not in self._numbers:
            self._numbers[key] = number = self.variable()
            self.gates[number] = gate
        return self._numbers[key]

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(each for each in literals if each != TRUE)
        if FALSE in inputs or any(-each in inputs for each in inputs):
            return FALSE
        return self._gate(Gate("and", tuple(inputs))) if len(inputs) > 1 else next(iter(inputs), TRUE)

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-each for each in literals)

    def odd(self, literals: Sequence[int]) -> int:
        sign = (-1) ** sum(each == TRUE or each < FALSE for each in literals)
        inputs = tuple(each for each, times in Counter(map(abs, literals)).items() if times % 2 and each != TRUE)
        return sign * (self._gate(Gate("xor", inputs)) if len(inputs) > 1 else next(iter(inputs), FALSE))

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        k, inputs = k - literals.count(TRUE), tuple(each for each in literals if abs(each) != TRUE)
        if not 0 < k <= len(inputs):
            return TRUE if k <= 0 else FALSE
        if k in (1, len(inputs)):
            return self.any_of(inputs) if k == 1 else self.all_of(inputs)
        return self._gate(Gate("atleast", inputs, k))

    def wrapped(self, literal: int) -> int:
        """As a gate, so that a lone event or a constant is solved like any tree."""
        return self._gate(Gate("and", (literal,)))

    def like(self, gate: Gate, inputs: Sequence[int]) -> int:
        if gate.kind == "atleast":
            return self.at_least(gate.k, inputs)
        return self.all_of(inputs) if gate.kind == "and" else self.odd(inputs)

    def uses(self, root: int) -> Counter[int]:
        """How many gates each node under the root is an input of."""
        found, waiting = Counter({abs(root): 1}), [abs(root)]
        while waiting:
            gate = self.gates.get(waiting.pop())
            for each in map(abs, gate.inputs if gate else ()):
                found[each] += 1
                waiting += [each] * (found[each] == 1)
        return found

    def merged(self, root: int) -> int:
        """With each gate taken into the gate of its kind above it, if that is its only use."""
        uses, new = self.uses(root), dict[int, int]()
        gates = sorted(uses.keys() & self.gates.keys())
        inside = {
            e
            for n in gates
            if self.gates[n].kind == "and"
            for e in self.gates[n].inputs
            if uses[e] == 1 and e in self.gates and self.gates[e].kind == "and"
        }

        renamed = partial(_renamed, new)

        for number in (each for each in gates if each not in inside):
            inputs, waiting = [], list(reversed(self.gates[number].inputs))
            while waiting:
                if (each := waiting.pop()) in inside:
                    waiting += reversed(self.gates[each].inputs)
                else:
                    inputs.append(renamed(each))
            new[number] = self.like(self.gates[number], inputs)
        return renamed(root)

    def modules(self, root: int) -> set[int]:
        """The gates below which nothing is used elsewhere, by the visiting times of Dutuit and Rauzy (1996)."""
        first: dict[int, int] = {}
        last: dict[int, int] = {}
        left: dict[int, int] = {}
        waiting, time = [(abs(root), False)], 0
        while waiting:
            (number, leaving), time = waiting.pop(), time + 1
            last[number] = time
            if leaving:
                left[number] = time
            elif first.setdefault(number, time) == time and number in self.gates:
                waiting += [(number, True), *((abs(each), False) for each in self.gates[number].inputs)]
        spans, found = {number: (first[number], last[number]) for number in first}, set()
        for number in sorted(left):
            below = [spans[abs(each)] for each in self.gates[number].inputs]
            earliest, latest = min(span[0] for span in below), max(span[1] for span in below)
            if first[number] < earliest and latest < left[number]:
                found.add(number)
            spans[number] = min(earliest, first[number]), max(latest, last[number])
        return found

    def grouped(self, root: int) -> int:
        """With independent inputs that are only ever used together made a module of their own."""
        uses, modules, new = self.uses(root), self.modules(root), dict[int, int]()
        gates = sorted(uses.keys() & self.gates.keys())
        parents: dict[int, list[int]] = {}
        for number in gates:
            for each in self.gates[number].inputs if self.gates[number].kind == "and" else ():
                parents.setdefault(each, []).append(number)
        together: dict[tuple[int, ...], list[int]] = {}
        for each, users in parents.items():
            if len(users) == uses[abs(each)] and (abs(each) in modules or abs(each) not in self.gates):
                together.setdefault(tuple(users), []).append(each)
        group_of = {each: group for group in together.values() for each in group}

        renamed = partial(_renamed, new)

        def joined(literals: list[int]) -> int:
            while len(literals) > _GROUP:
                literals = [self.all_of(literals[at : at + _GROUP]) for at in range(0, len(literals), _GROUP)]
            return self.all_of(literals)

        for number in gates:
            gate = self.gates[number]
            groups = [group_of.get(each, [each]) if gate.kind == "and" else [each] for each in gate.inputs]
            inputs = [
                joined(list(map(renamed, g))) for g, each in zip(groups, gate.inputs, strict=True) if g[0] == each
            ]
            new[number] = self.like(gate, inputs)
        return renamed(root)

    def simplified(self, root: int) -> int:
        return self.grouped(self.merged(self.merged(root)))
