"""A network as a block diagram, and its event trees. A node is a vertical bar, and a block lies between two."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext as _

from apps.base.charts.shapes import ACCENT, INK, MUTED, RISK, Chart, Dot, Line, Polygon, Text, clip
from apps.base.numbers import show_figure
from apps.reliability.drawing.boxes import MARGIN, STROKE, centred, rectangle
from apps.reliability.models import Diagram
from apps.reliability.networks import network_of
from apps.reliability.solver.network import Block, Network
from apps.reliability.words import figure_of

_STEP, _LANE, _WIDTH, _HEIGHT = 190, 84, 124, 56


def _walk(network: Network) -> tuple[list[Block], dict[int, int]]:
    """The blocks depth first, which keeps parallel branches from crossing, and each node's column."""
    leaving = defaultdict(list)
    for block in sorted(network.blocks, key=lambda each: each.both_ways):
        leaving[block.start].append(block)
    blocks, finished, seen = list[Block](), list[int](), set[int]()

    def visit(node: int) -> None:
        seen.add(node)
        for block in leaving[node]:
            blocks.append(block)
            if block.end not in seen:
                visit(block.end)
        finished.append(node)

    for node in network.nodes:
        if node not in seen:
            visit(node)
    finished.reverse()
    nodes = sorted(finished, key=lambda each: (each != network.source) + (each == network.sink))
    order = {node: place for place, node in enumerate(nodes)}
    columns = dict.fromkeys(order, 0)
    for first, second in sorted(sorted((order[b.start], order[b.end])) for b in blocks):
        columns[nodes[second]] = max(columns[nodes[second]], columns[nodes[first]] + 1)
    columns[network.sink] = max([1, *(column + (node != network.sink) for node, column in columns.items())])
    return blocks, columns


def _arrow(x: float, y: float, way: int) -> Polygon:
    return Polygon([(x + 5 * way, y), (x - 4 * way, y - 4), (x - 4 * way, y + 4)], STROKE, "")


def network_chart(diagram: Diagram) -> Chart:
    network = network_of(diagram.content)
    blocks, columns = _walk(network)
    skyline, lanes = [0] * columns[network.sink], defaultdict[int, list[float]](list)
    caption = _("It works while some path of working blocks leads from the source to the sink.")
    chart = Chart(diagram.name, caption, 0, width=max(2 * MARGIN + 130 + _STEP * len(skyline), 560))

    def x_of(node: int) -> float:
        return MARGIN + 65 + _STEP * columns[node]

    for block in blocks:
        first, last = sorted(columns[node] for node in (block.start, block.end))
        lane = max(skyline[first:last])
        skyline[first:last] = [lane + 1] * (last - first)
        start, end, y = x_of(block.start), x_of(block.end), MARGIN + 44 + _LANE * lane
        x, way = min(start, end) + _STEP / 2, 1 if end > start else -1
        arrows = [
            _arrow(x + side * (_WIDTH / 2 + 14), y, side) for side in ((way, -way) if block.both_ways else (way,))
        ]
        chart.add(Line([(start, y), (end, y)], STROKE, 1.3), *arrows)
        about = f"{block.name}  {figure_of(diagram.parts[block.name], 6)}"
        words = centred(block.label or block.name, x, y - 7, _WIDTH - 10, 2, bold=not block.label)
        figure = Text(
            x, y + 18, clip(about if block.label else about[len(block.name) :], _WIDTH - 6, 9.5), "middle", MUTED, 9.5
        )
        box = rectangle(x - _WIDTH / 2, y - _HEIGHT / 2, _WIDTH, _HEIGHT)
        chart.add(
            box, *words, figure, tip=f"{' '.join(block.label.split())}\n{about}".strip(), data={"part": block.name}
        )
        for node in (block.start, block.end):
            lanes[node].append(y)
    for node in network.nodes:
        x, ys = x_of(node), lanes[node] or [MARGIN + 44]
        chart.add(Line([(x, min(ys)), (x, max(ys))], STROKE, 1.3), *(Dot(x, y, STROKE, 3) for y in ys))
        chart.add(Text(x, min(ys) - 14, str(node), "middle", ACCENT, 11, bold=True))
        if node in (network.source, network.sink):
            side, role = (-1, _("Source")) if node == network.source else (1, _("Sink"))
            middle = (min(ys) + max(ys)) / 2
            chart.add(
                Line([(x, middle), (x + 22 * side, middle)], STROKE, 1.3),
                Text(x + 26 * side, middle, role, "end" if side < 0 else "start", INK),
            )
    chart.height = MARGIN * 2 + _LANE * max(*skyline, 1) + 6
    return chart


def event_tree_chart(title: str, names: list[str], branches: list[dict[str, Any]]) -> Chart:
    names = names[: max(len(each["states"]) for each in branches)]
    step, tall, top = max(36, min(90, 560 / max(len(names), 1))), 20, 44
    right = MARGIN + 20 + step * len(names)
    successes = sum(each["success"] for each in branches)
    caption = _("%(count)d branches, %(successes)d of them successes. At each block, the upper way is that it works.")
    chart = Chart(
        title,
        caption % {"count": len(branches), "successes": successes},
        top + tall * len(branches),
        width=max(right + 190, 620),
    )
    for place, name in enumerate(names):
        chart.add(Text(MARGIN + 20 + step * (place + 0.5), 18, clip(name, step - 6), "middle", INK, bold=True))

    def fork(own: list[tuple[int, dict[str, Any]]], depth: int) -> float:
        """Draws what follows these branches' common part, and returns the height at which that arrives."""
        x = MARGIN + 20 + step * depth
        if len(own[0][1]["states"]) == depth:
            y, branch = top + tall * own[0][0], own[0][1]
            words, colour = (_("Success"), INK) if branch["success"] else (_("Failure"), RISK)
            chance = "" if branch["probability"] is None else show_figure(branch["probability"])
            chart.add(
                Line([(x, y), (right, y)], STROKE),
                Text(right + 8, y, words, colour=colour),
                Text(right + 90, y, chance),
            )
            return y
        upper, lower = (
            fork([each for each in own if each[1]["states"][depth] is works], depth + 1) for works in (True, False)
        )
        chart.add(Line([(x + step, upper), (x, upper), (x, lower), (x + step, lower)], STROKE))
        return (upper + lower) / 2

    middle = fork(list(enumerate(branches)), 0)
    chart.add(Line([(MARGIN, middle), (MARGIN + 20, middle)], STROKE))
    return chart
