"""Adding, copying, moving and deleting rows. A mode's rows always stand together."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, FailureMode
from apps.analyses.selectors import CAUSE_TEXTS, get_row, mode_links, position_of
from apps.analyses.services import effects, texts
from apps.base.bulk import update_rows
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.systems import services as systems
from apps.teams.models import User

ADDED = wording.action("row.add", gettext_lazy("added a row"), undoable=True)
COPIED = wording.action("row.duplicate", gettext_lazy("duplicated a row"), undoable=True)
MOVED = wording.action("row.move", gettext_lazy("moved a row"), undoable=True)
DELETED = wording.action("row.delete", gettext_lazy("deleted a row"), undoable=True)
RESTORED = wording.action("row.restore", gettext_lazy("restored a row"), undoable=True)

# Later apps add what else should be said before some rows are deleted.
deletion_notes: list[Callable[[list[Cause]], list[str]]] = []
# How much of its neighbour a new row shares, from most to least.
STARTS = ("cause", "mode", "function", "component")


def _neighbour(analysis: Analysis, after: int | None, before: int | None) -> Cause | None:
    if after is not None and before is not None:
        raise RefusedError("before", _("Give “after” or “before”, not both."))
    field, key = ("after", after) if before is None else ("before", before)
    try:
        return None if key is None else get_row(analysis, key)
    except Cause.DoesNotExist:
        raise RefusedError(field, _("This analysis has no such row.")) from None


def _gap(entry: Entry, analysis: Analysis, beside: FailureMode | None, *, after: bool) -> float:
    """A sort key for a mode beside another, or at the end."""
    orders = analysis.modes.values_list("order", flat=True)
    if beside is None:
        return (orders.order_by("order").last() or 0) + 1
    here = orders.get(pk=beside.pk)
    there = (
        orders.filter(order__gt=here).order_by("order") if after else orders.filter(order__lt=here).order_by("-order")
    ).first()
    if there is None:
        return here + (1 if after else -1)
    if abs(there - here) > 1e-6:
        return (here + there) / 2
    modes = list(analysis.modes.order_by("order").only("order"))
    for order, mode in enumerate(modes, 1):
        mode.order = order
    update_rows(modes, ["order"])
    entry.note(subjects.of_analysis(analysis), "order", None, "renumbered")
    return _gap(entry, analysis, beside, after=after)


def _whereabouts(cause: Cause) -> list[int | None]:
    """Its mode, and the row before it there, deleted or not."""
    earlier = Cause.objects.filter(mode=cause.mode_id, order__lt=cause.order).order_by("order")
    return [cause.mode_id, earlier.values_list("pk", flat=True).last()]


def _insert(cause: Cause, mode: FailureMode, index: Callable[[list[Cause]], int]) -> None:
    """Put a saved row among a mode's others. Deleted rows keep their places, for when they are restored."""
    rows = list(mode.causes.exclude(pk=cause.pk).order_by("order"))
    cause.mode = mode
    cause.save(update_fields=["mode"])
    rows.insert(index(rows), cause)
    for order, row in enumerate(rows):
        row.order = order
    update_rows(rows, ["order"])


def _place(cause: Cause, beside: Cause, *, after: bool) -> None:
    _insert(cause, beside.mode, lambda rows: rows.index(beside) + after)


@contextmanager
def _noting_move(entry: Entry, cause: Cause) -> Iterator[None]:
    old_mode, old_subject, old_key = cause.mode, subjects.of_row(cause), _whereabouts(cause)
    yield
    # Noted under both modes, so that readers fetch both again.
    for subject in dict.fromkeys((old_subject, subjects.of_row(cause))):
        entry.note(subject, "order", old_key, _whereabouts(cause))
    if cause.mode != old_mode:
        entry.note(subjects.of_row(cause), "mode", old_mode.text, cause.mode.text)


def put_back(entry: Entry, analysis: Analysis, moved: Cause | FailureMode, order: Any) -> None:
    """Undo a move. `order` is the old value that it logged."""
    if isinstance(moved, Cause):
        mode, earlier = analysis.modes.get(pk=order[0]), order[1]
        with _noting_move(entry, moved):
            _insert(moved, mode, lambda rows: next((at for at, row in enumerate(rows, 1) if row.pk == earlier), 0))
        return
    # Two modes with one sort key would mix their rows.
    if usurper := analysis.modes.filter(order=order).exclude(pk=moved.pk).first():
        order = _gap(entry, analysis, usurper, after=True)
        moved.refresh_from_db(fields=["order"])
    entry.update(subjects.of_mode(moved), moved, {"order": order})


def _new_row(entry: Entry, mode: FailureMode, **values: Any) -> Cause:
    values = {"order": 0, **values}
    cause = Cause.objects.create(analysis_id=mode.analysis_id, mode=mode, created_version=entry.version, **values)
    entry.note(subjects.of_row(cause), "exists", None, True)
    return cause


@transaction.atomic
def add_row(
    analysis: Analysis,
    *,
    actor: User,
    after: int | None = None,
    before: int | None = None,
    starts: str | None = None,
    **values: Any,
) -> Cause:
    """`starts` says what is new. By default that is the widest thing named in `values`, or else a cause."""
    if values.keys() & texts.SYSTEM_FIELDS:
        systems.lock(analysis.system)
    with recording(analysis, ADDED, actor=actor) as entry:
        beside = _neighbour(analysis, after, before)
        widths = {"component": "component", "component_id": "component", "function": "function", "failure_mode": "mode"}
        starts = starts or next((width for name, width in widths.items() if name in values), "cause")
        if beside and starts == "cause":
            cause = _new_row(entry, beside.mode, link_ids=beside.link_ids)
            _place(cause, beside, after=before is None)
            if "effect" in values:
                # Its own effect, or the neighbour's would be reworded.
                _lead_to_own_effect(entry, cause, values.pop("effect") or "")
        else:
            mode = analysis.modes.create(
                order=_gap(entry, analysis, beside.mode if beside else None, after=before is None),
                component=beside.mode.component if beside and starts != "component" else None,
                function=beside.mode.function if beside and starts == "mode" else None,
            )
            effects.new_link(mode, "")
            cause = _new_row(entry, mode)
        texts.write(entry, analysis, cause, values)
        return cause


def _lead_to_own_effect(entry: Entry, cause: Cause, text: str) -> None:
    link = next((link for link in mode_links(cause.mode) if text and link.effect.text == text), None)
    effects.lead_to(entry, cause, [(link or effects.new_link_apart(entry, cause.mode, text)).pk])


def _copy(entry: Entry, cause: Cause, mode: FailureMode, link_ids: list[int] | None) -> Cause:
    values = {
        name: getattr(cause, name) for name in ("text", "extra", "order", "component_id", "function_id", *CAUSE_TEXTS)
    }
    return _new_row(entry, mode, link_ids=link_ids, **values)


def duplicate_row(analysis: Analysis, row_id: int, *, actor: User, whole_mode: bool = False) -> Cause:
    """Texts only: a rating is one person's judgement of one row."""
    with recording(analysis, COPIED, actor=actor) as entry:
        cause = get_row(analysis, row_id)
        old = cause.mode
        if not whole_mode:
            copy = _copy(entry, cause, old, cause.link_ids)
            _place(copy, cause, after=True)
            return copy
        order = _gap(entry, analysis, old, after=True)
        mode = analysis.modes.create(component=old.component, function=old.function, text=old.text, order=order)
        links = {
            link.pk: mode.links.create(
                effect=link.effect, level=link.level, component=link.component, function=link.function
            ).pk
            for link in mode_links(old)
        }
        copies = {
            row.pk: _copy(entry, row, mode, [links[key] for key in row.link_ids or () if key in links] or None)
            for row in old.causes.filter(deleted=False)
        }
        return copies[row_id]


def move_row(
    analysis: Analysis,
    row_id: int,
    *,
    actor: User,
    after: int | None = None,
    before: int | None = None,
    whole_mode: bool = False,
) -> None:
    """Beside a row of another mode, a row becomes a cause of that mode, unless its own mode moves with it."""
    with recording(analysis, MOVED, actor=actor) as entry:
        cause = get_row(analysis, row_id)
        beside = _neighbour(analysis, after, before)
        field = "after" if before is None else "before"
        if beside is None or beside == cause or (whole_mode and beside.mode == cause.mode):
            raise RefusedError(field, _("Name another row, or a row of another failure mode, to move it beside."))
        old_position, old_mode = position_of(cause), cause.mode
        if whole_mode:
            order = _gap(entry, analysis, beside.mode, after=before is None)
            old_mode.refresh_from_db(fields=["order"])
            entry.update(subjects.of_mode(old_mode), old_mode, {"order": order})
        else:
            with _noting_move(entry, cause):
                _place(cause, beside, after=before is None)
            if beside.mode != old_mode:
                entry.update(subjects.of_row(cause), cause, {"link_ids": beside.link_ids})
        entry.note(subjects.of_row(cause), "position", old_position, position_of(cause))


def _doomed(analysis: Analysis, row_id: int, whole_mode: bool) -> tuple[list[Cause], bool]:
    cause = get_row(analysis, row_id)
    rows = list(cause.mode.causes.filter(deleted=False).select_related("mode"))
    return (rows, True) if whole_mode or len(rows) == 1 else ([cause], False)


def row_deletion(analysis: Analysis, row_id: int, *, whole_mode: bool = False) -> Consequences:
    rows, mode_goes = _doomed(analysis, row_id, whole_mode)
    causes = ngettext(
        "%(count)d cause, with its controls and its O and D ratings",
        "%(count)d causes, with their controls and their O and D ratings",
        len(rows),
    )
    removed = [causes % {"count": len(rows)}]
    if mode_goes:
        removed.append(
            _("the failure mode “%(text)s”, with its effects and their S ratings") % {"text": rows[0].mode.text}
        )
    notes = [note for notes_on in deletion_notes for note in notes_on(rows)]
    return Consequences(removed, " ".join([*notes, _("A deleted row can be restored from the history.")]))


def delete_row(analysis: Analysis, row_id: int, *, actor: User, whole_mode: bool = False) -> None:
    with recording(analysis, DELETED, actor=actor) as entry:
        for cause in _doomed(analysis, row_id, whole_mode)[0]:
            entry.update(subjects.of_row(cause), cause, {"deleted": True})


def restore_row(analysis: Analysis, row_id: int, *, actor: User) -> None:
    with recording(analysis, RESTORED, actor=actor) as entry:
        cause = analysis.causes.get(pk=row_id)
        entry.update(subjects.of_row(cause), cause, {"deleted": False})
