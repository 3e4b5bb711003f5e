"""What may be known of a round: who has answered while it is open, and the values once it is revealed."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import fetch_part
from apps.base.errors import RefusedError
from apps.ratings.agreement import Opinions, agreement, rated_by_all
from apps.ratings.models import Ballot, Rating, Round, RoundStatus
from apps.ratings.selectors.scores import Place, Skeleton, places_of, skeletons
from apps.scales.factors import FACTORS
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


def on_the_worksheet(answers: QuerySet[Any]) -> QuerySet[Any]:
    has_rows = Exists(Cause.objects.filter(mode=OuterRef("cell__link__mode"), deleted=False))
    return answers.filter(Q(cell__cause__deleted=False) | Q(has_rows, cell__link__deleted=False))


def live_ballots(round_: Round) -> QuerySet[Ballot]:
    """To be counted, and never read."""
    return on_the_worksheet(round_.ballots.all())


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
    """What the user has yet to answer in the open round; with none open, what they have never rated."""
    round_ = open_round(analysis)
    mine = (
        round_.ballots.filter(user=user)
        if round_
        else Rating.objects.filter(rater__analysis=analysis, rater__user=user)
    )
    done = {(f, link or cause) for f, link, cause in mine.values_list("cell__factor", "cell__link", "cell__cause")}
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


def _opinions(answers: QuerySet[Any], rater: str) -> dict[str, dict[Any, dict[int, float]]]:
    found: dict[str, dict[Any, dict[int, float]]] = {factor: defaultdict(dict) for factor in FACTORS}
    valued = on_the_worksheet(answers.filter(value__isnull=False))
    for factor, cell, who, value in valued.values_list("cell__factor", "cell", rater, "value"):
        found[factor][cell][who] = value
    return found


def round_agreement(round_: Round) -> list[dict[str, Any]]:
    """Per factor; `before` is the same for the round that it follows, on the same cells."""

    def figures(of: Round, opinions: Opinions) -> dict[str, Any]:
        return agreement(opinions, rated_by_all(opinions) if of.anonymous else None)

    now, follows = _opinions(published(round_), "user"), round_.follows
    earlier = _opinions(published(follows), "user") if follows else {}
    found = []
    for factor in round_.factors:
        shared = [cell for cell, values in now[factor].items() if len(values) > 1]
        before = follows and figures(follows, {cell: earlier[factor][cell] for cell in shared})
        found.append(
            {"factor": factor, **figures(round_, now[factor]), "before": before if before and before["cells"] else None}
        )
    return found


def current_agreement(analysis: Analysis) -> list[dict[str, Any]]:
    """W leaves out cells with anonymous ratings: set beside their raters' named ones, they could be told apart."""
    ratings = Rating.objects.filter(cell__analysis=analysis)
    found, nameless = _opinions(ratings, "rater"), set(ratings.filter(anonymous=True).values_list("cell", flat=True))
    return [
        {"factor": factor, **agreement(cells, {cell: values for cell, values in cells.items() if cell not in nameless})}
        for factor, cells in found.items()
    ]
