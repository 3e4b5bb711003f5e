"""Runs Django's blocking code from the event loop, in threads that keep their database connections."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from asgiref.sync import sync_to_async
from django.db import close_old_connections

Result = TypeVar("Result")


class Threads:
    """Their number bounds the connections, however many requests or streams are open."""

    def __init__(self, name: str, count: int) -> None:
        self.pool = ThreadPoolExecutor(count, name)

    async def run(self, work: Callable[..., Result], *arguments: Any) -> Result:
        def checked() -> Result:
            close_old_connections()
            return work(*arguments)

        return await sync_to_async(checked, thread_sensitive=False, executor=self.pool)()
