"""The columns that are kept beside the rows: actions, revised ratings, criticality data, and whatever is unknown."""

from apps.base.translation import gettext as _
from apps.exchange.reader.body import Body
from apps.exchange.reader.roles import ACTION_ROLES, CRITICALITY_ROLES, DATES, REVISED, free_name
from apps.exchange.reader.scores import Ratings
from apps.exchange.reader.values import Dates


def date_texts(body: Body) -> list[str]:
    return [text for column in body.columns(*DATES, "owner_and_date") for text in body.cells[column.index] if text]


def read_extras(
    body: Body, lines: list[int], ratings: Ratings, dates: Dates, warnings: list[tuple[int, str]]
) -> dict[str, tuple[str, list[str]]]:
    """By the column's name: its role or "", and a text for each line of the body."""
    extras: dict[str, tuple[str, list[str]]] = {}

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
                date, rest[line] = dates.split(cells[line], name)
                found[line] = date or ""
                if role != "owner_and_date" and (not date or rest[line]):
                    found[line] = cells[line]
                    message = _("%(cell)s: “%(text)s” is not one date, and was kept as text.")
                    warnings.append((line, message % {"cell": name, "text": cells[line][:40]}))
            if role == "owner_and_date":
                add("owner", rest)
            add("due_date" if role == "owner_and_date" else role, found)
        elif role in ACTION_ROLES and role not in REVISED:
            add(role, cells)
        elif (role == "extra" or role in CRITICALITY_ROLES) and (column.heading or any(cells[line] for line in lines)):
            name = (
                free_name(column.heading, column.index)
                if role == "extra" or not column.heading
                else column.heading[:100]
            )
            name = f"{name} ({column.letter})" if name in extras else name
            extras[name] = "" if role == "extra" else role, cells
    for role in (role for role in REVISED if role in ratings.values):
        add(role, ["" if value is None else f"{value:.15g}" for value in ratings.values[role]])
    return extras
