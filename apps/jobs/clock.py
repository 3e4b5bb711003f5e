"""Sends the tasks that run on a schedule. Every worker has a clock, so each task must be safe to run twice."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DatabaseError, connection

from apps.jobs.recovery import QUEUED_FOR, requeue_lost_jobs
from apps.jobs.services import send_task

logger = logging.getLogger(__name__)

# The names of Celery tasks. Later apps add theirs.
EVERY_MINUTE: list[str] = []


def _sweep(everything: bool) -> None:
    try:
        requeue_lost_jobs(everything=everything)
    except DatabaseError as error:
        logger.warning("Could not look for lost jobs: %s", error)
    finally:
        connection.close()


@contextmanager
def running_clock(*, alone: bool) -> Iterator[None]:
    """`alone`: no other worker exists, so whatever is unfinished at the start died with the last process."""
    stop = threading.Event()

    def tick() -> None:
        due = 0.0
        while not stop.wait(QUEUED_FOR.total_seconds()):
            _sweep(everything=False)
            if time.monotonic() >= due:
                due = time.monotonic() + 55
                for name in EVERY_MINUTE:
                    send_task(name)

    _sweep(everything=alone)
    threading.Thread(target=tick, name="clock", daemon=True).start()
    try:
        yield
    finally:
        stop.set()
