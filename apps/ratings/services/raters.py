"""Raters' weights, and whom a name from a sheet belongs to."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis
from apps.base.errors import RefusedError
from apps.history import wording
from apps.history.recording import Entry, Subject, recording
from apps.ratings.models import Rater, Rating
from apps.ratings.services.cells import recompute
from apps.teams.access import Rights
from apps.teams.models import Membership, User

HEAVIEST = 1000

RATER_CHANGED = wording.action("rater.change", gettext_lazy("changed a rater"))
wording.field("rater", "weight", gettext_lazy("weight"))
wording.field("rater", "member", gettext_lazy("linked to"))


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
