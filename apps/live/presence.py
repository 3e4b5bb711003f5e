"""Who has an analysis open, and where. It lives in Redis, or else in this process, and is never stored."""

import json
import time
from collections import defaultdict
from contextlib import suppress
from typing import Any

from django.conf import settings
from redis import RedisError

from apps.history import bus
from apps.teams.models import User

# Pages repeat their place well within this many seconds.
LASTS = 45
MOST_WINDOWS = 500

_here: dict[int, dict[str, str]] = defaultdict(dict)


def _key(analysis_id: int) -> str:
    return f"{settings.REDIS_NAMESPACE}:presence:{analysis_id}"


def arrive(analysis_id: int, user: User, *, window: str, **place: Any) -> None:
    seat = f"{user.pk}:{window}"
    text = json.dumps({"user": user.pk, "name": str(user), "window": window, **place, "until": time.time() + LASTS})
    if server := bus.redis():
        with suppress(RedisError):
            server.hset(_key(analysis_id), seat, text)
            server.expire(_key(analysis_id), LASTS)
    else:
        _here[analysis_id][seat] = text
    bus.announce(analysis_id, bus.PRESENCE)


def _forget(analysis_id: int, seat: str) -> None:
    if server := bus.redis():
        with suppress(RedisError):
            server.hdel(_key(analysis_id), seat)
    else:
        _here[analysis_id].pop(seat, None)


def leave(analysis_id: int, user: User, *, window: str) -> None:
    _forget(analysis_id, f"{user.pk}:{window}")
    bus.announce(analysis_id, bus.PRESENCE)


def present(analysis_id: int) -> list[dict[str, Any]]:
    seats: Any = _here.get(analysis_id, {}).copy()
    if server := bus.redis():
        with suppress(RedisError):
            seats = server.hgetall(_key(analysis_id))
    found = []
    for seat, text in sorted(seats.items()):
        window = json.loads(text)
        if window.pop("until") > time.time():
            found.append(window)
        else:
            _forget(analysis_id, seat)
    return found[:MOST_WINDOWS]
