"""A job is a row. Its Celery message only says "look at it", so the message may be lost or come twice."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError
from redis import RedisError

from apps.base.errors import RefusedError
from apps.jobs.models import Job, Status
from apps.teams.models import Team, User

logger = logging.getLogger(__name__)

BROKER_ERRORS = (OperationalError, RedisError, OSError)
Progress = Callable[[int], None]


@dataclass(frozen=True)
class Kind:
    """`prepare` does the slow work and writes nothing. `apply` commits together with the job's result."""

    prepare: Callable[[Job, Progress], Any]
    apply: Callable[[Job, Any], dict[str, Any]]
    template: str


KINDS: dict[str, Kind] = {}


def start_job(kind: str, team: Team, *, actor: User, title: str, options: dict[str, Any], upload: bytes = b"") -> Job:
    job = Job.objects.create(
        kind=kind,
        team=team,
        actor=actor,
        title=title,
        options=options,
        upload=upload,
        language=translation.get_language() or settings.LANGUAGE_CODE,
    )
    transaction.on_commit(lambda: send(job.pk))
    return job


def send_task(name: str, *arguments: Any) -> None:
    try:
        current_app.send_task(name, arguments)
    except BROKER_ERRORS as error:
        logger.warning("The broker did not take %s%s: %s", name, arguments, error)


def send_task_on_commit(name: str, *arguments: Any) -> None:
    transaction.on_commit(lambda: send_task(name, *arguments))


def send(job_id: int) -> None:
    send_task("apps.jobs.tasks.run_job", job_id)


def run(job_id: int) -> None:
    claimed = Job.objects.filter(pk=job_id, status=Status.QUEUED).update(
        status=Status.RUNNING, attempts=F("attempts") + 1, heard_at=timezone.now()
    )
    job = Job.objects.filter(pk=job_id).select_related("team", "actor").first() if claimed else None
    if job is None:
        return
    unfinished = Job.objects.filter(pk=job_id, status__in=[Status.QUEUED, Status.RUNNING])

    def report(progress: int) -> None:
        unfinished.update(progress=progress, heard_at=timezone.now())

    with translation.override(job.language):
        try:
            kind = KINDS[job.kind]
            prepared = kind.prepare(job, report)
            with transaction.atomic():
                # Of two runs of one job, the second waits on this row and then finds it finished.
                if unfinished.update(status=Status.DONE, progress=100, upload=b""):
                    Job.objects.filter(pk=job_id).update(result=kind.apply(job, prepared))
        except RefusedError as error:
            unfinished.update(status=Status.FAILED, error=error.message, upload=b"")
        except Exception:
            logger.exception("Job %d failed.", job_id)
            message = _("Something went wrong on the server, and nothing was changed. Its log has the details.")
            unfinished.update(status=Status.FAILED, error=message, upload=b"")
