"""This process's open streams. They hold no thread and no connection: each lane reads once for all of them."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from contextvars import Context

from apps.base.threads import Threads
from apps.history import bus
from apps.live.reading import LOG, News, Reader, read_lane
from apps.live.topics import STATES, event

logger = logging.getLogger(__name__)

# All in seconds. Changes that come within one pause go out together.
LOG_PAUSE = 0.03
POLL, POLL_WITHOUT_REDIS = 5, 0.5
PING = 10
# Reconnecting proves again that the sign-in still holds.
LONGEST_STREAM = 900
# A reader with this many readings unread is dropped, and can resume from where it was.
MOST_UNREAD = 200

Queue = asyncio.Queue[str | None]

_threads = Threads("feed", 4)
_lanes: dict[tuple[int, str], "Lane"] = {}


def _timed_reading(analysis_id: int, lane: str, readers: list[Reader]) -> tuple[News, float]:
    began = time.thread_time()
    return read_lane(analysis_id, lane, readers), time.thread_time() - began


class Lane:
    def __init__(self, analysis_id: int, name: str) -> None:
        self.analysis_id, self.name = analysis_id, name
        self.news, self.pause = (
            ((bus.DATA, bus.BALLOTS), LOG_PAUSE) if name == LOG else (STATES[name].news, STATES[name].pause)
        )
        self.queues: dict[Reader, Queue] = {}
        self.woken = asyncio.Event()
        self.loop = asyncio.get_running_loop()
        # Not in the context of the request that happened to come first, whose language is its own.
        self.task = self.loop.create_task(self.run(), context=Context())

    def drop(self, reader: Reader) -> None:
        if queue := self.queues.pop(reader, None):
            queue.put_nowait(None)

    async def deliver(self) -> float:
        """Returns the seconds of processor time that the reading took."""
        news, work = await _threads.run(_timed_reading, self.analysis_id, self.name, list(self.queues))
        for reader, text in news.texts.items():
            if queue := self.queues.get(reader):
                queue.put_nowait(text)
                if queue.qsize() > MOST_UNREAD:
                    self.drop(reader)
        for reader in news.shut_out:
            self.drop(reader)
        if news.more:
            self.woken.set()
        return work

    async def run(self) -> None:
        try:
            while self.queues:
                self.woken.clear()
                work = await self.deliver()
                # A lane that is slow to read must not crowd out the requests.
                await asyncio.sleep(max(self.pause, work))
                with suppress(TimeoutError):
                    async with asyncio.timeout(POLL_WITHOUT_REDIS if bus.deaf.is_set() else POLL):
                        await self.woken.wait()
        except Exception:
            logger.exception("The feed of analysis %d broke off. Its readers will reconnect.", self.analysis_id)
        finally:
            del _lanes[self.analysis_id, self.name]
            for reader in list(self.queues):
                self.drop(reader)


def wake(analysis_id: int, news: str) -> None:
    for name in (LOG, *STATES):
        lane = _lanes.get((analysis_id, name))
        if lane and news in lane.news and not lane.woken.is_set():
            lane.loop.call_soon_threadsafe(lane.woken.set)


def end_streams() -> None:
    """Or the server would wait for them as it stops."""
    for lane in _lanes.values():
        for reader in list(lane.queues):
            lane.drop(reader)


async def stream(analysis_id: int, reader: Reader) -> AsyncIterator[str]:
    bus.start_listening()
    queue = Queue()
    lanes = []
    for name in reader.lanes:
        if (analysis_id, name) not in _lanes:
            _lanes[analysis_id, name] = Lane(analysis_id, name)
        lanes.append(lane := _lanes[analysis_id, name])
        lane.queues[reader] = queue
        lane.woken.set()
    loop = asyncio.get_running_loop()

    def ping() -> None:
        # Only pages need an event, to tell a quiet connection from a dead one.
        queue.put_nowait(event("ping", "{}") if "presence" in reader.topics else ": ping\n\n")
        timers[0] = loop.call_later(PING, ping)

    timers = [loop.call_later(PING, ping), loop.call_later(LONGEST_STREAM, queue.put_nowait, None)]
    try:
        yield f"retry: 1000\nid: {reader.version}\n\n"
        while (text := await queue.get()) is not None:
            yield text
    finally:
        for timer in timers:
            timer.cancel()
        for lane in lanes:
            lane.queues.pop(reader, None)
