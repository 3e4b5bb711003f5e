"""Lays a fault tree out from the top down. Many events under one gate hang in columns, to keep it narrow."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from apps.base.charts.shapes import ACCENT, INK, MUTED, OTHER, RISK, Chart, Line, Polygon, Shape, Text, clip
from apps.base.numbers import show_figure
from apps.reliability.drawing.boxes import MARGIN, STROKE, WHITE, centred, rectangle, wrapped
from apps.reliability.drawing.symbols import HEIGHT, ellipse, symbol
from apps.reliability.selectors import Edition
from apps.reliability.solver.tree import GATES, below, node_from
from apps.reliability.words import NODE_KINDS, figure_of

BOX_WIDTH, BOX_HEIGHT, SLOT, LEVEL = 140, 46, 156, 122
COLUMN, HUNG, MOST_HUNG = 196, 50, 8
# A tree with more nodes than can be drawn starts with its top few, and its other gates collapsed.
MOST_DRAWN, TOP_FEW, DEEPEST = 1000, 30, 40
_SYMBOL_AT = BOX_HEIGHT + 8


@dataclass
class Drawn:
    """One place where a node stands."""

    name: str
    under: str | None
    depth: int
    inputs: list["Drawn"] = field(default_factory=list)
    collapsed: bool = False
    # A gate that is drawn out elsewhere.
    again: bool = False
    condition: "Drawn | None" = None
    # Its inputs from left to right: each alone, or several hung in a column.
    groups: list["Drawn | list[Drawn]"] = field(default_factory=list)
    width: float = SLOT


class TreeDrawing:
    def __init__(
        self,
        edition: Edition,
        result: Mapping[str, Any] | None = None,
        faults: Collection[str] = (),
        *,
        root: str = "",
        toggled: Collection[str] = (),
        by_probability: bool = False,
    ) -> None:
        """`toggled` gates are collapsed; or open, if they would start out collapsed."""
        self.diagram, self.others, self.parts = edition.diagram, edition.others, edition.diagram.parts
        self.gates, self.faults, self.by_probability = (result or {}).get("gates", {}), faults, by_probability
        self.inputs = {name: part.get("inputs", []) for name, part in self.parts.items()}
        self.uses = Counter(each for inputs in self.inputs.values() for each in inputs)
        self.top = Drawn(root if root in self.parts else self.diagram.settings["top"], None, 0)
        self.bottom = 0.0
        self.drawn, opened = [self.top], set[str]()
        size = sum(len(self.inputs[name]) for name in below(self.inputs, [self.top.name]))
        for each in self.drawn:
            inputs = self._inputs(each.name)
            each.again = each.name in opened
            crowded = size > MOST_DRAWN and each is not self.top and len(self.drawn) + len(inputs) > TOP_FEW
            each.collapsed = (
                bool(inputs) and not each.again and (crowded != (each.name in toggled) or each.depth >= DEEPEST)
            )
            if inputs and not (each.again or each.collapsed):
                opened.add(each.name)
                each.inputs = [Drawn(name, each.name, each.depth + 1) for name in inputs]
                self.drawn += each.inputs
        for each in reversed(self.drawn):
            self._arrange(each)

    def _chance(self, name: str) -> float:
        own = node_from(self.parts[name])
        return (
            self.gates.get(name)
            if name in self.gates or own.is_gate
            else own.chance(self.diagram.settings["mission_time"])
        ) or 0

    def _inputs(self, name: str) -> list[str]:
        inputs = self.inputs[name]
        ordered = self.by_probability and self.parts[name]["kind"] != "priority-and"
        return sorted(inputs, key=lambda each: -self._chance(each)) if ordered else inputs

    def _arrange(self, gate: Drawn) -> None:
        kind, inputs = self.parts[gate.name]["kind"], list(gate.inputs)
        if kind == "inhibit":
            gate.condition = next((each for each in inputs if self.parts[each.name]["kind"] == "conditioning"), None)
            inputs = [each for each in inputs if each is not gate.condition]
        events = [each for each in inputs if self.parts[each.name]["kind"] not in GATES]
        hung = {id(each) for each in events} if len(events) > 2 and kind != "priority-and" else set()
        for each in inputs:
            last = gate.groups[-1] if gate.groups else None
            if id(each) in hung and isinstance(last, list) and len(last) < MOST_HUNG:
                last.append(each)
            else:
                gate.groups.append([each] if id(each) in hung else each)
        gate.width = max(sum(map(self._width, gate.groups)), SLOT + 2 * 130 * bool(gate.condition))

    @staticmethod
    def _width(group: Drawn | list[Drawn]) -> float:
        return COLUMN if isinstance(group, list) else group.width

    def _words(self, each: Drawn) -> tuple[str, str, str]:
        """Its label, its name, and its figure."""
        part, times = self.parts[each.name], self.uses[each.name]
        target = self.others.get(part.get("tree", 0))
        known = self.gates.get(each.name)
        figure = figure_of(part, 3) if known is None else f"Q = {show_figure(known, 3)}"
        return (
            part.get("label") or (target.name if target else ""),
            each.name + (f" ×{times}" if times > 1 else ""),
            figure,
        )

    def _symbol(self, each: Drawn, x: float, y: float) -> list[Shape]:
        part = self.parts[each.name]
        kind, vote = "transfer" if each.again else part["kind"], f"{part.get('k')}/{len(part.get('inputs', ()))}"
        return symbol(kind, x, y, vote if kind == "atleast" else "", gate=kind in GATES)

    def _hidden(self, gate: str) -> list[str]:
        return [name for name in below(self.inputs, [gate]) if not self.inputs[name]]

    def _add(self, each: Drawn, *shapes: Shape) -> None:
        label, _name, figure = self._words(each)
        tip = " · ".join(filter(None, (each.name, str(NODE_KINDS[self.parts[each.name]["kind"]]), figure)))
        data = {"part": each.name, "under": each.under or ""}
        if each.collapsed:
            data["collapsed"] = ",".join(self._hidden(each.name)[:MOST_DRAWN])
        self.chart.add(*shapes, tip=f"{' '.join(label.split())}\n{tip}".strip(), data=data)

    def _name_colour(self, each: Drawn) -> str:
        return RISK if each.name in self.faults else OTHER if self.uses[each.name] > 1 else MUTED

    def _hang(self, column: list[Drawn], left: float, y: float) -> None:
        for place, each in enumerate(column):
            middle, (label, name, figure) = y + 20 + HUNG * place, self._words(each)
            self.chart.add(
                Line([(left + 8, middle - (HUNG if place else 20)), (left + 8, middle), (left + 36, middle)], STROKE)
            )
            lines = wrapped(label, COLUMN - 70, 2)
            top = middle - 6.5 * len(lines)
            words = [Text(left + 62, top + 13 * at, line, colour=INK, size=11) for at, line in enumerate(lines)]
            about = Text(
                left + 62,
                top + 13 * len(lines),
                clip(f"{name}  {figure}", COLUMN - 66, 9.5),
                colour=self._name_colour(each),
                size=9.5,
            )
            reach = rectangle(left + 12, middle - 23, COLUMN - 16, 46, "", "")
            self._add(each, reach, *self._symbol(each, left + 36, middle - HEIGHT / 2), *words, about)
        self.bottom = max(self.bottom, y + HUNG * len(column))

    def _node(self, each: Drawn, x: float, y: float) -> None:
        label, name, figure = self._words(each)
        at, faulty = y + _SYMBOL_AT, each.name in self.faults
        shapes: list[Shape] = [
            rectangle(x - BOX_WIDTH / 2, y, BOX_WIDTH, BOX_HEIGHT, WHITE, RISK if faulty else STROKE),
            Line([(x, y + BOX_HEIGHT), (x, at)], STROKE),
            *centred(label or each.name, x, y + BOX_HEIGHT / 2, BOX_WIDTH - 10, 3),
            *self._symbol(each, x, at),
            Text(x - 22, at + 3, clip(name + " !" * faulty, 56, 9.5), "end", self._name_colour(each), 9.5),
            Text(x + 15, at, clip(figure, 76, 9.5), colour=MUTED, size=9.5),
        ]
        if each.collapsed:
            shapes.append(
                Text(x, at + HEIGHT + 10, f"+ {len(self.parts[each.name]['inputs'])}", "middle", ACCENT, 11, bold=True)
            )
        self._add(each, *shapes)
        if each.condition:
            label, name, figure = self._words(each.condition)
            self.chart.add(Line([(x + 14, at + 18), (x + 80, at + 18)], STROKE))
            oval = Polygon(ellipse(x + 140, at + 18, 64, 26), WHITE, STROKE)
            about = Text(x + 140, at - 16, clip(f"{name}  {figure}", 128, 9.5), "middle", size=9.5)
            self._add(each.condition, oval, *centred(label or name, x + 140, at + 18, 104, 2), about)
        self.bottom = max(self.bottom, at + HEIGHT + 18)

    def _place(self, each: Drawn, left: float, y: float) -> float:
        """Returns where its middle is."""
        edge, stems = left + (each.width - sum(map(self._width, each.groups))) / 2, []
        for group in each.groups:
            if isinstance(group, list):
                self._hang(group, edge, y + LEVEL)
            stems.append(edge + 8 if isinstance(group, list) else self._place(group, edge, y + LEVEL))
            edge += self._width(group)
        reach = SLOT / 2 + 130 * bool(each.condition)
        x = min(max((stems[0] + stems[-1]) / 2 if stems else 0, left + reach), left + each.width - reach)
        if stems:
            bar = y + LEVEL - 14
            self.chart.add(
                Line([(x, y + _SYMBOL_AT + 20), (x, bar)], STROKE),
                Line([(min(x, stems[0]), bar), (max(x, stems[-1]), bar)], STROKE),
            )
            self.chart.add(*(Line([(stem, bar), (stem, y + LEVEL)], STROKE) for stem in stems))
        self._node(each, x, y)
        return x

    def draw(self) -> Chart:
        caption = _("×2 marks an event that appears twice, and a triangle a branch that is drawn elsewhere.")
        self.chart = Chart(self.diagram.name, caption, 0, width=max(self.top.width + 2 * MARGIN, 560))
        self._place(self.top, (self.chart.width - self.top.width) / 2, MARGIN)
        self.chart.height = self.bottom + MARGIN
        return self.chart
