from collections.abc import Callable
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError


def _or_in_memory(name: str) -> Callable[..., Any]:
    def method(self: "SharedCache", *arguments: Any, **options: Any) -> Any:
        try:
            return getattr(RedisCache, name)(self, *arguments, **options)
        except RedisError:
            return getattr(self.in_memory, name)(*arguments, **options)

    return method


class SharedCache(RedisCache):
    """Redis; and while that is down, this process's memory, so that people can sign in and limits still hold."""

    in_memory = LocMemCache("without Redis", {"OPTIONS": {"MAX_ENTRIES": 10_000}})
    add, get, set, touch, delete = map(_or_in_memory, ("add", "get", "set", "touch", "delete"))
