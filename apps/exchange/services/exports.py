import re
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import Row, live_rows, reading
from apps.base.errors import RefusedError
from apps.exchange.merging.baselines import baseline_for
from apps.exchange.models import Baseline, Export
from apps.exchange.services.files import clear_old_files
from apps.exchange.writer.flat import as_csv
from apps.exchange.writer.form import Form, fill_form, mark_for
from apps.exchange.writer.layouts import LAYOUTS
from apps.jobs.models import Job
from apps.jobs.services import Kind, Progress, start_job
from apps.ranking.methods.options import read_options
from apps.ranking.services import default_parameters
from apps.teams.access import Right, fetch, rights
from apps.teams.models import User
from apps.worksheet.selectors import rated_rows

CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "csv": "text/csv; charset=utf-8",
}


def offered_layouts(analysis: Analysis) -> list[str]:
    """The one to propose comes first."""
    first = "short" if analysis.qualitative else "classic"
    unfit = {"rank", "rating"} if analysis.qualitative else set() if rights(analysis).contribute else {"rating"}
    return sorted((key for key, layout in LAYOUTS.items() if layout.lines not in unfit), key=lambda key: key != first)


def check_request(analysis: Analysis, layout: str, ranking: dict[str, Any]) -> None:
    if LAYOUTS[layout].lines == "rating" and not rights(analysis).contribute:
        raise PermissionDenied(_("Your role in this team does not rate."))
    if layout not in offered_layouts(analysis):
        raise RefusedError(
            "layout", _("This analysis is qualitative. A facilitator can turn ratings on in its settings.")
        )
    read_options(default_parameters(analysis), **ranking)


def read_form(analysis: Analysis, layout: str, user: User, ranking: dict[str, Any]) -> tuple[Form, list[Row]]:
    """Call inside `reading`."""
    rows = rated_rows(analysis, live_rows(analysis), user)
    return fill_form(
        analysis, LAYOUTS[layout], rows, user, read_options(default_parameters(analysis), **ranking)[0]
    ), rows


def start_export(
    analysis: Analysis, *, actor: User, site: str, file_type: str, layout: str = "", paper: str = "", **ranking: Any
) -> Job:
    """`site` is the address that the file's link starts with."""
    layout = layout or ("flat" if file_type == "csv" else offered_layouts(analysis)[0])
    check_request(analysis, layout, ranking)
    options = {"analysis": analysis.pk, "site": site, "type": file_type, "layout": layout, "ranking": ranking}
    options["paper"] = paper or LAYOUTS[layout].paper
    title = _("Export of %(name)s") % {"name": analysis.name}
    return start_job("export", analysis.team, actor=actor, title=title, options=options)


@dataclass
class _Written:
    export: Export
    baseline: Baseline | None
    warnings: list[str]


def _write(job: Job, report: Progress) -> _Written:
    # These load their libraries, which a server that never exports can do without.
    from apps.exchange.writer.pdf import as_pdf
    from apps.exchange.writer.xlsx import as_xlsx

    options = job.options
    file_type, layout = options["type"], LAYOUTS[options["layout"]]
    analysis = Analysis.objects.filter(pk=options["analysis"]).first()
    if analysis is None:
        raise RefusedError(None, _("The analysis has been deleted."))
    personal = layout.lines == "rating"
    report(10)
    with reading(analysis):
        form, rows = read_form(analysis, options["layout"], job.actor, options["ranking"])
        marked = layout.mergeable and file_type != "pdf"
        baseline = baseline_for(analysis, rows, job.actor if personal else None) if marked else None
    report(40)
    mark = mark_for(form, analysis, baseline.token) if baseline else None
    warnings: list[str] = []
    if file_type == "pdf":
        data, warnings = as_pdf(form, options["paper"])
    else:
        data = as_xlsx(form, options["paper"], mark) if file_type == "xlsx" else as_csv(form, mark)
    stem = re.sub(r'[\x00-\x1f\\/:*?"<>|]+', " ", analysis.name).strip(" .")[:80]
    name = f"{stem} - {layout.name} - v{analysis.version}.{file_type}"
    export = Export(team=job.team, actor=job.actor, analysis=analysis, personal=personal, name=name, data=data)
    return _Written(export, baseline, warnings)


def _store(job: Job, written: _Written) -> dict[str, Any]:
    clear_old_files()
    written.export.save()
    if written.baseline and written.baseline.pk is None:
        written.baseline.save()
    url = job.options["site"] + reverse("api:export", args=[written.export.pk])
    return {"url": url, "name": written.export.name, "warnings": written.warnings}


def get_export(user: User, export_id: int) -> Export:
    return fetch(Export.objects.filter(Q(personal=False) | Q(actor=user)), user, Right.READ, pk=export_id)


EXPORT = Kind(_write, _store, "exchange/exported.html")
