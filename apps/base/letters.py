import unicodedata


def fold(text: str) -> str:
    """In lower case, and without accents."""
    return "".join(each for each in unicodedata.normalize("NFD", text.lower()) if not "\u0300" <= each <= "\u036f")
