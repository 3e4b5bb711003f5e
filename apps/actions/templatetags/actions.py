from typing import Any

from django import template

from apps.actions.models import UNFINISHED, ActionKind, Status
from apps.analyses.models import Analysis
from apps.analyses.selectors import row_label
from apps.base.numbers import in_language

register = template.Library()
register.filter(row_label)


@register.filter
def status_name(status: str) -> str:
    return str(Status(status).label)


@register.filter
def kind_name(kind: str | None) -> str:
    return str(ActionKind(kind).label) if kind else ""


@register.simple_tag
def joinable_actions(analysis: Analysis, row_id: int) -> Any:
    """The latest unfinished actions that do not address the row."""
    found = analysis.actions.filter(deleted=False, status__in=UNFINISHED).exclude(rows=row_id)
    return found.only("number", "description", "analysis").order_by("-number")[:30]


@register.filter
def figure(value: float | None) -> str:
    """A measure may be of any size, such as a failure rate."""
    return "–" if value is None else in_language(f"{value:.12g}")
