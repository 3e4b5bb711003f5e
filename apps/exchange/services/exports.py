from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import Row, live_rows, reading
from apps.base import spreadsheets
from apps.base.errors import RefusedError
from apps.base.letters import file_stem
from apps.criticality.selectors import Fmeca
from apps.exchange.merging.baselines import baseline_for
from apps.exchange.models import Baseline, Export
from apps.exchange.services.files import clear_old_files
from apps.exchange.writer.charts import charts_for
from apps.exchange.writer.flat import as_csv
from apps.exchange.writer.form import Form, fill_form, mark_for
from apps.exchange.writer.layouts import LAYOUTS
from apps.exchange.writer.paging import usual_paper
from apps.jobs.models import Job
from apps.jobs.services import Kind, Progress, start_job
from apps.ranking.scenarios import chosen_parameters
from apps.revisions.selectors import state_of
from apps.revisions.snapshots import Snapshot, snapshot_of
from apps.teams.access import Right, fetch, rights
from apps.teams.models import User
from apps.worksheet.selectors import rated_rows

CONTENT_TYPES = {**spreadsheets.CONTENT_TYPES, "pdf": "application/pdf"}


def offered_layouts(snapshot: Snapshot) -> list[str]:
    """The one to propose comes first."""
    qualitative, rates = snapshot.analysis.qualitative, rights(snapshot.live).contribute and not snapshot.revision
    first, unfit = ("short", {"rank", "rating"}) if qualitative else ("classic", set() if rates else {"rating"})
    unfit -= {"rank"} if qualitative and Fmeca(snapshot).stored.figures else set()
    return sorted((key for key, layout in LAYOUTS.items() if layout.lines not in unfit), key=lambda key: key != first)


def check_request(snapshot: Snapshot, layout: str, ranking: dict[str, Any]) -> None:
    if LAYOUTS[layout].lines == "rating" and not rights(snapshot.live).contribute:
        raise PermissionDenied(_("Your role in this team does not rate."))
    if LAYOUTS[layout].lines == "rating" and snapshot.revision:
        raise RefusedError("layout", _("A revision cannot be rated."))
    if layout not in offered_layouts(snapshot):
        raise RefusedError(
            "layout", _("This analysis is qualitative. A facilitator can turn ratings on in its settings.")
        )
    chosen_parameters(snapshot.analysis, **ranking)


def edition(analysis: Analysis, number: int | None, layout: str) -> Snapshot:
    """While an analysis is as it was approved, its form is that revision's, to the letter."""
    if number is None and LAYOUTS[layout].formal and LAYOUTS[layout].lines != "rating":
        state = state_of(analysis)
        return Snapshot(analysis, None if state.changed else state.approved)
    return snapshot_of(analysis, number)


def read_form(snapshot: Snapshot, layout: str, user: User, ranking: dict[str, Any]) -> tuple[Form, list[Row]]:
    """Call inside `reading`."""
    rows = snapshot["rows"] if snapshot.revision else rated_rows(snapshot.live, live_rows(snapshot.live), user)
    parameters = chosen_parameters(snapshot.analysis, **ranking)[0]
    return fill_form(snapshot, LAYOUTS[layout], rows, user, parameters), rows


def add_charts(form: Form, snapshot: Snapshot, ranking: dict[str, Any], revision: int | None) -> None:
    """Call inside `reading`. `revision` is the one that was asked for, if any."""
    parameters = chosen_parameters(snapshot.analysis, **ranking)[0]
    form.charts = charts_for(snapshot, form.layout, parameters, present=revision is None)


def start_export(
    analysis: Analysis,
    *,
    actor: User,
    site: str,
    file_type: str,
    layout: str = "",
    paper: str = "",
    revision: int | None = None,
    **ranking: Any,
) -> Job:
    """`site` is the address that the file's link starts with."""
    snapshot = snapshot_of(analysis, revision)
    layout = layout or ("flat" if file_type == "csv" else offered_layouts(snapshot)[0])
    check_request(snapshot, layout, ranking)
    options = {"analysis": analysis.pk, "site": site, "type": file_type, "layout": layout, "ranking": ranking}
    options |= {"paper": paper, "revision": revision}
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
        snapshot = edition(analysis, options.get("revision"), options["layout"])
        shown = snapshot.analysis
        form, rows = read_form(snapshot, options["layout"], job.actor, options["ranking"])
        if file_type == "pdf":
            add_charts(form, snapshot, options["ranking"], options.get("revision"))
        marked = layout.mergeable and file_type != "pdf"
        baseline = baseline_for(shown, rows, job.actor if personal else None) if marked else None
    report(40)
    mark = mark_for(form, shown, baseline.token) if baseline else None
    warnings: list[str] = []
    paper = options["paper"] or usual_paper(form)
    if file_type == "pdf":
        data, warnings = as_pdf(form.for_reading(), paper)
    else:
        data = as_xlsx(form, paper, mark) if file_type == "xlsx" else as_csv(form, mark)
    name = f"{file_stem(shown.name)} - {layout.name} - {snapshot.revision or f'v{analysis.version}'}.{file_type}"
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
