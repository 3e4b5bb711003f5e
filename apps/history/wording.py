"""Turns the log's keys into words. Each app registers the actions and fields that it logs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.timezone import localtime
from django.utils.translation import gettext as _

from apps.base.days import show_days
from apps.base.numbers import in_language, show_number
from apps.history.models import Item

UNDOABLE: set[str] = set()
# Actions that change many things at once.
BULK: set[str] = set()
# Actions that leave what a revision holds as it was, such as a comment.
ASIDE: set[str] = set()
# Actions that are about one thing and change others, each of which must be named.
ITEMISED: set[str] = set()
_actions: dict[str, Any] = {}
_fields: dict[tuple[str, str], tuple[Any, Callable[[Any], Any]]] = {}


def _plainly(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return show_number(value, 4)
    return "; ".join(map(_plainly, value)) if isinstance(value, list) else str(value)


_BY_TYPE: dict[type, Callable[[Any], str]] = {models.DateField: show_days, models.DecimalField: in_language}


def show_moment(text: str) -> str:
    return date_format(moment := localtime(datetime.fromisoformat(text)), "DATETIME_FORMAT") + f" {moment:%Z}"


def action(
    key: str, words: Any, *, undoable: bool = False, bulk: bool = False, aside: bool = False, itemised: bool = False
) -> str:
    for kind, holds in ((UNDOABLE, undoable), (BULK, bulk), (ASIDE, aside), (ITEMISED, itemised)):
        if holds:
            kind.add(key)
    _actions[key] = words
    return key


def field(subject: str, name: str, label: Any, show: Callable[[Any], Any] = _plainly) -> None:
    _fields[subject, name] = label, show


def hidden(subject: str, name: str) -> None:
    """A field whose values mean nothing to a reader, such as a sort key."""
    field(subject, name, None)


def model_fields(subject: str, model: type[models.Model]) -> None:
    for each in model._meta.fields:
        show = _BY_TYPE.get(type(each), _plainly)
        field(subject, each.name, each.verbose_name, dict(each.flatchoices).get if each.choices else show)


def describe_action(key: str) -> str:
    return str(_actions[key])


@dataclass(frozen=True)
class Difference:
    about: str
    label: str
    old: str
    new: str


def describe_item(item: Item) -> Difference | None:
    label, show = _fields[item.subject, item.field]
    if label is None:
        return None
    old, new = ("" if value in (None, "") else str(show(value)) for value in (item.old, item.new))
    label = capfirst(str(label))
    return Difference(item.label, f"{label} ({item.qualifier})" if item.qualifier else label, old, new)
