from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.scales.built_in import Levels, Scale, built_in_scales
from apps.scales.factors import FACTORS
from apps.scales.models import TeamScale
from apps.teams.models import Team


def team_scales(team: Team) -> list[Scale]:
    return [*built_in_scales(), *(own.as_scale() for own in team.scales.all())]


def find_scale(team: Team, key: str) -> Scale | None:
    return next((scale for scale in team_scales(team) if scale["key"] == key), None)


def choose_scale(team: Team, key: str, field: str) -> Scale:
    scale = find_scale(team, key)
    if scale is None:
        keys = ", ".join(scale["key"] for scale in team_scales(team))
        raise RefusedError(field, _("This team has no such scales. Choose from: %(keys)s.") % {"keys": keys})
    return scale


def get_scale(team: Team, key: str) -> Scale:
    if scale := find_scale(team, key):
        return scale
    raise Http404


def get_own_scale(team: Team, key: str) -> TeamScale:
    if not get_scale(team, key)["key"].isdigit():
        raise RefusedError(None, _("Built-in scales cannot be changed. Make a copy."))
    return team.scales.get(pk=int(key))


def side_by_side(levels: Levels) -> list[tuple[int, Any]]:
    """Each level's number with its criteria for S, O and D."""
    return list(enumerate(zip(*(levels[factor] for factor in FACTORS), strict=True), 1))
