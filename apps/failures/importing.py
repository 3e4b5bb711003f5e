"""The job that adds a spreadsheet's lines to a failure log."""

import hashlib
from collections import Counter
from datetime import timedelta
from functools import cache
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.exchange.reader.sheet import listed
from apps.failures.models import Failure
from apps.failures.reading import Log, read_log
from apps.failures.services import Components
from apps.failures.statistics import wording
from apps.jobs.models import Job
from apps.jobs.services import Kind, Progress, start_job
from apps.systems import services as systems
from apps.systems.models import System
from apps.teams.models import User


def start_import(system: System, *, actor: User, name: str, data: bytes, **reading: str) -> Job:
    options = {"system": system.pk, "file": name[:255], "reading": reading}
    title = _("Import of %(file)s") % {"file": name}
    return start_job("failure-import", system.team, actor=actor, title=title, options=options, upload=data)


def _read(job: Job, report: Progress) -> Log:
    report(10)
    log = read_log(bytes(job.upload), **job.options["reading"])
    report(50)
    if late := [str(e["line"]) for e in log.entries if e["date"] > timezone.localdate() + timedelta(days=1)]:
        message = _(
            "Nothing was imported. The day is still to come in line %(lines)s. Are the day and the month swapped?"
        )
        raise RefusedError("file", message % {"lines": listed(late)})
    return log


def _identity(failure: Failure) -> str:
    said = failure.date, failure.component_id, wording(failure.failure_mode), failure.count
    return hashlib.sha256(repr(said).encode()).hexdigest()[:32]


def _write(job: Job, log: Log) -> dict[str, Any]:
    system = System.objects.filter(pk=job.options["system"]).first()
    if system is None:
        raise RefusedError(None, _("The system has been deleted."))
    systems.lock(system)
    components = Components(system)
    choose, there = (
        cache(components.choose),
        Counter(system.failures.exclude(imported_as="").values_list("imported_as", flat=True)),
    )
    new, repeated = [], []
    for entry in log.entries:
        values = {name: value for name, value in entry.items() if name not in ("line", "component")}
        failure = Failure(system=system, component=choose(entry.get("component")), **values)
        failure.entered_by, failure.file, failure.imported_as = str(job.actor), job.options["file"], _identity(failure)
        there[failure.imported_as] -= 1
        if there[failure.imported_as] < 0:
            new.append(failure)
        else:
            repeated.append(str(entry["line"]))
    Failure.objects.bulk_create(new, 500)
    if repeated:
        message = _("%(count)d lines had been imported before, and were skipped: %(lines)s.")
        log.warnings.append(message % {"count": len(repeated), "lines": listed(repeated)})
    if components.added:
        log.warnings.append(
            _("These components were added to the system: %(names)s.") % {"names": listed(components.added, 30)}
        )
    return {"system": system.pk, "entries": len(new), "columns": log.columns, "warnings": log.warnings}


IMPORT = Kind(_read, _write, "failures/imported.html")
