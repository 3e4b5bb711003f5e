"""Numbers as people write, compare and read them."""

import re
from collections.abc import Iterable

from apps.base.translation import decimal_mark

# Numbers this close, relative to their size, are equal: in ties and at thresholds alike.
TOLERANCE = 1e-12
# For scores made of three aggregates: rounding each to 12 digits may move it by 5e-12, on either side of a tie.
SCORE_TOLERANCE = 3e-11

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,2})?")


def parse_number(text: str) -> float | None:
    """Take a decimal point or comma, but not the "nan", "inf" and "1_0" that float() would."""
    text = text.strip()
    return float(text.replace(",", ".")) if len(text) < 40 and _DECIMAL.fullmatch(text) else None


def in_language(number: str) -> str:
    return number.replace(".", decimal_mark()) if "." in number else number


def plain_number(value: float, places: int = 2) -> str:
    """With a point in any language, for what is read back."""
    text = f"{value:.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def show_number(value: float, places: int = 2) -> str:
    return in_language(plain_number(value, places))


def show_figure(value: float, digits: int = 4) -> str:
    """For rates and probabilities, which may be of any size: 0.0357, 1.08e-6, 12500."""
    if abs(value) >= 10 ** (digits - 1) and abs(value) < 1e9:
        return f"{value:.0f}"
    if value and not 1e-3 <= abs(value) < 1e9:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return in_language(f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}")
    return in_language(f"{value + 0:.{digits}g}")


def without_noise(value: float | None) -> float | None:
    """For output only: 268.32 rather than 268.32000000000005, and None for NaN."""
    return None if value is None or value != value else float(f"{value:.15g}")


def parse_ids(texts: Iterable[str]) -> set[int]:
    """Of ticked boxes, which only a forged request could fill with anything else."""
    return {int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 16}
