"""Rates, times, shares, classes and levels, as reliability worksheets write them."""

import re
import unicodedata

from apps.base.letters import fold
from apps.base.numbers import parse_number
from apps.exchange.reader.vocabulary import DATA
from apps.ranking.methods.criticality import NUMERALS

_WORDS = DATA["quantities"]
_HOURS_IN = {word: hours for hours, words in _WORDS["times"] for word in words.split()}
_TIMES = {word: times for times, words in _WORDS["multiples"] for word in words.split()}
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_POWER = re.compile(
    r"(?<![\d.,])(?:10\s*(?:\^|\*\*|e(?=[+-]?\d))\s*\(?|10(?=-\d)|(?:1|(?<![a-z]))e)([+-]?\d{1,2})(?!\d)"
)
_FIGURE = re.compile(
    r"([+-]?[\d.,]+(?:e[+-]?\d{1,2}(?!\d))?)(?:\s*[x×*·]\s*10\s*(?:\^|\*\*|(?=-))\s*\(?([+-]?\d{1,2})\)?)?(.*)"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*")


def plain(text: str) -> str:
    """In lower case, with 10⁻⁶ as 10^-6."""
    text = _SUPERSCRIPT.sub(lambda found: f"^{found[0]}", text)
    return fold(unicodedata.normalize("NFKC", text)).replace("−", "-").replace("–", "-").strip()


def is_ambiguous(text: str) -> bool:
    """Whether it starts with a number such as 8,760, which may be 8760 or 8.76."""
    found = _FIGURE.match(plain(text))
    return bool(found and _GROUPED.fullmatch(found[1]) and len(re.findall("[.,]", found[1])) == 1)


def figure(text: str, *, grouping: str = "") -> tuple[float | None, str]:
    """The number that a cell starts with, and the rest. `grouping` is the mark between thousands, if that is known."""
    found = _FIGURE.fullmatch(re.sub(r"(?<=\d) (?=\d{3}\b)", "", plain(text)))
    if not found:
        return None, text
    digits, marks = found[1], re.findall("[.,]", found[1])
    if len(marks) > 1 or (marks == [grouping] and _GROUPED.fullmatch(digits)):
        whole, _mark, fraction = digits.rpartition(marks[-1]) if marks[0] != marks[-1] else (digits, "", "0")
        digits = f"{whole.replace(marks[0], '')}.{fraction}" if _GROUPED.fullmatch(whole) else ""
    number = parse_number(digits)
    return None if number is None else float(f"{number * 10.0 ** int(found[2] or 0):.15g}"), found[3].strip()


def grouping_of(texts: list[str]) -> str:
    """The mark between thousands, if other numbers show that the decimal mark is the other one."""
    numbers = [found[1] for text in texts if (found := _FIGURE.match(plain(text))) and not _GROUPED.fullmatch(found[1])]
    decimal = {marks[-1] for number in numbers if (marks := re.findall("[.,]", number))}
    return "" if len(decimal) != 1 else "," if "." in decimal else "."


def _multiple(text: str) -> float | None:
    """Of "million", "10^6", "1e-6", "x1000" or "per 100 h"."""
    times = [_TIMES[word] for word in re.findall(r"[a-z]+", text) if word in _TIMES]
    times += [10.0 ** abs(int(power)) for power in _POWER.findall(text)]
    # 106 and 109 are what is left of 10⁶ and 10⁹ when a cell's formats are dropped.
    times += [10.0 ** int(power) for power in re.findall(r"(?:/|per|por)\s*10([69])\s*h", text)]
    counts = re.findall(r"(?:/|\bper|\bpor|\bx|×|\bin|\bem|\()\s*(\d+(?:[ .,]\d{3})*)(?![\d^.,-])", text)
    times += [float(re.sub(r"\D", "", each)) for each in counts]
    return next(filter(None, times), None)


def hours_in(words: str) -> float | None:
    """Of the time that the words name first, if they name one: 1,000 for "× 1000 h", and 1 for "h/year"."""
    text = plain(words)
    # "Operating hours (× 1000)" and "Time (min)" have it in brackets.
    for part in (*re.findall(r"[(\[](.*?)[)\]]", text), text):
        named = [_HOURS_IN[word] for word in re.findall(r"[a-z]+", part) if word in _HOURS_IN]
        if named:
            return named[0] * (_multiple(re.split(r"/|\bp[eo]r\b", text)[0]) or 1)
    return _multiple(text)


def is_unit(words: str) -> bool:
    """Whether the words are a unit and nothing else."""
    text = _POWER.sub(" ", plain(words))
    rest = re.sub(r"(?:/|\bper|\bpor|\bx|×)\s*\d+(?:[ .,]\d{3})*", " ", text)
    known = {*_HOURS_IN, *_TIMES, *_WORDS["uses"].split(), *_WORDS["joining"].split()}
    known |= {name for _hours, names in _WORDS["rates"] for name in names.split()}
    tokens = re.findall(r"[a-z]+|\d", rest)
    return known.issuperset(tokens) and ("%" in text or bool(set(tokens) - set(_WORDS["joining"].split())))


def duration(text: str, *, minutes_first: bool = False) -> float | None:
    """The hours of "1:30", "1h 30min" or a spreadsheet's "1 day, 12:00:00"."""
    found = re.fullmatch(
        r"(?:(\d+) days?, )?(\d{1,5})\s*[:h]\s*([0-5]?\d)(?::([0-5]\d(?:\.\d+)?)|\s*m(?:in)?)?", plain(text)
    )
    if not found:
        return None
    hours = int(found[1] or 0) * 24 + int(found[2]) + int(found[3]) / 60 + float(found[4] or 0) / 3600
    return hours / 60 if minutes_first and not found[4] and "h" not in text else hours


def counts_uses(words: str) -> bool:
    """Whether the words measure in cycles, kilometres or the like, which are no time."""
    return not set(_WORDS["uses"].split()).isdisjoint(re.findall(r"[a-z]+", plain(words)))


def hours_per(words: str) -> float | None:
    """The hours in which a rate with this unit counts its failures: 1e6 for "per 10⁶ h" and "× 10⁻⁶/h" alike."""
    text = plain(words)
    found = re.findall(r"[a-z]+", text)
    if named := [hours for hours, names in _WORDS["rates"] if not set(names.split()).isdisjoint(found)]:
        return float(named[0])
    times, hours = _multiple(text), [_HOURS_IN[word] for word in found if word in _HOURS_IN]
    if not (times or hours):
        return None
    return (times or 1) * (hours[-1] if hours else 1) * (100 if "%" in text else 1)


def _named(text: str, choices: list[str]) -> int | None:
    words = re.findall(r"[a-z]+", plain(text))
    if {"non", "not", "no", "nao", "nicht"}.intersection(words):
        return None
    found = {place for place, starts in enumerate(choices) for word in words if word.startswith(tuple(starts.split()))}
    return found.pop() if len(found) == 1 else None


def severity_class(text: str) -> tuple[int | None, int | None]:
    """The class that its numeral means and the one that its word means, from 0."""
    tokens = [token.upper() for token in re.findall(r"[a-z]+|\d+(?:[.,]\d+)?", plain(text))]
    numerals = {NUMERALS.index(token) for token in tokens if token in NUMERALS}
    numerals |= {int(token) - 1 if token in ("1", "2", "3", "4") else -1 for token in tokens if token[0].isdigit()}
    if len(numerals) > 1 or -1 in numerals:
        return None, None
    return next(iter(numerals), None), _named(text, _WORDS["classes"])


def probability_level(text: str) -> tuple[int | None, int | None]:
    """The level that its letter means and the one that its word means, from 0."""
    letters = set(re.findall(r"\b[A-E]\b", text.upper() if len(text) == 1 else text))
    word = 4 if re.search("extrem", plain(text)) else _named(text.replace("ouco prov", "ouco improv"), _WORDS["levels"])
    return (None, None) if len(letters) > 1 else ("ABCDE".index(letters.pop()) if letters else None, word)
