"""What to check next, given that the top event has happened and what has been checked so far."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from apps.reliability.solver.solving import Solution
from apps.reliability.solver.tree import Node, Tree

# For an event that has no probability. Then a branch is as likely as it has ways to happen.
ASSUMED = 0.001


def _is_explained(node: Node, happened: list[bool | None]) -> bool:
    """Whether what is known of a gate's inputs accounts for its having happened."""
    if node.kind in ("or", "atleast"):
        return happened.count(True) >= (node.k if node.kind == "atleast" and node.k else 1)
    return None not in happened


def diagnosis(tree: Tree, most_nodes: int, *, hours: float, answers: Mapping[str, bool]) -> Iterator[dict[str, Any]]:
    unknown = {name for name, node in tree.nodes.items() if not node.is_gate and node.chance(hours) is None}
    nodes = {name: replace(node, probability=ASSUMED) if name in unknown else node for name, node in tree.nodes.items()}

    def joint(facts: list[tuple[str, bool]]) -> float:
        # No name of a user's has a NUL in it.
        denials = {f"\0{name}": Node("not", inputs=[name]) for name, holds in facts if not holds}
        everything = Node("and", inputs=[name if holds else f"\0{name}" for name, holds in facts])
        return Solution(Tree("\0", {**nodes, **denials, "\0": everything}), most_nodes).probability(hours) or 0

    evidence = [(tree.top, True), *answers.items()]

    @cache
    def chances(name: str) -> tuple[float, float]:
        return joint([*evidence, (name, True)]), joint([*evidence, (name, False)])

    def state(name: str) -> bool | None:
        return None if all(chances(name)) else bool(chances(name)[0])

    possible, causes, suspects, ruled_out = joint(evidence) > 0, [], dict[str, None](), dict[str, None]()
    waiting = [tree.top] * possible
    for name in waiting:
        node = nodes[name]
        causes += [name] * (not node.is_gate)
        states = [state(each) for each in node.inputs]
        for each, happened in zip(node.inputs, states, strict=True):
            waiting += [each] * (happened is True and each not in waiting)
            ruled_out |= {each: None} if happened is False else {}
            suspects |= {each: None} if happened is None and not _is_explained(node, states) else {}
    likely = {name: round(chances(name)[0] / sum(chances(name)), 12) for name in suspects}
    yield {
        "possible": possible,
        "assumed": bool(unknown),
        "suspects": [{"name": name, "chance": likely[name]} for name in sorted(likely, key=lambda each: -likely[each])],
        "causes": causes,
        "ruled_out": list(ruled_out),
    }
