from collections.abc import Iterator
from typing import Any

from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis
from apps.analyses.selectors import get_row
from apps.analyses.services.effects import choose_link
from apps.base.bulk import update_rows
from apps.base.errors import RefusedError
from apps.base.numbers import show_number
from apps.history import wording
from apps.history.recording import Entry, Subject, recording
from apps.ratings.models import Cell, Rater, Rating
from apps.ratings.selectors import weighted_ratings
from apps.scales.factors import FACTORS, check_rating, factor_name
from apps.teams.access import Rights
from apps.teams.models import Membership, User

HEAVIEST = 1000

RATED = wording.action("rating.rate", gettext_lazy("rated"))
AGREED = wording.action("rating.agree", gettext_lazy("changed an agreed value"))
RATER_CHANGED = wording.action("rater.change", gettext_lazy("changed a rater"))
wording.field("effect", "rating.severity", gettext_lazy("severity"))
wording.field("row", "rating.occurrence", gettext_lazy("occurrence"))
wording.field("row", "rating.detection", gettext_lazy("detection"))
wording.field("effect", "agreed.severity", gettext_lazy("agreed severity"))
wording.field("row", "agreed.occurrence", gettext_lazy("agreed occurrence"))
wording.field("row", "agreed.detection", gettext_lazy("agreed detection"))
for _subject in ("effect", "row"):
    wording.hidden(_subject, "reason")
    wording.hidden(_subject, "example")
    wording.hidden(_subject, "challenged")
wording.field("rater", "weight", gettext_lazy("weight"))
wording.field("rater", "member", gettext_lazy("linked to"))


def recompute(analysis: Analysis, cells: QuerySet[Cell]) -> None:
    ratings = weighted_ratings(cells)
    found = list(cells)
    for cell in found:
        cell.derive(ratings[cell.pk], analysis.aggregation)
    update_rows(found, Cell.DERIVED)


def follow_settings(analysis: Analysis, changed: set[str]) -> None:
    if "scale_max" in changed:
        tops = analysis.cells.aggregate(Max("imported"), Max("agreed"), Max("high"))
        highest = max(filter(None, tops.values()), default=0)
        if highest > analysis.scale_max:
            message = _("These scales end at %(top)d, and the analysis holds a rating of %(value)s.")
            raise RefusedError("scale", message % {"top": analysis.scale_max, "value": show_number(highest)})
    if "aggregation" in changed:
        recompute(analysis, analysis.cells.filter(count__gt=0))


def _cells(
    analysis: Analysis, row_id: int, effect: int | str | None, values: dict[str, float | None]
) -> Iterator[tuple[Cell, Subject, float | None]]:
    """Each cell that is written, with its new value. Its value that counts is brought up to date afterwards."""
    cause = get_row(analysis, row_id)
    if analysis.qualitative:
        raise RefusedError(None, _("This analysis is qualitative. A facilitator can turn ratings on in its settings."))
    for factor in (factor for factor in FACTORS if factor in values):
        check_rating(factor, values[factor], analysis.scale_max)
        if factor == "severity":
            link = choose_link(cause, effect, "effect")
            cell, subject = analysis.cells.get_or_create(factor=factor, link=link)[0], subjects.of_link(link)
        else:
            cell, subject = analysis.cells.get_or_create(factor=factor, cause=cause)[0], subjects.of_row(cause)
        yield cell, subject, values[factor]
        cell.derive(list(cell.ratings.values_list("value", "rater__weight")), analysis.aggregation)
        cell.save()


def rate(
    analysis: Analysis,
    row_id: int,
    *,
    actor: User,
    effect: int | str | None = None,
    example: bool = False,
    **values: Any,
) -> None:
    """Set the actor's own ratings. None withdraws one."""
    with recording(analysis, RATED, actor=actor, reason=_("Example rating") if example else "") as entry:
        rater = analysis.raters.filter(user=actor).first()
        for cell, subject, value in _cells(analysis, row_id, effect, values):
            old = cell.ratings.filter(rater=rater).first() if rater else None
            if value is not None:
                rater = rater or analysis.raters.create(user=actor)
                cell.ratings.update_or_create(rater=rater, defaults={"value": value, "example": example})
                if cell.agreed not in (None, value) and value != (old and old.value):
                    entry.update(subject, cell, {"challenged": True})
                entry.note(subject, "example", bool(old and old.example), example)
            elif old:
                old.delete()
            entry.note(subject, f"rating.{cell.factor}", old and old.value, value)


def agree(
    analysis: Analysis, row_id: int, *, actor: User, effect: int | str | None = None, reason: str = "", **values: Any
) -> None:
    """Set the values that count, whatever the ratings. None goes back to the ratings."""
    with recording(analysis, AGREED, actor=actor, reason=reason) as entry:
        for cell, subject, value in _cells(analysis, row_id, effect, values):
            if value is not None and not reason and cell.count and not cell.low == cell.high == value:
                message = _("Give a reason: this overrides %(factor)s ratings that differ from it.")
                raise RefusedError("reason", message % {"factor": factor_name(cell.factor).lower()})
            entry.note(subject, f"agreed.{cell.factor}", cell.agreed, value)
            cell.agreed = value
            entry.update(subject, cell, {"reason": "" if value is None else reason, "challenged": False})


def _member(analysis: Analysis, member_id: int) -> User:
    membership = Membership.objects.filter(team=analysis.team_id, pk=member_id).first()
    if membership is None or not Rights(membership.role).contribute:
        raise RefusedError("member", _("This team has no such member who can rate."))
    return membership.user


def _weigh(entry: Entry, analysis: Analysis, rater: Rater, weight: float) -> None:
    if not (weight == 0 or 1 / HEAVIEST <= weight <= HEAVIEST):
        message = _("A weight is from %(least)s to %(most)d, or 0 to leave the rater out.")
        raise RefusedError("weight", message % {"least": 1 / HEAVIEST, "most": HEAVIEST})
    entry.update(Subject("rater", rater.pk, str(rater)), rater, {"weight": weight})
    recompute(analysis, analysis.cells.filter(ratings__rater=rater))


def _link(entry: Entry, analysis: Analysis, rater: Rater, user: User) -> None:
    if rater.user:
        raise RefusedError("member", _("These ratings already belong to %(name)s.") % {"name": rater.user})
    if own := analysis.raters.filter(user=user).first():
        if Rating.objects.filter(rater=own, cell__ratings__rater=rater).exists():
            message = _("%(name)s has rated some of the same cells, and would have two ratings there.")
            raise RefusedError("member", message % {"name": user})
        own.ratings.update(rater=rater)
        own.delete()
    entry.note(Subject("rater", rater.pk, str(rater)), "member", None, str(user))
    rater.user = user
    rater.save(update_fields=["user"])


def add_rater(analysis: Analysis, *, actor: User, member: int, weight: float = 1.0) -> Rater:
    """Lets a member's weight be set before they rate."""
    with recording(analysis, RATER_CHANGED, actor=actor) as entry:
        rater = analysis.raters.get_or_create(user=_member(analysis, member))[0]
        _weigh(entry, analysis, rater, weight)
        return rater


def change_rater(
    analysis: Analysis, rater_id: int, *, actor: User, weight: float | None = None, member: int | None = None
) -> None:
    with recording(analysis, RATER_CHANGED, actor=actor) as entry:
        rater = analysis.raters.get(pk=rater_id)
        if member is not None:
            _link(entry, analysis, rater, _member(analysis, member))
        _weigh(entry, analysis, rater, rater.weight if weight is None else weight)
