"""What a heading says about ratings: which factor, whose, and whether before or after the actions."""

import re
from collections import defaultdict

from apps.exchange.reader.columns import Column
from apps.exchange.reader.vocabulary import DATA, Label, read_label
from apps.scales.factors import FACTORS

# Concepts that make a column something other than a rating, whatever factor it also names.
_OTHER = frozenset({"rpn", "beta", "alpha", "ratio", "rate", "time", "date", "id", "legend", "total"})


def _named(label: Label, concepts: frozenset[str]) -> dict[str, float]:
    if concepts & _OTHER or {"severity", "occurrence"} <= concepts:
        return {}
    for concept, factor, strength in (
        *((factor, factor, 3.0) for factor in ("detection", "severity", "occurrence")),
        ("probability", "occurrence", 2.7),
        ("impact", "severity", 2.7),
    ):
        if concept in concepts:
            return {factor: strength + label.share() / 10}
    letters = {f: max((DATA["letters"][f].get(each, 0) for each in label.letters), default=0) for f in FACTORS}
    if any(letters.values()):
        return {factor: strength for factor, strength in letters.items() if strength}
    return {"severity": 1.0} if "effect" in concepts and label.share() == 1 else {}


def factors_named(column: Column) -> dict[str, float]:
    """How strongly the heading stands for each factor."""
    label, group = column.label, column.group
    if label.concepts & _OTHER or "rpn" in label.notes:
        return {}
    named = _named(label, label.concepts) or _named(label, label.notes - _OTHER)
    by_group = (
        _named(group, group.concepts)
        if group.share(frozenset({*FACTORS, "probability", "rank"})) == 1 or len(group.words) == 1
        else {}
    )
    if label.concepts & {"mean", "statistic", "team"}:
        # Of several severities, the one that sums the others up.
        named, by_group = ({factor: strength + 0.3 for factor, strength in each.items()} for each in (named, by_group))
    # Under "Severity", a column headed "A" is expert A's.
    return (
        by_group if by_group and max(named.values(), default=0) < 2.6 and not named.keys() & by_group.keys() else named
    )


def names_rpn(column: Column) -> bool:
    label = column.label
    concepts = label.concepts | label.notes
    if "rpn" in concepts or {"risk", "priority"} <= concepts:
        return (
            not concepts & {"rank", "total"}
            or "rpn" not in label.concepts
            or label.words[-1] not in ("rank", "ranking")
        )
    return False


def may_be_rpn(column: Column) -> bool:
    label = column.label
    return bool(
        label.concepts & {"risk", "priority", "rank", "total"} or DATA["letters"]["rpn"].keys() & set(label.letters)
    )


def marked_revised(column: Column) -> bool:
    concepts = column.label.concepts | column.label.notes
    return "initial" not in concepts and (
        column.label.primed or bool((concepts | column.group.concepts) & {"revised", "due"})
    )


def _expert_named(column: Column, factor: str) -> str:
    """What is left of the headings without the factor: "Design" in "S Design". The team's own column has ""."""

    def rest(text: str) -> str:
        words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"[(\[]?\b1\s*(?:-|–|to|a)\s*\d+[)\]]?", "", text))
        kept = [
            w
            for w in words
            if not read_label(w).concepts & {factor, "probability", "impact", "rank"} and w.lower() not in ("of", "de")
        ]
        letter = next((w for w in kept if w.lower() in DATA["letters"][factor]), None)
        if (
            letter
            and len(kept) == len(words)
            and (text == column.text) != (factor in _named(column.group, column.group.concepts))
        ):
            kept.remove(letter)
        return " ".join(kept)

    own = rest(column.text.replace("\n", "") if len(column.heading) <= 4 else column.text)
    name = own or rest(column.group_text)
    concepts = read_label(name).concepts
    return (
        ""
        if concepts
        & {"mean", "statistic", "team", "initial", "current", "analysis", "risk", "failure", "effect", "cause"}
        else name
    )


def expert_sets(candidates: list[Column], first_action: int) -> dict[str, dict[str, Column]]:
    sets: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in candidates:
        if column.index < first_action and not column.hidden and not column.label.primed:
            named = factors_named(column)
            factor = max(named, key=named.__getitem__)
            name = _expert_named(column, factor)
            if read_label(name).concepts & {"revised", "due"}:
                continue
            sets[name].setdefault(factor, column)
    named_sets = {name: found for name, found in sets.items() if name and len(found) >= 2}
    return {**named_sets, "": sets[""]} if len(named_sets) >= 2 else {}
