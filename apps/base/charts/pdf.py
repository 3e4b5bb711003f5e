import io
import threading
from itertools import pairwise

from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from apps.base.charts.shapes import Box, Chart, Dot, Line, Polygon, Shape
from apps.base.fonts import BOLD, CHINESE, CHINESE_RUN, REGULAR, Ruler, letter_widths

# Otherwise each compressed page is spelt out in ASCII, a quarter larger.
rl_config.useA85 = 0
# A loaded font keeps state for the document that it is writing, and a server has several threads.
one_at_a_time = threading.Lock()
# In points. Readers refuse a larger page.
_LARGEST = 14_000


class Pen:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        # The characters that the font lacks.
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

    def _shape(self, shape: Shape) -> None:
        canvas = self.canvas
        canvas.setFillColor(shape.colour or "white")
        if isinstance(shape, Polygon):
            path = canvas.beginPath()
            for place, (x, y) in enumerate(shape.points):
                (path.lineTo if place else path.moveTo)(x, -y)
            path.close()
            canvas.setStrokeColor(shape.outline or "white")
            canvas.setLineWidth(1.2)
            canvas.drawPath(path, stroke=bool(shape.outline), fill=bool(shape.colour))
        elif isinstance(shape, Box):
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

    def chart(self, chart: Chart, about: str, left: float, top: float, scale: float) -> None:
        self.canvas.saveState()
        self.canvas.translate(left, top)
        self.canvas.scale(scale, scale)
        for text in chart.heading(about):
            self._shape(text)
        self.canvas.translate(0, chart.height - chart.headed_height(about))
        for shape in (shape for mark in chart.marks for shape in mark.shapes):
            self._shape(shape)
        self.canvas.restoreState()


def as_pdf(chart: Chart, about: str) -> bytes:
    """On one page of its own size, which a printer scales or tiles."""
    height = chart.headed_height(about)
    scale = min(0.75, _LARGEST / max(chart.width, height))
    with one_at_a_time:
        canvas = Canvas(output := io.BytesIO(), pagesize=(chart.width * scale, height * scale), invariant=True)
        canvas.setTitle(chart.title)
        Pen(canvas).chart(chart, about, 0, height * scale, scale)
        canvas.save()
    return output.getvalue()
