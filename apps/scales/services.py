from itertools import pairwise

from django.utils.translation import gettext as _

from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.base.fields import update, validate
from apps.scales.built_in import Levels, numbered_scale
from apps.scales.factors import FACTORS, check_scale_max
from apps.scales.models import TeamScale
from apps.scales.selectors import choose_scale
from apps.teams.models import Team


def _check(levels: Levels) -> None:
    sizes = {len(levels.get(factor, [])) for factor in FACTORS}
    if len(sizes) != 1:
        raise RefusedError("levels", _("Severity, occurrence and detection need the same number of levels."))
    check_scale_max(sizes.pop(), "levels")
    rates = [(n, rate) for n, level in enumerate(levels["occurrence"], 1) if (rate := level.get("rate")) is not None]
    for number, rate in rates:
        if not 0 <= rate <= 1:
            message = _("The rate of occurrence level %(level)d must be from 0 to 1.")
            raise RefusedError("levels", message % {"level": number})
    for (_lower, before), (number, rate) in pairwise(rates):
        if rate < before:
            message = _("Occurrence level %(level)d has a lower rate than a level below it.")
            raise RefusedError("levels", message % {"level": number})


def create_scale(
    team: Team, *, name: str, copy_of: str = "", size: int | None = None, levels: Levels | None = None
) -> TeamScale:
    """From exactly one of: another set to copy, a number of blank levels, or the levels themselves."""
    if bool(copy_of) + (size is not None) + (levels is not None) != 1:
        raise RefusedError("levels", _("Give exactly one of copy_of, size and levels."))
    if size is not None:
        check_scale_max(size, "size")
        levels = numbered_scale(size)["levels"]
    elif levels is None:
        levels = choose_scale(team, copy_of, "copy_of")["levels"]
    _check(levels)
    scale = TeamScale(team=team, name=name, levels=levels)
    validate(scale)
    scale.save()
    return scale


def change_scale(scale: TeamScale, *, name: str | None = None, levels: Levels | None = None) -> None:
    if levels is not None:
        _check(levels)
    update(scale, {"name": scale.name if name is None else name, "levels": levels or scale.levels})


def scale_deletion() -> Consequences:
    return Consequences(note=_("Analyses that use these scales keep their own copy."))


def delete_scale(scale: TeamScale) -> None:
    scale.delete()
