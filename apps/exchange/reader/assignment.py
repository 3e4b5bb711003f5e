"""Gives every column its role, and says what is doubtful about them."""

from collections.abc import Mapping

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.exchange.reader.columns import Column
from apps.exchange.reader.rating_columns import assign_ratings
from apps.exchange.reader.rating_labels import factors_named, marked_revised, names_rpn
from apps.exchange.reader.roles import EFFECT_LEVELS, REPEATABLE, ROLES
from apps.exchange.reader.sheet import listed
from apps.exchange.reader.text_columns import assign_texts
from apps.scales.factors import FACTORS, factor_name


def _is_legend(block: list[Column], table_has_ratings: bool) -> bool:
    if len(block) < 2 or any(column.numeric and (names_rpn(column) or marked_revised(column)) for column in block):
        return False
    words = [column for column in block if column.texts and not column.numeric]
    if any("legend" in column.label.concepts | column.group.concepts for column in block):
        return True
    if any(column.counts for column in block):
        return bool(words)
    rising = all(column.values in (sorted(column.values), sorted(column.values)[::-1]) for column in block)
    return table_has_ratings and rising and any(map(factors_named, block)) and any(not column.role for column in words)


def _leave_out_legends(columns: list[Column]) -> None:
    """A block beside the table, past an empty column, that has no failure modes or causes of its own."""
    blocks: list[list[Column]] = [[]]
    for column in columns:
        if column.text or column.texts:
            blocks[-1].append(column)
        else:
            blocks.append([])
    table = [block for block in blocks if any(column.role in ("failure_mode", "cause") for column in block)]
    rated = any(column.numeric and factors_named(column) for block in table for column in block)
    for block in blocks if table else ():
        if block not in table and _is_legend(block, rated):
            for column in block:
                column.role = "ignore"
            block[0].doubt(
                _("With those up to %(last)s, it looks like a legend, and was left out.") % {"last": block[-1].letter}
            )


def _stand_in_for_the_mode(columns: list[Column]) -> None:
    """With ratings but no known word for a failure, the first unknown text is the likeliest."""
    roles = {column.role for column in columns if column.texts}
    if roles & {"failure_mode", "cause", *EFFECT_LEVELS} or len(roles & set(FACTORS)) < 2:
        return
    words = [
        c for c in columns if c.texts and not c.numeric and not c.degrees and c.role in ("", "component", "function")
    ]
    if words and not any(column.counts for column in columns if column.role in FACTORS):
        column = next((column for column in words if not column.role), words[-1])
        column.role = "failure_mode"
        column.doubt(_("It was read as the failure mode, since no column is called that."))


def _assign_the_rest(columns: list[Column]) -> None:
    for column in (column for column in columns if not column.role):
        concepts = column.label.concepts
        if "ap" in concepts | column.label.notes or {"action", "priority"} <= concepts:
            column.role = "ignore" if any(each.role == "action_priority" for each in columns) else "action_priority"
        else:
            column.role = "ignore" if column.hidden else "extra"


def _check_corrections(by_letter: dict[str, Column], corrections: Mapping[str, str]) -> None:
    given: dict[str, str] = {}
    for letter, role in corrections.items():
        base, _colon, expert = role.partition(":")
        if letter.upper() not in by_letter:
            raise RefusedError("columns", _("The sheet has no column %(column)s.") % {"column": letter})
        if base not in ROLES or (expert and base not in FACTORS):
            message = _("A column cannot be “%(role)s”. Choose from: %(roles)s.")
            raise RefusedError("columns", message % {"role": role, "roles": ", ".join(ROLES)})
        if role not in REPEATABLE and given.setdefault(role, letter) != letter:
            message = _("Columns %(first)s and %(second)s cannot both be “%(role)s”.")
            raise RefusedError("columns", message % {"first": given[role], "second": letter, "role": role})


def _correct(columns: list[Column], corrections: Mapping[str, str]) -> list[Column]:
    """Returns the columns that the user has not settled."""
    by_letter = {column.letter: column for column in columns}
    _check_corrections(by_letter, corrections)
    settled = {letter.upper(): role for letter, role in corrections.items()}
    displaced = {c.letter: "extra" for c in columns if c.role in settled.values() and c.role not in REPEATABLE}
    for letter, role in (displaced | settled).items():
        by_letter.pop(letter).role = role
    return list(by_letter.values())


def _doubt_the_rest(column: Column, roles: set[str]) -> None:
    if column.hidden and column.texts:
        left_out = column.role == "ignore"
        column.doubt(_("It is hidden, and was left out.") if left_out else _("It is hidden, but was read."))
    named = factors_named(column)
    factor = max(named, key=named.__getitem__, default="")
    if column.role == "extra" and column.texts and named.get(factor, 0) >= 2:
        name = {"factor": factor_name(factor).lower()}
        if factor not in roles:
            column.doubt(_("It does not hold ratings from 1 to 10, so no row has a %(factor)s.") % name)
        elif column.fits_a_scale:
            column.doubt(_("It could also be the %(factor)s, and was kept as an extra column.") % name)


def assign_roles(columns: list[Column], corrections: Mapping[str, str]) -> list[str]:
    """Returns what is doubtful about them."""
    assign_texts(columns)
    _leave_out_legends(columns)
    assign_ratings(columns)
    _stand_in_for_the_mode(columns)
    _assign_the_rest(columns)
    unsettled = _correct(columns, corrections)
    roles = {column.role.partition(":")[0] for column in columns}
    for column in unsettled:
        _doubt_the_rest(column, roles)
    warnings = [doubt for column in unsettled for doubt in column.doubts]

    if experts := dict.fromkeys(name for column in columns if (name := column.role.partition(":")[2])):
        warnings.append(_("Read as individual experts' ratings: %(names)s.") % {"names": listed(list(experts))})
    # An unknown column matters only if it could be one that is missing.
    lacks = {
        False: not (roles >= {"failure_mode", "cause"} and roles & EFFECT_LEVELS.keys()),
        True: not roles >= set(FACTORS),
    }
    unknown = [
        c for c in unsettled if c.role == "extra" and c.texts and not c.doubts and not c.counts and lacks[c.numeric]
    ]
    if names := [f"{c.letter} “{c.heading[:40]}”" for c in unknown if c.fits_a_scale or not c.numeric]:
        warnings.append(
            _("Columns that were not recognised are kept as extra columns: %(names)s.") % {"names": listed(names)}
        )
    return warnings
