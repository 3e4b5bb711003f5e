import re
from typing import Any

# What one Excel cell holds, so that any cell can come in and go out whole.
TEXT_LIMIT = 32_767
CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}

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


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """To a sheet of XlsxWriter's, and never as a formula or a link."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and copy it into the file unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)
    else:
        sheet.write_blank(row, column, None, style)
