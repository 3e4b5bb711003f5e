"""Draws a form with ReportLab's canvas. Its lines are wrapped already, which is far quicker than Platypus."""

import io
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from django.utils.translation import gettext as _
from reportlab.pdfgen.canvas import Canvas

from apps.base.charts.pdf import Pen, one_at_a_time
from apps.base.charts.shapes import Chart
from apps.base.fonts import BOLD, REGULAR, Ruler
from apps.exchange.writer import paging
from apps.exchange.writer.form import Form
from apps.exchange.writer.paging import MARGIN, PADDING, PAPERS, Measure, Strip


class _Pen(Pen):
    def table(
        self,
        strips: list[Strip],
        measure: Measure,
        top: float,
        *,
        centred: set[int],
        shaded: set[int],
        bold: bool = False,
    ) -> float:
        """Returns where it ends."""
        edges = list(accumulate(measure.widths, initial=float(MARGIN)))
        levels = list(accumulate((-strip.height for strip in strips), initial=top))
        ruler = measure.bold if bold else measure.regular
        boxes, shades = self.canvas.beginPath(), self.canvas.beginPath()
        pieces = []
        for row, strip in enumerate(strips):
            for cell in strip.cells:
                left, right, bottom = edges[cell.column], edges[cell.column + cell.columns], levels[row + cell.rows]
                (shades if cell.column in shaded else boxes).rect(left, bottom, right - left, levels[row] - bottom)
                for number, line in enumerate(cell.lines):
                    x = (left + right - ruler.width(line)) / 2 if cell.column in centred else left + PADDING
                    pieces.append((x, levels[row] - PADDING - measure.size * 0.95 - number * measure.leading, line))
        self.canvas.setLineWidth(0.4)
        self.canvas.setStrokeGray(0.45)
        self.canvas.setFillGray(0.93)
        for path, fill in ((shades, 1), (boxes, 0)):
            if path.getCode():
                self.canvas.drawPath(path, fill=fill)
        self.canvas.setFillGray(0)
        self.write(pieces, BOLD if bold else REGULAR, measure.size)
        return levels[-1]


def _chart_pages(charts: Sequence[Chart], width: float, room: float) -> list[tuple[tuple[Chart, float], ...]]:
    """Each chart with its scale, as many to a page as fit."""
    pages: list[tuple[tuple[Chart, float], ...]] = []
    for chart in charts:
        scaled = chart, min(width / chart.width, room / chart.headed_height(""))
        fits = pages and sum(each.headed_height("") * scale for each, scale in (*pages[-1], scaled)) <= room
        pages.append((*(pages.pop() if fits else ()), scaled))
    return pages


def as_pdf(form: Form, paper: str) -> tuple[bytes, list[str]]:
    """The file, and a warning if the font lacks any of its characters."""
    width, height = PAPERS[paper]
    printout = paging.print_out(form, paper)
    every = set(range(len(form.columns)))
    numbers = {index for index, column in enumerate(form.columns) if column.number}
    room = height - 2 * MARGIN - paging.TITLE_HEIGHT - paging.FOOTER_HEIGHT
    pages: list[Any] = [*printout.pages, *_chart_pages(form.charts, width - 2 * MARGIN, room)]
    small = Ruler(REGULAR, 7)
    name = "".join(small.wrap(form.name, width / 2)[:1])
    with one_at_a_time:
        canvas = Canvas(output := io.BytesIO(), pagesize=(width, height))
        canvas.setTitle(form.name)
        canvas.setCreator("Quorum FMEA")
        pen = _Pen(canvas)
        for number, content in enumerate(pages, 1):
            pen.write([(MARGIN, height - MARGIN - 12, form.title)], BOLD, 12)
            page = _("Page %(number)d of %(count)d") % {"number": number, "count": len(pages)}
            corners = [
                (width - MARGIN - small.width(name), height - MARGIN - 12, name),
                (MARGIN, MARGIN, form.revision),
            ]
            pen.write([*corners, (width - MARGIN - small.width(page), MARGIN, page)], REGULAR, 7)
            top = height - MARGIN - paging.TITLE_HEIGHT
            if number == 1 and printout.block:
                labels = set(range(0, 2 * paging.ENTRIES_ACROSS, 2))
                top = (
                    pen.table(printout.block, printout.block_measure, top, centred=set(), shaded=labels)
                    - paging.BLOCK_GAP
                )
            if isinstance(content, tuple):
                for chart, scale in content:
                    pen.chart(chart, "", MARGIN, top, scale)
                    top -= chart.headed_height("") * scale
            else:
                top = pen.table(printout.headings, printout.measure, top, centred=every, shaded=every, bold=True)
                pen.table(content, printout.measure, top, centred=numbers, shaded=set())
            canvas.showPage()
        canvas.save()
    message = _("The PDF's font lacks these characters, which show as boxes: %(letters)s. The XLSX has them.")
    return output.getvalue(), [message % {"letters": " ".join(sorted(pen.missing)[:30])}] if pen.missing else []
