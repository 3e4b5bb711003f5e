"""Several actions in one row's cells: bullets, in the same order in each column."""

import re

from apps.base.letters import fold
from apps.exchange.reader.mark import escape_bullets, unescape_bullets
from apps.exchange.reader.roles import REVISED
from apps.exchange.reader.vocabulary import DATA

DESCRIPTIONS = ("action", "prevention_action", "detection_action")
DETAILS = ("owner", "due_date", "status", "action_taken", "completed_on")
BLANK = "–"
# One action's cells by role; its "description", the "column" that held it, and the roles "shared" with other actions.
Slot = dict[str, str]

_MARKER = re.compile(r"^ *(\d{1,2}(?=[.)]| -)|[a-z](?=\))|(?=[-*] ))(?:[.)*]| ?-) +", re.M)
_MEANINGS = {phrase: meaning for meaning, phrases in DATA["actions"].items() for phrase in phrases}
_DOUBTS = frozenset(DATA["marks"]["unfinished"])


def words_of(text: str) -> str:
    return " ".join(re.findall(r"[\w%✓✔]+", fold(text)))


def meaning(text: str) -> str | None:
    """A status, or "none", if the whole cell says that."""
    return _MEANINGS.get(words) if (words := words_of(text)) else "none"


def sounds_unfinished(text: str) -> bool:
    return bool(_DOUBTS.intersection(words_of(text).split()))


def reason_for_none(text: str) -> str | None:
    """As in "None - the risk is acceptable". None if the text is an action."""
    if meaning(text) == "none":
        return ""
    first, *rest = re.split(r" [-–—] |[:,;(] ?|\. ", text, maxsplit=1)
    # Not after "No" or "Na", as in "No. of checks doubled".
    return rest[0].strip(" )") if len(words_of(first)) > 2 and meaning(first) == "none" else None


def spell(texts: list[str | None], *, several: bool) -> str:
    if not any(texts):
        return ""
    escaped = [escape_bullets(text or BLANK) for text in texts]
    return "\n".join(f"• {text}" for text in escaped) if several else escaped[0]


def split(cell: str) -> list[str]:
    parts = re.split(r"^•", cell, flags=re.M)[1:] if cell.startswith("•") else [cell] if cell else []
    return ["" if part.strip() == BLANK else unescape_bullets(part.strip()) for part in parts]


def share_out(cell: str, count: int) -> list[str]:
    """One text for each of `count` actions: a bullet each, a line each, or else the whole cell."""
    for parts in (split(cell), [] if cell.startswith("•") else cell.splitlines()):
        if len(parts) == count:
            return parts
    return [cell] * count


def _items(cell: str) -> dict[str, str]:
    """A list's items by their number or letter, or by their place if they have dashes."""
    before, *rest = _MARKER.split(cell)
    found = {rest[at] or str(at // 2 + 1): rest[at + 1].strip() for at in range(0, len(rest), 2)}
    return {} if before.strip() or 2 * len(found) != len(rest) else found


def as_bullets(description: str, others: list[str]) -> list[str] | None:
    """A list is of separate actions if another column matches it, by marks or lines; and else the steps of one."""
    marks = list(_items(description))

    def matched(cell: str) -> dict[str, str]:
        if (found := _items(cell)) and found.keys() <= set(marks):
            return found
        return dict(zip(marks, lines, strict=True)) if len(lines := cell.splitlines()) == len(marks) else {}

    matching = [matched(cell) for cell in (description, *others)] if len(marks) > 1 else []
    if not any(matching[1:]):
        return None
    return [
        spell([found.get(mark) for mark in marks], several=True) if found else cell
        for cell, found in zip((description, *others), matching, strict=True)
    ]


def slots(cells: dict[str, str]) -> list[Slot]:
    """At least one. A slot has revised ratings only where they are listed per action."""
    named = [(role, text) for role in DESCRIPTIONS for text in split(cells.get(role, ""))] or [("action", "")]
    listed = [*DETAILS, *(role for role in REVISED if cells.get(role, "").startswith("•"))]
    parts = {role: share_out(cells.get(role, ""), len(named)) for role in listed}
    shared = " ".join(role for role in DETAILS if len(named) > 1 and parts[role][0] == cells.get(role) != "")
    return [
        {"column": column, "description": text, "shared": shared, **{role: own[at] for role, own in parts.items()}}
        for at, (column, text) in enumerate(named)
    ]


def join(found: list[Slot]) -> dict[str, str]:
    found = sorted(found, key=lambda slot: DESCRIPTIONS.index(slot["column"]))
    roles = [*DETAILS, *(role for role in REVISED if any(role in slot for slot in found))]
    cells = {role: spell([slot.get(role) for slot in found], several=True) for role in roles}
    for role in DESCRIPTIONS:
        cells[role] = spell([slot["description"] for slot in found if slot["column"] == role], several=True)
    return cells
