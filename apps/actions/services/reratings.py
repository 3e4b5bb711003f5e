"""S', O' and D': predicted when an action is planned, and verified once it is done."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.models import Action, Rerating, Stage, Status
from apps.actions.stages import has_risen
from apps.actions.subjects import of_action, of_target, touch_rows
from apps.analyses import subjects
from apps.analyses.models import Analysis, Link
from apps.base.errors import RefusedError
from apps.base.numbers import TOLERANCE, show_number
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.ratings.models import Cell
from apps.ratings.services.cells import owners, require_ratings
from apps.scales.factors import check_rating
from apps.teams.models import User

RERATED = {
    "predicted": wording.action("action.predict", gettext_lazy("predicted ratings"), itemised=True),
    "verified": wording.action("action.verify", gettext_lazy("verified ratings"), itemised=True),
}


def lowers_severity(by_link: Mapping[Any, float]) -> bool:
    initial = Cell.objects.filter(link__in=by_link, value__isnull=False).values_list("link", "value")
    return any(by_link[link] < (value or 0) * (1 - TOLERANCE) for link, value in initial)


def _check_stage(action: Action, stage: str) -> None:
    if stage == Stage.VERIFIED and action.status != Status.COMPLETED:
        raise RefusedError(None, _("Ratings are verified once the action is completed. Until then, predict them."))
    if stage == Stage.VERIFIED and not action.has_evidence():
        raise RefusedError(None, _("This action has no evidence yet. Add a note, a link or a file first."))


def _note(entry: Entry, at: Rerating, old: float | None, new: float | None) -> None:
    # A verified severity is the effect's, and so stands in the history of every row that shares it.
    subject = subjects.of_link(at.link) if at.link and at.stage == Stage.VERIFIED else of_target(at.target.row)
    entry.note(subject, f"{at.stage}_{at.factor}", old, new, str(at.target.action))


def unverify(entry: Entry, action: Action) -> None:
    """A reopened action must be verified afresh. What was verified is its prediction, where it had none."""
    touch_rows(entry, [action])
    found = list(
        Rerating.objects.filter(target__action=action)
        .select_related("target__action", "target__row", "link")
        .order_by("pk")
    )
    predicted = {(each.target_id, each.factor, each.link_id) for each in found if each.stage == Stage.PREDICTED}
    for each in (each for each in found if each.stage == Stage.VERIFIED):
        _note(entry, each, each.value, None)
        if (each.target_id, each.factor, each.link_id) in predicted:
            each.delete()
        else:
            each.stage = Stage.PREDICTED
            each.save(update_fields=["stage"])
            _note(entry, each, None, each.value)


def rerate(
    action: Action,
    row_id: int,
    stage: str,
    *,
    actor: User,
    effect: int | str | None = None,
    design_change: str = "",
    **values: Any,
) -> None:
    """None clears a value. Giving a verified one again confirms it, after its initial rating has risen."""
    analysis = action.analysis
    with recording(analysis, RERATED[stage], actor=actor) as entry:
        require_ratings(analysis)
        action = analysis.actions.get(pk=action.pk, deleted=False)
        target = action.targets.filter(row=row_id, row__deleted=False).select_related("row__mode").first()
        if target is None:
            raise RefusedError("row", _("This action does not address that row."))
        if design_change:
            entry.update(of_action(action), action, {"design_change": design_change})
        for factor, owner in owners(analysis, row_id, effect, values).items():
            value, link = values[factor], owner if isinstance(owner, Link) else None
            place = {"stage": stage, "factor": factor, "link": link}
            old, then = target.reratings.filter(**place).values_list("value", "initial").first() or (None, None)
            initial = owner.cells.filter(factor=factor).values_list("value", flat=True).first()
            if value == old and not (old and stage == Stage.VERIFIED and has_risen([then], [initial or 0])):
                continue
            if stage == Stage.PREDICTED and action.status == Status.COMPLETED:
                raise RefusedError(None, _("The action is completed, so its predictions stay as they were made."))
            if value is not None:
                check_rating(factor, value, analysis.scale_max)
                _check_stage(action, stage)
                if link and not action.design_change and lowers_severity({link.pk: value}):
                    message = _("Only a change of design lowers a severity. Say what it is.")
                    raise RefusedError("design_change", message)
            target.reratings.filter(**place).delete()
            if value is not None:
                target.reratings.create(**place, value=value, initial=initial, version=entry.version)
            _note(entry, Rerating(target=target, **place), None if old == value else old, value)
        if entry.items:
            entry.note(of_action(action), "rerated", None, True)
            touch_rows(entry, [action])


def check_scale(analysis: Analysis, changed: set[str]) -> None:
    if "scale_max" in changed:
        reratings = Rerating.objects.filter(target__action__analysis=analysis, target__action__deleted=False)
        if beyond := reratings.filter(value__gt=analysis.scale_max).select_related("target__action").first():
            message = _(
                "These scales end at %(top)d, and %(action)s holds a re-rating of %(value)s. Clear it, or take its row "
                "off the action."
            )
            words = {"top": analysis.scale_max, "action": beyond.target.action, "value": show_number(beyond.value)}
            raise RefusedError("scale", message % words)
