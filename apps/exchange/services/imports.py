from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.exchange.action_plans import Plans
from apps.exchange.importing import import_sheet
from apps.exchange.reader import Options, Survey, read_sheet, read_worksheet, survey
from apps.exchange.reader.sheet import Sheet
from apps.jobs.models import Job
from apps.jobs.services import Kind, Progress, start_job
from apps.scales.factors import check_scale_max
from apps.teams.models import Team, User

PREVIEWED_ROWS = 10


@dataclass
class Preview:
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    header_line: int | None = None
    scale_max: int = 10
    columns: list[dict[str, Any]] = field(default_factory=list)
    # One of our own exports, whose columns need no choosing.
    own: bool = False
    header: dict[str, Any] = field(default_factory=dict)
    row_count: int = 0
    rows: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Why it cannot be imported as it is.
    error: str | None = None


def _first_rows(sheet: Sheet) -> list[dict[str, Any]]:
    return [
        {
            "component": " › ".join(mode.part.path),
            "function": mode.part.function,
            "failure_mode": mode.text,
            "effect": "\n".join(effect.text for effect in row.effects),
            "cause": row.cause,
            "severity": max(filter(None, (effect.severity.counting for effect in row.effects)), default=None),
            "occurrence": row.occurrence.counting,
            "detection": row.detection.counting,
        }
        for mode in sheet.modes[:PREVIEWED_ROWS]
        for row in mode.rows[:PREVIEWED_ROWS]
    ][:PREVIEWED_ROWS]


def _describe(found: Survey, options: Options) -> Preview:
    preview = Preview([name for name in found.sheets if name], found.grid.name or None, own=found.mark is not None)
    preview.scale_max = options.scale_max or found.likely_scale
    if found.header:
        preview.header_line = found.header.bottom + 1
        preview.columns = [
            {
                "letter": column.letter,
                "heading": column.heading,
                "role": column.role,
                "samples": [text[:60] for text in column.texts[:3]],
            }
            for column in found.header.columns
            if column.text or column.texts
        ]
    return preview


def preview_import(data: bytes, options: Options) -> Preview:
    """What an import would make of the file, on its likeliest scale. One that cannot be opened is refused."""
    if options.scale_max is not None:
        check_scale_max(options.scale_max)
    found = survey(data, options)
    preview = _describe(found, options)
    try:
        sheet = read_sheet(found, Options(**{**asdict(options), "scale_max": preview.scale_max}))
    except RefusedError as refusal:
        preview.error = refusal.message
    else:
        preview.header, preview.row_count, preview.rows = sheet.header, sheet.row_count, _first_rows(sheet)
        preview.warnings = [*sheet.warnings, *Plans(sheet).warnings()]
    return preview


def start_import(
    team: Team, *, actor: User, source: str, data: bytes, name: str = "", system: int | None = None, **reading: Any
) -> Job:
    check_scale_max(10 if reading.get("scale_max") is None else reading["scale_max"])
    if system is not None and not team.systems.filter(pk=system).exists():
        raise RefusedError("system", _("This team has no such system."))
    options = {"name": name, "source": source, "system": system, "reading": reading}
    return start_job(
        "import", team, actor=actor, title=_("Import of %(file)s") % {"file": source}, options=options, upload=data
    )


def _read(job: Job, report: Progress) -> Sheet:
    report(10)
    sheet = read_worksheet(bytes(job.upload), **job.options["reading"])
    report(40)
    return sheet


def _write(job: Job, sheet: Sheet) -> dict[str, Any]:
    options = {name: job.options[name] for name in ("name", "source", "system")}
    analysis = import_sheet(job.team, sheet, actor=job.actor, **options)
    return {"analysis": analysis.pk, "rows": sheet.row_count, "warnings": sheet.warnings}


IMPORT = Kind(_read, _write, "exchange/imported.html")
