"""Runs Django's blocking code from the event loop, in threads that keep their database connections."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from asgiref.sync import sync_to_async
from django.db import close_old_connections

Result = TypeVar("Result")

# Python runs one thread at a time, and switching among many costs more than it gains. So work takes turns, in order,
# and whatever outlasts its turn (in seconds) goes on beside the rest, holding nobody up.
TURN = 0.05


class Threads:
    """Their number bounds the connections, however many requests or streams are open."""

    def __init__(self, name: str, count: int) -> None:
        self.pool = ThreadPoolExecutor(count, name)
        self.turns = asyncio.Lock()

    async def run(self, work: Callable[..., Result], *arguments: Any) -> Result:
        def checked() -> Result:
            close_old_connections()
            return work(*arguments)

        running = None
        try:
            async with self.turns:
                running = asyncio.ensure_future(sync_to_async(checked, thread_sensitive=False, executor=self.pool)())
                await asyncio.wait([running], timeout=TURN)
            return await asyncio.shield(running)
        finally:
            # When a client leaves, Django closes the request's body, which the thread may have yet to read.
            if running and not running.done():
                await asyncio.wait([running])
