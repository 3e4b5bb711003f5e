from celery import shared_task
from django.utils import timezone

from apps.ratings.models import Round, RoundStatus
from apps.ratings.services.reminders import remind, send_due_reminders
from apps.ratings.services.rounds import reveal_if_due

_OPEN = Round.objects.filter(status=RoundStatus.OPEN).select_related("analysis")


@shared_task
def watch_deadlines() -> None:
    for round_ in _OPEN.filter(deadline__isnull=False):
        if round_.reveal_at_deadline and round_.deadline and round_.deadline <= timezone.now():
            reveal_if_due(round_)
        else:
            send_due_reminders(round_)


@shared_task
def remind_now(round_id: int, occasion: str) -> None:
    for round_ in _OPEN.filter(pk=round_id):
        remind(round_, occasion)
