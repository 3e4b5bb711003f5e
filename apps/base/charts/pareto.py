from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.base.charts.shapes import ACCENT, INK, LIGHT, WIDTH, Box, Chart, Dot, Line, Shape, Text, clip, round_step
from apps.base.fonts import REGULAR, Ruler
from apps.base.numbers import show_number

BARS = 20
_TOP, _BASE, _RIGHT = 34, 200, WIDTH - 56


@dataclass(frozen=True)
class Bar:
    # From the widest part to the narrowest, parted by " › ".
    label: str
    value: float
    cumulative: float
    link: str = ""


def _short_labels(bars: list[Bar]) -> list[str]:
    """The narrowest part of each label that still tells the bars apart."""
    paths = [bar.label.split(" › ") for bar in bars]
    candidates = [[path[max(-len(path), part)] for path in paths] for part in (-1, -2, 0)]
    candidates.append([" › ".join(path[-2:]) for path in paths])
    return max(candidates, key=lambda labels: len(set(labels)))


def pareto_chart(title: str, measure: str, bars: list[Bar], count: int, *, whole: bool = False) -> Chart:
    """`count` is how many bars there would be in all. A `whole` measure has no fractions on its axis."""
    caption = _("The bars go from the largest down, and the line adds up their shares of the total.")
    if count > len(bars):
        caption += " " + _("These are the largest %(shown)d of %(count)d.") % {"shown": len(bars), "count": count}
    upright = len(bars) <= 9
    left = 56 if upright else 110
    chart = Chart(title, caption, _BASE + (56 if upright else 100))
    step = max(round_step(max([bar.value for bar in bars], default=1), 5), whole)
    for tick in range(6):
        y = _BASE - (_BASE - _TOP) * tick / 5
        labels = Text(left - 8, y, show_number(step * tick), "end"), Text(_RIGHT + 8, y, f"{tick * 20} %")
        chart.add(Line([(left, y), (_RIGHT, y)]), *labels)
    chart.add(Text(left - 44, 12, measure, colour=ACCENT, bold=True))
    chart.add(Text(WIDTH - 12, 12, _("Cumulative share"), "end", bold=True))
    slot, points = (_RIGHT - left) / max(len(bars), 1), []
    for index, (bar, label) in enumerate(zip(bars, _short_labels(bars), strict=True)):
        x, height, width = left + slot * (index + 0.5), (_BASE - _TOP) * bar.value / step / 5, min(56, slot * 0.7)
        words: list[Shape] = [Text(x + 4, _BASE + 10, clip(label, 145, 11), "end", size=11, angle=35)]
        if upright:
            lines = Ruler(REGULAR, 11).wrap(clip(label, 3 * slot, 11), slot - 8)
            lines[2:] = [clip(" ".join(lines[2:]), slot - 8, 11)] if lines[2:] else []
            words = [Text(x, _BASE + 14 + 14 * at, line, "middle", size=11) for at, line in enumerate(lines)]
        figures = {"measure": measure, "value": show_number(bar.value), "share": round(bar.cumulative * 100)}
        tip = _("%(measure)s: %(value)s. Up to here: %(share)d %% of the total.") % figures
        shape = Box(x - width / 2, _BASE - height, width, height, LIGHT)
        chart.add(shape, *words, tip=f"{' '.join(bar.label.split())}\n{tip}", link=bar.link)
        points.append((x, _BASE - (_BASE - _TOP) * bar.cumulative))
    if points:
        chart.add(Line(points, INK, 1.5), *(Dot(*point, INK, 3) for point in points))
    return chart
