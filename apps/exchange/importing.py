"""Turns what the reader found into a new analysis, in one transaction and a fixed number of queries."""

from collections.abc import Iterator
from itertools import count
from pathlib import PurePath
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import HEADER_FIELDS, SETTINGS_FIELDS, Analysis, Cause, Effect, FailureMode, Kind, Link
from apps.analyses.services.analyses import new_analysis
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.exchange.reader.roles import ROW_TEXTS
from apps.exchange.reader.sheet import UNRATED, Mode, Part, Score, Sheet
from apps.history import wording
from apps.history.recording import recording
from apps.ratings.models import Cell, Rater, Rating
from apps.scales.built_in import usual_scale
from apps.systems import services as systems
from apps.systems.models import Component, ComponentKind, Function, System
from apps.teams.models import Team, User

IMPORTED = wording.action("import", gettext_lazy("imported a file"))
wording.field("analysis", "rows", gettext_lazy("rows"))


_SETTABLE = frozenset({*HEADER_FIELDS, *SETTINGS_FIELDS})


def _components(system: System, ordered: list[Part], kind: str) -> dict[tuple[str, ...], int | None]:
    """Each path's component. Those that the system lacks are added; a path may start anywhere in its tree."""
    paths = {part.path for part in ordered}
    existing = list(system.components.order_by("-archived", "-order").values_list("pk", "parent", "name"))
    anywhere: dict[tuple[int | None, str], int] = {(None, name): key for key, _parent, name in existing}
    known = anywhere | {(parent, name): key for key, parent, name in existing}
    ids: dict[tuple[str, ...], int | None] = {(): None}
    order = count(systems.next_order(system))
    for depth in range(1, max(map(len, paths), default=0) + 1):
        level = dict.fromkeys(part.path[:depth] for part in ordered if len(part.path) >= depth)
        new = [
            Component(
                system=system,
                parent_id=ids[path[:-1]],
                name=path[-1],
                order=next(order),
                kind=kind if path in paths else ComponentKind.SUBSYSTEM,
            )
            for path in level
            if (ids[path[:-1]], path[-1]) not in known
        ]
        known |= {(each.parent_id, each.name): each.pk for each in Component.objects.bulk_create(new)}
        ids |= {path: known[ids[path[:-1]], path[-1]] for path in level}
    return ids


def _located(analysis: Analysis, modes: list[Mode]) -> dict[Part, dict[str, int | None]]:
    """For each part that the sheet names, the ids to store."""
    system = analysis.system
    parts = list(dict.fromkeys(part for mode in modes for part in mode.parts()))
    kind = ComponentKind.STEP if analysis.kind == Kind.PROCESS else ComponentKind.PART
    components = _components(system, parts, kind)
    functions: dict[tuple[int | None, str], int] = {
        (component, text): key for key, component, text in system.functions.values_list("pk", "component", "text")
    }
    wanted = dict.fromkeys((components[part.path], part.function) for part in parts if part.function)
    added = [
        Function(system=system, component_id=key, text=text) for key, text in wanted if (key, text) not in functions
    ]
    functions |= {(each.component_id, each.text): each.pk for each in Function.objects.bulk_create(added)}
    return {
        part: {
            "component_id": components[part.path],
            "function_id": functions.get((components[part.path], part.function)),
        }
        for part in parts
    }


def _write_rows(analysis: Analysis, sheet: Sheet, version: int) -> Iterator[tuple[Cell, Score]]:
    """Yields the cells that are still to be saved."""
    key = analysis.pk
    located = _located(analysis, sheet.modes)
    modes = {
        mode: FailureMode(analysis_id=key, text=mode.text, order=order, **located[mode.part])
        for order, mode in enumerate(sheet.modes, 1)
    }
    FailureMode.objects.bulk_create(modes.values())
    texts = dict.fromkeys(effect.text for mode in modes for effect in mode.effects)
    effects = {e.text: e.pk for e in Effect.objects.bulk_create(Effect(analysis_id=key, text=text) for text in texts)}
    links = {
        e: Link(mode_id=saved.pk, effect_id=effects[e.text], level=e.level, **located[e.part])
        for mode, saved in modes.items()
        for e in mode.effects
    }
    Link.objects.bulk_create(links.values())
    causes = {
        row: Cause(
            analysis_id=key,
            mode_id=saved.pk,
            order=order,
            text=row.cause,
            link_ids=None if len(row.effects) == len(mode.effects) else sorted(links[e].pk for e in row.effects),
            extra={name: text for name, text in zip(sheet.extra_columns, row.extra, strict=True) if text},
            created_version=version,
            **dict(zip(ROW_TEXTS, row.texts, strict=True)),
            **located[row.part],
        )
        for mode, saved in modes.items()
        for order, row in enumerate(mode.rows)
    }
    Cause.objects.bulk_create(causes.values())
    for effect, link in links.items():
        yield Cell(analysis_id=key, factor="severity", link_id=link.pk), effect.severity
    for row, cause in causes.items():
        yield Cell(analysis_id=key, factor="occurrence", cause_id=cause.pk), row.occurrence
        yield Cell(analysis_id=key, factor="detection", cause_id=cause.pk), row.detection


def _write_ratings(analysis: Analysis, scored: list[tuple[Cell, Score]]) -> None:
    for cell, score in scored:
        cell.imported, cell.agreed = score.value, score.agreed
        cell.reason = "" if cell.agreed is None else _("The sheet's own value, beside its experts'.")
        cell.derive([(value, 1) for _expert, value in score.by_expert], analysis.aggregation)
    Cell.objects.bulk_create(cell for cell, _score in scored)
    names = dict.fromkeys(expert for _cell, score in scored for expert, _value in score.by_expert)
    raters = {r.name: r.pk for r in Rater.objects.bulk_create(Rater(analysis=analysis, name=name) for name in names)}
    Rating.objects.bulk_create(
        Rating(cell_id=cell.pk, rater_id=raters[expert], value=value)
        for cell, score in scored
        for expert, value in score.by_expert
    )


def _header(sheet: Sheet) -> dict[str, Any]:
    """The fields that hold what their kind allows. A bad one is no reason to refuse the rows."""
    fields = {}
    for name in _SETTABLE & sheet.header.keys():
        try:
            validate(Analysis(**{name: sheet.header[name]}), [name])
            fields[name] = sheet.header[name]
        except (RefusedError, TypeError):
            message = _("The header's “%(value)s” was left out: it does not fit its field.")
            sheet.warnings.append(message % {"value": str(sheet.header[name])[:60]})
    return fields


@transaction.atomic
def import_sheet(
    team: Team, sheet: Sheet, *, actor: User, source: str, name: str = "", system: int | None = None
) -> Analysis:
    fields = _header(sheet)
    fields["name"] = name or fields.get("name") or PurePath(source).stem[:200]
    fields["extra_columns"] = list(sheet.extra_columns)
    fields["extra_roles"] = {column: role for column, role in sheet.extra_columns.items() if role}
    analysis = new_analysis(team, system, usual_scale(sheet.scale_max), **fields)
    systems.lock(analysis.system)
    with recording(analysis, IMPORTED, actor=actor, reason=source) as entry:
        cells = _write_rows(analysis, sheet, entry.version)
        _write_ratings(analysis, [(cell, score) for cell, score in cells if score != UNRATED])
        entry.note(subjects.of_analysis(analysis), "rows", None, sheet.row_count)
    return analysis
