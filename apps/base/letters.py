import re
import unicodedata


def fold(text: str) -> str:
    """In lower case, and without accents."""
    return "".join(each for each in unicodedata.normalize("NFD", text.lower()) if not "\u0300" <= each <= "\u036f")


def loosely(text: str) -> str:
    """Without what differs when two people type the same words: case, spacing and a final full stop."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(". ")


def printable(text: str) -> str:
    """On one line, and without the control characters by which a file could drive the terminal."""
    words = " ".join(text.split())
    return words if words.isprintable() else "".join(each if each.isprintable() else "?" for each in words)


def file_stem(title: str) -> str:
    """Without what a file's name cannot hold on some system."""
    return re.sub(r'[\x00-\x1f\\/:*?"<>|]+', " ", title).strip(" .")[:80]
