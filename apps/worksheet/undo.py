"""Undoes one entry of the change log, by a new entry that writes its old values back."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, FailureMode, Link
from apps.analyses.services import effects, texts
from apps.base.errors import ConflictError, RefusedError
from apps.history import wording
from apps.history.models import Change, Item
from apps.history.recording import Entry, Subject, recording
from apps.history.selectors import items_since
from apps.ratings.services import editing_cell, set_rating
from apps.systems import services as systems
from apps.teams.access import Rights
from apps.teams.models import User

UNDONE = wording.action("undo", gettext_lazy("undid a change"))
# Items that only describe what other items of the entry do.
_DESCRIPTIVE = frozenset({"effects", "example", "component_id"})


def may_undo(change: Change, actor: User, can: Rights) -> bool:
    """A facilitator may undo anyone's change, except their ratings; and only a facilitator an agreed value."""
    if change.action not in wording.UNDOABLE or not can.contribute:
        return False
    kinds = {item.field.partition(".")[0] for item in change.items.all()}
    if change.actor_id == actor.pk:
        return can.facilitate or "agreed" not in kinds
    return can.facilitate and "rating" not in kinds


def _check_untouched(analysis: Analysis, change: Change, items: list[Item], created: set[tuple[str, int]]) -> None:
    touched = {(item.subject, item.subject_id, item.field, item.qualifier) for item in items}
    later = items_since(analysis, change.version).values_list(
        "subject", "subject_id", "field", "qualifier", "change__actor", "label"
    )
    for subject, key, field, qualifier, actor, label in later:
        someone_elses_rating = field.startswith(("rating.", "challenged.", "example")) and actor != change.actor_id
        if (subject, key) in created or ((subject, key, field, qualifier) in touched and not someone_elses_rating):
            message = _("This cannot be undone as a whole: “%(label)s” has been changed since.")
            raise ConflictError(message % {"label": label or analysis.name}, {}, analysis.version)


def _target(analysis: Analysis, item: Item) -> tuple[Subject, Analysis | FailureMode | Link | Cause]:
    if item.subject == "row":
        return subjects.of_row(cause := analysis.causes.get(pk=item.subject_id)), cause
    if item.subject == "effect":
        return subjects.of_link(link := Link.objects.get(pk=item.subject_id)), link
    if item.subject == "mode":
        return subjects.of_mode(mode := analysis.modes.get(pk=item.subject_id)), mode
    return subjects.of_analysis(analysis), analysis


def _reverse(
    entry: Entry, analysis: Analysis, change: Change, item: Item, old_components: dict[tuple[str, int], Any]
) -> None:
    subject, target = _target(analysis, item)
    name, _dot, factor = item.field.partition(".")
    if factor and isinstance(target, Link | Cause):
        if name == "rating":
            set_rating(entry, analysis, factor, target, item.old, user=change.actor)
        else:
            with editing_cell(analysis, factor, target) as (cell, _subject):
                entry.note(subject, item.field, getattr(cell, name), item.old)
                setattr(cell, name, item.old)
    elif name == "exists":
        entry.update(subject, target, {"deleted": True})
    elif name in ("component", "function") and not isinstance(target, Analysis):
        # By id if it is still there, since another component may have the same name.
        key = old_components.get((item.subject, item.subject_id)) if name == "component" else None
        still_there = key and analysis.system.components.filter(pk=key).exists()
        texts.refer(entry, analysis, subject, target, {"component_id": key} if still_there else {name: item.old})
    elif name == "extra" and isinstance(target, Cause):
        texts.set_extra(entry, target, item.qualifier, item.old)
    elif name == "text" and isinstance(target, Link):
        effects.reword(entry, target, item.old or "")
    else:
        entry.update(subject, target, {name: item.old})


@transaction.atomic
def undo_change(analysis: Analysis, version: int, *, actor: User, can: Rights) -> None:
    systems.lock(analysis.system)
    with recording(analysis, UNDONE, actor=actor, reason=_("Version %(version)d") % {"version": version}) as entry:
        change = analysis.changes.get(version=version)
        if change.action not in wording.UNDOABLE:
            raise RefusedError(None, _("This kind of change cannot be undone as a whole."))
        if not may_undo(change, actor, can):
            raise PermissionDenied(_("This change is someone else's to undo."))
        items = list(change.items.all())
        created = {(item.subject, item.subject_id) for item in items if item.field == "exists"}
        _check_untouched(analysis, change, items, created)
        old_components = {(i.subject, i.subject_id): i.old for i in reversed(items) if i.field == "component_id"}
        # Restoring an effect notes its words as if they were new.
        restored = {item.subject_id for item in items if (item.subject, item.field) == ("effect", "deleted")}
        for item in reversed(items):
            # What the entry made is only deleted, with its words and ratings, so that it can be restored.
            inside_created = (item.subject, item.subject_id) in created and item.field != "exists"
            only_words = (
                item.subject == "effect" and item.subject_id in restored and item.field == "text" and not item.old
            )
            if item.field not in _DESCRIPTIVE and not inside_created and not only_words:
                _reverse(entry, analysis, change, item, old_components)
