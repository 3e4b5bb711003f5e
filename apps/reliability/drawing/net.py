"""The net of failures across linked analyses, from the lowest level on the left to the last effects on the right."""

from collections import defaultdict

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.base.charts.shapes import GREY, INK, MUTED, RISK, Chart, Line, Polygon, Text, clip
from apps.reliability.causes import Ends, Worksheet, Worksheets
from apps.reliability.drawing.boxes import MARGIN, STROKE, TINT, WHITE, centred, rectangle
from apps.reliability.models import TieKind

_WIDTH, _HEIGHT, _ACROSS, _DOWN = 210, 54, 290, 66
MOST_BOXES = 300
# An analysis's id, with a mode's id or an effect's words.
Key = tuple[int, int | str]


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
        for key in [end for _start, end in self.arrows if end not in causing and isinstance(end[1], int)]:
            rows = sheets[key[0]].fmeca.rows[int(key[1])]
            self.arrows |= {(key, (key[0], e["text"])): False for row in rows for e in row["effects"] if e["text"]}

    def _add(self, ends: Ends) -> None:
        tie, own = ends.tie, ends.own
        mode: Key = self.sheets.owners[tie.mode], tie.mode
        if tie.kind == TieKind.CAUSE:
            self.arrows[mode, (tie.analysis_id, own.rows[tie.own]["mode_id"])] = ends.drifted
            return
        effect: Key = tie.analysis_id, ends.own_text or ""
        self.arrows |= {((tie.analysis_id, key), effect): False for key in own.leading_to(ends.own_text or "")}
        self.arrows[effect, mode] = ends.drifted

    def _columns(self) -> dict[Key, int]:
        """Each after all that lead to it. Links that go round in a circle end after a while."""
        columns = dict.fromkeys(list(dict.fromkeys(key for arrow in self.arrows for key in arrow))[:MOST_BOXES], 0)
        for _round in range(12):
            for start, end in (arrow for arrow in self.arrows if columns.keys() >= set(arrow)):
                columns[end] = max(columns[end], columns[start] + 1)
        used = sorted(set(columns.values()))
        return {key: used.index(column) for key, column in columns.items()}

    def _box(self, chart: Chart, key: Key, x: float, y: float) -> None:
        sheet: Worksheet = self.sheets[key[0]]
        if isinstance(key[1], int):
            kind, words = _("Failure mode"), str(sheet.fmeca.modes[key[1]])
            link = reverse("row", args=[key[0], sheet.fmeca.rows[key[1]][0]["id"]])
        else:
            kind, words, link = _("Effect"), key[1], reverse("net", args=[key[0]])
        box = rectangle(x, y, _WIDTH, _HEIGHT, TINT if sheet is self.sheets.first else WHITE)
        about = Text(x + _WIDTH / 2, y + 10, clip(f"{kind} · {sheet.analysis}", _WIDTH - 10, 9.5), "middle", MUTED, 9.5)
        chart.add(
            box, about, *centred(words, x + _WIDTH / 2, y + 33, _WIDTH - 12, 2), tip=" ".join(words.split()), link=link
        )

    def chart(self) -> Chart:
        columns, places = self._columns(), dict[Key, tuple[float, float]]()
        by_column = defaultdict(list)
        for key, column in columns.items():
            by_column[column].append(key)
        tallest = max(map(len, by_column.values()), default=1)

        def pull(key: Key) -> float:
            heights = [places[start][1] for start, end in self.arrows if end == key and start in places]
            return sum(heights) / len(heights) if heights else 0

        for column, keys in sorted(by_column.items()):
            for place, key in enumerate(sorted(keys, key=pull)):
                places[key] = MARGIN + _ACROSS * column, MARGIN + _DOWN * (place + (tallest - len(keys)) / 2)
        caption = _("Failures lead from left to right. This analysis's are shaded, and a link that has drifted is red.")
        chart = Chart(
            _("Net of failures"),
            caption,
            2 * MARGIN + _DOWN * tallest - 12,
            width=max(2 * MARGIN + _ACROSS * len(by_column) - 80, 860),
        )
        for (start, end), drifted in self.arrows.items():
            if places.keys() >= {start, end}:
                (x, y), (to_x, to_y) = (
                    (places[start][0] + _WIDTH, places[start][1] + _HEIGHT / 2),
                    (places[end][0], places[end][1] + _HEIGHT / 2),
                )
                bend = [
                    (x + (to_x - 8 - x) * t, y + (to_y - y) * t * t * (3 - 2 * t))
                    for t in (step / 16 for step in range(17))
                ]
                colour = RISK if drifted else STROKE if start[0] != end[0] else GREY
                tip = Polygon([(to_x, to_y), (to_x - 9, to_y - 4), (to_x - 9, to_y + 4)], colour, "")
                chart.add(Line(bend, colour, 2 if start[0] != end[0] else 1.2), tip)
                if drifted:
                    chart.add(Text(bend[8][0], bend[8][1] - 10, "≠", "middle", INK, 14, bold=True))
        for key, (x, y) in places.items():
            self._box(chart, key, x, y)
        return chart
