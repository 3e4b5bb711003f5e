"""The job that adds a spreadsheet's lines to a failure log."""

from collections import defaultdict
from datetime import timedelta
from functools import cache
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analyses.selectors import FEW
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


def _likeness(failure: Failure) -> tuple[Any, ...]:
    return failure.date, failure.component_id, wording(failure.failure_mode)


def _add(system: System, lines: dict[int, Failure], file: str) -> tuple[int, list[str]]:
    """A sheet may be sent again, longer or corrected. Returns how many entries are new, and what there is to say."""
    there: dict[str, list[Failure]] = defaultdict(list)
    for failure in system.failures.only("date", "component", "failure_mode", "file", "imported_as"):
        there[failure.imported_as].append(failure)
    repeated = [
        line for line, failure in lines.items() if there[failure.imported_as] and there[failure.imported_as].pop()
    ]
    unmatched: dict[Any, list[Failure]] = defaultdict(list)
    for failure in (failure for each in there.values() for failure in each):
        unmatched[failure.file == file, _likeness(failure)].append(failure)
    new = {line: lines[line] for line in sorted(lines.keys() - set(repeated))}
    earlier = {line: own.pop().pk for line, failure in new.items() if (own := unmatched[True, _likeness(failure)])}
    alike = [line for line, failure in new.items() if line not in earlier and unmatched[False, _likeness(failure)]]
    for start in range(0, len(replaced := list(earlier.values())), FEW):
        system.failures.filter(pk__in=replaced[start : start + FEW]).delete()
    Failure.objects.bulk_create(new.values(), 500)
    remarks = (
        (repeated, _("Lines that had been imported before were skipped: %(lines)s.")),
        (
            list(earlier),
            _("Lines that have changed since this file was last imported replaced their entries: %(lines)s."),
        ),
        (alike, _("The log already had the same mode of the same component on the day of line %(lines)s. Both count.")),
    )
    return len(new) - len(earlier), [words % {"lines": listed([*map(str, own)])} for own, words in remarks if own]


def _write(job: Job, log: Log) -> dict[str, Any]:
    system = System.objects.filter(pk=job.options["system"]).first()
    if system is None:
        raise RefusedError(None, _("The system has been deleted."))
    systems.lock(system)
    components = Components(system)
    choose, file, lines = cache(components.choose), job.options["file"], {}
    for entry in log.entries:
        values = {name: value for name, value in entry.items() if name not in ("line", "component")}
        origin = {"entered_by": str(job.actor), "file": file}
        lines[entry["line"]] = Failure(system=system, component=choose(entry.get("component")), **values, **origin)
    added, remarks = _add(system, lines, file)
    log.warnings += remarks
    if components.added:
        log.warnings.append(
            _("These components were added to the system: %(names)s.") % {"names": listed(components.added, 30)}
        )
    return {"system": system.pk, "entries": added, "columns": log.columns, "warnings": log.warnings}


IMPORT = Kind(_read, _write, "failures/imported.html")
