import re
import unicodedata

_ACCENT = re.compile("[\u0300-\u036f]")


def fold(text: str) -> str:
    """In lower case, and without accents."""
    return _ACCENT.sub("", unicodedata.normalize("NFD", text.lower()))


def loosely(text: str) -> str:
    """Without what differs when two people type the same words: case, spacing and a final full stop."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(". ")


def printable(text: str) -> str:
    """On one line, and without the control characters by which a file could drive the terminal."""
    words = " ".join(text.split())
    return words if words.isprintable() else "".join(each if each.isprintable() else "?" for each in words)


def file_stem(title: str) -> str:
    """Without what a file's name cannot hold on some system, or what could hide its ending. It leaves room for more."""
    plain = "".join(each if each.isprintable() and each not in '\\/:*?"<>|' else " " for each in title)
    return " ".join(plain.split())[:80].encode()[:150].decode(errors="ignore").strip(" .") or "fmea"
