from django.db.models import Count, Exists, OuterRef, QuerySet

from apps.analyses.models import Analysis
from apps.analyses.selectors import fetch_part
from apps.comments.models import Comment, Thread
from apps.teams.access import Right
from apps.teams.models import User

SHOWS = ("open", "resolved", "waiting", "all")


def get_thread(user: User, thread_id: int, right: Right = Right.READ) -> Thread:
    return fetch_part(Thread.objects.filter(row__deleted=False).select_related("row__mode"), user, right, thread_id)


def waiting_for(user: User, found: QuerySet[Thread]) -> QuerySet[Thread]:
    """The open threads that mention the user, who has not answered since."""
    answers = Comment.objects.filter(thread=OuterRef("thread"), author=user, pk__gte=OuterRef("pk"))
    unanswered = Comment.objects.filter(~Exists(answers), thread=OuterRef("pk"), mentioned=user)
    return found.filter(Exists(unanswered), resolved_at=None, row__deleted=False)


def threads(analysis: Analysis, user: User, show: str = "all") -> QuerySet[Thread]:
    found = analysis.threads.filter(row__deleted=False).select_related("row__mode", "resolved_by")
    if show == "waiting":
        found = waiting_for(user, found)
    elif show != "all":
        found = found.filter(resolved_at__isnull=show == "open")
    return found.prefetch_related("comments__author", "comments__mentioned")


def open_counts(analysis: Analysis) -> dict[int, int]:
    """By row."""
    return dict(analysis.threads.filter(resolved_at=None).order_by().values_list("row").annotate(Count("pk")))
