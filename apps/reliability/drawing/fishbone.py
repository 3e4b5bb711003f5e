"""The families slant off a spine, above and below it in turn. Each lists its branches, the deeper ones indented."""

from typing import Any

from django.utils.translation import gettext as _

from apps.base.charts.shapes import INK, MUTED, RISK, Chart, Line, Polygon, Shape, Text
from apps.reliability.drawing.boxes import MARGIN, STROKE, TINT, centred, rectangle, wrapped
from apps.reliability.models import Diagram
from apps.reliability.services.fishbones import branches, children

_WORDS, _INDENT, _SLANT, _HEAD = 190, 12, 0.32, 170
# A branch's name, depth, lines of text and height.
Entry = tuple[str, int, list[str], float]


def _entries(diagram: Diagram, family: str) -> list[Entry]:
    found: list[Entry] = []
    for name, depth in branches(diagram.content, family):
        part = diagram.parts[name]
        words = "★ " * bool(part.get("key")) + (part["label"] or "…") + " ✓" * ("row" in part)
        lines = wrapped(words, (_WORDS - _INDENT * min(depth, 8)) * (0.88 if part.get("key") else 1), 3)
        found.append((name, min(depth, 8), lines, 13 * len(lines) + (9 if depth else 13)))
    return found


def _branch(
    chart: Chart, part: dict[str, Any], entry: Entry, y: float, left: float, right: float, stem: float | None
) -> None:
    """A first-level one lies on a line that reaches the bone. A deeper one hangs from the `stem` above."""
    name, depth, lines, height = entry
    x, colour = left + _INDENT * depth, RISK if part.get("key") else MUTED if depth else INK
    shapes: list[Shape] = [rectangle(x - 3, y + 3, _WORDS - _INDENT * depth + 6, height - 4, "", "")]
    top = y + (11 if depth else 15)
    shapes += [
        Text(x, top + 13 * at, line, colour=colour, size=11, bold=bool(part.get("key")))
        for at, line in enumerate(lines)
    ]
    if stem is None:
        chart.add(Line([(x - 3, y + height), (right, y + height)], STROKE))
    else:
        chart.add(Line([(x - 9, stem), (x - 9, top), (x - 3, top)], "#aab2be"))
    chart.add(*shapes, tip=" ".join(part["label"].split()) or name, data={"part": name})


def fishbone_chart(diagram: Diagram) -> Chart:
    families = [(name, _entries(diagram, name)) for name in children(diagram.content, None)]
    reach = [max([110, *(30 + sum(each[3] for each in own) for _name, own in families[side::2])]) for side in (0, 1)]
    spine, column = MARGIN + 40 + reach[0], _WORDS + 34
    lead = _SLANT * max(reach)
    head = MARGIN + lead + column * max(1, (len(families) + 1) // 2) + 60
    caption = _("★ marks a key cause, and ✓ one that is in the worksheet.")
    chart = Chart(diagram.name, caption, spine + reach[1] + 40 + MARGIN, width=head + _HEAD + MARGIN)
    chart.add(
        Line([(MARGIN, spine), (head - 10, spine)], INK, 3),
        Polygon([(head, spine), (head - 14, spine - 7), (head - 14, spine + 7)], INK, ""),
    )
    words = centred(diagram.settings["label"], head + _HEAD / 2, spine, _HEAD - 14, 5, bold=True)
    chart.add(rectangle(head, spine - 38, _HEAD, 76, TINT), *words)
    for place, (name, entries) in enumerate(families):
        up, joint = place % 2 == 0, MARGIN + lead + column * (place // 2 + 1)
        end = spine - reach[0] if up else spine + reach[1]

        def bone(y: float, joint: float = joint) -> float:
            return joint - _SLANT * abs(y - spine)

        chart.add(Line([(joint, spine), (bone(end), end)], INK, 1.8))
        middle, part = end + (-18 if up else 18), diagram.parts[name]
        box = rectangle(bone(end) - 100, middle - 18, 160, 36, TINT, RISK if part.get("key") else STROKE)
        label = centred(
            "★ " * bool(part.get("key")) + (part["label"] or "…"), bone(end) - 20, middle, 152, 2, bold=True
        )
        chart.add(box, *label, tip=" ".join(part["label"].split()) or name, data={"part": name})
        y, left, stems = (end + 4 if up else spine + 10), 0.0, dict[int, float]()
        for at, entry in enumerate(entries):
            if not entry[1]:
                following = next(
                    (later for later in range(at + 1, len(entries)) if not entries[later][1]), len(entries)
                )
                # Clear of the bone all the way down, and of the bone before it.
                left = min(bone(y), bone(y + sum(each[3] for each in entries[at:following]))) - _WORDS - 6
            _branch(
                chart,
                diagram.parts[entry[0]],
                entry,
                y,
                left,
                bone(y + entry[3]),
                stems[entry[1] - 1] if entry[1] else None,
            )
            y += entry[3]
            stems[entry[1]] = y - (3 if entry[1] else 0)
    return chart
