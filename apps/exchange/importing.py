"""Turns what the reader found into a new analysis, in one transaction and a fixed number of queries."""

from collections.abc import Iterator

from django.db import transaction
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, Effect, FailureMode, Link
from apps.analyses.services.analyses import new_analysis
from apps.exchange.reader.sheet import Mode, Score, Sheet
from apps.history import wording
from apps.history.recording import recording
from apps.ratings.models import Cell, Rater, Rating
from apps.scales.built_in import usual_scale
from apps.systems import services as systems
from apps.systems.models import Component, Function, System
from apps.teams.models import Team, User

IMPORTED = wording.action("import", gettext_lazy("imported a file"))
wording.field("analysis", "rows", gettext_lazy("rows"))


def _parts(system: System, modes: list[Mode]) -> tuple[dict[str, int], dict[tuple[int | None, str], int]]:
    """The ids of the components and functions that the sheet names. Those that the system lacks are added."""
    components = dict(system.components.order_by("-archived", "-order").values_list("name", "pk"))
    names = dict.fromkeys(mode.component for mode in modes if mode.component and mode.component not in components)
    new = [Component(system=system, name=name, order=n) for n, name in enumerate(names, systems.next_order(system))]
    components |= {each.name: each.pk for each in Component.objects.bulk_create(new)}

    functions: dict[tuple[int | None, str], int] = {
        (component, text): key for key, component, text in system.functions.values_list("pk", "component", "text")
    }
    wanted = dict.fromkeys((components.get(mode.component), mode.function) for mode in modes if mode.function)
    added = [
        Function(system=system, component_id=key, text=text) for key, text in wanted if (key, text) not in functions
    ]
    functions |= {(each.component_id, each.text): each.pk for each in Function.objects.bulk_create(added)}
    return components, functions


def _write_rows(analysis: Analysis, sheet: Sheet, version: int) -> Iterator[tuple[Cell, Score]]:
    """Yields the cells that are still to be saved."""
    key = analysis.pk
    components, functions = _parts(analysis.system, sheet.modes)
    modes = {
        mode: FailureMode(
            analysis_id=key,
            component_id=components.get(mode.component),
            function_id=functions.get((components.get(mode.component), mode.function)),
            text=mode.text,
            order=order,
        )
        for order, mode in enumerate(sheet.modes, 1)
    }
    FailureMode.objects.bulk_create(modes.values())
    texts = dict.fromkeys(effect.text for mode in modes for effect in mode.effects)
    effects = {e.text: e.pk for e in Effect.objects.bulk_create(Effect(analysis_id=key, text=text) for text in texts)}
    links = {
        e: Link(mode_id=saved.pk, effect_id=effects[e.text]) for mode, saved in modes.items() for e in mode.effects
    }
    Link.objects.bulk_create(links.values())
    causes = {
        row: Cause(
            analysis_id=key,
            mode_id=saved.pk,
            order=order,
            text=row.cause,
            link_ids=None if len(row.effects) == len(mode.effects) else sorted(links[e].pk for e in row.effects),
            extra=row.extra,
            created_version=version,
            **row.texts,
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
        cell.imported = score.value
        cell.derive([(value, 1) for _expert, value in score.by_expert], analysis.aggregation)
    Cell.objects.bulk_create(cell for cell, _score in scored)
    names = dict.fromkeys(expert for _cell, score in scored for expert, _value in score.by_expert)
    raters = {r.name: r.pk for r in Rater.objects.bulk_create(Rater(analysis=analysis, name=name) for name in names)}
    Rating.objects.bulk_create(
        Rating(cell_id=cell.pk, rater_id=raters[expert], value=value)
        for cell, score in scored
        for expert, value in score.by_expert
    )


@transaction.atomic
def import_sheet(
    team: Team, sheet: Sheet, *, actor: User, source: str, name: str, system: int | None = None
) -> Analysis:
    scale = usual_scale(sheet.scale_max)
    analysis = new_analysis(
        team, system, scale, name=name, qualitative=not sheet.rated, extra_columns=sheet.extra_columns
    )
    systems.lock(analysis.system)
    with recording(analysis, IMPORTED, actor=actor, reason=source) as entry:
        cells = _write_rows(analysis, sheet, entry.version)
        _write_ratings(analysis, [(cell, score) for cell, score in cells if score != Score()])
        entry.note(subjects.of_analysis(analysis), "rows", None, sum(len(mode.rows) for mode in sheet.modes))
    return analysis
