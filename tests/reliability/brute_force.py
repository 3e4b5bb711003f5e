"""Every state of every event, in exact fractions. It shares no code with the solver."""

import math
from fractions import Fraction
from itertools import combinations

import pytest


def states(names):
    """The sets of those that have failed, the smaller first."""
    return [frozenset(each) for size in range(len(names) + 1) for each in combinations(names, size)]


def occurs(nodes, name, failed):
    node = nodes[name]
    if not node.inputs:
        return node.on if node.kind == "house" else name in failed
    true = sum(occurs(nodes, each, failed) for each in node.inputs)
    needed = {"or": 1, "atleast": node.k}.get(node.kind, len(node.inputs))
    return true == 0 if node.kind == "not" else true % 2 == 1 if node.kind == "xor" else true >= needed


def chance_of(wanted, chances):
    chances = {name: Fraction(each) for name, each in chances.items()}
    return sum(math.prod(p if name in state else 1 - p for name, p in chances.items()) for state in wanted)


def minimal(wanted):
    found = []
    for state in wanted:
        found += [] if any(each <= state for each in found) else [state]
    return set(found)


def near(value):
    return pytest.approx(float(value), rel=1e-9, abs=1e-300)


def importance(wanted, chances, name):
    top = chance_of(wanted, chances)
    with_it, without = (chance_of(wanted, {**chances, name: value}) for value in (1, 0))

    def ratio(above, below):
        return near(above / below) if below else "inf" if above else None

    # A difference keeps the digits of the larger of its terms.
    noise = 1e-12 * max(with_it, without)
    share = Fraction(chances[name]) / top if top else 0
    return {
        "birnbaum": pytest.approx(float(with_it - without), rel=1e-9, abs=noise),
        "criticality": pytest.approx(float((with_it - without) * share), rel=1e-9, abs=noise * share) if top else None,
        "raw": ratio(with_it, top),
        "rrw": ratio(top, without),
    }
