import re

# What one Excel cell holds, so that any cell can come in and go out whole.
TEXT_LIMIT = 32_767

_NEEDS_QUOTES = re.compile('[",;\t\r\n]')
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def guard(text: str) -> str:
    """Keep a spreadsheet from running a CSV field as a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def unguard(text: str) -> str:
    # Excel may have taken the apostrophe off already, so one that guards nothing is the text's own.
    return text[1:] if text.startswith("'") and text[1:].startswith(_FORMULA_STARTS) else text


def csv_field(value: object) -> str:
    """Guarded, and quoted if it needs to be."""
    if not isinstance(value, str):
        return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    text = guard(value)
    # Also the other separators, by which a spreadsheet in another locale would split it.
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
