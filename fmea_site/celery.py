"""The Celery application, and the worker thread that the embedded set-up runs it in."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import Celery
from celery.worker import WorkController, state

app = Celery("fmea")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Without this, other threads send their tasks to an application that no worker listens to.
app.set_default()


@contextmanager
def embedded_worker() -> Iterator[None]:
    ready = threading.Event()
    options: dict[str, Any] = {
        "app": app,
        "pool": "threads",
        "concurrency": 2,
        # With a limit, the memory transport waits two seconds before it takes more messages.
        "prefetch_multiplier": 0,
        "without_gossip": True,
        "without_heartbeat": True,
        "without_mingle": True,
        "ready_callback": lambda consumer: ready.set(),
    }
    thread = threading.Thread(target=WorkController(**options).start, name="celery", daemon=True)
    thread.start()
    if not ready.wait(30):
        raise RuntimeError("The Celery worker did not start.")
    try:
        yield
    finally:
        state.should_stop = 0  # type: ignore[assignment]
        thread.join(10)
        state.should_stop = None
