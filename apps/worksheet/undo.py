"""Undoes one entry of the change log, by a new entry that writes its old values back. Undoing that one is a redo."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.services import actions
from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, FailureMode, Link
from apps.analyses.selectors import CAUSE_TEXTS
from apps.analyses.services import effects, rows, texts
from apps.base.errors import ConflictError, RefusedError
from apps.history import wording
from apps.history.models import Change, Item
from apps.history.recording import Entry, Subject, recording
from apps.history.selectors import items_since
from apps.ratings.bounds import Place
from apps.ratings.selectors.rounds import open_round
from apps.ratings.services.cells import DECISION, Given, cells_for, decide, store
from apps.ratings.services.ratings import set_ratings
from apps.systems import services as systems
from apps.teams.access import Rights
from apps.teams.models import User

UNDONE = wording.action("undo", gettext_lazy("undid a change"), undoable=True, bulk=True)
# Items that only describe what other items of the entry do, and ballots, whose values the log never had.
_DESCRIPTIVE = frozenset(
    {
        "effects",
        "listed",
        "example",
        "older",
        "component_id",
        "position",
        "mode",
        "answered",
        "ballot",
        "action",
        "addresses",
        "no_action",
        "accepted_values",
    }
)
# These follow from who has rated since, and stand in no undo's way.
_FLAGS = frozenset({"challenged", "accepted"})
_PLAIN = frozenset({"text", "exists", "deleted", *CAUSE_TEXTS})


def _kind(item: Item) -> str:
    return item.field.partition(".")[0]


def may_undo(change: Change, actor: User, can: Rights) -> bool:
    """A facilitator may undo anyone's change, except their ratings; and only a facilitator a decision."""
    kinds = {_kind(item) for item in change.items.all()}
    if change.actor_id == actor.pk:
        return can.facilitate or not ("agreed" in kinds or ("accepted" in kinds and "rating" not in kinds))
    return can.facilitate and not kinds & {"rating", "why"}


def _conflict(analysis: Analysis, label: str) -> ConflictError:
    message = _("This cannot be undone: “%(label)s” has been changed since.")
    return ConflictError(message % {"label": label or analysis.name}, {}, analysis.version)


def _check_untouched(
    analysis: Analysis, change: Change, items: list[Item], created: set[tuple[str, int]]
) -> set[Place]:
    """What was changed and changed back is untouched. Returns the cells that others have rated since."""

    def key_of(subject: str, owner: int, field: str, qualifier: str, actor: int) -> tuple[Any, ...]:
        return subject, owner, field, actor if field.startswith(("rating.", "why.")) else qualifier

    touched = {key_of(i.subject, i.subject_id, i.field, i.qualifier, change.actor_id) for i in items}
    cells = {(item.field.partition(".")[2], item.subject_id) for item in items if "." in item.field}
    later = items_since(analysis, change.version).filter(subject_id__in={item.subject_id for item in items})
    net: dict[tuple[Any, ...], tuple[Any, Any, str]] = {}
    rated = set()
    columns = ("subject", "subject_id", "field", "qualifier", "change__actor", "old", "new", "label")
    for subject, owner, field, qualifier, actor, old, new, label in later.values_list(*columns):
        key, (kind, _dot, factor) = key_of(subject, owner, field, qualifier, actor), field.partition(".")
        if kind == "revealed" and (factor, key[1]) in cells:
            raise _conflict(analysis, label)
        if kind == "rating" and key[3] != change.actor_id:
            rated.add((factor, key[1]))
        if kind not in (_DESCRIPTIVE - {"ballot"}) | _FLAGS and (key[:2] in created or key in touched):
            net[key] = net[key][0] if key in net else old, new, label
    for old, new, label in net.values():
        if old != new:
            raise _conflict(analysis, label)
    return rated


def _target(analysis: Analysis, item: Item) -> tuple[Subject, Analysis | FailureMode | Link | Cause]:
    if item.subject == "row":
        return subjects.of_row(cause := analysis.causes.select_related("mode").get(pk=item.subject_id)), cause
    if item.subject == "effect":
        return subjects.of_link(link := Link.objects.select_related("mode", "effect").get(pk=item.subject_id)), link
    if item.subject == "mode":
        return subjects.of_mode(
            mode := analysis.modes.select_related("component", "function").get(pk=item.subject_id)
        ), mode
    return subjects.of_analysis(analysis), analysis


def _reverse(entry: Entry, analysis: Analysis, item: Item, old_components: dict[tuple[str, int], Any]) -> None:
    subject, target = _target(analysis, item)
    if item.field == "exists":
        entry.update(subject, target, {"deleted": True})
    elif item.field == "order":
        if isinstance(target, Cause | FailureMode):
            rows.put_back(entry, analysis, target, item.old)
    elif item.field in ("component", "function") and not isinstance(target, Analysis):
        # By id if it is still there, since another component may have the same name.
        key = old_components.get((item.subject, item.subject_id)) if item.field == "component" else None
        still_there = key and analysis.system.components.filter(pk=key).exists()
        texts.refer(entry, analysis, subject, target, {"component_id": key} if still_there else {item.field: item.old})
    elif item.field == "extra" and isinstance(target, Cause):
        texts.set_extra(entry, target, item.qualifier, item.old)
    elif item.field == "text" and isinstance(target, Link):
        effects.reword(entry, target, item.old or "")
    else:
        entry.update(subject, target, {item.field: item.old})


def _reverse_plain(entry: Entry, analysis: Analysis, items: list[Item]) -> None:
    keys = {item.subject_id for item in items}
    found: dict[str, Any] = {
        "row": analysis.causes.select_related("mode").in_bulk(keys),
        "mode": analysis.modes.in_bulk(keys),
    }
    old = [("deleted", True) if item.field == "exists" else (item.field, item.old) for item in items]
    texts.write_plain(
        entry, [(found[item.subject][item.subject_id], *value) for item, value in zip(items, old, strict=True)]
    )


def _reverse_ratings(entry: Entry, analysis: Analysis, change: Change, items: list[Item], rated: set[Place]) -> None:
    before: dict[Place, dict[str, Any]] = {}
    for item in reversed(items):
        before.setdefault((item.field.partition(".")[2], item.subject_id), {})[_kind(item)] = item.old
    keys = {key for _factor, key in before}
    links = Link.objects.filter(mode__analysis=analysis).select_related("mode", "effect").in_bulk(keys)
    causes = analysis.causes.select_related("mode").in_bulk(keys)
    places = [Given(factor, links[key] if factor == "severity" else causes[key], None) for factor, key in before]

    round_ = open_round(analysis)
    own = [
        Given(place.factor, place.owner, old["rating"], old.get("why"))
        for place, old in zip(places, before.values(), strict=True)
        if "rating" in old
    ]
    if round_ and any(round_.covers(each.factor, each.owner.pk) for each in own):
        raise RefusedError(
            None, _("A rating cannot be undone while %(round)s is open on it. Rate again instead.") % {"round": round_}
        )
    if own:
        set_ratings(entry, analysis, own, user=change.actor)
    cells = cells_for(analysis, places)
    for (place, old), given, cell in zip(before.items(), places, cells, strict=True):
        values = {name: old.get(name, getattr(cell, name)) for name in DECISION}
        values["accepted"] &= values["agreed"] is None and place not in rated
        values["challenged"] = values["agreed"] is not None and (
            values["challenged"] or (cell.challenged and place in rated)
        )
        decide(entry, given.subject, cell, **values)
    store(analysis, cells)


def _check_effects_remain(entry: Entry, analysis: Analysis) -> None:
    modes = {item.part or 0 for item in entry.items if item.field == "deleted"}
    has_effects = Exists(Link.objects.filter(mode=OuterRef("pk"), deleted=False))
    if bare := analysis.modes.filter(~has_effects, pk__in=modes).first():
        raise _conflict(analysis, bare.text)


@transaction.atomic
def undo_change(analysis: Analysis, version: int, *, actor: User, can: Rights) -> None:
    systems.lock(analysis.system)
    with recording(analysis, UNDONE, actor=actor, reason=_("Version %(version)d") % {"version": version}) as entry:
        change = analysis.changes.prefetch_related("items").get(version=version)
        if change.action not in wording.UNDOABLE:
            raise RefusedError(None, _("This kind of change cannot be undone."))
        if not may_undo(change, actor, can):
            raise PermissionDenied(_("This change is someone else's to undo."))
        if items_since(analysis, version).filter(subject="analysis", field="restored").exists():
            raise ConflictError(_("This cannot be undone: a revision has been restored since."), {}, analysis.version)
        items = list(change.items.all())
        created = {(item.subject, item.subject_id) for item in items if item.field == "exists"}
        rated = _check_untouched(analysis, change, items, created)
        old_components = {(i.subject, i.subject_id): i.old for i in reversed(items) if i.field == "component_id"}
        wanted = [
            item
            for item in items
            if _kind(item) not in _DESCRIPTIVE
            # What the entry made is only deleted, with its words and ratings, so that it can be restored.
            and ((item.subject, item.subject_id) not in created or item.field == "exists")
        ]
        if of_cells := [item for item in wanted if "." in item.field]:
            _reverse_ratings(entry, analysis, change, of_cells, rated)
        plain, others = [], []
        for item in (item for item in reversed(wanted) if item.subject != "action"):
            if item.subject in ("row", "mode") and item.field in _PLAIN:
                plain.append(item)
            elif "." not in item.field:
                others.append(item)
        _reverse_plain(entry, analysis, plain)
        for item in others:
            _reverse(entry, analysis, item, old_components)
        # After the rows, which an action can address only once they are back.
        if of_actions := [item for item in wanted if item.subject == "action"]:
            actions.revert(entry, analysis, of_actions, actor=actor)
        _check_effects_remain(entry, analysis)
