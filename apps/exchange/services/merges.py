"""An edited export, or a filled-in rating sheet, comes back into its analysis."""

from collections.abc import Collection
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis, live_rows, reading
from apps.base.errors import RefusedError
from apps.exchange.merging.apply import apply_plan
from apps.exchange.merging.baselines import read_baseline
from apps.exchange.merging.comparison import compare
from apps.exchange.merging.plan import Plan
from apps.exchange.models import Upload
from apps.exchange.reader import Options, survey
from apps.exchange.reader.own import Table
from apps.exchange.services.files import get_upload, read_upload, store_upload
from apps.history import wording
from apps.history.recording import recording
from apps.jobs.models import Job
from apps.jobs.services import Kind, Progress, start_job
from apps.systems import services as systems
from apps.teams.access import rights
from apps.teams.models import User
from apps.worksheet.selectors import rated_rows

MERGED = wording.action("merge", gettext_lazy("merged a file"), undoable=True, bulk=True)


def _table(data: bytes, analysis: Analysis) -> Table:
    found = survey(data, Options())
    if not found.mark:
        message = _(
            "Only an export of this analysis can be merged, with its last, hidden column. Any other file can "
            "be imported as a new analysis."
        )
        raise RefusedError("file", message)
    return Table(found.grid, found.mark, analysis.scale_max)


def _plan(analysis: Analysis, table: Table, actor: User) -> Plan:
    base = read_baseline(analysis, table.mark, actor, table.warnings)
    return compare(
        analysis, table, base, rated_rows(analysis, live_rows(analysis), actor), agrees=rights(analysis).facilitate
    )


def preview_merge(analysis: Analysis, data: bytes, actor: User) -> Plan:
    table = _table(data, analysis)
    with reading(analysis):
        return _plan(analysis, table, actor)


def upload_merge(analysis: Analysis, *, actor: User, file: UploadedFile) -> tuple[Upload, Plan]:
    data = read_upload(file)
    plan = preview_merge(analysis, data, actor)
    return store_upload(analysis.team, actor=actor, name=file.name, data=data, analysis=analysis), plan


def get_merge(user: User, upload_id: int) -> tuple[Upload, Analysis]:
    upload = get_upload(user, upload_id, to_merge=True)
    return upload, get_analysis(user, upload.analysis_id or 0)


def start_merge(upload: Upload, *, overwrite: Collection[str] = (), keep_removed: bool = False) -> Job:
    options = {
        "analysis": upload.analysis_id,
        "source": upload.name,
        "overwrite": list(overwrite),
        "keep_removed": keep_removed,
    }
    title = _("Merge of %(file)s") % {"file": upload.name}
    return start_job("merge", upload.team, actor=upload.actor, title=title, options=options, upload=bytes(upload.data))


def _read(job: Job, report: Progress) -> tuple[Analysis, Table]:
    try:
        analysis = get_analysis(job.actor, job.options["analysis"])
    except Http404:
        raise RefusedError(None, _("The analysis has been deleted.")) from None
    table = _table(bytes(job.upload), analysis)
    report(30)
    return analysis, table


def _apply(job: Job, read: tuple[Analysis, Table]) -> dict[str, Any]:
    analysis, table = read
    options = {name: job.options[name] for name in ("source", "overwrite", "keep_removed")}
    systems.lock(analysis.system)
    with recording(analysis, MERGED, actor=job.actor, reason=options["source"]) as entry:
        # Compared again under the lock, so that nothing changed since the preview is overwritten.
        plan = _plan(analysis, table, job.actor)
        counts = apply_plan(entry, analysis, plan, actor=job.actor, **options)
    return {
        "analysis": analysis.pk,
        "version": entry.version if entry.items else None,
        **counts,
        "warnings": plan.warnings,
    }


MERGE = Kind(_read, _apply, "exchange/merged.html")
