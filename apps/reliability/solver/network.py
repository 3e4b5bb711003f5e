"""A reliability network: blocks that join nodes, between a source and a sink."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count, product
from typing import Any

from apps.reliability.solver.tree import Node, Tree

# A sum of products of blocks, none of which contains another.
Paths = set[frozenset[str]]
Matrix = dict[tuple[int, int], Paths]
MOST_TERMS = 200


@dataclass(frozen=True)
class Block:
    name: str
    start: int
    end: int
    both_ways: bool = False
    label: str = ""
    # It has at most one of these. The rate is of failures, per hour.
    reliability: float | None = None
    rate: float | None = None

    def works(self, hours: float) -> float | None:
        return self.reliability if self.rate is None else math.exp(-self.rate * hours)

    def failure(self) -> Node:
        # Rounded, so that 0.9 gives 0.1.
        fails = None if self.reliability is None else float(f"{round(1 - self.reliability, 15):.15g}")
        return Node("basic", self.label, probability=fails, rate=self.rate)


class TooManyTermsError(Exception):
    pass


def _simplest(paths: Paths) -> Paths:
    if len(paths) > 20 * MOST_TERMS:
        raise TooManyTermsError
    kept = {path for path in paths if not any(other < path for other in paths)}
    if len(kept) > MOST_TERMS:
        raise TooManyTermsError
    return kept


@dataclass(frozen=True)
class Network:
    blocks: list[Block]
    source: int
    sink: int

    @property
    def nodes(self) -> list[int]:
        inner = {node for block in self.blocks for node in (block.start, block.end)} - {self.source, self.sink}
        return [self.source, *sorted(inner), self.sink]

    def arcs(self) -> Iterator[tuple[int, int, str]]:
        for block in self.blocks:
            yield block.start, block.end, block.name
            if block.both_ways:
                yield block.end, block.start, block.name

    def reached(self, working: Collection[str]) -> dict[int, int]:
        """From the source, each with how many nodes were reached before it."""
        onward: dict[int, list[int]] = {}
        for start, end, name in self.arcs():
            onward.setdefault(start, []).extend([end] * (name in working))
        found, waiting = {self.source: 0}, [self.source]
        for node in waiting:
            for end in (end for end in onward.get(node, ()) if end not in found):
                found[end] = len(found)
                waiting.append(end)
        return found

    def as_tree(self, hours: float | None = None) -> Tree:
        """Its failure; or, for some `hours`, its success. Nodes are eliminated, so no path need be listed."""
        either, both = ("and", "or") if hours is None else ("or", "and")
        places = self.reached({block.name for block in self.blocks})
        # From the source onwards, which is a good order for the solver's variables.
        blocks = sorted(self.blocks, key=lambda b: sorted(places.get(node, len(places)) for node in (b.start, b.end)))
        nodes = {b.name: b.failure() if hours is None else Node(probability=b.works(hours)) for b in blocks}
        names = (name for number in count(1) if (name := f"G{number}") not in nodes)

        def gate(kind: str, *inputs: str) -> str:
            nodes[name := next(names)] = Node(kind, inputs=list(inputs))
            return name

        links: dict[tuple[int, int], str] = {}

        def link(start: int, end: int, way: str) -> None:
            if start not in (end, self.sink) and end != self.source:
                links[start, end] = gate(either, links[start, end], way) if (start, end) in links else way

        for arc in self.arcs():
            link(*arc)
        inner = set(self.nodes[1:-1])
        while inner:
            sides: dict[int, tuple[list[int], list[int]]] = {node: ([], []) for node in self.nodes}
            for start, end in links:
                sides[end][0].append(start)
                sides[start][1].append(end)
            # Series and parallel parts first, and then onwards from the source.
            inner.remove(node := min(inner, key=lambda e: (len({*sides[e][0], *sides[e][1]}) > 2, places.get(e, 0), e)))
            for start, end in product(*sides[node]):
                if start != end:
                    link(start, end, gate(both, links[start, node], links[node, end]))
            links = {ends: way for ends, way in links.items() if node not in ends}
        if (self.source, self.sink) not in links:
            nodes[top := next(names)] = Node("house", on=hours is None)
            return Tree(top, nodes)
        return Tree(links[self.source, self.sink], nodes)

    def connections(self) -> Matrix:
        matrix: Matrix = {
            (start, end): {frozenset()} if start == end else set() for start, end in product(self.nodes, repeat=2)
        }
        for start, end, name in self.arcs():
            matrix[start, end].add(frozenset([name]))
        return matrix

    def eliminations(self) -> Iterator[tuple[int, Matrix]]:
        """The connection matrix after each inner node has gone."""
        matrix = self.connections()
        for node in self.nodes[1:-1]:
            matrix = {
                (start, end): _simplest(own | {a | b for a in matrix[start, node] for b in matrix[node, end]})
                for (start, end), own in matrix.items()
                if node not in (start, end)
            }
            yield node, matrix

    def powers(self) -> Iterator[tuple[int, Matrix]]:
        """Its Boolean powers from the second, for as long as they change."""
        matrix = first = self.connections()
        for power in count(2):
            following = {
                (start, end): _simplest(
                    {a | b for via in self.nodes for a in matrix[start, via] for b in first[via, end]}
                )
                for start, end in first
            }
            if following == matrix:
                return
            yield power, (matrix := following)

    def event_tree(self, hours: float, most: int, *, reduced: bool) -> list[dict[str, Any]] | None:
        """Its branches, with the blocks in their order, working first. None if there are more than `most`."""
        names, branches = [block.name for block in self.blocks], list[dict[str, Any]]()
        chances, waiting = [block.works(hours) for block in self.blocks], list[list[bool]]([[]])
        while waiting:
            states = waiting.pop()
            working = {name for name, works in zip(names, states, strict=False) if works}
            success = self.sink in self.reached(working)
            decided = reduced and (success or self.sink not in self.reached(working | set(names[len(states) :])))
            if not decided and len(states) < len(names):
                waiting += [[*states, False], [*states, True]]
                continue
            own = [each if each is None or works else 1 - each for each, works in zip(chances, states, strict=False)]
            chance = None if None in own else float(f"{math.prod(each or 0 for each in own):.12g}")
            branches.append({"states": states, "success": success, "probability": chance})
            if len(branches) > most:
                return None
        return branches
