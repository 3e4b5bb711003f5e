from contextlib import suppress

from celery import shared_task
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.ratings.models import Round, RoundStatus
from apps.ratings.services.reminders import remind, send_due_reminders
from apps.ratings.services.rounds import reveal_round

_OPEN = Round.objects.filter(status=RoundStatus.OPEN).select_related("analysis")


@shared_task
def watch_deadlines() -> None:
    for round_ in _OPEN.filter(deadline__isnull=False):
        due = _OPEN.filter(pk=round_.pk, reveal_at_deadline=True, deadline__lte=timezone.now())
        if due.exists():
            # Someone may have revealed it this moment.
            with suppress(RefusedError), transaction.atomic():
                reveal_round(round_, actor=round_.opened_by, reason=_("Revealed by itself, at the deadline."))
        else:
            send_due_reminders(round_)


@shared_task
def remind_now(round_id: int, occasion: str) -> None:
    for round_ in _OPEN.filter(pk=round_id):
        remind(round_, occasion)
