"""The columns that are kept beside the rows: actions, revised ratings, criticality data, and whatever is unknown."""

import re

from apps.base.translation import gettext as _
from apps.exchange.reader import quantities
from apps.exchange.reader.action_lists import DESCRIPTIONS, DETAILS, as_bullets, join, meaning, slots, spell, split
from apps.exchange.reader.body import Body
from apps.exchange.reader.columns import Column
from apps.exchange.reader.roles import ACTION_ROLES, CRITICALITY_ROLES, DATES, REVISED, free_name
from apps.exchange.reader.scores import Ratings
from apps.exchange.reader.values import Dates

# By the column's name: its role or "", and a text for each line of the body.
Extras = dict[str, tuple[str, list[str]]]
_TIME = re.compile(r"(?<=\d) \d\d:\d\d(?::\d\d(?:\.\d+)?)?$")


def date_texts(body: Body) -> list[str]:
    return [text for column in body.columns(*DATES, "owner_and_date") for text in body.cells[column.index] if text]


def _number_lists(body: Body, lines: list[int]) -> None:
    """Spell numbered actions as bullets."""
    others = [body.cells[column.index] for column in body.columns(*DETAILS, "owner_and_date")]
    for described in (body.cells[column.index] for column in body.columns(*DESCRIPTIONS)):
        for line in (line for line in lines if "\n" in described[line]):
            for cells, text in zip(
                (described, *others), as_bullets(described[line], [each[line] for each in others]) or (), strict=False
            ):
                cells[line] = text


def read_dates(text: str, name: str, dates: Dates, *, with_owner: bool = False) -> tuple[str, str, list[str]]:
    """The cell's dates, its other words, and a warning unless all that should be a date is one."""
    found, rest, fine = [], [], True
    for part in split(text) if (several := text.startswith("•")) else [text]:
        date, words = dates.split(_TIME.sub("", part), name)
        if not with_owner and part and (not date or words):
            date, fine = part, fine and meaning(part) in ("none", "completed")
        # Beside a name, a number is a date that could not be read, such as "Q2 2027" or two of them.
        fine &= not (with_owner and re.search(r"\d{2}|Q\d", words))
        found.append(date or "")
        rest.append(words)
    message = _("%(cell)s: “%(text)s” is not one date, and was kept as text.")
    doubts = [] if fine else [message % {"cell": name, "text": text[:40]}]
    if several:
        return spell([*found], several=True), spell([*rest], several=True), doubts
    return found[0], rest[0], doubts


def _gather(extras: Extras, further: dict[int, list[int]], size: int) -> None:
    """Put the actions of further lines into their row's cells."""
    columns = {role: cells for role, cells in extras.values() if role in ACTION_ROLES}
    for row, lines in further.items():
        own_ratings = any(columns[role][line] for role in REVISED if role in columns for line in lines)
        found = [
            slot | {role: columns[role][line] for role in REVISED if own_ratings and role in columns}
            for line in (row, *lines)
            for slot in slots({role: cells[line] for role, cells in columns.items()})
            if any(slot[role] for role in ("description", *DETAILS)) or own_ratings
        ]
        for role, text in join(found).items():
            if text or role in columns:
                extras.setdefault(_(ACTION_ROLES[role]), (role, [""] * size))[1][row] = text


def _unit_above(column: Column) -> str:
    """A heading that it shares with its neighbours may hold its unit."""
    own, shared = (quantities.hours_per(text) for text in (column.heading, column.group_text))
    return f"({column.group_text[:60]})" if column.role == "failure_rate" and shared and not own else ""


def read_extras(
    body: Body,
    rows: list[int],
    further: dict[int, list[int]],
    ratings: Ratings,
    dates: Dates,
    warnings: list[tuple[int, str]],
) -> Extras:
    extras: Extras = {}
    lines = [*rows, *(line for own in further.values() for line in own)]
    _number_lists(body, lines)

    def add(role: str, cells: list[str]) -> None:
        if any(cells[line] for line in lines):
            name = _(ACTION_ROLES[role])
            earlier = extras.get(name, (role, [""] * body.size))[1]
            extras[name] = role, [a or b for a, b in zip(earlier, cells, strict=True)]

    for column in body.header.columns:
        role, cells = column.role, body.cells.get(column.index, [])
        if role in (*DATES, "owner_and_date"):
            found, rest = [""] * body.size, [""] * body.size
            for line in (line for line in lines if cells[line]):
                name = body.name(line, column.index)
                with_owner = role == "owner_and_date"
                found[line], rest[line], doubts = read_dates(cells[line], name, dates, with_owner=with_owner)
                warnings += [(line, each) for each in doubts]
            if role == "owner_and_date":
                add("owner", rest)
            add("due_date" if role == "owner_and_date" else role, found)
        elif role in ACTION_ROLES and role not in REVISED:
            add(role, cells)
        elif (role == "extra" or role in CRITICALITY_ROLES) and (column.heading or any(cells[line] for line in lines)):
            name = (
                free_name(column.heading, column.index)
                if role == "extra" or not column.heading
                else " ".join(filter(None, (column.heading[:100], _unit_above(column))))
            )
            name = f"{name} ({column.letter})" if name in extras else name
            extras[name] = "" if role == "extra" else role, cells
    for role in (role for role in REVISED if role in ratings.values):
        add(role, ["" if value is None else f"{value:.15g}" for value in ratings.values[role]])
    _gather(extras, further, body.size)
    return extras
