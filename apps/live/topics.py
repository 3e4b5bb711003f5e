"""What a live feed can carry. Later apps register their own topics."""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from rest_framework.utils.encoders import JSONEncoder

from apps.analyses.models import Analysis
from apps.history import bus
from apps.history.models import NO_PART
from apps.history.selectors import changes, items_since
from apps.history.serializers import ChangeSerializer
from apps.live import presence

# An event's JSON for each user, by id.
Texts = dict[int, str]

CHANGES = "changes"
MOST_CHANGES_AT_ONCE = 200


@dataclass(frozen=True)
class State:
    """Sent whole at first, and again whenever it differs."""

    read: Callable[[Analysis, Collection[int]], Texts]
    # Seconds between two readings, at the least.
    pause: float
    news: tuple[str, ...] = (bus.DATA,)


def as_json(data: Any) -> str:
    return json.dumps(data, cls=JSONEncoder, ensure_ascii=False, separators=(",", ":"))


def for_all(users: Collection[int], data: Any) -> Texts:
    return dict.fromkeys(users, as_json(data))


def event(name: str, text: str) -> str:
    return f"event: {name}\ndata: {text}\n\n"


def change_events(analysis: Analysis, since: int) -> tuple[str, int]:
    """The next entries of the log, oldest first, and the version that they reach."""
    found = list(changes(analysis).filter(version__gt=since).order_by("version")[:MOST_CHANGES_AT_ONCE])
    text = "".join(f"id: {each.version}\n" + event("change", as_json(ChangeSerializer(each).data)) for each in found)
    return text, found[-1].version if found else analysis.version


def _version(analysis: Analysis, since: int, users: Collection[int]) -> Texts:
    found = set(items_since(analysis, since).order_by().values_list("change__action", "part").distinct())
    parts = {part for _action, part in found}
    modes = None if None in parts else sorted(part for part in parts if part not in (None, NO_PART))
    news = {"actions": sorted({action for action, _part in found}), "modes": modes}
    return for_all(users, {"version": analysis.version, **news})


# Each says what has happened after a version.
DELTAS: dict[str, Callable[[Analysis, int, Collection[int]], Texts]] = {"version": _version}
STATES: dict[str, State] = {
    "presence": State(lambda analysis, users: for_all(users, presence.present(analysis.pk)), 0.25, (bus.PRESENCE,))
}
