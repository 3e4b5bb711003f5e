from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone

from apps.analyses.models import Analysis
from apps.analyses.selectors import fetch_part, positions, row_label
from apps.comments.models import Thread
from apps.comments.selectors import waiting_for
from apps.meetings.models import Session, SessionStatus
from apps.ratings.models import Round, RoundStatus
from apps.ratings.selectors.rounds import on_the_worksheet, published, queue
from apps.teams.access import Right, rights
from apps.teams.models import Team, User

REASONS_WANTED_FOR = timedelta(days=14)


def get_session(user: User, session_id: int, right: Right = Right.READ) -> Session:
    return fetch_part(Session.objects.select_related("facilitator"), user, right, session_id)


def live_session(analysis: Analysis) -> Session | None:
    return analysis.sessions.filter(status=SessionStatus.LIVE).first()


def scope_of(session: Session, among: dict[int, int] | None = None) -> list[int]:
    """Its rows that still exist, in worksheet order. `among` is from `positions`."""
    wanted = None if session.row_ids is None else set(session.row_ids)
    return [key for key in (positions(session.analysis) if among is None else among) if wanted is None or key in wanted]


def row_labels(analysis: Analysis, row_ids: list[int]) -> dict[int, str]:
    found = analysis.causes.filter(pk__in=row_ids).values_list("pk", "mode__component__name", "mode__text", "text")
    return {
        key: row_label({"component": component, "failure_mode": mode, "cause": cause})
        for key, component, mode, cause in found
    }


@dataclass(frozen=True)
class Waiting:
    sessions: list[Session]
    rounds: list[dict[str, Any]]
    threads: list[Thread]
    # Revealed rounds, with how many of the user's lowest or highest values still have no reason.
    reasons: list[dict[str, Any]]

    def __bool__(self) -> bool:
        return any(vars(self).values())


def _reasons_wanted(user: User, within: dict[str, Any]) -> list[dict[str, Any]]:
    """In a session they are asked for on the spot. A round that ran to a deadline is revealed with its raters away."""
    since, revealed = timezone.now() - REASONS_WANTED_FOR, RoundStatus.REVEALED
    later = Round.objects.filter(analysis=OuterRef("analysis"), number__gt=OuterRef("number"), status=revealed)
    rounds = Round.objects.filter(~Exists(later), status=revealed, deadline__isnull=False, ended_at__gt=since, **within)
    found = []
    for each in rounds.select_related("analysis"):
        own = on_the_worksheet(published(each).filter(user=user, reason=""), each.analysis)
        unsettled = own.filter(cell__agreed=None, cell__accepted=False, cell__low__lt=F("cell__high"))
        if left := unsettled.filter(Q(value=F("cell__low")) | Q(value=F("cell__high"))).count():
            found.append({"round": each, "left": left})
    return found


def waiting(team: Team | None, user: User) -> Waiting:
    """Live and coming sessions, unanswered mentions, and rounds that want ratings or reasons.

    With no team, those of all the user's teams, less the rounds that want ratings: `work_of` counts those.
    """
    within: dict[str, Any] = {"analysis__team": team} if team else {"analysis__team__memberships__user": user}
    coming = Q(status=SessionStatus.SCHEDULED, starts_at__gt=timezone.now() - timedelta(days=1))
    sessions = Session.objects.filter(coming | Q(status=SessionStatus.LIVE), **within)
    rounds = Round.objects.filter(status=RoundStatus.OPEN, **within).select_related("analysis")
    rates = team and rights(team).contribute
    left = [{"round": each, "left": queue(each.analysis, user).left} for each in (rounds if rates else ())]
    threads = waiting_for(user, Thread.objects.filter(**within)).select_related("analysis", "row__mode")
    return Waiting(
        list(sessions.select_related("analysis").order_by("status", "starts_at")[:10]),
        [each for each in left if each["left"]],
        list(threads.prefetch_related("comments__author", "comments__mentioned").order_by("-id")[:10]),
        _reasons_wanted(user, within),
    )
