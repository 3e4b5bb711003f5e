"""In pixels, from the top left corner."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from apps.base.fonts import REGULAR, Ruler

WIDTH = 1100
INK, MUTED, RULE, GROUND = "#1f2937", "#5b6472", "#e1e4e9", "#f7f8fa"
ACCENT, LIGHT, RISK, OTHER, GREY = "#066fd1", "#9cc5ee", "#b42318", "#6b4fbb", "#aab2be"


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    colour: str


@dataclass(frozen=True)
class Line:
    points: list[tuple[float, float]]
    colour: str = RULE
    width: float = 1


@dataclass(frozen=True)
class Polygon:
    """Either colour may be "", for none."""

    points: list[tuple[float, float]]
    colour: str
    outline: str


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    colour: str
    radius: float = 3.5


@dataclass(frozen=True)
class Text:
    """`y` is the middle of its line."""

    x: float
    y: float
    text: str
    anchor: str = "start"
    colour: str = MUTED
    size: float = 12
    bold: bool = False
    # Anticlockwise, in degrees.
    angle: float = 0

    @property
    def drop(self) -> float:
        """From the middle of the line down to its baseline."""
        return self.size * 0.35


Shape = Box | Line | Polygon | Dot | Text


@dataclass(frozen=True)
class Mark:
    """Shapes that belong together. On a page they share a tooltip and a link."""

    shapes: list[Shape]
    tip: str = ""
    link: str = ""
    # For a page's script.
    data: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Chart:
    title: str
    # How to read it, in a sentence or two.
    caption: str
    height: float
    marks: list[Mark] = field(default_factory=list)
    width: float = WIDTH

    def add(self, *shapes: Shape, tip: str = "", link: str = "", data: Mapping[str, str] | None = None) -> None:
        self.marks.append(Mark(list(shapes), tip, link, data or {}))

    def heading(self, about: str) -> list[Text]:
        """For a file, which has no page around it."""
        lines = [*filter(None, [clip(about, self.width - 24)]), *Ruler(REGULAR, 12).wrap(self.caption, self.width - 24)]
        title = Text(12, 22, clip(self.title, (self.width - 24) * 0.85, 16), colour=INK, size=16, bold=True)
        return [title, *(Text(12, 44 + 17 * index, line) for index, line in enumerate(lines))]

    def headed_height(self, about: str) -> float:
        return self.heading(about)[-1].y + 20 + self.height


def clip(text: str, width: float, size: float = 12) -> str:
    """On one line, and no wider than this."""
    ruler = Ruler(REGULAR, size)
    words = "".join(each for each in " ".join(text[:400].split()) if each.isprintable())
    if ruler.width(words) <= width:
        return words
    used = ruler.width("…")
    kept = [letter for letter in words if (used := used + ruler.width(letter)) <= width]
    return "".join(kept).rstrip() + "…"


def round_step(most: float, count: int) -> float:
    """The smallest of 1, 2 and 5 times a power of ten, of which `count` reach `most`."""
    power = 10.0 ** math.floor(math.log10(most / count))
    return next(step * power for step in (1, 2, 5, 10) if step * power * count >= most * (1 - 1e-9))
