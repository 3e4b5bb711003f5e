"""A layout filled with an analysis: all that the screen, PDF, XLSX and CSV have to show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import Any

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.actions.models import Stage
from apps.analyses.models import HEADER_FIELDS, RELIABILITY_FIELDS, SETTINGS_FIELDS, Analysis
from apps.analyses.selectors import Row
from apps.base.charts.shapes import Chart
from apps.base.days import show_day, show_days
from apps.base.numbers import show_figure, show_number
from apps.criticality.selectors import Fmeca
from apps.exchange.reader.mark import Mark
from apps.exchange.writer import lines as values
from apps.exchange.writer.criticality import with_figures
from apps.exchange.writer.layouts import Column, Layout
from apps.exchange.writer.revision_block import RevisionBlock, revision_block
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import STAGES, in_words
from apps.ranking.methods.table import own_columns, own_numbers
from apps.revisions.snapshots import Snapshot
from apps.scales.built_in import Levels
from apps.teams.models import User

# The header fields that a merge reads back. The kind is shown by its label, so it travels in the mark.
MERGED_HEADER = [name for name in HEADER_FIELDS if name != "kind"]
# These hold days in ISO form, so that a file is read back without guessing.
DAY_FIELDS = ("started_on", "due_on", "due_date", "completed_on")


@dataclass(frozen=True)
class Entry:
    """A labelled value of the header block."""

    label: str
    value: str
    field: str = ""
    wide: bool = False


@dataclass
class Form:
    layout: Layout
    title: str
    name: str
    revision: str
    entries: list[Entry]
    columns: list[Column]
    lines: list[values.Line]
    scale: Levels | None
    # On paper and on screen, they follow the table.
    charts: Sequence[Chart] = ()

    def groups(self) -> list[tuple[str, int, int]]:
        """The headings above the columns' own, each with its first column and how many it covers."""
        found = [
            (group, [index for index, _column in run])
            for group, run in groupby(enumerate(self.columns), lambda pair: pair[1].group)
        ]
        return [(group, run[0], len(run)) for group, run in found if group]

    def for_reading(self) -> "Form":
        """For the screen and for paper, which nothing reads back."""
        entries = [replace(e, value=show_days(e.value)) if e.field in DAY_FIELDS else e for e in self.entries]
        lines = [line | {name: show_days(line[name]) for name in DAY_FIELDS if line.get(name)} for line in self.lines]
        return replace(self, entries=entries, lines=lines)

    def text(self, line: values.Line, column: Column) -> str:
        value = line["printed"][column.field] if column.field.startswith("own:") else line.get(column.field)
        if isinstance(value, float):
            return show_figure(value) if column.figure else show_number(value)
        return "" if value is None else str(value)


def header_values(analysis: Analysis) -> dict[str, str]:
    return {name: str(getattr(analysis, name) or "") for name in MERGED_HEADER}


def _entries(
    snapshot: Snapshot, block: RevisionBlock, layout: Layout, user: User, parameters: Parameters
) -> list[Entry]:
    analysis = snapshot.analysis
    labels = {field.name: str(capfirst(field.verbose_name)) for field in Analysis._meta.fields}
    own = {
        name: Entry(labels[name], value, name, name in ("participants", "scope"))
        for name, value in header_values(analysis).items()
    }
    entries = [
        *(own[name] for name in ("name", "number", "product")),
        Entry(_("Revision"), block.name),
        Entry(labels["kind"], analysis.get_kind_display()),
        *(own[name] for name in ("department", "responsible")),
        Entry(_("Last changed"), show_day(timezone.localdate(analysis.changed_at))),
        *(own[name] for name in ("started_on", "due_on")),
        Entry(_("Scales"), "" if analysis.qualitative else analysis.scale_name),
        # No date of printing on a revision, whose form must never differ.
        Entry(
            _("Saved on") if snapshot.revision else _("Printed"), show_day(date.fromisoformat(snapshot["head"]["day"]))
        ),
        own["participants"],
        own["scope"],
    ]
    if layout.lines == "rating":
        return [replace(entry, field="") for entry in entries[:4]] + [Entry(_("Rater"), str(user), wide=True)]
    entries += [Entry(label, value, wide=wide) for label, value, wide in block.entries]
    names = [
        _("%(name)s (examples)") % rater if rater["examples"] else rater["name"]
        for rater in snapshot["head"]["raters"]
        if rater["ratings"]
    ]
    if names and not analysis.qualitative:
        entries.append(
            Entry(_("Rated by"), f"{', '.join(names)} ({analysis.get_aggregation_display().lower()})", wide=True)
        )
    if layout.lines == "rank":
        method = METHODS[parameters.method]
        how = in_words(parameters)
        entries.append(
            Entry(_("Ratings"), f"{Stage(parameters.stage).label}. {_(STAGES[parameters.stage])}", wide=True)
        )
        entries.append(Entry(_("Method"), f"{how}. {_(method.summary)} {analysis.rule.describe()}", wide=True))
    if layout.with_matrix:
        words = analysis.get_probability_scale_display()
        if analysis.service_life:
            words += ". " + _("Service life: %(hours)s h") % {"hours": show_figure(analysis.service_life)}
        entries.append(Entry(_("Levels"), words, wide=True))
    return entries


def _columns(analysis: Analysis, layout: Layout, lines: list[values.Line], own: Iterable[str]) -> list[Column]:
    """`own` are those that a ranking's method adds."""
    columns = [
        replace(column, label=str(column.label), group=str(column.group))
        for column in layout.columns
        if not column.optional or any(line.get(column.field) is not None and line[column.field] != "" for line in lines)
    ]
    # The letters mean nothing without their scale.
    scale = f"MIL-STD-{analysis.probability_scale.upper()}"
    columns = [
        replace(e, label=f"{e.label} ({scale})") if e.field in ("level", "probability_level") else e for e in columns
    ]
    columns[-1:-1] = [Column(f"own:{label}", label, 8, number=True, figure=True) for label in own]
    if layout.lines in ("row", "phase"):
        taken = {column.label for column in columns}
        names = {name: f"{name} *" if name in taken else name for name in analysis.extra_columns}
        columns += [Column(f"extra:{name}", label, 13) for name, label in names.items()]
    return columns


def fill_form(snapshot: Snapshot, layout: Layout, rows: list[Row], user: User, parameters: Parameters) -> Form:
    """Call inside `reading`, with all the rows."""
    analysis, fields, block = snapshot.analysis, {column.field for column in layout.columns}, revision_block(snapshot)
    rated = not analysis.qualitative and bool(fields & {"severity", "rating"})
    if layout.lines == "rating":
        lines = values.rating_lines(rows)
    else:
        lines = values.row_lines(analysis, rows, snapshot["head"], rated=rated, by_kind="detection_action" in fields)
    own = {}
    if layout.lines == "rank":
        own = own_columns(table := snapshot.table(parameters), parameters)
        lines = values.rank_lines(lines, table, own, own_numbers(table, parameters))
    elif "severity_class" in fields:
        lines = with_figures(lines, Fmeca(snapshot), layout.lines)
    return Form(
        layout,
        str(layout.title),
        analysis.name,
        " · ".join(filter(None, [analysis.number, block.footer])),
        _entries(snapshot, block, layout, user, parameters) if layout.formal else [],
        _columns(analysis, layout, lines, own),
        lines,
        analysis.scale_levels if rated else None,
    )


_READ_BACK = frozenset(
    {"component", "function", "failure_mode", "effect", "cause", "severity", "occurrence", "detection", "rating"}
    | {"prevention_control", "detection_control", "special_class", "remarks"}
)
_COMPUTED = frozenset({"position", "rpn", "revised_rpn", "factor", "about", "control"})


def mark_for(form: Form, analysis: Analysis, token: str) -> Mark:
    def kind(field: str) -> str:
        if field in _READ_BACK or field in _COMPUTED:
            return field if field in _READ_BACK else ""
        return "extra:" if field.startswith("extra:") else f"extra:{field}"

    settings: dict[str, Any] = {
        name: getattr(analysis, name) for name in ("kind", *SETTINGS_FIELDS, *RELIABILITY_FIELDS)
    }
    return Mark(
        token,
        analysis.version,
        analysis.scale_max,
        {column.label: kind(column.field) for column in form.columns},
        {f"{entry.label}:": entry.field for entry in form.entries if entry.field},
        {name: value for name, value in settings.items() if value is not None},
        personal=form.layout.lines == "rating",
    )
