import json
import math
from datetime import date
from functools import cache
from html import escape
from typing import Any

from django import template
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from apps.base.assets import asset_name
from apps.base.charts.shapes import Chart
from apps.base.charts.svg import for_page
from apps.base.letters import printable
from apps.base.numbers import show_figure, show_number

register = template.Library()
# For names in an e-mail, where a line break would let one pass for a paragraph of ours.
register.filter("line", lambda value: printable(str(value)))


@register.simple_tag
def asset(name: str) -> str:
    return static(asset_name(name))


@register.simple_tag
def icon(name: str) -> str:
    return _icon(name)


@cache
def _icon(name: str) -> str:
    return format_html('<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', asset("icons.svg"), name)


@register.simple_tag(takes_context=True)
def tab(context: Any, label: str, route: str, key: int, section: str) -> str:
    current = context.get("section") == section
    return format_html(
        '<a class="tab" href="{}" aria-current="{}">{}</a>',
        reverse(route, args=[key]),
        "page" if current else "false",
        label,
    )


@register.filter
def number(value: float | None, places: int = 2) -> str:
    return "–" if value is None else show_number(value, places)


@register.filter
def figure(value: float | None, digits: int = 4) -> str:
    return "–" if value is None else show_figure(value, digits)


@register.filter
def exactly(value: float | None) -> str:
    """For a field that may be saved again."""
    return "" if value is None else show_figure(value, 15)


@register.filter
def percentage(share: float | None) -> str:
    """With as many decimals as keep it from seeming 100 %."""
    if share is None:
        return "–"
    places = max(2, 1 - math.floor(math.log10(100 - 100 * share))) if share < 1 else 0
    return f"{show_number(100 * share, min(places, 9))} %"


@register.filter
def drawn(chart: Chart, panel: object) -> str:
    return for_page(chart, panel=bool(panel))


@register.filter
def day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


@register.filter
def pairs(mapping: dict[Any, Any]) -> Any:
    """For keys that users chose: one called "items" would hide the method."""
    return mapping.items()


@register.filter
def as_json(value: object) -> str:
    """For an attribute, where htmx would drop the element that json_script makes."""
    return json.dumps(value)


@register.filter
def at(mapping: dict[Any, Any], key: Any) -> Any:
    return mapping[key]


@register.filter
def options(groups: list[tuple[Any, list[dict[str, Any]], int]]) -> str:
    """Those of a select. Django renders two templates for each, and a worksheet offers thousands."""
    tags = []
    for group, own, _index in groups:
        inner = "".join(
            f'<option value="{escape(str(each["value"]))}"{" selected" * each["selected"]}>'
            f"{escape(str(each['label']))}</option>"
            for each in own
        )
        tags.append(f'<optgroup label="{escape(str(group))}">{inner}</optgroup>' if group else inner)
    return mark_safe("".join(tags))
