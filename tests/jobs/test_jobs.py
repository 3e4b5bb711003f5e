from datetime import timedelta

import pytest
from django.utils import timezone

from apps.exchange import importing
from apps.jobs import services
from apps.jobs.models import Job, Status
from apps.jobs.recovery import requeue_lost_jobs

LONG_AGO = timezone.now() - timedelta(hours=1)


def _job(crew, **values):
    """A job whose message was never sent."""
    options = {"name": "Pump", "source": "pump.csv", "system": None, "reading": {}}
    upload = b"Component,Failure mode,S,O,D\nShaft,Bent,2,3,4\n"
    return Job.objects.create(
        kind="import",
        team=crew.team,
        actor=crew.users["owner"],
        language="en",
        options=options,
        upload=upload,
        **values,
    )


def test_a_job_that_is_run_twice_imports_once(crew):
    job = _job(crew)
    services.run(job.pk)
    services.run(job.pk)
    assert crew.team.analyses.count() == 1


def test_a_slow_run_overtaken_by_its_retry_imports_nothing_more(crew, monkeypatch):
    job, real = _job(crew), services.KINDS["import"]

    def slow(job, report):
        monkeypatch.undo()
        Job.objects.update(status=Status.QUEUED)
        services.run(job.pk)
        return real.prepare(job, report)

    monkeypatch.setitem(services.KINDS, "import", services.Kind(slow, real.apply, real.template))
    services.run(job.pk)
    assert (crew.team.analyses.count(), Job.objects.get().status) == (1, "done")


@pytest.mark.parametrize("status", [Status.QUEUED, Status.RUNNING])
def test_a_job_whose_message_or_worker_was_lost_is_finished(worker, crew, status):
    lost, busy = _job(crew, status=status, heard_at=LONG_AGO), _job(crew, status=Status.RUNNING)
    requeue_lost_jobs()
    assert crew.owner.finished({"id": lost.pk})["status"] == "done"
    assert crew.owner.get(f"jobs/{busy.pk}/")["status"] == "running"


def test_a_job_that_keeps_killing_its_worker_fails_visibly(crew):
    job = _job(crew, status=Status.RUNNING, heard_at=LONG_AGO, attempts=3)
    requeue_lost_jobs()
    assert "worker stopped" in crew.owner.get(f"jobs/{job.pk}/")["error"]


def test_a_crash_halfway_leaves_nothing_behind(crew, monkeypatch):
    monkeypatch.setattr(importing, "_write_ratings", lambda *arguments: 1 / 0)
    job = _job(crew)
    services.run(job.pk)
    assert crew.owner.get(f"jobs/{job.pk}/")["status"] == "failed"
    assert not crew.team.analyses.exists()
    assert not crew.team.systems.exists()
