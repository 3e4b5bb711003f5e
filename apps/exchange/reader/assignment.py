"""Gives every column its role."""

from collections.abc import Mapping

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.exchange.reader.columns import Column
from apps.exchange.reader.rating_columns import assign_ratings
from apps.exchange.reader.rating_labels import factors_named
from apps.exchange.reader.roles import EFFECT_LEVELS, REPEATABLE, ROLES
from apps.exchange.reader.vocabulary import Match, match
from apps.scales.factors import FACTORS, factor_name

_CLASSES = {"I", "II", "III", "IV"}


def _match(column: Column) -> Match | None:
    label, group = column.label, column.group.concepts - {"analysis", "revised", "risk"}
    own = match("columns", label)
    # "Local" under "Failure effects"; "Prevention" under "Recommended actions".
    if not own or (len(label.words) <= 3 and group & {"effect", "action", "recommended"} and label.concepts <= {
        "prevention", "detection", "control", "local", "next", "rank", "end", "system", "subsystem", "operating",
    }):  # fmt: skip
        own = match("columns", label, group) if (label.words and label.share()) or not label.words else own
    return own or match("columns", label, label.notes)


def _fits(column: Column, found: Match) -> bool:
    if found.numbers:
        # "Effect probability" from 1 to 10 is an occurrence rating.
        return found.roles[0] not in ("beta", "alpha") or all(value <= 1 for value in column.values)
    if column.numeric:
        return False
    if not column.texts:
        # In an empty template, "Detection" on its own is the rating.
        return not (
            factors_named(column)
            and column.label.concepts.isdisjoint({"control", "current", "method", "action", "effect", "class"})
        )
    return not column.degrees or found.roles[0] in ("status", "severity_class", "special_class")


def _assign_texts(columns: list[Column]) -> None:
    claims = []
    for column in columns:
        found = _match(column)
        if column.texts and {text.split()[0] for text in column.texts} <= _CLASSES and factors_named(column):
            found = Match(("severity_class",), 1, numbers=False)
        if found and found.roles != ("extra",) and _fits(column, found):
            merit = (
                found.strength
                - 2 * (not column.texts)
                - column.hidden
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
    _settle_neighbours(columns)


def _settle_neighbours(columns: list[Column]) -> None:
    by_role = {column.role: column for column in reversed(columns)}
    # "System" with "Subsystem" and no "Component": the narrower is on the right.
    parents = [column for column in columns if column.role == "parent"]
    for parent in parents:
        if "component" in by_role and parent.index > by_role["component"].index and "next" not in parent.label.concepts:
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


def _leave_out_legends(columns: list[Column], warnings: list[str]) -> None:
    """A block beside the table, past an empty column, that has no failure modes or causes of its own."""
    blocks: list[list[Column]] = [[]]
    for column in columns:
        if column.text or column.texts:
            blocks[-1].append(column)
        else:
            blocks.append([])
    blocks = [block for block in blocks if block]
    for block in blocks if len(blocks) > 1 else ():
        core = any(column.role in ("failure_mode", "cause") for column in block)
        explains = any("legend" in column.label.concepts | column.group.concepts or column.degrees for column in block)
        counts = len(block) > 1 and any(column.counts for column in block) and not all(c.numeric for c in block)
        if not core and (
            counts or (explains and not any(c.numeric and "rpn" in c.label.concepts for c in block) and len(block) > 1)
        ):
            for column in block:
                column.role = "ignore"
            message = _("Columns %(first)s to %(last)s look like a legend, and were left out.")
            warnings.append(message % {"first": block[0].letter, "last": block[-1].letter})


def _correct(columns: list[Column], corrections: Mapping[str, str]) -> None:
    by_letter = {column.letter: column for column in columns}
    given: dict[str, str] = {}
    for letter, role in corrections.items():
        base, _colon, expert = role.partition(":")
        if letter.upper() not in by_letter:
            raise RefusedError("columns", _("The sheet has no column %(column)s.") % {"column": letter})
        if base not in ROLES or (expert and base not in FACTORS):
            message = _("A column cannot be “%(role)s”. Choose from: %(roles)s.")
            raise RefusedError("columns", message % {"role": role, "roles": ", ".join(ROLES)})
        if role not in REPEATABLE:
            if role in given:
                message = _("Columns %(first)s and %(second)s cannot both be “%(role)s”.")
                raise RefusedError("columns", message % {"first": given[role], "second": letter, "role": role})
            given[role] = letter
    for column in columns:
        if column.role in given:
            column.role = "extra"
    for letter, role in corrections.items():
        by_letter[letter.upper()].role = role


def _doubts(columns: list[Column], warnings: list[str]) -> None:
    roles = {column.role.partition(":")[0] for column in columns}
    for column in columns:
        names = {"column": column.letter, "label": column.heading}
        if column.hidden and column.texts and column.role != "ignore":
            warnings.append(_("Column %(column)s, “%(label)s”, is hidden in the sheet, and was read.") % names)
        named = factors_named(column)
        factor = max(named, key=named.__getitem__, default="")
        if column.role == "extra" and column.texts and named.get(factor, 0) >= 2:
            if factor not in roles:
                message = _(
                    "Column %(column)s, “%(label)s”, does not hold ratings from 1 to 10, so no row has a %(factor)s."
                )
            elif column.fits_a_scale:
                message = _(
                    "Column %(column)s, “%(label)s”, could also be the %(factor)s. It was kept as an extra column."
                )
            else:
                continue
            warnings.append(message % {**names, "factor": factor_name(factor).lower()})


def assign_roles(columns: list[Column], corrections: Mapping[str, str]) -> list[str]:
    """Returns what is doubtful about them."""
    warnings: list[str] = []
    _assign_texts(columns)
    _leave_out_legends(columns, warnings)
    assign_ratings(columns, warnings)
    roles = {column.role for column in columns if column.texts}
    if not roles & {"failure_mode", "cause", *EFFECT_LEVELS} and len(roles & set(FACTORS)) >= 2:
        words = [
            c
            for c in columns
            if c.texts and not c.numeric and not c.degrees and c.role in ("", "component", "function")
        ]
        if words and not any(column.counts for column in columns if column.role in FACTORS):
            column = next((column for column in words if not column.role), words[-1])
            column.role = "failure_mode"
            message = _("No column is called “Failure mode”, so column %(column)s, “%(label)s”, was read as that.")
            warnings.append(message % {"column": column.letter, "label": column.heading})
    for column in columns:
        if not column.role:
            concepts = column.label.concepts
            if "ap" in concepts | column.label.notes or {"action", "priority"} <= concepts:
                column.role = "ignore" if "action_priority" in {each.role for each in columns} else "action_priority"
            else:
                column.role = "ignore" if column.hidden else "extra"
                if column.hidden and column.texts:
                    message = _("Column %(column)s, “%(label)s”, is hidden in the sheet, and was left out.")
                    warnings.append(message % {"column": column.letter, "label": column.heading})
    _correct(columns, corrections)
    # What the user has settled is no longer in doubt.
    settled = tuple(
        _("Column %(column)s, “%(label)s”").partition("%(label)s")[0] % {"column": letter.upper()}
        for letter in corrections
    )
    _doubts(columns, warnings)
    return [warning for warning in warnings if not warning.startswith(settled)]
