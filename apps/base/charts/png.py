import io
import math

from django.conf import settings
from PIL import Image, ImageDraw, ImageFont

from apps.base.assets import asset_name
from apps.base.charts.shapes import Box, Chart, Dot, Line, Polygon, Shape, Text
from apps.base.fonts import BOLD, REGULAR

# Pillow's lines have hard edges, so it draws at twice the size of the file, which is twice that on screen.
_SCALE = 4
_ANCHORS = {"start": "ls", "middle": "ms", "end": "rs"}


def _write(image: Image.Image, text: Text, x: float, y: float) -> None:
    path = settings.ASSETS_DIR / asset_name(f"{BOLD if text.bold else REGULAR}.ttf")
    font, anchor, drop = ImageFont.truetype(path, text.size * _SCALE), _ANCHORS[text.anchor], text.drop * _SCALE
    if not text.angle:
        ImageDraw.Draw(image).text((x, y + drop), text.text, text.colour, font, anchor)
        return
    reach = math.ceil(font.getlength(text.text) + text.size * _SCALE)
    mask = Image.new("L", (2 * reach, 2 * reach))
    ImageDraw.Draw(mask).text((reach, reach + drop), text.text, 255, font, anchor)
    image.paste(text.colour, (round(x) - reach, round(y) - reach), mask.rotate(text.angle))


def _draw(image: Image.Image, shape: Shape, top: float) -> None:
    def at(x: float, y: float) -> tuple[float, float]:
        return x * _SCALE, (y + top) * _SCALE

    pen = ImageDraw.Draw(image)
    if isinstance(shape, Box):
        pen.rectangle([at(shape.x, shape.y), at(shape.x + shape.width, shape.y + shape.height)], shape.colour)
    elif isinstance(shape, Line):
        pen.line([at(*point) for point in shape.points], shape.colour, round(shape.width * _SCALE), "curve")
    elif isinstance(shape, Polygon):
        pen.polygon([at(*point) for point in shape.points], shape.colour or None, shape.outline or None, _SCALE)
    elif isinstance(shape, Dot):
        pen.circle(at(shape.x, shape.y), shape.radius * _SCALE, shape.colour)
    else:
        _write(image, shape, *at(shape.x, shape.y))


def as_png(chart: Chart, about: str) -> bytes:
    heading = chart.heading(about)
    top = chart.headed_height(about) - chart.height
    image = Image.new("RGB", (round(chart.width * _SCALE), round((chart.height + top) * _SCALE)), "white")
    for text in heading:
        _draw(image, text, 0)
    for shape in (shape for mark in chart.marks for shape in mark.shapes):
        _draw(image, shape, top)
    image.reduce(2).save(output := io.BytesIO(), "PNG", dpi=(192, 192))
    return output.getvalue()
