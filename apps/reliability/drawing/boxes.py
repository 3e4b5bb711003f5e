"""What the drawings share."""

from apps.base.charts.shapes import INK, Polygon, Shape, Text, clip
from apps.base.fonts import REGULAR, Ruler

STROKE, WHITE, TINT = "#4b5563", "#ffffff", "#eef5fc"
MARGIN = 24


def rectangle(x: float, y: float, width: float, height: float, fill: str = WHITE, outline: str = STROKE) -> Polygon:
    return Polygon([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], fill, outline)


def wrapped(text: str, width: float, most: int) -> list[str]:
    size = 11
    lines = Ruler(REGULAR, size).wrap(clip(text, (most + 1) * width, size), width)
    return [*lines[: most - 1], clip(" ".join(lines[most - 1 :]), width, size)] if len(lines) > most else lines


def centred(text: str, x: float, y: float, width: float, most: int, *, bold: bool = False) -> list[Shape]:
    """Around a point."""
    lines = wrapped(text, width * (0.88 if bold else 1), most)
    return [
        Text(x, y + 13 * (at - (len(lines) - 1) / 2), line, "middle", INK, 11, bold) for at, line in enumerate(lines)
    ]
