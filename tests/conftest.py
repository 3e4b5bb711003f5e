import gc
import os
import time
from contextlib import ExitStack

import pytest
from django.conf import settings
from django.core.cache import cache

from apps.analyses.models import Analysis
from apps.ranking.tasks import pending_key
from fmea_site.celery import embedded_worker
from tests.crew import Crew, Worksheet
from tests.processes import running, wait_until

# As in the fmea command.
gc.set_threshold(50_000)


@pytest.fixture
def crew(db):
    return Crew()


@pytest.fixture
def sheet(crew):
    """An empty analysis, to be worked on through the API."""
    return Worksheet.create(crew)


@pytest.fixture(scope="session")
def django_db_modify_db_settings_parallel_suffix():
    """No suffix: each process of a run names its own database, and its `fmea worker` must find it by that name."""


@pytest.fixture(scope="session")
def celery_worker(django_db_setup, django_db_blocker):
    """The real one: a thread on SQLite, a process of `fmea worker` with Redis."""
    with ExitStack() as stack:
        if settings.REDIS_URL:
            stack.enter_context(running(["worker"], dict(os.environ))).wait_for("ready.")
        else:
            with django_db_blocker.unblock():
                stack.enter_context(embedded_worker())
        yield


@pytest.fixture
def worker(celery_worker, transactional_db):
    """For tests whose transactions commit, so that their tasks run."""
    yield
    # The tables must not be emptied under a running task.
    keys = [pending_key(key) for key in Analysis.objects.values_list("pk", flat=True)]
    wait_until(lambda: not cache.get_many(keys))
    time.sleep(0.05)


def pytest_terminal_summary(terminalreporter):
    skipped = [report for report in terminalreporter.stats.get("skipped", []) if "browser" in report.nodeid]
    if skipped:
        terminalreporter.section(f"{len(skipped)} BROWSER TESTS DID NOT RUN: no browser could be had", "!", red=True)
