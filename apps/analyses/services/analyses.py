from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import HEADER_FIELDS, SETTINGS_FIELDS, Analysis, RuleKind
from apps.base.deletion import Consequences, cascade
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.history import wording
from apps.history.recording import recording
from apps.scales.built_in import Scale
from apps.scales.selectors import choose_scale
from apps.systems.models import System
from apps.systems.services import create_system
from apps.teams.models import Team, User

# Later apps add what must follow a change of settings, in its transaction. Each gets the names that changed.
after_settings_change: list[Callable[[Analysis, set[str]], None]] = []

CREATED = wording.action("analysis.create", gettext_lazy("created the analysis"))
CHANGED = wording.action("analysis.change", gettext_lazy("changed the header or settings"))


def _check(analysis: Analysis) -> None:
    top = analysis.scale_max
    if analysis.action_rule == RuleKind.ACTION_PRIORITY and top != 10:
        raise RefusedError("action_rule", _("Action Priority is defined only for scales of 1-10."))
    for field, least, most in (("rpn_threshold", 0, top**3), ("severity_threshold", 1, top)):
        value = getattr(analysis, field)
        if value is not None and not least <= value <= most:
            message = _("On these scales the threshold must be from %(least)d to %(most)d.")
            raise RefusedError(field, message % {"least": least, "most": most})
    if not 0 <= analysis.coverage_wanted <= 100:
        raise RefusedError("coverage_target", _("Give a percentage, from 0 to 100."))
    if analysis.review_interval is not None and not 1 <= analysis.review_interval <= 120:
        raise RefusedError("review_interval", _("Give 1 to 120 months, or nothing for no regular review."))
    if analysis.started_on and analysis.due_on and analysis.due_on < analysis.started_on:
        raise RefusedError("due_on", _("The key date is before the start date."))


def _scale_fields(scale: Scale) -> dict[str, Any]:
    return {"scale_name": scale["name"], "scale_levels": scale["levels"], "scale_max": len(scale["levels"]["severity"])}


def new_analysis(team: Team, system: int | None, scale: Scale, **values: Any) -> Analysis:
    """Saved, but not yet logged. With no system, it gets a new one of the same name."""
    analysis = Analysis(team=team, **_scale_fields(scale), **values)
    validate(analysis)
    _check(analysis)
    try:
        analysis.system = create_system(team, name=analysis.name) if system is None else team.systems.get(pk=system)
    except System.DoesNotExist:
        raise RefusedError("system", _("This team has no such system.")) from None
    analysis.save()
    return analysis


@transaction.atomic
def create_analysis(
    team: Team, *, actor: User, system: int | None = None, scale: str = "classic", **values: Any
) -> Analysis:
    analysis = new_analysis(team, system, choose_scale(team, scale, "scale"), **values)
    with recording(analysis, CREATED, actor=actor) as entry:
        for field in (*HEADER_FIELDS, "scale_name", *SETTINGS_FIELDS):
            entry.note(subjects.of_analysis(analysis), field, None, getattr(analysis, field) or None)
    return analysis


def change_analysis(analysis: Analysis, *, actor: User, scale: str = "", **values: Any) -> None:
    with recording(analysis, CHANGED, actor=actor) as entry:
        if scale:
            values.update(_scale_fields(choose_scale(analysis.team, scale, "scale")))
        entry.update(subjects.of_analysis(analysis), analysis, values)
        _check(analysis)
        changed = {item.field for item in entry.items}
        entry.rescores = not changed <= set(HEADER_FIELDS)
        for follow in after_settings_change:
            follow(analysis, changed)


def analysis_deletion(analysis: Analysis) -> Consequences:
    return Consequences(cascade(analysis), _("This cannot be undone. Its system stays."))


def delete_analysis(analysis: Analysis) -> None:
    analysis.delete()
