"""Changes to an analysis's FMECA data."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, FailureMode
from apps.analyses.selectors import mode_links
from apps.analyses.services import effects
from apps.base.bulk import insert_rows
from apps.base.errors import ConflictError, RefusedError
from apps.base.fields import validate
from apps.base.letters import loosely
from apps.base.numbers import show_figure
from apps.criticality.assessment import CEILINGS, MOST_PHASES, UNITS, Figures, Phase, Rate
from apps.criticality.models import ItemRate, ModeFigures
from apps.criticality.selectors import (
    EFFECT_LEVELS,
    ITEM_FIELDS,
    MODE_FIELDS,
    Stored,
    figures_from,
    level_name,
    read_stored,
)
from apps.history import wording
from apps.history.models import NO_PART
from apps.history.recording import Entry, Subject, recording
from apps.history.selectors import items_since
from apps.ranking.methods.criticality import class_name
from apps.systems import services as systems
from apps.systems.models import Component
from apps.teams.models import User

EDITED = wording.action("criticality.edit", gettext_lazy("edited criticality data"))
LABELS = {
    "alpha": gettext_lazy("mode ratio (α)"),
    "detection_method": gettext_lazy("detection method"),
    "compensating_provisions": gettext_lazy("compensating provisions"),
    "phase": gettext_lazy("mission phase"),
    "severity_class": gettext_lazy("severity class"),
    "beta": gettext_lazy("effect probability (β)"),
    "operating_time": gettext_lazy("operating time (h)"),
    "failure_rate": gettext_lazy("own failure rate, per hour"),
    "level": gettext_lazy("typed probability level"),
}
_WORDS: dict[str, Any] = {"severity_class": class_name, "level": level_name}
for _name, _label in LABELS.items():
    wording.field(
        "mode", _name, _label, (lambda value: show_figure(value, 12)) if _name in CEILINGS else _WORDS.get(_name, str)
    )
wording.hidden("mode", "level_scale")
wording.field("item", "rate", gettext_lazy("failure rate"), lambda value: str(Rate(*value)))
wording.field("item", "source", gettext_lazy("source of the failure rate"))


def _check_ranges(values: Mapping[str, Any]) -> None:
    for name in CEILINGS.keys() & values.keys():
        if values[name] is not None and not 0 <= values[name] <= CEILINGS[name]:
            raise RefusedError(name, _("Give a number from 0 to %(most)s.") % {"most": show_figure(CEILINGS[name])})


def _check_unchanged(analysis: Analysis, base_version: int | None, about: Q) -> None:
    if base_version is None:
        return
    if base_version > analysis.version:
        raise RefusedError("base_version", _("The analysis is only at version %(now)d.") % {"now": analysis.version})
    if current := dict(items_since(analysis, base_version).filter(about).values_list("field", "new")):
        message = _("Someone changed this after version %(version)d: %(fields)s.")
        raise ConflictError(
            message % {"version": base_version, "fields": ", ".join(current)}, current, analysis.version
        )


def get_mode(analysis: Analysis, mode_id: int) -> FailureMode:
    return analysis.modes.filter(causes__deleted=False).distinct().get(pk=mode_id)


def figures_of(mode: FailureMode) -> Figures:
    found = ModeFigures.objects.filter(mode=mode).values(*MODE_FIELDS).first()
    return figures_from(found) if found else Figures()


def _note_figures(entry: Entry, mode: FailureMode, old: Figures, new: Figures) -> None:
    subject, before, after = subjects.of_mode(mode), asdict(old), asdict(new)
    phases = [{each.pop("name"): each for each in side.pop("phases")} for side in (before, after)]
    for name in before:
        entry.note(subject, name, before[name], after[name])
    entry.note(subject, "phase", *("; ".join(name or "–" for name in side) for side in phases))
    blank = asdict(Phase())
    for phase, fields in (phases[0] | phases[1]).items():
        for name in fields:
            was, now = (side.get(phase, blank)[name] for side in phases)
            entry.note(subject, name, was, now, phase)


def _write(entry: Entry, mode: FailureMode, old: Figures, new: Figures) -> None:
    stored = ModeFigures(analysis_id=mode.analysis_id, mode=mode, **asdict(new))
    validate(stored, MODE_FIELDS[1:-1])
    _note_figures(entry, mode, old, new)
    ModeFigures.objects.filter(mode=mode).delete()
    if new != Figures():
        stored.save()


def _set_effect(entry: Entry, mode: FailureMode, level: str, text: str) -> None:
    links = mode_links(mode)
    own = [link for link in links if link.level == level]
    if text == "\n".join(filter(None, (link.effect.text for link in own))):
        return
    if len(own) > 1:
        raise RefusedError(f"{level}_effect", _("It has several effects at this level. Edit them in the worksheet."))
    # An effect with no level that says the same, or says nothing, is the one meant.
    spare = [link for link in links if not link.level and link.effect.text in (text, "")]
    if link := next(iter(own or sorted(spare, key=lambda link: not link.effect.text)), None):
        entry.update(subjects.of_link(link), link, {"level": level})
        effects.reword(entry, link, text)
    else:
        effects.new_link_for_all(entry, mode, text, level)


def change_mode(
    analysis: Analysis, mode_id: int, *, actor: User, base_version: int | None = None, reason: str = "", **values: Any
) -> None:
    with recording(analysis, EDITED, actor=actor, reason=reason) as entry:
        mode = get_mode(analysis, mode_id)
        levels = {level: values.pop(f"{level}_effect") or "" for level in EFFECT_LEVELS if f"{level}_effect" in values}
        links = [link.pk for link in mode_links(mode) if link.level in levels]
        about = Q(subject="mode", subject_id=mode_id, field__in=list(values))
        _check_unchanged(analysis, base_version, about | Q(subject="effect", subject_id__in=links, field="text"))
        _check_ranges(values)
        for level, text in levels.items():
            _set_effect(entry, mode, level, text)
        _write(entry, mode, old := figures_of(mode), replace(old, **values))


def _place_of(phases: Iterable[Phase], name: str) -> int | None:
    return next((place for place, each in enumerate(phases) if loosely(each.name) == loosely(name)), None)


def change_phase(
    analysis: Analysis, mode_id: int, *, actor: User, phase: str = "", base_version: int | None = None, **values: Any
) -> None:
    """A phase that the mode lacks is added. `name` renames it."""
    with recording(analysis, EDITED, actor=actor) as entry:
        mode = get_mode(analysis, mode_id)
        phases = list((old := figures_of(mode)).phases)
        if (place := _place_of(phases, phase)) is None:
            if phases and not phase:
                message = _("Name the phase. This mode has: %(names)s.")
                raise RefusedError("phase", message % {"names": ", ".join(each.name for each in phases)})
            place = len(phases)
            phases.append(Phase(phase))
        about = Q(subject="mode", subject_id=mode_id, field__in=list(values), qualifier=phases[place].name)
        _check_unchanged(analysis, base_version, about)
        _check_ranges(values)
        values |= {name: values[name] or "" for name in ("severity_class", "level") if name in values}
        if "level" in values:
            values["level_scale"] = values["level"] and analysis.probability_scale
        if "name" in values and _place_of(phases, values["name"]) not in (None, place):
            raise RefusedError("name", _("This mode has a phase of that name already."))
        phases[place] = replace(phases[place], **values)
        if len(phases) > MOST_PHASES:
            raise RefusedError("phase", _("A failure mode has at most %(most)d phases.") % {"most": MOST_PHASES})
        _write(entry, mode, old, replace(old, phases=tuple(each for each in phases if each != Phase())))


def remove_phase(analysis: Analysis, mode_id: int, *, actor: User, phase: str = "") -> None:
    with recording(analysis, EDITED, actor=actor) as entry:
        old = figures_of(mode := get_mode(analysis, mode_id))
        if (place := _place_of(old.phases, phase)) is None:
            raise RefusedError("phase", _("This mode has no such phase."))
        _write(entry, mode, old, replace(old, phases=old.phases[:place] + old.phases[place + 1 :]))


def _note_rate(entry: Entry, component: Component, old: Rate, new: Rate) -> None:
    subject = Subject("item", component.pk, component.name, NO_PART)
    was, now = (None if each.per_hour is None else [each.per_hour, each.unit] for each in (old, new))
    entry.note(subject, "rate", was, now)
    entry.note(subject, "source", old.source, new.source)


def set_rate(
    analysis: Analysis, component_id: int, *, actor: User, base_version: int | None = None, **values: Any
) -> None:
    """A `failure_rate` is in the `unit` that comes with it."""
    with systems.locked(analysis.system), recording(analysis, EDITED, actor=actor) as entry:
        modes = analysis.modes.filter(causes__deleted=False)
        component = analysis.system.components.filter(pk__in=modes.values("component")).get(pk=component_id)
        fields = ["rate" if name == "failure_rate" else name for name in values]
        _check_unchanged(analysis, base_version, Q(subject="item", subject_id=component_id, field__in=fields))
        _check_ranges(values)
        if ("unit" in values) != ("failure_rate" in values) and values.get("failure_rate", 0) is not None:
            message = _("Give the failure rate and its unit together. The units are: %(units)s.")
            raise RefusedError("unit", message % {"units": ", ".join(UNITS)})
        if "failure_rate" in values:
            rate = values.pop("failure_rate")
            values["per_hour"] = None if rate is None else float(f"{rate / UNITS[values['unit']][1]:.15g}")
        stored = analysis.item_rates.filter(component=component)
        old = next((Rate(*each) for each in stored.values_list(*ITEM_FIELDS[1:])), Rate())
        new = replace(old, **values)
        validate(item := ItemRate(analysis=analysis, component=component, **asdict(new)))
        _note_rate(entry, component, old, new)
        stored.delete()
        if new.per_hour is not None or new.source:
            item.save()


def change_settings(analysis: Analysis, *, actor: User, **values: Any) -> None:
    with recording(analysis, EDITED, actor=actor, rescores=False) as entry:
        if (life := values.get("service_life")) is not None and not 0 < life <= 1e9:
            raise RefusedError("service_life", _("Give a number of hours above 0, or nothing."))
        entry.update(subjects.of_analysis(analysis), analysis, values)


def insert_all(analysis: Analysis, rates: Mapping[int, Rate], figures: Mapping[int, Figures]) -> None:
    """By component and by mode, into an analysis that has none. The values must be valid already."""
    items = ((key, rate.per_hour, rate.unit, rate.source) for key, rate in rates.items())
    insert_rows(ItemRate, ITEM_FIELDS, items, analysis_id=analysis.pk)
    modes = (
        (key, each.alpha, each.detection_method, each.compensating_provisions, json.dumps(asdict(each)["phases"]))
        for key, each in figures.items()
    )
    insert_rows(ModeFigures, MODE_FIELDS, modes, analysis_id=analysis.pk)


def restore_all(entry: Entry, analysis: Analysis, then: Stored, modes: Iterable[int]) -> None:
    """`modes` are those that there were. Later ones keep their figures, for when they are brought back."""
    now, known = Stored(read_stored(analysis)), set(modes)
    figures = {key: each for key, each in now.figures.items() if key not in known} | then.figures
    for key, mode in analysis.modes.in_bulk(now.figures.keys() | figures.keys()).items():
        _note_figures(entry, mode, now.figures.get(key, Figures()), figures.get(key, Figures()))
    for key, component in analysis.system.components.in_bulk(now.rates.keys() | then.rates.keys()).items():
        _note_rate(entry, component, now.rates.get(key, Rate()), then.rates.get(key, Rate()))
    analysis.item_rates.all().delete()
    analysis.mode_figures.all().delete()
    insert_all(analysis, then.rates, figures)
