"""What may be known of a round: who has answered while it is open, and the values once it is revealed."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis, Cause, Link
from apps.analyses.selectors import fetch_part
from apps.base.errors import RefusedError
from apps.ratings.bounds import Place, Skeleton
from apps.ratings.models import Ballot, Cell, Rating, Round, RoundStatus
from apps.ratings.selectors.scores import places_of, skeletons, skeletons_of
from apps.teams.access import Right
from apps.teams.models import Membership, User

_REVEALED = ("value", "reason", "example")


def get_round(user: User, round_id: int, right: Right = Right.READ) -> Round:
    return fetch_part(Round.objects.all(), user, right, round_id)


def open_round(analysis: Analysis) -> Round | None:
    return next(iter(Round.objects.filter(analysis=analysis.pk, status=RoundStatus.OPEN).order_by()), None)


def places_in(round_: Round | None, row: Skeleton) -> list[Place]:
    return [place for place in places_of(row) if round_ is None or round_.covers(*place)]


def cell_count(round_: Round) -> int:
    return len({place for row in skeletons(round_.analysis, round_.row_ids) for place in places_in(round_, row)})


def on_the_worksheet(answers: QuerySet[Any], analysis: Analysis) -> QuerySet[Any]:
    """By leaving out the few cells that are not, which is far quicker than joining each answer to its row."""
    rows = analysis.causes.filter(deleted=False)
    # Only in a mode with no row that leads to all its links can there be one that no row leads to.
    doubtful = analysis.modes.exclude(pk__in=rows.filter(link_ids__isnull=True).values("mode"))
    led = {link for _row, own in skeletons_of(analysis, rows.filter(mode__in=doubtful)) for link in own}
    links = Link.objects.filter(Q(deleted=True) | Q(mode__in=doubtful), mode__analysis=analysis).exclude(pk__in=led)
    gone = Cell.objects.filter(cause__in=analysis.causes.filter(deleted=True)), Cell.objects.filter(link__in=links)
    return answers.exclude(cell__in=gone[0].values("pk").union(gone[1].values("pk"), all=True))


def live_ballots(round_: Round) -> QuerySet[Ballot]:
    """To be counted, and never read. Every ballot asks, so this is one plain join, unlike `on_the_worksheet`."""
    has_rows = Exists(Cause.objects.filter(mode=OuterRef("cell__link__mode"), deleted=False))
    return round_.ballots.filter(Q(cell__cause__deleted=False) | Q(has_rows, cell__link__deleted=False))


def progress(round_: Round) -> dict[str, Any]:
    """For everyone who can rate, how many of its cells they have answered. An abstention is an answer."""
    cells = cell_count(round_)
    answered = dict(live_ballots(round_).values_list("user").annotate(Count("pk")))
    members = Membership.objects.filter(team=round_.analysis.team_id, role__in=Right.CONTRIBUTE.value)
    raters = [
        {"user": user, "name": name or email, "answered": min(cells, answered.get(user, 0))}
        for user, name, email in members.values_list("user", "user__name", "user__email")
    ]
    return {"cells": cells, "raters": raters}


@dataclass(frozen=True)
class Queue:
    round: Round | None
    # Every row in scope, with the number of its cells that are left. A shared severity counts with its first row.
    rows: list[tuple[int, int]]
    cells: int

    @property
    def left(self) -> int:
        return sum(left for _row, left in self.rows)


def queue(analysis: Analysis, user: User) -> Queue:
    """What the user has yet to answer in the open round; with none open, what they have never answered."""
    round_ = open_round(analysis)
    mine = (
        round_.ballots.filter(user=user)
        if round_
        # By its id: not knowing which rater it is, the database plans for the busiest.
        else Rating.objects.filter(rater__in=list(analysis.raters.filter(user=user).values_list("pk", flat=True)))
    )
    revealed = analysis.rounds.filter(status=RoundStatus.REVEALED)
    abstained = Ballot.objects.filter(round__in=revealed, user=user, value=None)
    done = {
        (factor, link or cause)
        for answers in ([mine] if round_ else [mine, abstained])
        for factor, link, cause in answers.values_list("cell__factor", "cell__link", "cell__cause")
    }
    seen: set[Place] = set()
    rows = []
    for row in [] if analysis.qualitative else skeletons(analysis, round_.row_ids if round_ else None):
        if own := set(places_in(round_, row)) - seen:
            rows.append((row[0], len(own - done)))
            seen |= own
    return Queue(round_, rows, len(seen))


def published(round_: Round) -> QuerySet[Ballot]:
    """The only way to other people's ballots."""
    if round_.status != RoundStatus.REVEALED:
        raise RefusedError(None, _("%(round)s has not been revealed.") % {"round": round_})
    return round_.ballots.filter(withheld=False)


def revealed_values(round_: Round, rows: list[Skeleton] | None = None) -> dict[Place, list[dict[str, Any]]]:
    """Each cell's values, lowest first. In an anonymous round they have no names, and their order gives none away."""
    ballots = published(round_).filter(value__isnull=False)
    if rows is not None:
        links = {link for row in rows for link in row[1]}
        ballots = ballots.filter(Q(cell__cause__in=[row[0] for row in rows]) | Q(cell__link__in=links))
    columns = ("cell__factor", "cell__link", "cell__cause", "user__name", "user__email", *_REVEALED)
    found = defaultdict(list)
    for factor, link, cause, name, email, *shown in ballots.order_by(*_REVEALED, "user").values_list(*columns):
        who = None if round_.anonymous else name or email
        found[factor, link or cause].append({"name": who, **dict(zip(_REVEALED, shown, strict=True))})
    return found
