# What one Excel cell holds, so that any cell can come in and go out whole.
TEXT_LIMIT = 32_767

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def guard(text: str) -> str:
    """Keep a spreadsheet from running a CSV field as a formula. Dropping one leading apostrophe undoes it."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text
