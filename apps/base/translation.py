"""Translation for the modules that must run without Django."""

from collections.abc import Callable

_translate: Callable[[str], str] = str
_mark: Callable[[], str] = lambda: "."  # noqa: E731


def install(translate: Callable[[str], str], mark: Callable[[], str]) -> None:
    global _translate, _mark
    _translate, _mark = translate, mark


def decimal_mark() -> str:
    return _mark()


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    return message
