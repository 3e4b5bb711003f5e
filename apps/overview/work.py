"""What awaits one person, over all of their teams."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.db.models.lookups import LessThan
from django.utils import timezone

from apps.actions.models import NEAR, UNFINISHED, Action
from apps.actions.selectors.actions import filtered, live_actions, read_actions, unverified
from apps.analyses.models import Analysis, Cause
from apps.meetings.selectors import Waiting, waiting
from apps.ratings.models import Cell, Rater, Round, RoundStatus
from apps.ratings.selectors.rounds import queue
from apps.revisions.models import Revision, RevisionStatus
from apps.revisions.selectors import State, awaited_signatures, states
from apps.teams.access import Right
from apps.teams.models import User

# Counting what is left to rate reads a whole analysis, so only the latest changed are counted.
ANALYSES_COUNTED = 20
ACTIONS_SHOWN = 200


def owned_actions() -> QuerySet[Action]:
    """Those whose owner is still in the team."""
    return live_actions().filter(analysis__team__memberships__user=F("owner"))


def pressing_actions(new: Q) -> QuerySet[Action]:
    return owned_actions().filter(new | Q(due_date__lte=timezone.localdate() + NEAR), status__in=UNFINISHED)


def pressing_count(user: User) -> int:
    return pressing_actions(Q(unseen=True)).filter(owner=user).count() + awaited_signatures().filter(user=user).count()


def analyses_of(user: User, right: Right) -> QuerySet[Analysis]:
    found = Analysis.objects.filter(team__memberships__user=user, team__memberships__role__in=right.value)
    return found.defer("scale_levels")


def to_approve(user: User) -> list[Revision]:
    awaited = awaited_signatures().filter(user=user).values("revision")
    return list(Revision.objects.filter(pk__in=awaited).select_related("analysis").order_by("pk"))


def _approved_once(analyses: QuerySet[Analysis]) -> list[State]:
    submitted = Revision.objects.filter(analysis=OuterRef("pk")).exclude(status=RevisionStatus.DRAFT)
    return list(states(analyses.filter(Exists(submitted))).values())


def reviews_due(analyses: QuerySet[Analysis]) -> list[State]:
    return [state for state in _approved_once(analyses) if state.review_due]


def _count(found: QuerySet[Any]) -> Coalesce:
    """Of the analysis in the outer query."""
    counts = found.filter(analysis=OuterRef("pk")).values("analysis").annotate(count=Count("*"))
    return Coalesce(Subquery(counts.values("count")), 0)


def _to_rate(user: User) -> list[dict[str, Any]]:
    """Open rounds; then analyses that the user has begun to rate, or that have rows which nobody has rated."""
    analyses = analyses_of(user, Right.CONTRIBUTE).filter(qualitative=False)
    in_round = Exists(Round.objects.filter(analysis=OuterRef("pk"), status=RoundStatus.OPEN))
    begun = Exists(Rater.objects.filter(analysis=OuterRef("pk"), user=user, ratings__isnull=False))
    # A row has two cells at most, so counting tells whether any lacks a value, and is quicker than looking at each.
    rows = Cause.objects.filter(deleted=False)
    rated = Cell.objects.filter(cause__isnull=False, value__isnull=False)
    gone = rated.filter(cause__in=Cause.objects.filter(analysis__in=analyses, deleted=True))
    bare = LessThan(_count(rated) - _count(gone), 2 * _count(rows))
    others = states(analyses.filter(~in_round, Q(begun) | Q(bare)).order_by("-changed_at")[:ANALYSES_COUNTED])
    drafts = [state.analysis for state in others.values() if state.changed and not state.in_review]
    queues = [(analysis, queue(analysis, user)) for analysis in (*analyses.filter(in_round), *drafts)]
    return [
        {"analysis": analysis, "round": found.round, "left": found.left} for analysis, found in queues if found.left
    ]


@dataclass(frozen=True)
class Work:
    actions: list[dict[str, Any]]
    action_count: int
    unseen: list[int]
    to_verify: list[dict[str, Any]]
    to_rate: list[dict[str, Any]]
    to_approve: list[Revision]
    returned: list[Revision]
    reviews: list[State]
    waiting: Waiting

    def __bool__(self) -> bool:
        return any(vars(self).values())


def work_of(user: User) -> Work:
    own = filtered(owned_actions().filter(owner=user), user)
    unfinished = own.filter(status__in=UNFINISHED)
    led = _approved_once(analyses_of(user, Right.FACILITATE))
    return Work(
        read_actions(unfinished[:ACTIONS_SHOWN]),
        unfinished.count(),
        list(unfinished.filter(unseen=True).values_list("pk", flat=True)),
        read_actions(own.filter(unverified())[:ACTIONS_SHOWN]),
        _to_rate(user),
        to_approve(user),
        [state.returned for state in led if state.returned and state.returned.submitter_id == user.pk],
        [state for state in led if state.review_due],
        waiting(None, user),
    )
