"""The criticality matrix: severity class against the probability level, or against Cr."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.base.charts.shapes import GROUND, INK, MUTED, RISK, WIDTH, Box, Chart, Shape, Text, clip
from apps.base.letters import loosely
from apps.base.numbers import TOLERANCE, show_figure
from apps.criticality.assessment import LEVELS, STARTS, Line
from apps.criticality.selectors import level_name, severest_first
from apps.ranking.methods.criticality import NUMERALS, class_name

AXES = ("level", "cr")
MOST_BANDS = 12
_NAMED = 3


def decade(line: Line) -> int | None:
    """Its item's Cr is at least ten to this power, and below the next."""
    return math.floor(math.log10(line.cr * (1 + TOLERANCE))) if line.cr else None


def filtered(lines: Iterable[Line], **wanted: Any) -> list[Line]:
    """By the keys of a cell's `query`, the phase, or the component."""
    tests: dict[str, Callable[[Line, Any], bool]] = {
        "severity_class": lambda line, value: line.phase.severity_class == value,
        "level": lambda line, value: line.level == value,
        "phase": lambda line, value: loosely(line.phase.name) == loosely(value),
        "component": lambda line, value: line.mode.item == value,
        "cr_from": lambda line, value: (power := decade(line)) is not None and power >= value,
        "cr_below": lambda line, value: (power := decade(line)) is not None and power < value,
    }
    return [line for line in lines if all(tests[name](line, value) for name, value in wanted.items())]


def _bands(lines: list[Line], against: str, scale: str) -> list[tuple[str, str, dict[str, Any]]]:
    """The likeliest first. Each has a name, a remark and a filter."""
    if against == "level":
        ranges = [f"≥ {show_figure(start)}" for start in STARTS[scale]]
        ranges.append(ranges[-1].replace("≥", "<"))
        return [(level_name(level), words, {"level": level}) for level, words in zip(LEVELS, ranges, strict=True)]
    powers = {power for line in lines if (power := decade(line)) is not None}
    if not powers:
        return []
    step = math.ceil((max(powers) - min(powers) + 1) / MOST_BANDS)
    return [
        (f"Cr ≥ 1e{top - step}", f"< 1e{top}", {"cr_from": top - step, "cr_below": top})
        for top in range(max(powers) + 1, min(powers), -step)
    ]


def matrix(lines: list[Line], against: str, scale: str) -> dict[str, Any]:
    bands, cells = _bands(lines, against, scale), list[dict[str, Any]]()
    by_class = {each: sorted(filtered(lines, severity_class=each), key=severest_first) for each in NUMERALS}
    for name, _remark, band in bands:
        for numeral, of_class in by_class.items():
            inside = filtered(of_class, **band)
            names = (" · ".join(filter(None, (str(line.mode), line.phase.name))) for line in inside)
            cell = {"severity_class": numeral, "band": name, "query": {"severity_class": numeral, **band}}
            cells.append({**cell, "count": len(inside), "first": list(Counter(names))[:_NAMED]})
    return {
        "against": against,
        "bands": [{"name": name, "remark": remark} for name, remark, _band in bands],
        "cells": cells,
        "unplaced": len(lines) - sum(cell["count"] for cell in cells),
    }


def matrix_chart(found: dict[str, Any], link: Callable[[dict[str, Any]], str] = lambda query: "") -> Chart:
    """As in the standard, the worst corner is the top right."""
    caption = _(
        "The worst corner is the top right, and colours only show how near it a cell is. "
        "A failure mode counts once in each of its mission phases."
    )
    if found["unplaced"]:
        message = _("Left out for want of a class or of figures: %(count)d.")
        caption += " " + message % {"count": found["unplaced"]}
    left, top, tall, bands = 130, 32, 76, found["bands"]
    wide = (WIDTH - 12 - left) / len(NUMERALS)
    title = _("Criticality matrix") if found["against"] == "level" else _("Criticality matrix by Cr")
    chart = Chart(title, caption, top + tall * len(bands) + 6)
    for column, numeral in enumerate(reversed(NUMERALS)):
        chart.add(Text(left + wide * (column + 0.5), 16, class_name(numeral), "middle", INK, bold=True))
    for row, band in enumerate(bands):
        y = top + tall * (row + 0.5)
        chart.add(Text(12, y - 9, band["name"], colour=INK, bold=True), Text(12, y + 9, band["remark"]))
    for index, cell in enumerate(found["cells"]):
        row, severity = divmod(index, len(NUMERALS))
        x, y = left + wide * (len(NUMERALS) - 1 - severity), top + tall * row
        # How far it lies along the diagonal from the worst corner.
        mildness = severity / (len(NUMERALS) - 1) + row / max(len(bands) - 1, 1)
        tint = "#fad7d4" if mildness < 0.7 else "#fdf3dc" if mildness < 1.2 else "#e3e7ec"
        shapes: list[Shape] = [Box(x + 2, y + 2, wide - 4, tall - 4, tint if cell["count"] else GROUND)]
        if not cell["count"]:
            chart.add(*shapes)
            continue
        count = ngettext("%(count)d mode", "%(count)d modes", cell["count"]) % cell
        shapes.append(Text(x + 10, y + 16, count, colour=RISK if mildness < 0.7 else INK, size=13, bold=True))
        for line, name in enumerate(cell["first"]):
            shapes.append(Text(x + 10, y + 33 + 14 * line, clip(name, wide - 20, 11), colour=MUTED, size=11))
        chart.add(
            *shapes, tip=f"{class_name(cell['severity_class'])}, {cell['band']}: {count}", link=link(cell["query"])
        )
    return chart
