"""Editing what a row says."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, FailureMode, Link, Located
from apps.analyses.selectors import CAUSE_TEXTS, get_row, live_rows, read_rows
from apps.analyses.services import effects
from apps.base.bulk import update_rows
from apps.base.errors import ConflictError, RefusedError
from apps.history import wording
from apps.history.recording import Entry, Subject, recording
from apps.history.selectors import items_since
from apps.systems import services as systems
from apps.systems.models import Component
from apps.systems.selectors import choose_component
from apps.teams.models import User

EDITED = wording.action("row.edit", gettext_lazy("edited a row"), undoable=True)
_PART_FIELDS = ("component", "component_id", "function")
SYSTEM_FIELDS = frozenset(f"{owner}{name}" for owner in ("", "cause_", "effect_") for name in _PART_FIELDS)
# A row or a mode, the name of one of its own columns, and a value.
Plain = tuple[Cause | FailureMode, str, Any]


def refer(
    entry: Entry,
    analysis: Analysis,
    subject: Subject,
    target: Located,
    values: dict[str, Any],
    inside: Component | None = None,
) -> None:
    """Point a mode, effect or cause at a component and function. A new component is added `inside` another."""
    component, system = target.component, analysis.system
    if "component_id" in values:
        component = choose_component(system, values["component_id"], "component_id")
    elif "component" in values and values["component"] != (component and component.name):
        component = systems.component_named(system, values["component"], inside) if values["component"] else None
    text = values.get("function", target.function and target.function.text)
    function = systems.function_named(system, component, text) if text else None

    entry.note(subject, "component_id", target.component_id, component and component.pk)
    entry.note(subject, "component", target.component and target.component.name, component and component.name)
    entry.note(subject, "function", target.function and target.function.text, function and function.text)
    # A mode's criticality follows from its component's failure rate.
    entry.rescores |= isinstance(target, FailureMode) and target.component != component
    before = target.function, target.component
    target.component, target.function = component, function
    target.save(update_fields=["component", "function"])
    systems.drop_if_unused(*before)


def set_extra(entry: Entry, cause: Cause, column: str, text: str | None) -> None:
    entry.note(subjects.of_row(cause), "extra", cause.extra.get(column, ""), text or "", column)
    cause.extra = {name: value for name, value in {**cause.extra, column: text}.items() if value}
    cause.save(update_fields=["extra"])


def write_plain(entry: Entry, values: Sequence[Plain]) -> None:
    """Many at once. The values must be valid already."""
    changed = defaultdict(list)
    for target, name, value in values:
        subject = subjects.of_row(target) if isinstance(target, Cause) else subjects.of_mode(target)
        entry.note(subject, name, getattr(target, name), value)
        setattr(target, name, value)
        changed[type(target), name].append(target)
    for (_model, name), targets in changed.items():
        update_rows(targets, [name])


def _edited_link(cause: Cause, values: dict[str, Any]) -> Link | None:
    if not values.keys() & {"effect", "effect_level", "effect_component", "effect_function"}:
        return None
    # By its id, an effect of the mode can be edited from a row that does not lead to it.
    named = cause.mode.links.filter(pk=values.get("effect_id", 0), deleted=False).first()
    return named or effects.choose_link(cause, values.get("effect_id"), "effect_id")


def write(entry: Entry, analysis: Analysis, cause: Cause, values: dict[str, Any]) -> None:
    def given(**names: str) -> dict[str, str]:
        return {field: values[name] or "" for field, name in names.items() if name in values}

    def locate(owner: str, subject: Subject, target: Located, inside: Component | None = None) -> None:
        if part := {name: values[owner + name] for name in _PART_FIELDS if owner + name in values}:
            refer(entry, analysis, subject, target, part, inside)

    locate("", subjects.of_mode(cause.mode), cause.mode)
    locate("cause_", subjects.of_row(cause), cause, cause.mode.component)
    entry.update(subjects.of_mode(cause.mode), cause.mode, given(text="failure_mode"))
    if link := _edited_link(cause, values):
        entry.update(subjects.of_link(link), link, given(level="effect_level"))
        locate("effect_", subjects.of_link(link), link)
        if "effect" in values:
            effects.reword(entry, link, values["effect"] or "")
    entry.update(subjects.of_row(cause), cause, given(text="cause", **{name: name for name in CAUSE_TEXTS}))
    for column, text in values.get("extra", {}).items():
        if column not in analysis.extra_columns:
            raise RefusedError("extra", _("This analysis has no column called “%(name)s”.") % {"name": column})
        set_extra(entry, cause, column, text)
    if "leads_to" in values:
        effects.lead_to(entry, cause, values["leads_to"])
        entry.rescores = True


def _check_unchanged(analysis: Analysis, cause: Cause, values: dict[str, Any], base_version: int) -> None:
    if base_version > analysis.version:
        raise RefusedError("base_version", _("The analysis is only at version %(now)d.") % {"now": analysis.version})
    mode, link = cause.mode, _edited_link(cause, values)
    of_row, of_mode = Q(subject="row", subject_id=cause.pk), Q(subject="mode", subject_id=mode.pk)
    of_link = Q(subject="effect", subject_id=link.pk if link else 0)
    renamed = Q(subject="component", subject_id=mode.component_id or 0, field="name")
    reworded = Q(subject="function", subject_id=mode.function_id or 0, field="text")
    watched = {
        "component": of_mode & Q(field="component") | renamed,
        "component_id": of_mode & Q(field="component_id"),
        "function": of_mode & Q(field="function") | reworded,
        "failure_mode": of_mode & Q(field="text") | of_row & Q(field="mode"),
        "effect": of_link & Q(field="text") | of_row & Q(field="effects"),
        "effect_level": of_link & Q(field="level"),
        **{f"effect_{name}": of_link & Q(field=name) for name in ("component", "function")},
        **{f"cause_{name}": of_row & Q(field=name) for name in ("component", "function")},
        "cause": of_row & Q(field="text"),
        "extra": of_row & Q(field="extra", qualifier__in=list(values.get("extra", ()))),
        "leads_to": of_row & Q(field="link_ids"),
        **{name: of_row & Q(field=name) for name in CAUSE_TEXTS},
    }
    since = items_since(analysis, base_version)
    changed = [name for name in values if name in watched and since.filter(watched[name]).exists()]
    if changed:
        now = read_rows(analysis, live_rows(analysis).filter(pk=cause.pk))[0]
        now["leads_to"] = cause.link_ids
        if link:
            now.update(effect=link.effect.text or None, effect_level=link.level or None)
            now.update(
                effect_component=link.component and link.component.name,
                effect_function=link.function and link.function.text,
            )
        message = _("Someone changed this after version %(version)d: %(fields)s.")
        raise ConflictError(
            message % {"version": base_version, "fields": ", ".join(changed)},
            {name: now[name] for name in changed},
            analysis.version,
        )


@transaction.atomic
def edit_row(
    analysis: Analysis, row_id: int, *, actor: User, base_version: int | None = None, reason: str = "", **values: Any
) -> None:
    if values.keys() & SYSTEM_FIELDS:
        systems.lock(analysis.system)
    with recording(analysis, EDITED, actor=actor, reason=reason, rescores=False) as entry:
        cause = get_row(analysis, row_id)
        if base_version is not None:
            _check_unchanged(analysis, cause, values, base_version)
        write(entry, analysis, cause, values)
