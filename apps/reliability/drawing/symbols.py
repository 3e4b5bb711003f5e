"""The symbols of IEC 61025 and the NRC's Fault Tree Handbook. Each is 32 high, and hangs from the middle of its top."""

import math

from apps.base.charts.shapes import INK, Line, Polygon, Shape, Text
from apps.reliability.drawing.boxes import STROKE, TINT, WHITE

Points = list[tuple[float, float]]
HEIGHT = 32
_STEPS = [step / 12 for step in range(13)]


def ellipse(x: float, y: float, across: float, down: float) -> Points:
    return [
        (x + across * math.cos(turn * math.tau / 32), y + down * math.sin(turn * math.tau / 32)) for turn in range(32)
    ]


def _bow(base: float) -> Points:
    return [(16 - 32 * step, base - 28 * step * (1 - step)) for step in _STEPS]


_FLANK = [(16 * (1 - (1 - step) ** 2.2), 32 * step**1.25) for step in _STEPS]
_OR = [*_FLANK, *_bow(32), *((-x, y) for x, y in reversed(_FLANK))]
_AND = [*((-16 * math.cos(step * math.pi), 16 - 16 * math.sin(step * math.pi)) for step in _STEPS), (16, 32), (-16, 32)]
_OUTLINES: dict[str, Points] = {
    **dict.fromkeys(("or", "atleast", "xor"), _OR),
    **dict.fromkeys(("and", "priority-and"), _AND),
    "not": [(0, 9), (15, 32), (-15, 32)],
    "inhibit": [(0, 0), (14, 8), (14, 24), (0, 32), (-14, 24), (-14, 8)],
    "basic": ellipse(0, 16, 16, 16),
    "conditioning": ellipse(0, 16, 22, 16),
    "undeveloped": [(0, 0), (22, 16), (0, 32), (-22, 16)],
    "house": [(0, 0), (15, 12), (15, 32), (-15, 32), (-15, 12)],
    "transfer": [(0, 0), (18, 32), (-18, 32)],
}
_MARKINGS: dict[str, Points] = {"xor": _bow(38), "priority-and": [(-16, 32), (0, 0), (16, 32)]}


def symbol(kind: str, x: float, y: float, words: str = "", *, gate: bool = False) -> list[Shape]:
    def placed(points: Points) -> Points:
        return [(x + across, y + down) for across, down in points]

    shapes: list[Shape] = [Polygon(placed(_OUTLINES[kind]), TINT if gate else WHITE, STROKE)]
    shapes += [Line(placed(_MARKINGS[kind]), STROKE, 1.2)] if kind in _MARKINGS else []
    shapes += [Polygon(placed(ellipse(0, 4.5, 4.5, 4.5)), WHITE, STROKE)] if kind == "not" else []
    return shapes + ([Text(x, y + 16, words, "middle", INK, 9, bold=True)] if words else [])
