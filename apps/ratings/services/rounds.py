"""Opening, revealing and cancelling rounds. An analysis has one open at a time."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Count, Exists, Max, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis, Link
from apps.analyses.selectors import FEW, chosen_rows
from apps.base.bulk import insert_rows
from apps.base.errors import RefusedError
from apps.base.numbers import show_number
from apps.history import wording
from apps.history.models import NO_PART
from apps.history.recording import Entry, Subject, lock, recording
from apps.jobs.services import send_task_on_commit
from apps.ratings.models import Rater, Rating, Round, RoundStatus
from apps.ratings.selectors import rounds as selectors
from apps.ratings.selectors.agreement import round_agreement
from apps.ratings.selectors.scores import skeletons
from apps.ratings.services.cells import LOGGED_AS, decide, require_ratings, store, with_subjects
from apps.ratings.services.reminders import WATCH_DEADLINES
from apps.scales.factors import FACTORS
from apps.teams.models import User

LATEST: Any = object()


def _show_revealed(values: list[dict[str, Any]]) -> str:
    return "; ".join(show_number(v["value"]) + (f" {v['name']}" if v["name"] else "") for v in values) or _(
        "abstentions"
    )


OPENED = wording.action("round.open", gettext_lazy("opened a round"), aside=True)
CHANGED = wording.action("round.change", gettext_lazy("changed a round"), aside=True)
REVEALED = wording.action("round.reveal", gettext_lazy("revealed a round"), bulk=True)
CANCELLED = wording.action("round.cancel", gettext_lazy("discarded a round"), aside=True)
wording.field("round", "status", gettext_lazy("round"), dict(RoundStatus.choices).get)
wording.field("round", "deadline", gettext_lazy("deadline"), wording.show_moment)
wording.field("round", "reveal_at_deadline", gettext_lazy("revealed at the deadline"))
wording.hidden("round", "covers")
for _factor, _label in zip(
    FACTORS, (gettext_lazy("severity"), gettext_lazy("occurrence"), gettext_lazy("detection")), strict=True
):
    wording.field(LOGGED_AS[_factor], f"revealed.{_factor}", _label, _show_revealed)


def _subject(round_: Round, part: int | None = NO_PART) -> Subject:
    return Subject("round", round_.pk, str(round_), part)


def _note_status(entry: Entry, round_: Round, old: str | None) -> None:
    """Its cells show whether they are in an open round, so readers must fetch them again."""
    many = round_.row_ids is None or len(round_.row_ids) > FEW
    entry.note(_subject(round_, None if many else NO_PART), "status", old, round_.status)
    if not many:
        modes = round_.analysis.modes
        touched = modes.filter(causes__in=round_.row_ids or ()).union(modes.filter(links__in=round_.link_ids or ()))
        for mode in sorted(each.pk for each in touched):
            entry.note(_subject(round_, mode), "covers", None, True)


def _check_deadline(deadline: datetime | None, reveal_at_deadline: bool) -> None:
    if deadline and deadline <= timezone.now():
        raise RefusedError("deadline", _("The deadline has passed already."))
    if reveal_at_deadline and not deadline:
        raise RefusedError("deadline", _("Give the deadline at which the round is to be revealed."))


def _followed(analysis: Analysis, follows: Any, row_ids: list[int] | None, factors: list[str]) -> Round | None:
    revealed = analysis.rounds.filter(status=RoundStatus.REVEALED)
    if follows is LATEST:
        last = revealed.first()
        return last if last and (last.row_ids, last.factors) == (row_ids, factors) else None
    found = revealed.filter(pk=follows).first() if follows is not None else None
    if follows is not None and found is None:
        raise RefusedError("follows", _("This analysis has no such revealed round."))
    return found


def _check_none_anonymous(round_: Round) -> None:
    """Anonymous values only ever leave together, at a reveal, while open ratings would replace them one by one."""
    anonymous = Rating.objects.filter(cell__analysis=round_.analysis, anonymous=True)
    for factor, link, cause in anonymous.values_list("cell__factor", "cell__link", "cell__cause").distinct():
        if round_.covers(factor, link or cause):
            raise RefusedError(
                "blind", _("Some of these were last rated anonymously, so their next round must be blind.")
            )


def open_round(
    analysis: Analysis,
    *,
    actor: User,
    site: str = "",
    blind: bool = True,
    anonymous: bool = False,
    factor: str | None = None,
    rows: Collection[int] | None = None,
    spared_links: Collection[int] = (),
    follows: Any = LATEST,
    deadline: datetime | None = None,
    reveal_at_deadline: bool = False,
) -> Round:
    """By default it follows the latest revealed round, if that had the same rows and factors."""
    with recording(analysis, OPENED, actor=actor, rescores=False) as entry:
        require_ratings(analysis)
        if already := selectors.open_round(analysis):
            raise RefusedError(None, _("%(round)s is open. Reveal or discard it first.") % {"round": already})
        if anonymous and not blind:
            raise RefusedError("anonymous", _("An anonymous round must be blind too."))
        _check_deadline(deadline, reveal_at_deadline)
        row_ids, factors = chosen_rows(analysis, rows), [factor] if factor else list(FACTORS)
        link_ids = row_ids and sorted(
            {link for _row, links in skeletons(analysis, row_ids) for link in links} - set(spared_links)
        )
        round_ = analysis.rounds.create(
            number=(analysis.rounds.aggregate(last=Max("number"))["last"] or 0) + 1,
            blind=blind,
            anonymous=anonymous,
            factors=factors,
            row_ids=row_ids,
            link_ids=link_ids,
            newest_link=Link.objects.filter(mode__analysis=analysis).aggregate(last=Max("pk"))["last"] or 0,
            follows=_followed(analysis, follows, row_ids, factors),
            deadline=deadline,
            reveal_at_deadline=reveal_at_deadline,
            site=site,
            opened_by=actor,
            opened_version=entry.version,
        )
        if not blind:
            _check_none_anonymous(round_)
        _note_status(entry, round_, None)
        if deadline:
            send_task_on_commit(WATCH_DEADLINES)
        return round_


def _still_open(round_: Round) -> None:
    """Call under the analysis's lock."""
    round_.refresh_from_db(fields=["status", "deadline", "reveal_at_deadline"])
    if round_.status != RoundStatus.OPEN:
        raise RefusedError(None, _("%(round)s is no longer open.") % {"round": round_})


def change_round(round_: Round, *, actor: User, **values: Any) -> None:
    with recording(round_.analysis, CHANGED, actor=actor, rescores=False) as entry:
        _still_open(round_)
        for name, value in values.items():
            entry.note(_subject(round_), name, getattr(round_, name), value)
            setattr(round_, name, value)
        _check_deadline(round_.deadline, round_.reveal_at_deadline)
        round_.save(update_fields=list(values))


def _end(entry: Entry, round_: Round, status: RoundStatus) -> None:
    _still_open(round_)
    round_.status, round_.ended_at, round_.ended_version = status, timezone.now(), entry.version
    round_.save(update_fields=["status", "ended_at", "ended_version"])
    _note_status(entry, round_, RoundStatus.OPEN)


def cancel_round(round_: Round, *, actor: User) -> None:
    """Its ballots are deleted unseen."""
    with recording(round_.analysis, CANCELLED, actor=actor, rescores=False) as entry:
        _end(entry, round_, RoundStatus.CANCELLED)
        round_.ballots.all().delete()


def _copy_to_ratings(round_: Round) -> None:
    ballots = selectors.published(round_)
    valued = ballots.filter(value__isnull=False)
    rated_again = Rating.objects.filter(cell__in=valued.values("cell"))
    # Anonymous values only ever leave together: one that stayed behind would be the absent rater's.
    rated_again.filter(anonymous=True).delete()
    answered = Exists(ballots.filter(cell=OuterRef("cell"), user=OuterRef("rater__user")))
    Rating.objects.filter(answered, anonymous=False, cell__in=ballots.values("cell")).delete()
    rated_again.update(older=True)

    analysis = round_.analysis
    # Also for those who only abstained, whom the list of raters would otherwise give away.
    users = round_.ballots.order_by("user").values_list("user", flat=True).distinct()
    Rater.objects.bulk_create([Rater(analysis=analysis, user_id=user) for user in users], ignore_conflicts=True)
    raters = dict(analysis.raters.values_list("user", "pk"))
    lines = [(raters[user], *rest) for user, *rest in valued.values_list("user", "cell", "value", "reason", "example")]
    insert_rows(Rating, ("rater_id", "cell_id", "value", "reason", "example"), lines, anonymous=round_.anonymous)


def reveal_round(round_: Round, *, actor: User, reason: str = "") -> None:
    """Publishes every value in one entry of the log."""
    analysis = round_.analysis
    with recording(analysis, REVEALED, actor=actor, reason=reason) as entry:
        _end(entry, round_, RoundStatus.REVEALED)
        if round_.anonymous:
            valued = round_.ballots.values("cell").annotate(given=Count("value"))
            round_.ballots.filter(cell__in=valued.filter(given__lt=2).values("cell")).update(withheld=True)
        _copy_to_ratings(round_)
        values = selectors.revealed_values(round_)
        cells = analysis.cells.filter(pk__in=selectors.published(round_).values("cell"))
        found = with_subjects(cells)
        for cell, subject in found:
            shown = values.get((cell.factor, subject.id), [])
            entry.note(subject, f"revealed.{cell.factor}", None, shown)
            decide(entry, subject, cell, accepted=False)
            if shown:
                decide(entry, subject, cell, agreed=None, reason="", challenged=False)
        store(analysis, [cell for cell, _subject in found], cells)
        round_.agreement = round_agreement(round_)
        round_.save(update_fields=["agreement"])


@transaction.atomic
def reveal_if_due(round_: Round) -> None:
    """Looks again under the lock: someone may have revealed it, or moved its deadline, this moment."""
    lock(round_.analysis)
    if Round.objects.filter(
        pk=round_.pk, status=RoundStatus.OPEN, reveal_at_deadline=True, deadline__lte=timezone.now()
    ).exists():
        reveal_round(round_, actor=round_.opened_by, reason=_("Revealed by itself, at the deadline."))
