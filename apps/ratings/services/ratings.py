"""A member's own ratings. Where a round is open, they are its ballots."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis
from apps.base.errors import RefusedError
from apps.history import bus, wording
from apps.history.recording import Entry, recording
from apps.ratings.models import Ballot, Cell, Rating, Round, RoundStatus
from apps.ratings.selectors.rounds import open_round
from apps.ratings.services.cells import LOGGED_AS, Given, cells_for, decide, owners, store
from apps.scales.factors import factor_name
from apps.teams.models import User

ANY_ROUND: Any = object()

RATED = wording.action("rating.rate", gettext_lazy("rated"), undoable=True)
BALLOT = wording.action("rating.ballot", gettext_lazy("rated in a blind round"), aside=True)
EXPLAINED = wording.action("rating.explain", gettext_lazy("gave a reason"))
for _factor, _label, _why in (
    ("severity", gettext_lazy("severity"), gettext_lazy("reason for severity")),
    ("occurrence", gettext_lazy("occurrence"), gettext_lazy("reason for occurrence")),
    ("detection", gettext_lazy("detection"), gettext_lazy("reason for detection")),
):
    wording.field(LOGGED_AS[_factor], f"rating.{_factor}", _label)
    wording.field(LOGGED_AS[_factor], f"ballot.{_factor}", _label, lambda _cast: _("hidden until the reveal"))
    wording.field(LOGGED_AS[_factor], f"why.{_factor}", _why)
    for _field in ("example", "older", "answered"):
        wording.hidden(LOGGED_AS[_factor], _field)


def _cast(entry: Entry, round_: Round, answers: list[tuple[Given, Cell]], user: User, example: bool) -> None:
    """Whatever the values are, and whatever they replace, the same is logged."""
    for with_reason in (True, False):
        ballots = [
            Ballot(round=round_, cell=cell, user=user, value=given.value, reason=given.reason or "", example=example)
            for given, cell in answers
            if (given.reason is not None) == with_reason
        ]
        changed = ["value", "example", *(["reason"] if with_reason else [])]
        Ballot.objects.bulk_create(
            ballots, update_conflicts=True, unique_fields=["round", "cell", "user"], update_fields=changed
        )
    for given, _cell in answers:
        entry.note(given.subject, f"ballot.{given.factor}" if round_.blind else "answered", None, True)


def _rate_openly(
    entry: Entry, analysis: Analysis, answers: list[tuple[Given, Cell]], user: User, example: bool
) -> None:
    cells = [cell for _given, cell in answers]
    rater = analysis.raters.filter(user=user).first()
    before = {rating.cell_id: rating for rating in Rating.objects.filter(rater=rater, cell__in=cells)} if rater else {}
    kept, withdrawn = [], []
    for given, cell in answers:
        old, subject = before.get(cell.pk) or Rating(), given.subject
        if old.anonymous and old.value == given.value:
            continue
        if old.anonymous:
            message = _(
                "You rated “%(label)s” anonymously. Changing your value alone would show which one it was, "
                "so ask a facilitator for another round."
            )
            raise RefusedError(given.factor, message % {"label": subject.label})
        if given.value != old.value:
            challenges = given.value is not None and cell.agreed not in (None, given.value)
            decide(entry, subject, cell, accepted=False, challenged=cell.challenged or challenges)
        reason = "" if given.value is None else given.reason
        reason = (old.reason if given.value == old.value else "") if reason is None else reason
        if given.value is not None:
            rater = rater or analysis.raters.create(user=user)
            kept.append(Rating(cell=cell, rater=rater, value=given.value, reason=reason, example=example))
            entry.note(subject, "example", old.example, example)
            entry.note(subject, "older", old.older, False)
        elif old.pk:
            withdrawn.append(old.pk)
        entry.note(subject, f"rating.{given.factor}", old.value, given.value)
        entry.note(subject, f"why.{given.factor}", old.reason, reason)
    changed = ["value", "reason", "example", "older"]
    Rating.objects.bulk_create(kept, update_conflicts=True, unique_fields=["cell", "rater"], update_fields=changed)
    if withdrawn:
        Rating.objects.filter(pk__in=withdrawn).delete()
    store(analysis, cells)


def _check_meant(round_: Round | None, given: Given) -> None:
    """What was meant as a ballot must not become an open rating under its rater's name."""
    if given.round is None:
        return
    if round_ is None or round_.pk != given.round:
        raise RefusedError("round", _("That round is no longer open, so this was not counted."))
    if not round_.covers(given.factor, given.owner.pk):
        message = _("%(round)s does not cover the %(factor)s of “%(label)s”.")
        words = {"round": round_, "factor": factor_name(given.factor).lower(), "label": given.subject.label}
        raise RefusedError("round", message % words)


def set_ratings(entry: Entry, analysis: Analysis, given: Sequence[Given], *, user: User, example: bool = False) -> None:
    round_ = open_round(analysis)
    for each in given:
        _check_meant(round_, each)
    answers = list(zip(given, cells_for(analysis, given), strict=True))
    if round_:
        inside = [answer for answer in answers if round_.covers(answer[0].factor, answer[0].owner.pk)]
        _cast(entry, round_, inside, user, example)
        if round_.blind:
            answers = [answer for answer in answers if not round_.covers(answer[0].factor, answer[0].owner.pk)]
    if answers:
        entry.rescores = True
        _rate_openly(entry, analysis, answers, user, example)


def name_ballots(entry: Entry) -> None:
    """Readers of the feed need not look again at what counts for an entry that holds only ballots."""
    if all(item.field.startswith("ballot.") for item in entry.items):
        entry.action, entry.news = BALLOT, bus.BALLOTS


def rate(
    analysis: Analysis,
    row_id: int,
    *,
    actor: User,
    effect: int | str | None = None,
    reason: str | None = None,
    example: bool = False,
    meant_for: int | None = None,
    **values: Any,
) -> None:
    """Set the actor's own ratings. None withdraws one, which in a round is an abstention."""
    with recording(
        analysis, RATED, actor=actor, reason=_("Example rating") if example else "", rescores=False
    ) as entry:
        given = [
            Given(f, owner, values[f], reason, meant_for)
            for f, owner in owners(analysis, row_id, effect, values).items()
        ]
        set_ratings(entry, analysis, given, user=actor, example=example)
        name_ballots(entry)


def explain(
    analysis: Analysis,
    row_id: int,
    *,
    actor: User,
    factor: str,
    reason: str,
    effect: int | str | None = None,
    meant_for: Any = ANY_ROUND,
) -> None:
    """The actor's reason for a rating. It is as hidden, or as nameless, as the rating is.

    `meant_for` says which rating, since a round may have opened or been revealed while the reason was being typed:
    that of a round, by its id, or with None the one that counts.
    """
    with recording(analysis, EXPLAINED, actor=actor, rescores=False) as entry:
        given = Given(factor, owners(analysis, row_id, effect, [factor])[factor], None)
        cell, round_ = cells_for(analysis, [given])[0], open_round(analysis)
        ballots = cell.ballots.filter(user=actor, withheld=False)
        if round_ and meant_for in (ANY_ROUND, round_.pk) and round_.covers(factor, given.owner.pk):
            if not ballots.filter(round=round_).update(reason=reason):
                raise RefusedError("factor", _("Rate this first, then give your reason."))
            if round_.blind:
                entry.note(given.subject, f"ballot.{factor}", None, True)
                name_ballots(entry)
                return
        elif meant_for not in (ANY_ROUND, None) and not ballots.filter(round=meant_for).exists():
            raise RefusedError("round", _("You have no rating that counts from that round."))
        rating = cell.ratings.filter(rater__user=actor).first()
        if rating is None:
            raise RefusedError("factor", _("Rate this first, then give your reason."))
        entry.alias = _("An anonymous rater") if rating.anonymous else ""
        entry.note(given.subject, f"why.{factor}", rating.reason, reason)
        cell.ratings.filter(pk=rating.pk).update(reason=reason)
        source = (
            ballots.filter(round__status=RoundStatus.REVEALED).select_related("round").order_by("round__number").last()
        )
        if source and (source.value, source.round.anonymous) == (rating.value, rating.anonymous):
            ballots.filter(pk=source.pk).update(reason=reason)
