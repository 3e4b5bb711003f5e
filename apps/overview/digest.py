"""The daily e-mail: at most one per person and day, however often and on however many workers this runs."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.analyses.models import Analysis
from apps.overview import work
from apps.overview.models import Digest
from apps.revisions.selectors import awaited_signatures
from apps.teams.access import Right
from apps.teams.language import writing_to
from apps.teams.mail import mail
from apps.teams.models import Membership, User

SEND_DIGESTS = "apps.overview.tasks.send_digests"
MOST_LISTED = 30


def _send(user: User) -> None:
    actions = list(
        work.pressing_actions(Q(unmailed=True)).filter(owner=user).select_related("analysis").order_by("due_date", "pk")
    )
    groups = {
        _("Overdue"): [each for each in actions if each.urgency == "overdue"],
        _("Due within 7 days"): [each for each in actions if each.urgency == "near"],
        _("Newly assigned to you"): [each for each in actions if each.urgency is None],
    }
    approvals, reviews = work.to_approve(user), work.reviews_due(work.analyses_of(user, Right.FACILITATE))
    if not (actions or approvals or reviews):
        return
    with transaction.atomic():
        digest, new = Digest.objects.get_or_create(user=user, day=timezone.localdate())
    if not new:
        return
    counts: dict[str, Any] = {**groups, _("Awaiting your approval"): approvals, _("Reviews due"): reviews}
    subject = _("Your FMEA work: %(summary)s") % {
        "summary": ", ".join(f"{label.lower()} ({len(items)})" for label, items in counts.items() if items)
    }
    site = settings.PUBLIC_URL or user.site
    context = {
        "groups": [(label, own[:MOST_LISTED], len(own[MOST_LISTED:])) for label, own in groups.items() if own],
        "approvals": approvals,
        "reviews": reviews,
        "site": site,
        "work": site + reverse("work"),
        "account": site + reverse("account"),
    }
    if mail(user.email, subject, "overview/digest.txt", context):
        Action.objects.filter(pk__in=[each.pk for each in actions if each.unmailed], owner=user).update(unmailed=False)
        Digest.objects.filter(user=user, day__lt=digest.day).delete()
    else:
        digest.delete()


def send_due_digests() -> None:
    if not settings.MAIL_SERVER:
        return
    teams = {state.analysis.team_id for state in work.reviews_due(Analysis.objects.defer("scale_levels"))}
    concerned = (
        Q(pk__in=work.pressing_actions(Q(unmailed=True)).values("owner"))
        | Q(pk__in=awaited_signatures().values("user"))
        | Q(pk__in=Membership.objects.filter(team__in=teams, role__in=Right.FACILITATE.value).values("user"))
    )
    had_one = Digest.objects.filter(day__gte=timezone.localdate()).values("user")
    for user in User.objects.filter(concerned, is_active=True, daily_digest=True).exclude(pk__in=had_one):
        with writing_to(user):
            _send(user)
