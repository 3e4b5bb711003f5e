"""The net of failures across linked analyses, from the lowest level on the left to the last effects on the right."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.base.charts.shapes import GREY, INK, MUTED, RISK, Chart, Line, Polygon, Text, clip
from apps.reliability.causes import Ends, Worksheets
from apps.reliability.drawing.boxes import MARGIN, STROKE, TINT, WHITE, centred, rectangle
from apps.reliability.models import TieKind

_WIDTH, _HEIGHT, _ACROSS, _DOWN = 210, 54, 280, 66
MOST_BOXES = 300


class Key(NamedTuple):
    analysis: int
    # "mode" or "cause" with an id, "effect" with its words, or "passing": a place kept free for an arrow.
    kind: str
    value: Any


Places = dict[Key, tuple[float, float]]


class Net:
    def __init__(self, sheets: Worksheets) -> None:
        self.sheets = sheets
        # From the cause to the consequence: whether the tie that says so has drifted.
        self.arrows: dict[tuple[Key, Key], bool] = {}
        waiting = [sheets.first.analysis.pk]
        for analysis in waiting:
            for ends in (each for each in sheets.touching(analysis) if each.whole and each.other):
                waiting += [key for key in {ends.tie.analysis_id, sheets.owners[ends.tie.mode]} if key not in waiting]
                self._add(ends)
        causing = {start for start, _end in self.arrows}
        for key in [end for _start, end in self.arrows if end not in causing and end.kind == "mode"]:
            texts = (each["text"] for row in sheets[key.analysis].fmeca.rows[key.value] for each in row["effects"])
            self.arrows |= {(key, Key(key.analysis, "effect", text)): False for text in texts if text}

    def _add(self, ends: Ends) -> None:
        tie, here = ends.tie, ends.tie.analysis_id
        mode = Key(self.sheets.owners[tie.mode], "mode", tie.mode)
        if tie.kind == TieKind.CAUSE:
            self.arrows[mode, cause := Key(here, "cause", tie.own)] = ends.drifted
            self.arrows[cause, Key(here, "mode", ends.own.rows[tie.own]["mode_id"])] = False
            return
        effect = Key(here, "effect", ends.own_text)
        self.arrows |= {(Key(here, "mode", key), effect): False for key in ends.own.leading_to(effect.value)}
        self.arrows[effect, mode] = ends.drifted

    def _columns(self) -> dict[Key, int]:
        """Each after all that lead to it. Links that go round in a circle end after a while."""
        columns = dict.fromkeys(list(dict.fromkeys(key for arrow in self.arrows for key in arrow))[:MOST_BOXES], 0)
        for _round in range(12):
            for start, end in (arrow for arrow in self.arrows if columns.keys() >= set(arrow)):
                columns[end] = max(columns[end], columns[start] + 1)
        used = sorted(set(columns.values()))
        return {key: used.index(column) for key, column in columns.items()}

    def _layout(self) -> tuple[Places, list[list[Key]]]:
        """With each arrow's way, which passes behind no box."""
        columns, ways, places = self._columns(), [], Places()
        for start, end in [arrow for arrow in self.arrows if columns.keys() >= set(arrow)]:
            passing = {Key(0, "passing", (start, end, at)): at for at in range(columns[start] + 1, columns[end])}
            columns |= passing
            ways.append([start, *passing, end])
        by_column, before = defaultdict(list), defaultdict(list)
        for key, column in columns.items():
            by_column[column].append(key)
        for start, end in (step for way in ways for step in pairwise(way)):
            before[end].append(start)
        tallest = max(map(len, by_column.values()), default=1)

        def pull(key: Key) -> float:
            heights = [places[start][1] for start in before[key] if start in places]
            return sum(heights) / len(heights) if heights else 0

        for column, keys in sorted(by_column.items()):
            for place, key in enumerate(sorted(keys, key=pull)):
                places[key] = MARGIN + _ACROSS * column, MARGIN + _DOWN * (place + (tallest - len(keys)) / 2)
        return places, ways

    def _arrow(self, chart: Chart, way: list[Key], places: Places) -> None:
        points = []
        for start, end in pairwise(way):
            (x, y), (to_x, to_y) = places[start], places[end]
            points += [
                (x + _WIDTH + (to_x - 8 - x - _WIDTH) * t, y + _HEIGHT / 2 + (to_y - y) * t * t * (3 - 2 * t))
                for t in (step / 16 for step in range(17))
            ]
        drifted, crosses, (x, y) = self.arrows[way[0], way[-1]], way[0].analysis != way[-1].analysis, points[-1]
        colour = RISK if drifted else STROKE if crosses else GREY
        chart.add(
            Line(points, colour, 2 if crosses else 1.2), Polygon([(x + 8, y), (x, y - 4), (x, y + 4)], colour, "")
        )
        if drifted:
            chart.add(Text(points[-9][0], points[-9][1] - 12, "≠", "middle", INK, 14, bold=True))

    def _box(self, chart: Chart, key: Key, x: float, y: float) -> None:
        sheet, row = self.sheets[key.analysis], None
        if key.kind == "mode":
            kind, words, row = (
                _("Failure mode"),
                str(sheet.modes[key.value]),
                sheet.fmeca.rows[key.value][0]["id"],
            )
        elif key.kind == "cause":
            kind, words, row = _("Cause"), sheet.rows[key.value]["cause"] or "", key.value
        else:
            kind, words = _("Effect"), key.value
        box = rectangle(x, y, _WIDTH, _HEIGHT, TINT if sheet is self.sheets.first else WHITE)
        about = Text(x + _WIDTH / 2, y + 10, clip(f"{kind} · {sheet.analysis}", _WIDTH - 10, 9.5), "middle", MUTED, 9.5)
        link = reverse("row", args=[key.analysis, row]) if row else reverse("net", args=[key.analysis])
        lines = centred(words, x + _WIDTH / 2, y + 33, _WIDTH - 12, 2)
        chart.add(box, about, *lines, tip=" ".join(words.split()), link=link)

    def chart(self) -> Chart:
        places, ways = self._layout()
        right, bottom = (max((place[side] for place in places.values()), default=0) for side in (0, 1))
        caption = _("Failures lead from left to right. This analysis's are shaded, and ≠ marks a drifted link.")
        chart = Chart(_("Net of failures"), caption, bottom + _HEIGHT + MARGIN, width=max(right + _WIDTH + MARGIN, 860))
        for way in ways:
            self._arrow(chart, way, places)
        for key in (key for key in places if key.kind != "passing"):
            self._box(chart, key, *places[key])
        return chart
