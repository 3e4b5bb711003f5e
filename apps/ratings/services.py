from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, Link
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
for _subject, _factor in zip(("effect", "row", "row"), FACTORS, strict=True):
    for _field in (f"reason.{_factor}", f"challenged.{_factor}", "example"):
        wording.hidden(_subject, _field)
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


@contextmanager
def editing_cell(analysis: Analysis, factor: str, owner: Link | Cause) -> Iterator[tuple[Cell, Subject]]:
    """Its value that counts is brought up to date afterwards."""
    if isinstance(owner, Link):
        cell, subject = analysis.cells.get_or_create(factor=factor, link=owner)[0], subjects.of_link(owner)
    else:
        cell, subject = analysis.cells.get_or_create(factor=factor, cause=owner)[0], subjects.of_row(owner)
    yield cell, subject
    cell.derive(list(cell.ratings.values_list("value", "rater__weight")), analysis.aggregation)
    cell.save()


def _check(analysis: Analysis, factor: str, value: float | None) -> None:
    if analysis.qualitative:
        raise RefusedError(None, _("This analysis is qualitative. A facilitator can turn ratings on in its settings."))
    check_rating(factor, value, analysis.scale_max)


def set_rating(
    entry: Entry,
    analysis: Analysis,
    factor: str,
    owner: Link | Cause,
    value: float | None,
    *,
    user: User,
    example: bool = False,
) -> None:
    _check(analysis, factor, value)
    with editing_cell(analysis, factor, owner) as (cell, subject):
        old = cell.ratings.filter(rater__user=user).first()
        if value is not None:
            rater = analysis.raters.get_or_create(user=user)[0]
            cell.ratings.update_or_create(rater=rater, defaults={"value": value, "example": example})
            if cell.agreed not in (None, value) and value != (old and old.value):
                entry.note(subject, f"challenged.{factor}", cell.challenged, True)
                cell.challenged = True
            entry.note(subject, "example", bool(old and old.example), example)
        elif old:
            old.delete()
        entry.note(subject, f"rating.{factor}", old and old.value, value)


def set_agreed(
    entry: Entry, analysis: Analysis, factor: str, owner: Link | Cause, value: float | None, *, reason: str
) -> None:
    _check(analysis, factor, value)
    with editing_cell(analysis, factor, owner) as (cell, subject):
        if value is not None and not reason and cell.count and not cell.low == cell.high == value:
            message = _("Give a reason: this overrides %(factor)s ratings that differ from it.")
            raise RefusedError("reason", message % {"factor": factor_name(factor).lower()})
        for name, new in {"agreed": value, "reason": "" if value is None else reason, "challenged": False}.items():
            entry.note(subject, f"{name}.{factor}", getattr(cell, name), new)
            setattr(cell, name, new)


def _owners(
    analysis: Analysis, row_id: int, effect: int | str | None, factors: Container[str]
) -> dict[str, Link | Cause]:
    cause = get_row(analysis, row_id)
    return {f: choose_link(cause, effect, "effect") if f == "severity" else cause for f in FACTORS if f in factors}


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
        for factor, owner in _owners(analysis, row_id, effect, values).items():
            set_rating(entry, analysis, factor, owner, values[factor], user=actor, example=example)


def agree(
    analysis: Analysis, row_id: int, *, actor: User, effect: int | str | None = None, reason: str = "", **values: Any
) -> None:
    """Set the values that count, whatever the ratings. None goes back to the ratings."""
    with recording(analysis, AGREED, actor=actor, reason=reason) as entry:
        for factor, owner in _owners(analysis, row_id, effect, values).items():
            set_agreed(entry, analysis, factor, owner, values[factor], reason=reason)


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
