"""A fault tree: nodes by name, of which gates list their inputs. A name that is listed twice is one event."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.reliability.solver.expressions import Expression, evaluate

GATES = ("or", "and", "atleast", "xor", "not", "inhibit", "priority-and")
USUAL_MISSION = 8760.0
LONGEST_MISSION = 1e9


@dataclass
class Node:
    kind: str = "basic"
    label: str = ""
    inputs: list[str] = field(default_factory=list)
    # Of "atleast".
    k: int | None = None
    # An event has at most one of these three. The rate is per hour.
    probability: float | None = None
    rate: float | None = None
    expression: Expression | None = None
    # Of a house event.
    on: bool = False

    @property
    def is_gate(self) -> bool:
        return self.kind in GATES

    def chance(self, hours: float) -> float | None:
        if self.kind == "house":
            return float(self.on)
        if self.rate is not None:
            return -math.expm1(-self.rate * hours)
        return self.probability if self.expression is None else evaluate(self.expression, hours)


NODE_FIELDS = tuple(each.name for each in fields(Node))


def node_from(stored: Mapping[str, Any]) -> Node:
    return Node(**{name: stored[name] for name in NODE_FIELDS if name in stored})


def as_stored(node: Node) -> dict[str, Any]:
    """Without what goes without saying."""
    blank = vars(Node(""))
    return {name: value for name, value in vars(node).items() if value != blank[name]}


def below(inputs: Mapping[str, Iterable[str]], tops: Iterable[str]) -> list[str]:
    """The tops and all that they lead to, each after its inputs. No recursion: a tree may be thousands deep."""
    done: dict[str, None] = {}
    for top in tops:
        path = {} if top in done else {top: iter(inputs[top])}
        while path:
            name, rest = next(reversed(path.items()))
            following = next((each for each in rest if each not in done), None)
            if following is None:
                done[path.popitem()[0]] = None
            elif following in path:
                cycle = [*list(path)[list(path).index(following) :], following]
                shown = cycle if len(cycle) < 12 else [*cycle[:5], "…", *cycle[-5:]]
                raise RefusedError("inputs", _("The tree has a cycle: %(path)s.") % {"path": " → ".join(shown)})
            elif following not in inputs:
                message = _("The gate “%(gate)s” has the input “%(name)s”, which is not defined.")
                raise RefusedError("inputs", message % {"gate": name, "name": following})
            else:
                path[following] = iter(inputs[following])
    return list(done)


def check_mission(hours: float) -> None:
    if not 0 <= hours <= LONGEST_MISSION:
        raise RefusedError("mission_time", _("The mission time must be from 0 to 1e9 hours."))


@dataclass
class Tree:
    top: str
    nodes: dict[str, Node]

    def in_use(self) -> list[str]:
        """Each after its inputs."""
        return below({name: node.inputs for name, node in self.nodes.items()}, [self.top])

    def uses(self) -> Counter[str]:
        return Counter(each for name in self.in_use() for each in self.nodes[name].inputs)

    def _gate_fault(self, node: Node) -> str | None:
        count = len(node.inputs)
        if not count:
            return _("The gate “%(name)s” has no inputs.")
        if node.kind == "not" and count != 1:
            return _("The NOT gate “%(name)s” must have just one input.")
        if node.kind == "atleast" and not 1 <= (node.k or 0) <= count:
            return _("The voting gate “%(name)s” needs %(k)s of its inputs, and has %(count)d.")
        if node.kind == "inhibit" and not any(self.nodes[each].kind == "conditioning" for each in node.inputs):
            return _("The inhibit gate “%(name)s” needs a conditioning event among its inputs.")
        return None

    def faults(self, hours: float) -> dict[str, str]:
        """By node: why the tree cannot be solved. A missing probability is no such reason."""
        found = {}
        for name in self.in_use():
            node, chance = self.nodes[name], None
            fault = self._gate_fault(node) if node.is_gate else None
            if node.rate is not None and not 0 <= node.rate < math.inf:
                fault = _("The failure rate of “%(name)s” is negative, or no number.")
            elif not node.is_gate and math.isnan((chance := node.chance(hours)) or 0):
                fault = _("The formula of “%(name)s” has no value: it divides by 0, or an argument is out of range.")
            elif chance is not None and not 0 <= chance <= 1:
                fault = _("The probability of “%(name)s” is %(chance)s, which is outside 0 to 1.")
            if fault:
                found[name] = fault % {"name": name, "k": node.k, "count": len(node.inputs), "chance": chance}
        return found

    def check(self, hours: float) -> None:
        check_mission(hours)
        if faults := self.faults(hours):
            raise RefusedError(None, " ".join(list(faults.values())[:3]))
