# What one Excel cell holds, so that any cell can come in and go out whole.
TEXT_LIMIT = 32_767

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def guard(text: str) -> str:
    """Keep a spreadsheet from running a CSV field as a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def unguard(text: str) -> str:
    # Excel may have taken the apostrophe off already, so one that guards nothing is the text's own.
    return text[1:] if text.startswith("'") and text[1:].startswith(_FORMULA_STARTS) else text
