"""Turns a label's words into the concepts of vocabulary.toml."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import Any

DATA: dict[str, Any] = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
LONGEST_LABEL = 200

_CONCEPTS: dict[str, set[str]] = defaultdict(set)
for _concept, _words in DATA["words"].items():
    for _word in _words.split():
        _CONCEPTS[_word].add(_concept)
_BY_INITIAL: dict[str, list[str]] = defaultdict(list)
for _word in _CONCEPTS:
    if len(_word) > 4:
        _BY_INITIAL[_word[0]].append(_word)

_CJK = "\u3400-\u9fff"
_CHINESE = re.compile("|".join(sorted((word for word in _CONCEPTS if not word.isascii()), key=len, reverse=True)))
_GREEK = str.maketrans({"α": " alpha ", "β": " beta ", "λ": " lambda ", "×": "x", "#": " no "})
_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")


def _known(word: str) -> str | None:
    return next(
        (
            stem
            for stem in (word, *re.findall(r"^(.{3,})[sn]$", word), *re.findall(r"^(.{3,})e[sn]$", word))
            if stem in _CONCEPTS
        ),
        None,
    )


def _compound(word: str) -> list[str] | None:
    """Known words run together, as in "Fehlerursache" and "FAILUREMODE"."""
    if stem := _known(word):
        return [stem]
    for cut in range(len(word) - 3, 2, -1):
        if (head := _known(word[:cut])) and (tail := _compound(word[cut:])):
            return [head, *tail]
    return None


@lru_cache(maxsize=20_000)
def _recognise(word: str) -> tuple[str, ...]:
    if len(word) > 40:
        return (word,)
    found = _compound(word) or _compound(re.sub("([aou])e", r"\1", word))
    if not found and len(word) > 4:
        alike = _BY_INITIAL.get(word[0], [])
        swapped = {word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(len(word) - 1)}
        found = [each for each in alike if each in swapped][:1] or get_close_matches(word, alike, 1, 0.82)
    return tuple(found or [word])


def _words_of(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    text = _CHINESE.sub(r" \g<0> ", text.casefold().translate(_GREEK))
    # Letters on their own, as when a narrow heading is typed one to a line.
    text = re.sub(r"\b[a-z](?:[\s.]+[a-z]\b){2,}", lambda found: re.sub(r"[\s.]", "", found[0]), text)
    return [part for word in re.findall(r"[^\W\d_]+|\d+", text) for part in _recognise(word)]


@dataclass(frozen=True)
class Label:
    words: tuple[str, ...]
    concepts: frozenset[str]
    # Those of the notes in brackets, and of the lines of explanation below the first.
    notes: frozenset[str]
    letters: tuple[str, ...]
    primed: bool

    def share(self, concepts: frozenset[str] | None = None) -> float:
        """How much of the label is these concepts; by default, any that is known."""
        wanted = concepts and concepts | {"filler", "name"}
        fits = [
            word in _CONCEPTS and (not wanted or not wanted.isdisjoint(_CONCEPTS[word]))
            for word in self.words
            if not word.isdigit()
        ]
        return sum(fits) / len(fits) if fits else 0.0


def concepts_of(words: list[str] | tuple[str, ...]) -> frozenset[str]:
    return frozenset(concept for word in words for concept in _CONCEPTS.get(word, ())) - {"filler"}


@lru_cache(maxsize=5_000)
def read_label(text: str) -> Label:
    text = unicodedata.normalize("NFKD", text[:LONGEST_LABEL])
    text = "".join(each for each in text if not unicodedata.combining(each) and unicodedata.category(each) != "Cf")
    text = re.sub(rf"(?<=[{_CJK}])\s+(?=[{_CJK}])|(?<=[a-z])-\s*\n\s*(?=[a-z])|(?<=\w)\((?:e?s|e?n)\)", "", text)
    text = re.sub(r"^\s*(?:\d+|[a-z])[.)]\s+(?=\w\w)", "", text)
    notes = _BRACKETS.findall(text)
    main = _BRACKETS.sub(" ", text)
    # "Failure mode: in what ways can it go wrong?"
    head, *rest = re.split(r"[:\n]\s*(?=[^\n]*\?)|\s[-–]\s(?=.*\?)|:\s+(?=(?:\S+\s+){4})", main, maxsplit=1)
    words = _words_of(head)
    noted = _words_of(" ".join([*notes, *rest]))
    meant = [word for word in words if not word.isdigit()]
    letters = [word for word in meant if len(word) == 1 or word not in _CONCEPTS] if len(meant) <= 3 else []
    letters += [note[1:-1].strip().lower() for note in notes if len(note) == 3]
    primed = bool(re.search(r"['’′`´*]\s*$", main))
    return Label(tuple(words), concepts_of(words), concepts_of(noted), tuple(letters), primed)


@dataclass(frozen=True)
class Match:
    roles: tuple[str, ...]
    strength: float
    numbers: bool


def match(section: str, label: Label, more: frozenset[str] = frozenset()) -> Match | None:
    """The first rule of a section of the vocabulary that fits the label's concepts, with `more` of them."""
    concepts = label.concepts | more
    for rule in DATA[section]:
        if concepts.isdisjoint(rule.get("not", "").split()):
            for wanted in (frozenset(each.split()) for each in rule["any"]):
                if wanted <= concepts:
                    strength = rule.get("weight", 1.0) + label.share(wanted | {"failure", "current", "process"}) / 4
                    return Match(tuple(rule["roles"].split()), strength, rule.get("numbers", False))
    return None
