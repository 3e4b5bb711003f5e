"""Measures and wraps text in the font that forms and charts are printed in."""

import re
from functools import cache

from django.conf import settings
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from apps.base.assets import asset_name

# ReportLab's own fonts lack α and →. DejaVu lacks Chinese, for which PDF readers have this one.
REGULAR, BOLD, CHINESE = "DejaVuSans", "DejaVuSans-Bold", "STSong-Light"
CHINESE_RUN = re.compile("([\u3000-\u30ff\u4e00-\u9fff\uff00-\uffef]+)")
_PIECES = re.compile(
    "[\u3000-\u30ff\u4e00-\u9fff\uff00-\uffef]|[^\\s/\u3000-\u30ff\u4e00-\u9fff\uff00-\uffef]*[/ ]*|\\s"
)
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f]")


@cache
def letter_widths(font: str) -> dict[int, float]:
    pdfmetrics.registerFont(UnicodeCIDFont(CHINESE))
    loaded = TTFont(font, settings.ASSETS_DIR / asset_name(f"{font}.ttf"))
    pdfmetrics.registerFont(loaded)
    return loaded.face.charWidths


class Ruler:
    def __init__(self, font: str, size: float) -> None:
        self.letters, self.size = letter_widths(font), size
        self.known: dict[str, float] = {}

    def width(self, text: str) -> float:
        if text not in self.known:
            self.known[text] = sum(self.letters.get(ord(letter), 1000) for letter in text) * self.size / 1000
        return self.known[text]

    def wrap(self, text: str, width: float) -> list[str]:
        """Lines break after spaces and slashes, and inside a word only if it is wider than the cell."""
        lines = []
        for paragraph in _CONTROLS.sub(" ", text).split("\n") if text else ():
            line, used = "", 0.0
            for piece in _PIECES.findall(paragraph):
                needed = self.width(piece.rstrip())
                if used + needed > width and line:
                    lines.append(line.rstrip())
                    line, used = "", 0.0
                for part in piece if needed > width else (piece,):
                    if needed > width and line and used + self.width(part) > width:
                        lines.append(line.rstrip())
                        line, used = "", 0.0
                    line, used = line + part, used + self.width(part)
            lines.append(line.rstrip())
        return lines
