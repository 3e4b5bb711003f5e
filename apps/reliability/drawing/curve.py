from typing import Any

from django.utils.translation import gettext as _

from apps.base.charts.shapes import ACCENT, INK, Chart, Dot, Line, Text, round_step
from apps.base.numbers import show_figure

_LEFT, _RIGHT, _TOP, _BASE = 70, 610, 16, 196


def curve_chart(points: list[dict[str, Any]]) -> Chart:
    known = [(each["time"], each["probability"]) for each in points if each["probability"] is not None]
    chart = Chart(
        _("Probability over the mission"), _("The chance that the top event has happened by each time."), 240, width=640
    )
    end, step = points[-1]["time"] or 1, round_step(max([chance for _time, chance in known], default=0) or 1, 5)
    for tick in range(6):
        x, y = _LEFT + (_RIGHT - _LEFT) * tick / 5, _BASE - (_BASE - _TOP) * tick / 5
        chart.add(Line([(_LEFT, y), (_RIGHT, y)]), Text(_LEFT - 8, y, show_figure(step * tick, 3), "end"))
        chart.add(Text(x, _BASE + 14, show_figure(end * tick / 5), "middle"))
    chart.add(Text((_LEFT + _RIGHT) / 2, _BASE + 33, _("Hours"), "middle", INK))
    line = [
        (_LEFT + (_RIGHT - _LEFT) * time / end, _BASE - (_BASE - _TOP) * chance / step / 5) for time, chance in known
    ]
    if line:
        chart.add(Line(line, ACCENT, 2), Dot(*line[-1], ACCENT))
    return chart
