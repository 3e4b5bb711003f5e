"""The charts of a ranking, a comparison and a run of robustness. Call these inside `reading`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.analyses.selectors import row_label
from apps.base.charts import shapes
from apps.base.charts.pareto import Bar, pareto_chart
from apps.base.charts.shapes import ACCENT, GREY, INK, LIGHT, WIDTH, Box, Chart, Dot, Line, Shape, Text, clip
from apps.base.fonts import REGULAR, Ruler
from apps.ranking.comparing import Comparison
from apps.ranking.methods.options import in_words
from apps.ranking.robustness import SURE, Robustness

# A row's address, by its id.
Linker = Callable[[int], str]
LINES, INTERVALS = 15, 25
_LABELS = 330


def _nowhere(row: int) -> str:
    return ""


def pareto(found: dict[str, Any], link: Linker = _nowhere) -> Chart:
    measure = _("RPN") if found["of"] == "rpn" else _("S × O")
    bars = [Bar(e["label"], e["score"], e["cumulative"], link(e["row"]) if e["row"] else "") for e in found["bars"]]
    return pareto_chart(_("Pareto chart of %(measure)s") % {"measure": measure}, measure, bars, found["count"])


def _rank_axis(worst: int) -> tuple[Callable[[float], float], list[int], str]:
    """A rank's share of the axis, the ticks, and a remark. The first ranks get room however many follow."""
    if worst <= 40:
        step = 1 if worst <= 15 else 5
        return lambda rank: (rank - 1) / max(worst - 1, 1), sorted({1, *range(step, worst + 1, step)}), ""
    ticks = [tick for power in range(6) for first in (1, 2, 5) if (tick := first * 10**power) <= worst]
    return lambda rank: math.log(rank) / math.log(worst), ticks, _("The scale of ranks is logarithmic.")


def _labels(rows: list[dict[str, Any]]) -> list[str]:
    """The narrowest words that tell the rows apart. The last part is never the one that is cut off."""
    ends = [list(filter(None, (row["component"], row["failure_mode"], row["cause"])))[-2:] for row in rows]
    found = []
    for row, end in zip(rows, ends, strict=True):
        *wider, last = row_label(row).split(" › ") if ends.count(end) > 1 or not end else end
        room = max(130, _LABELS - 32 - Ruler(REGULAR, 12).width(last[:100]))
        found.append(clip(" › ".join([*filter(None, [clip(" › ".join(wider), room)]), last]), _LABELS - 16))
    return found


def _foremost(comparison: Comparison) -> list[int]:
    """Every method's first row, then every one's second, and so on."""
    firsts = [np.flatnonzero(ranks)[np.argsort(ranks[ranks > 0], kind="stable")][:LINES] for ranks in comparison.ranks]
    turns = dict.fromkeys(int(each[turn]) for turn in range(LINES) for each in firsts if turn < len(each))
    chosen = set(list(turns)[:LINES])
    return [place for place in comparison.in_order("rank").tolist() if place in chosen]


def movement(comparison: Comparison, link: Linker = _nowhere) -> Chart:
    rows, count = comparison.rows(_foremost(comparison)), len(comparison.contenders)
    share, ticks, remark = _rank_axis(max([rank or 1 for row in rows for rank in row["ranks"]], default=1))
    caption = _("A line is a row, and rank 1, at the top, is the worst. The three that move most are in colour.")
    if len(rows) < len(comparison.ids):
        caption += " " + _("These are the %(count)d rows that the methods put first.") % {"count": len(rows)}
    top, tall = 46, max(160, 24 * (len(rows) - 1))
    chart = Chart(_("How the rows move"), f"{caption} {remark}".strip(), top + tall + 20)
    left, right = _LABELS + 70, WIDTH - 90
    gap = (right - left) / max(count - 1, 1)
    for tick in ticks:
        y = top + tall * share(tick)
        chart.add(Line([(left, y), (right + 30, y)], "#eef0f3"), Text(right + 40, y, str(tick)))
    for index, each in enumerate(comparison.contenders):
        x = left + gap * index
        name = Text(x, 18, clip(each.label, min(gap, 170) * 0.86), "middle", INK, bold=True)
        chart.add(Line([(x, top - 12), (x, top + tall + 12)]), name, tip=f"{each.label}\n{in_words(each.parameters)}")
    widest = sorted((row for row in rows if row["spread"]), key=lambda row: -row["spread"])
    colours = dict(zip((row["id"] for row in widest), (shapes.RISK, ACCENT, shapes.OTHER), strict=False))
    labels = _labels(rows)
    for place, row in sorted(enumerate(rows), key=lambda pair: pair[1]["id"] in colours):
        colour, y = colours.get(row["id"]), top + tall * place / max(len(rows) - 1, 1)
        points = [(left + gap * index, top + tall * share(rank)) for index, rank in enumerate(row["ranks"]) if rank]
        ranks = ", ".join(f"{e.label} {r or '–'}" for e, r in zip(comparison.contenders, row["ranks"], strict=True))
        chart.add(
            Text(_LABELS - 6, y, labels[place], "end", colour or INK),
            Line([(_LABELS, y), (_LABELS + 14, y), *points], colour or GREY, 2.2 if colour else 1.2),
            *(Dot(*point, colour or GREY) for point in points),
            tip=f"{clip(row_label(row), 1400)}\n{ranks}",
            link=link(row["id"]),
        )
    return chart


def intervals(found: Robustness, link: Linker = _nowhere) -> Chart:
    rows, limit = found.rows(found.table[:INTERVALS]), found.stored.top
    worst = max([max(row["worst"], row["rank"]) for row in rows], default=1)
    share, ticks, remark = _rank_axis(worst)
    caption = _("A dot is a row's rank, and its bar holds nine draws of ten. Rank 1, at the left, is the worst.")
    if len(rows) < len(found.table):
        caption += " " + _("These are the first %(shown)d of %(count)d.") % {
            "shown": len(rows),
            "count": len(found.table),
        }
    top, left, right = 44, _LABELS + 24, WIDTH - 130
    bottom = top + 22 * len(rows)
    chart = Chart(_("Rank intervals"), f"{caption} {remark}".strip(), bottom + 8)

    def x_of(rank: float) -> float:
        return left + (right - left) * share(rank)

    edge = x_of(limit + 0.5) if limit < worst else right + 12
    chart.add(Box(left - 12, top - 6, edge - left + 12, bottom - top + 6, "#eef5fc"))
    chart.add(Text(left - 12, 10, _("Rank"), colour=INK, bold=True))
    chart.add(Text(WIDTH - 12, 26, _("In the top %(top)d") % {"top": limit}, "end", INK, bold=True))
    for tick in ticks:
        chart.add(Line([(x_of(tick), top - 6), (x_of(tick), bottom)]), Text(x_of(tick), 27, str(tick), "middle"))
    labels = _labels(rows)
    for place, row in enumerate(rows):
        y, start, end = top + 22 * place + 9, x_of(row["best"]) - 5, x_of(row["worst"]) + 5
        drawn: list[Shape] = [Box(start, y - 5, end - start, 10, LIGHT), Dot(x_of(row["rank"]), y, ACCENT, 4.5)]
        chart.add(
            Text(_LABELS - 6, y, labels[place], "end", INK),
            *drawn,
            Text(WIDTH - 12, y, f"{row['percent']} %", "end", INK, bold=row["top_share"] >= SURE),
            tip=f"{clip(row_label(row), 1400)}\n{row['sentence']}",
            link=link(row["id"]),
        )
    return chart
