"""Where the overview's marks go. The server draws them, so that each is a plain link to its rows."""

import math
from typing import Any

WIDTH, HEIGHT = 520, 240
_LEFT, _RIGHT, _TOP, _BOTTOM = 44, 22, 22, 28
BAR_WIDTH = 120


def line_chart(points: list[dict[str, Any]]) -> dict[str, Any]:
    highest = max(4, *(point["needing"] for point in points))
    power = 10 ** math.floor(math.log10(highest / 4))
    step = next(size * power for size in (1, 2, 5, 10) if size * power * 5 >= highest)
    top = math.ceil(highest / step) * step

    def y(value: float) -> int:
        return round(HEIGHT - _BOTTOM - value / top * (HEIGHT - _TOP - _BOTTOM))

    gap = (WIDTH - _LEFT - _RIGHT) / (len(points) - 1)
    placed = [{**point, "x": round(_LEFT + at * gap), "y": y(point["needing"])} for at, point in enumerate(points)]
    ticks = [{"value": value, "y": y(value)} for value in range(0, top + 1, step)]
    return {"width": WIDTH, "height": HEIGHT, "left": _LEFT, "right": WIDTH - _RIGHT, "points": placed, "ticks": ticks}


def grid(found: dict[str, Any]) -> dict[str, Any]:
    """Severity rises upwards, and occurrence to the right."""
    cells, levels = {(c["severity"], c["occurrence"]): c for c in found["cells"]}, range(1, found["scale_max"] + 1)
    lines = [(severity, [cells.get((severity, each)) for each in levels]) for severity in reversed(levels)]
    return {"scale_max": found["scale_max"], "levels": levels, "lines": lines}


def bars(rpn: dict[str, float]) -> list[tuple[str, float, int]]:
    """Each stage, with its sum and its bar's length. Just the first, while nothing has changed it."""
    longest = max(rpn.values()) or 1
    found = [(stage, value, round(value / longest * BAR_WIDTH)) for stage, value in rpn.items()]
    return found if len(set(rpn.values())) > 1 else found[:1]
