from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from django.conf import settings
from django.utils import translation

Spelt = TypeVar("Spelt")


def in_any_language(spell: Callable[..., Spelt], *arguments: Any) -> Iterator[Spelt]:
    """The reader's first. A file may have been exported in another."""
    yield spell(*arguments)
    for language in (code for code, _name in settings.LANGUAGES if code != translation.get_language()):
        with translation.override(language):
            spelt = spell(*arguments)
        yield spelt
