from collections.abc import Iterable

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from apps.base.charts.shapes import Box, Chart, Dot, Line, Mark, Polygon, Shape, clip


def _numbers(*values: float) -> list[str]:
    return [f"{value:.1f}" for value in values]


def _shape(shape: Shape) -> SafeString:
    if isinstance(shape, Box):
        place = _numbers(shape.x, shape.y, shape.width, shape.height)
        return format_html('<rect x="{}" y="{}" width="{}" height="{}" fill="{}"/>', *place, shape.colour)
    if isinstance(shape, Line):
        points = " ".join(",".join(_numbers(*point)) for point in shape.points)
        form = '<polyline points="{}" fill="none" stroke="{}" stroke-width="{}" stroke-linejoin="round"/>'
        return format_html(form, points, shape.colour, shape.width)
    if isinstance(shape, Polygon):
        points = " ".join(",".join(_numbers(*point)) for point in shape.points)
        form = '<polygon points="{}" fill="{}" stroke="{}" stroke-width="1.2"/>'
        return format_html(form, points, shape.colour or "none", shape.outline or "none")
    if isinstance(shape, Dot):
        place = _numbers(shape.x, shape.y, shape.radius)
        return format_html('<circle cx="{}" cy="{}" r="{}" fill="{}"/>', *place, shape.colour)
    return format_html(
        '<text transform="translate({} {}) rotate({})" y="{}" font-size="{}" font-weight="{}" text-anchor="{}" '
        'fill="{}">{}</text>',
        *_numbers(shape.x, shape.y, -shape.angle, shape.drop, shape.size),
        *(600 if shape.bold else 400, shape.anchor, shape.colour, shape.text),
    )


def _joined(parts: Iterable[SafeString]) -> SafeString:
    return format_html_join("", "{}", ((part,) for part in parts))


def _mark(mark: Mark, *, linked: bool, panel: bool = False) -> SafeString:
    inside = _joined(map(_shape, mark.shapes))
    if mark.tip:
        tip = "\n".join(clip(line, 1500) for line in mark.tip.split("\n")[-3:])
        data = format_html_join("", ' data-{}="{}"', mark.data.items() if linked else ())
        inside = format_html('<g class="mark"{}><title>{}</title>{}</g>', data, tip, inside)
    if not (mark.link and linked):
        return inside
    form = '<g data-opens><a data-panel href="{}">{}</a></g>' if panel else '<a href="{}">{}</a>'
    return format_html(form, mark.link, inside)


def for_page(chart: Chart, *, panel: bool) -> SafeString:
    """With `panel`, its links open beside the page."""
    marks = _joined(_mark(mark, linked=True, panel=panel) for mark in chart.marks)
    form = '<svg width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="group" aria-label="{2}">{3}</svg>'
    return format_html(form, *_numbers(chart.width, chart.height), chart.title, marks)


def as_svg(chart: Chart, about: str) -> bytes:
    heading = chart.heading(about)
    top = chart.headed_height(about) - chart.height
    return format_html(
        '<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" '
        'font-family="Inter, Arial, DejaVu Sans, sans-serif"><rect width="100%" height="100%" fill="#ffffff"/>'
        '{3}<g transform="translate(0 {2})">{4}</g></svg>',
        *_numbers(chart.width, chart.height + top, top),
        _joined(map(_shape, heading)),
        _joined(_mark(mark, linked=False) for mark in chart.marks),
    ).encode()
