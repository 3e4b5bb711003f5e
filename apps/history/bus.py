"""Tells whoever follows a document that there is something new to read: in this process, and over Redis in others.

A message only says where to look, so one that is lost delays a reader until its next poll, and no more.
"""

import logging
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

from django.conf import settings
from django.db import transaction
from redis import Redis, RedisError

logger = logging.getLogger(__name__)

# The kinds of news. Ballots come by the dozen, and change little that anyone can see.
DATA, BALLOTS, PRESENCE = "data", "ballots", "presence"
# Called from any thread, with the document's id and the kind of news.
listeners: list[Callable[[int, str], None]] = []
# Set while other processes' messages may be getting lost.
deaf = threading.Event()
_SELF = uuid.uuid4().hex


@cache
def redis() -> Redis | None:
    return (
        Redis.from_url(settings.REDIS_URL, decode_responses=True, **settings.REDIS_TIMEOUTS)
        if settings.REDIS_URL
        else None
    )


def _channel() -> str:
    return f"{settings.REDIS_NAMESPACE}:live"


def _tell(document_id: int, news: str) -> None:
    for listener in listeners:
        listener(document_id, news)


def announce(document_id: int, news: str = DATA) -> None:
    _tell(document_id, news)
    if server := redis():
        with suppress(RedisError):
            server.publish(_channel(), f"{_SELF} {document_id} {news}")


def announce_on_commit(document_id: int, news: str = DATA) -> None:
    transaction.on_commit(partial(announce, document_id, news))


def _listen(server: Redis) -> None:
    while True:
        try:
            with server.pubsub(ignore_subscribe_messages=True) as messages:
                messages.subscribe(_channel())
                deaf.clear()
                while True:
                    if message := messages.get_message(timeout=5):
                        sender, document_id, news = message["data"].split()
                        if sender != _SELF:
                            _tell(int(document_id), news)
        except RedisError as error:
            if not deaf.is_set():
                logger.warning("Live feeds poll the change log until Redis is back: %s", error)
            deaf.set()
            time.sleep(1)


@cache
def start_listening() -> None:
    if server := redis():
        threading.Thread(target=_listen, args=[server], name="live feed", daemon=True).start()
