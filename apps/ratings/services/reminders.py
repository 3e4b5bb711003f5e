"""E-mails about rounds with a deadline. Each goes once, however often this runs."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from apps.base.errors import RefusedError
from apps.jobs.services import send_task_on_commit
from apps.ratings.models import Round, RoundStatus
from apps.ratings.selectors.rounds import progress
from apps.teams.language import writing_to
from apps.teams.mail import mail
from apps.teams.models import User

WATCH_DEADLINES = "apps.ratings.tasks.watch_deadlines"
NEAR = timedelta(days=1)


def _once(round_: Round, user: User, occasion: str, subject: str, template: str, **context: object) -> None:
    with transaction.atomic():
        reminder, new = round_.reminders.get_or_create(user=user, occasion=occasion)
    site = settings.PUBLIC_URL or round_.site
    links = {"queue": site + reverse("queue", args=[round_.analysis_id]), "page": site + round_.get_absolute_url()}
    names = {"round": round_, "analysis": round_.analysis}
    with writing_to(user):
        if new and not mail(user.email, _(subject) % names, template, {**names, **links, **context}):
            reminder.delete()


def laggards(round_: Round) -> dict[int, int]:
    """How many cells are left, for each user who has any."""
    found = progress(round_)
    return {each["user"]: left for each in found["raters"] if (left := found["cells"] - each["answered"])}


def remind(round_: Round, occasion: str) -> None:
    left = laggards(round_)
    for user in User.objects.filter(pk__in=left, is_active=True).exclude(
        pk__in=round_.reminders.filter(occasion=occasion).values("user")
    ):
        subject = gettext_noop("Your ratings are wanted: %(analysis)s, %(round)s")
        _once(round_, user, occasion, subject, "ratings/reminder.txt", left=left[user.pk])


def send_due_reminders(round_: Round) -> None:
    """As it opens; a day before the deadline, or halfway if that is later; and to its facilitator at the deadline."""
    deadline, now = round_.deadline, timezone.now()
    if deadline is None or not settings.MAIL_SERVER:
        return
    if now < deadline:
        near = now >= deadline - min(NEAR, (deadline - round_.opened_at) / 2)
        remind(round_, f"near {deadline.isoformat()}" if near else "opened")
    elif round_.analysis.team.memberships.filter(user=round_.opened_by).exists():
        subject = gettext_noop("The deadline has passed: %(analysis)s, %(round)s")
        _once(round_, round_.opened_by, f"due {deadline.isoformat()}", subject, "ratings/deadline.txt")


def ask_for_reminders(round_: Round) -> int:
    """Returns how many have ratings left. Nobody gets two of these within one hour of the clock."""
    if round_.status != RoundStatus.OPEN:
        raise RefusedError(None, _("%(round)s is no longer open.") % {"round": round_})
    if not settings.MAIL_SERVER:
        raise RefusedError(None, _("This site has no mail server. Members see the round when they open the team."))
    send_task_on_commit("apps.ratings.tasks.remind_now", round_.pk, f"asked {timezone.now():%Y-%m-%d %H}")
    return len(laggards(round_))
