"""Draws a form with ReportLab's canvas. Its lines are wrapped already, which is far quicker than Platypus."""

import io
import threading
from itertools import accumulate, pairwise

from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from apps.base.charts.shapes import Box, Chart, Dot, Line, Shape
from apps.base.fonts import BOLD, CHINESE, CHINESE_RUN, REGULAR, Ruler, letter_widths
from apps.exchange.writer import paging
from apps.exchange.writer.form import Form
from apps.exchange.writer.paging import MARGIN, PADDING, PAPERS, Measure, Strip

# Otherwise each compressed page is spelt out in ASCII, a quarter larger.
rl_config.useA85 = 0
# A loaded font keeps state for the document that it is writing, and the embedded worker has several threads.
_one_at_a_time = threading.Lock()


class _Pen:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self.missing: set[str] = set()

    def write(self, pieces: list[tuple[float, float, str]], font: str, size: float) -> None:
        text = self.canvas.beginText()
        text.setFont(font, size)
        for x, y, line in pieces:
            text.setTextOrigin(x, y)
            if line.isascii():
                text.textLine(line)
                continue
            for index, run in enumerate(CHINESE_RUN.split(line)):
                if not index % 2:
                    self.missing.update(letter for letter in run if ord(letter) not in letter_widths(font))
                text.setFont(CHINESE if index % 2 else font, size)
                text.textOut(run)
        self.canvas.drawText(text)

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

    def _shape(self, shape: Shape) -> None:
        canvas = self.canvas
        canvas.setFillColor(shape.colour)
        if isinstance(shape, Box):
            canvas.rect(shape.x, -shape.y, shape.width, -shape.height, stroke=0, fill=1)
        elif isinstance(shape, Dot):
            canvas.circle(shape.x, -shape.y, shape.radius, stroke=0, fill=1)
        elif isinstance(shape, Line):
            canvas.setStrokeColor(shape.colour)
            canvas.setLineWidth(shape.width)
            canvas.lines([(x, -y, to_x, -to_y) for (x, y), (to_x, to_y) in pairwise(shape.points)])
        else:
            font = BOLD if shape.bold else REGULAR
            before = Ruler(font, shape.size).width(shape.text) * {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
            canvas.saveState()
            canvas.translate(shape.x, -shape.y)
            canvas.rotate(shape.angle)
            self.write([(-before, -shape.drop, shape.text)], font, shape.size)
            canvas.restoreState()

    def chart(self, chart: Chart, top: float, width: float) -> None:
        heading = chart.heading("")
        below = heading[-1].y + 20
        scale = min(width / chart.width, (top - MARGIN - paging.FOOTER_HEIGHT) / (below + chart.height))
        self.canvas.translate(MARGIN, top)
        self.canvas.scale(scale, scale)
        for text in heading:
            self._shape(text)
        self.canvas.translate(0, -below)
        for shape in (shape for mark in chart.marks for shape in mark.shapes):
            self._shape(shape)


def as_pdf(form: Form, paper: str) -> tuple[bytes, list[str]]:
    """The file, and a warning if the font lacks any of its characters."""
    width, height = PAPERS[paper]
    printout = paging.print_out(form, paper)
    every = set(range(len(form.columns)))
    numbers = {index for index, column in enumerate(form.columns) if column.number}
    small = Ruler(REGULAR, 7)
    name = "".join(small.wrap(form.name, width / 2)[:1])
    with _one_at_a_time:
        canvas = Canvas(output := io.BytesIO(), pagesize=(width, height))
        canvas.setTitle(form.name)
        canvas.setCreator("Quorum FMEA")
        pen = _Pen(canvas)
        for number, content in enumerate(pages := [*printout.pages, *form.charts], 1):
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
            if isinstance(content, Chart):
                pen.chart(content, top, width - 2 * MARGIN)
            elif isinstance(content, list):
                top = pen.table(printout.headings, printout.measure, top, centred=every, shaded=every, bold=True)
                pen.table(content, printout.measure, top, centred=numbers, shaded=set())
            canvas.showPage()
        canvas.save()
    message = _("The PDF's font lacks these characters, which show as boxes: %(letters)s. The XLSX has them.")
    return output.getvalue(), [message % {"letters": " ".join(sorted(pen.missing)[:30])}] if pen.missing else []
