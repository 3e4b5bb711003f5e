"""Sends again the jobs whose message or worker was lost."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.jobs.models import Job, Status
from apps.jobs.services import send

QUEUED_FOR = timedelta(seconds=15)
SILENT_FOR = timedelta(minutes=2)
MOST_ATTEMPTS = 3


def requeue_lost_jobs(*, everything: bool = False) -> None:
    now = timezone.now()
    lost = Job.objects.filter(status__in=[Status.QUEUED, Status.RUNNING]).defer("upload")
    if not everything:
        lost = lost.filter(Q(status=Status.QUEUED, heard_at__lt=now - QUEUED_FOR) | Q(heard_at__lt=now - SILENT_FOR))
    if not lost.exists():
        return
    with transaction.atomic():
        # A locked job is being applied this moment.
        jobs = list(lost.select_for_update(skip_locked=True))
        for job in jobs:
            job.status, job.heard_at = Status.QUEUED, now
            if job.attempts >= MOST_ATTEMPTS:
                with translation.override(job.language):
                    job.error = _("The worker stopped each time it tried this, and nothing was changed.")
                job.status, job.upload = Status.FAILED, b""
            job.save()
    for job in jobs:
        if job.status == Status.QUEUED:
            send(job.pk)
