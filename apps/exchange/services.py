from pathlib import PurePath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.exchange.importing import import_sheet
from apps.exchange.reader import read_worksheet
from apps.exchange.reader.files import check_size
from apps.exchange.reader.sheet import Sheet
from apps.jobs.models import Job
from apps.jobs.services import Kind, Progress, start_job
from apps.scales.factors import check_scale_max
from apps.teams.models import Team, User


def start_import(
    team: Team, *, actor: User, file: UploadedFile, name: str = "", system: int | None = None, **reading: Any
) -> Job:
    check_size(file.size or 0)
    check_scale_max(reading.get("scale_max", 10))
    if system is not None and not team.systems.filter(pk=system).exists():
        raise RefusedError("system", _("This team has no such system."))
    source = file.name or ""
    options = {"name": name or PurePath(source).stem[:200], "source": source, "system": system, "reading": reading}
    title = _("Import of %(file)s") % {"file": source}
    return start_job("import", team, actor=actor, title=title, options=options, upload=file.read())


def _read(job: Job, report: Progress) -> Sheet:
    report(10)
    sheet = read_worksheet(bytes(job.upload), **job.options["reading"])
    report(40)
    return sheet


def _write(job: Job, sheet: Sheet) -> dict[str, Any]:
    options = {name: job.options[name] for name in ("name", "source", "system")}
    analysis = import_sheet(job.team, sheet, actor=job.actor, **options)
    return {"analysis": analysis.pk, "rows": analysis.causes.count(), "warnings": sheet.warnings}


IMPORT = Kind(_read, _write, "exchange/outcome.html")
