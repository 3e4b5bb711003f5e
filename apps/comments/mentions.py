"""A mention is @ followed by a member's name or e-mail address."""

import re
from collections import defaultdict
from collections.abc import Iterable

from apps.teams.models import User


def split_mentions(text: str, people: Iterable[User]) -> list[tuple[str, list[User]]]:
    """The text in pieces, each with whom it mentions. The longest name wins, and two people may share one."""
    named, spelt = defaultdict(list), set()
    for person in people:
        # As they are written: in lower case, İ is two characters and no longer matches itself.
        spelt |= {person.name, person.email} - {""}
        for name in {person.name.lower(), person.email.lower()} - {""}:
            named[name].append(person)
    if not named:
        return [(text, [])]
    names = "|".join(map(re.escape, sorted(spelt, key=len, reverse=True)))
    pieces = re.split(rf"(?<!\w)(@(?:{names}))(?!\w)", text, flags=re.IGNORECASE)
    return [
        (piece, named.get(piece[1:].lower(), []) if index % 2 else []) for index, piece in enumerate(pieces) if piece
    ]
