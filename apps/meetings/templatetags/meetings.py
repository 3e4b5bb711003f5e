"""What the frames of earlier apps show of sessions and rounds."""

from datetime import datetime
from typing import Any

from django import template

from apps.analyses.models import Analysis
from apps.meetings import selectors
from apps.meetings.row_choice import spell_numbers
from apps.ratings.selectors.rounds import open_round
from apps.scales.factors import factor_name
from apps.teams.models import Role

register = template.Library()
register.simple_tag(selectors.waiting)
register.filter(spell_numbers)
register.filter(factor_name)


@register.simple_tag
def going_on(analysis: Analysis) -> dict[str, Any]:
    return {"session": selectors.live_session(analysis), "round": open_round(analysis)}


@register.filter
def role_name(role: str) -> str:
    return str(Role(role).label) if role else ""


@register.filter
def moment(text: str) -> datetime:
    return datetime.fromisoformat(text)
