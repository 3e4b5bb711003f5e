"""The log notes that there was a comment, but not its words, so that its author can take it back."""

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis
from apps.analyses.selectors import get_row
from apps.base.fields import validate
from apps.comments.mentions import split_mentions
from apps.comments.models import Comment, Thread
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.jobs.services import send_task_on_commit
from apps.teams.models import User

COMMENTED = wording.action("comment.add", gettext_lazy("commented"), aside=True)
DELETED = wording.action("comment.delete", gettext_lazy("deleted a comment"), aside=True)
RESOLVED = wording.action("comment.resolve", gettext_lazy("resolved a thread"), aside=True)
REOPENED = wording.action("comment.reopen", gettext_lazy("reopened a thread"), aside=True)
wording.hidden("row", "comment")
wording.hidden("row", "resolved")


def _add(entry: Entry, thread: Thread, actor: User, text: str, site: str) -> None:
    comment = Comment(thread=thread, author=actor, text=text)
    validate(comment)
    comment.save()
    entry.note(subjects.of_row(thread.row), "comment", None, comment.pk)
    members = User.objects.filter(memberships__team=thread.analysis.team_id)
    if mentioned := {person for _piece, people in split_mentions(text, members) for person in people}:
        comment.mentioned.set(mentioned)
        send_task_on_commit("apps.comments.tasks.mail_mentions", comment.pk, site)


def start_thread(analysis: Analysis, row_id: int, *, actor: User, text: str, site: str = "") -> Thread:
    with recording(analysis, COMMENTED, actor=actor, rescores=False) as entry:
        thread = analysis.threads.create(row=get_row(analysis, row_id))
        _add(entry, thread, actor, text, site)
        return thread


def _mark(entry: Entry, thread: Thread, resolver: User | None) -> None:
    thread.refresh_from_db(fields=["resolved_by", "resolved_at"])
    if (thread.resolved_at is None) != (resolver is None):
        entry.note(subjects.of_row(thread.row), "resolved", resolver is None, resolver is not None, str(thread.pk))
        thread.resolved_by, thread.resolved_at = resolver, timezone.now() if resolver else None
        thread.save()


def reply(thread: Thread, *, actor: User, text: str, site: str = "") -> None:
    """It reopens a resolved thread, where nobody would see it."""
    with recording(thread.analysis, COMMENTED, actor=actor, rescores=False) as entry:
        _mark(entry, thread, None)
        _add(entry, thread, actor, text, site)


def resolve(thread: Thread, *, actor: User, resolved: bool) -> None:
    with recording(thread.analysis, RESOLVED if resolved else REOPENED, actor=actor, rescores=False) as entry:
        _mark(entry, thread, actor if resolved else None)


def delete_comment(thread: Thread, comment_id: int, *, actor: User) -> None:
    """The thread goes with its last comment."""
    with recording(thread.analysis, DELETED, actor=actor, rescores=False) as entry:
        comment = thread.comments.get(pk=comment_id)
        if comment.author != actor:
            raise PermissionDenied(_("Only its author can delete a comment."))
        entry.note(subjects.of_row(thread.row), "comment", comment.pk, None)
        comment.delete()
        if not thread.comments.exists():
            thread.delete()
