from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone

from apps.analyses.models import Analysis
from apps.analyses.selectors import fetch_part, positions
from apps.comments.models import Thread
from apps.comments.selectors import waiting_for
from apps.meetings.models import Session, SessionStatus
from apps.ratings.models import Round, RoundStatus
from apps.ratings.selectors.rounds import queue
from apps.teams.access import Right, rights
from apps.teams.models import Team, User


def get_session(user: User, session_id: int, right: Right = Right.READ) -> Session:
    return fetch_part(Session.objects.select_related("facilitator"), user, right, session_id)


def live_session(analysis: Analysis) -> Session | None:
    return analysis.sessions.filter(status=SessionStatus.LIVE).first()


def scope_of(session: Session, among: dict[int, int] | None = None) -> list[int]:
    """Its rows that still exist, in worksheet order. `among` is from `positions`."""
    wanted = None if session.row_ids is None else set(session.row_ids)
    return [key for key in (positions(session.analysis) if among is None else among) if wanted is None or key in wanted]


def row_labels(analysis: Analysis, row_ids: list[int]) -> dict[int, str]:
    found = analysis.causes.select_related("mode__component").in_bulk(row_ids)
    return {
        key: " › ".join(str(part) for part in (row.mode.component, row.mode.text, row.text) if part)
        for key, row in found.items()
    }


@dataclass(frozen=True)
class Waiting:
    sessions: list[Session]
    rounds: list[dict[str, Any]]
    threads: list[Thread]

    def __bool__(self) -> bool:
        return bool(self.sessions or self.rounds or self.threads)


def waiting(team: Team, user: User) -> Waiting:
    """Live and coming sessions, rounds with ratings left, and unanswered mentions."""
    coming = Q(status=SessionStatus.SCHEDULED, starts_at__gt=timezone.now() - timedelta(days=1))
    sessions = Session.objects.filter(coming | Q(status=SessionStatus.LIVE), analysis__team=team)
    rounds = Round.objects.filter(analysis__team=team, status=RoundStatus.OPEN).select_related("analysis")
    left = [{"round": each, "left": queue(each.analysis, user).left} for each in rounds if rights(team).contribute]
    threads = waiting_for(user, Thread.objects.filter(analysis__team=team)).select_related("analysis", "row__mode")
    return Waiting(
        list(sessions.select_related("analysis").order_by("status", "starts_at")[:10]),
        [each for each in left if each["left"]],
        list(threads.prefetch_related("comments__author", "comments__mentioned").order_by("-id")[:10]),
    )
