from typing import Any

from django import template

from apps.base.days import show_days
from apps.base.numbers import show_number
from apps.revisions import selectors

register = template.Library()
register.simple_tag(selectors.state_of)
register.simple_tag(selectors.states)


@register.filter
def cell_text(value: Any, field: str) -> str:
    if field.endswith(("_on", "_date")) and ":" not in field:
        return show_days(value or "")
    return show_number(value, 6) if isinstance(value, float) else value or ""
