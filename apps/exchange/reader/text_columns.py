"""Which columns hold the texts, by their labels and by whether their contents fit."""

import math
import re

from apps.base.translation import gettext as _
from apps.exchange.reader.columns import Column
from apps.exchange.reader.quantities import is_unit
from apps.exchange.reader.rating_labels import factors_named
from apps.exchange.reader.roles import DATES, REPEATABLE
from apps.exchange.reader.vocabulary import Match, match

# Words that need their group's heading, as "Local" under "Failure effects" or "Prevention" under "Actions".
_DEPENDENT = frozenset(
    {
        "prevention",
        "detection",
        "control",
        "local",
        "next",
        "rank",
        "end",
        "system",
        "subsystem",
        "operating",
        "revised",
    }
)
_CLASSES = {"I", "II", "III", "IV"}


def _match(column: Column) -> Match | None:
    label, group = column.label, column.group.concepts - {"analysis", "revised", "risk", "step"}
    own = match("columns", label)
    if re.search(r"\bmod\w+( de falhas?)?\s*(and|e|&|/)\s*caus", column.heading.lower()):
        # The heading of MIL-STD-1629A. "Cause of the failure mode" has the same words.
        return Match(("failure_mode", "cause"), 1, numbers=False)
    depends = len(label.words) <= 3 and group & {"effect", "action", "recommended"} and label.concepts <= _DEPENDENT
    if (depends or not own) and (label.share() or not label.words):
        own = match("columns", label, group)
    return own or match("columns", label, label.notes - {"control"})


def _fits(column: Column, found: Match) -> bool:
    if found.roles[0] in DATES:
        # "Target S" is no date.
        return not (column.values and column.fits_a_scale) and not factors_named(column)
    if found.numbers:
        # "Effect probability" from 1 to 10 is an occurrence rating.
        *others, last = column.values or [0]
        # The last may be a total, which is no row.
        values = others if others[1:] and math.isclose(last, sum(others), rel_tol=0.01) else column.values
        return found.roles[0] not in ("beta", "alpha") or max(values, default=0) <= (100 if "%" in column.text else 1)
    if column.numeric and found.roles[0] == "component" and not factors_named(column):
        # Part and operation numbers name components; line numbers do not.
        return (
            "id" not in column.label.concepts
            and column.values != [float(n) for n in range(1, len(column.values) + 1)]
            and not column.counts
        )
    if column.numeric and (factors_named(column) or 2 * len(column.values) > len(column.texts)):
        return False
    if not column.texts:
        # In an empty template, "Detection" on its own is the rating.
        return not (
            factors_named(column)
            and column.label.concepts.isdisjoint({"control", "current", "method", "action", "effect", "class"})
        )
    return not column.degrees or found.roles[0] in ("status", "severity_class", "special_class", "probability_level")


def _holds_classes(column: Column, *, fmeca: bool) -> bool:
    """Numbered 1 to 4, they are told from ratings only by their label, in a sheet with failure rates."""
    called_so = fmeca and bool(column.label.concepts & {"class", "type"})
    numerals = {text.split()[0] for text in column.texts}
    if numerals <= {"1", "2", "3", "4"}:
        return bool(numerals) and called_so and "severity" in column.label.concepts
    return numerals <= _CLASSES and (called_so or bool(factors_named(column)))


def _fmeca_figure(column: Column) -> Match | None:
    """In a sheet with failure rates, a symbol or a bare "Time" says enough."""
    label = column.label
    symbols = [name for name in ("alpha", "beta") if name in label.concepts | label.notes]
    if len(symbols) == 1 and column.values and not {"cm", "cr", "risk"} & label.concepts and "rate" not in label.notes:
        return Match((symbols[0],), 1, numbers=True)
    if "mtbf" in label.concepts:
        return Match(("failure_rate",), 0.5, numbers=True)
    first, *rest = label.words or ("",)
    named = "time" in label.concepts and label.share(frozenset({"time", "operating"})) == 1
    bare_time = named or (first in ("t", "time", "tempo") and (not rest or is_unit(" ".join(rest))))
    return Match(("operating_time",), 0.9, numbers=True) if bare_time else None


def _holds_levels(column: Column) -> bool:
    """Letters from A to E under "Probability"."""
    named = not column.label.concepts.isdisjoint({"occurrence", "probability"})
    return named and bool(column.texts) and all(re.match(r"[A-E](?:\W|$)", text) for text in column.texts)


def assign_texts(columns: list[Column]) -> None:
    claims = []
    fmeca = any({"alpha", "beta", "rate"} & (column.label.concepts | column.label.notes) for column in columns)
    for column in columns:
        found = (fmeca and _fmeca_figure(column)) or _match(column)
        if _holds_classes(column, fmeca=fmeca):
            found = Match(("severity_class",), 1, numbers=True)
        if _holds_levels(column):
            found = Match(("probability_level",), 1, numbers=False)
        if found and found.roles != ("extra",) and _fits(column, found):
            merit = (
                found.strength
                - 2 * (not column.texts)
                - column.hidden
                - (column.numeric and not found.numbers)
                - 0.5 * ("id" in column.label.concepts - column.label.notes and "name" not in column.label.concepts)
            )
            claims.append((-merit, column.index, column, found.roles))
    taken: set[str] = set()
    for _merit, _index, column, roles in sorted(claims):
        # A hidden column never adds to what the sheet shows.
        open_roles = [role for role in roles if role not in taken or (role in REPEATABLE and not column.hidden)]
        if open_roles:
            column.role = open_roles[0]
            taken.add(column.role)
        elif roles[0] in ("severity_class", "beta", "operating_time") and column.texts:
            column.doubt(
                _("It is a second set of figures, and counts for nothing. Give each mission phase its own line.")
            )
    _settle_neighbours(columns)


def _settle_neighbours(columns: list[Column]) -> None:
    by_role = {column.role: column for column in reversed(columns)}
    # "System" with "Subsystem" and no "Component": the narrower is on the right.
    parents = [column for column in columns if column.role == "parent"]
    last_of_item = by_role["failure_mode"].index if "failure_mode" in by_role else len(columns)
    for parent in parents:
        # After the failure mode, as in MIL-STD-1629A, "Next higher level" is where an effect is felt.
        if (
            "next" in parent.label.concepts
            and parent.index > last_of_item
            and by_role.keys() & {"local_effect", "end_effect"}
        ):
            parent.role = "next_effect"
        elif (
            "component" in by_role and parent.index > by_role["component"].index and "next" not in parent.label.concepts
        ):
            parent.role = "extra"
    # German forms call the controls "actions". They stand before the rating that they bear on.
    last_rating = max(
        (c.index for c in columns if c.numeric and max(factors_named(c).values(), default=0) >= 2), default=0
    )
    first_result = min(
        (c.index for c in columns if "rpn" in c.label.concepts or "ap" in c.label.concepts), default=last_rating
    )
    for kind in ("prevention", "detection"):
        action = by_role.get(f"{kind}_action")
        if action and action.index < first_result and f"{kind}_control" not in by_role:
            action.role = f"{kind}_control"
            for column in columns:
                if column.role in ("action", "") and column.texts and {kind, "action"} <= column.label.concepts:
                    column.role = f"{kind}_action"
    if "detection_action" not in {c.role for c in columns} and "action" not in by_role:
        for column in columns:
            if column.role == "prevention_action":
                column.role = "action"
