"""Turns what the reader found into a new analysis, in one transaction and a fixed number of queries."""

import json
from collections.abc import Iterable
from functools import cache
from itertools import count
from pathlib import PurePath
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import (
    HEADER_FIELDS,
    RELIABILITY_FIELDS,
    SETTINGS_FIELDS,
    Analysis,
    Cause,
    Effect,
    FailureMode,
    Kind,
    Link,
)
from apps.analyses.services.analyses import new_analysis
from apps.base.bulk import insert_rows
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.criticality import services as criticality
from apps.exchange.action_import import Ids, import_actions
from apps.exchange.action_plans import Plans
from apps.exchange.reader.roles import ACTION_ROLES, ROW_TEXTS
from apps.exchange.reader.sheet import NO_FMECA, UNRATED, Mode, Part, Row, Score, Sheet
from apps.history import wording
from apps.history.recording import recording
from apps.ratings.models import Cell, Rater, Rating
from apps.scales.built_in import usual_scale
from apps.systems import services as systems
from apps.systems.models import Component, ComponentKind, Function, System
from apps.teams.models import Team, User

IMPORTED = wording.action("import", gettext_lazy("imported a file"))
wording.field("analysis", "rows", gettext_lazy("rows"))
wording.field("analysis", "actions", gettext_lazy("actions"))


Item = TypeVar("Item")
# A cell: its factor, its link's or its cause's id, and its ratings.
Rated = tuple[str, int | None, int | None, Score]

_SETTABLE = frozenset({*HEADER_FIELDS, *SETTINGS_FIELDS, *RELIABILITY_FIELDS})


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


def _located(analysis: Analysis, modes: list[Mode]) -> dict[Part, tuple[int | None, int | None]]:
    """For each part that the sheet names, the ids of its component and function."""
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
    return {part: (components[part.path], functions.get((components[part.path], part.function))) for part in parts}


def _ids(written: QuerySet[Any], items: Iterable[Item]) -> dict[Item, int]:
    return dict(zip(items, written.order_by("pk").values_list("pk", flat=True), strict=True))


def _write_rows(analysis: Analysis, sheet: Sheet, version: int) -> tuple[Ids, list[Rated]]:
    key, located = analysis.pk, _located(analysis, sheet.modes)
    kept = set(analysis.extra_columns)
    where = ("component_id", "function_id")
    lines = ((mode.text, order, *located[mode.part]) for order, mode in enumerate(sheet.modes, 1))
    insert_rows(FailureMode, ("text", "order", *where), lines, analysis_id=key)
    modes = _ids(analysis.modes.all(), sheet.modes)
    rates = {
        item: sheet.rates[part.path] for part, (item, _function) in located.items() if item and part.path in sheet.rates
    }
    criticality.insert_all(analysis, rates, {modes[m]: m.figures for m in sheet.modes if m.figures != NO_FMECA})

    linked = [(mode, effect) for mode in sheet.modes for effect in mode.effects]
    texts = dict.fromkeys(effect.text for _mode, effect in linked)
    insert_rows(Effect, ("text",), ((text,) for text in texts), analysis_id=key)
    effects = _ids(analysis.effects.all(), texts)
    links = ((modes[mode], effects[effect.text], effect.level, *located[effect.part]) for mode, effect in linked)
    insert_rows(Link, ("mode_id", "effect_id", "level", *where), links)
    link_ids = _ids(Link.objects.filter(mode__analysis=analysis), (effect for _mode, effect in linked))

    def cause(mode: Mode, order: int, row: Row) -> tuple[Any, ...]:
        leads_to = (
            None if len(row.effects) == len(mode.effects) else json.dumps(sorted(link_ids[e] for e in row.effects))
        )
        extra = {name: text for name, text in zip(sheet.extra_columns, row.extra, strict=True) if text and name in kept}
        return modes[mode], order, row.cause, leads_to, json.dumps(extra), *row.texts, *located[row.part]

    causes = (cause(mode, order, row) for mode in sheet.modes for order, row in enumerate(mode.rows))
    names = ("mode_id", "order", "text", "link_ids", "extra", *ROW_TEXTS, *where)
    insert_rows(Cause, names, causes, analysis_id=key, created_version=version)
    rows = _ids(analysis.causes.all(), (row for mode in sheet.modes for row in mode.rows))
    ids: Ids = dict([*rows.items(), *link_ids.items()])
    return ids, [
        *(("severity", link, None, effect.severity) for effect, link in link_ids.items()),
        *(("occurrence", None, cause, row.occurrence) for row, cause in rows.items()),
        *(("detection", None, cause, row.detection) for row, cause in rows.items()),
    ]


def _write_ratings(analysis: Analysis, cells: list[Rated]) -> None:
    stored = ("imported", "agreed", "reason", *Cell.DERIVED)

    @cache
    def values(score: Score) -> list[Any]:
        reason = "" if score.agreed is None else _("The sheet's own value, beside its experts'.")
        cell = Cell(imported=score.value, agreed=score.agreed, reason=reason)
        cell.derive([(value, 1) for _expert, value in score.by_expert], analysis.aggregation)
        return [getattr(cell, name) for name in stored]

    rated = [cell for cell in cells if cell[3] != UNRATED]
    lines = [(factor, link, cause, *values(score)) for factor, link, cause, score in rated]
    insert_rows(Cell, ("factor", "link_id", "cause_id", *stored), lines, analysis_id=analysis.pk)
    if names := dict.fromkeys(expert for cell in rated for expert, _value in cell[3].by_expert):
        raters = {
            r.name: r.pk for r in Rater.objects.bulk_create(Rater(analysis=analysis, name=name) for name in names)
        }
        keys = _ids(analysis.cells.all(), rated)
        ratings = ((keys[cell], raters[expert], value) for cell in rated for expert, value in cell[3].by_expert)
        insert_rows(Rating, ("cell_id", "rater_id", "value"), ratings)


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
    fields["extra_columns"] = [name for name, role in sheet.extra_columns.items() if role not in ACTION_ROLES]
    analysis = new_analysis(team, system, usual_scale(sheet.scale_max), **fields)
    systems.lock(analysis.system)
    with recording(analysis, IMPORTED, actor=actor, reason=source) as entry:
        ids, cells = _write_rows(analysis, sheet, entry.version)
        _write_ratings(analysis, cells)
        of_owners = import_actions(analysis, plans := Plans(sheet), ids, actor, entry.version)
        sheet.warnings += [*plans.warnings(), *of_owners]
        entry.note(subjects.of_analysis(analysis), "actions", None, len(plans.actions) or None)
        entry.note(subjects.of_analysis(analysis), "rows", None, sheet.row_count)
    return analysis
