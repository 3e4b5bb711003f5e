"""Planning, changing and completing actions."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from apps.actions.models import UNFINISHED, Action, Stage, Status, Target
from apps.actions.services.acceptance import follow_actions
from apps.actions.services.owners import set_owner
from apps.actions.services.reratings import unverify
from apps.actions.services.rules import check_action, check_unchanged
from apps.actions.subjects import of_action, of_target, touch_rows
from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import chosen_rows
from apps.attachments import services as files
from apps.attachments.models import Attachment
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.history import wording
from apps.history.models import Item
from apps.history.recording import Entry, recording
from apps.teams.models import User

ADDED = wording.action("action.add", gettext_lazy("planned an action"), itemised=True)
CHANGED = wording.action("action.change", gettext_lazy("changed an action"), itemised=True)
COMPLETED = wording.action("action.complete", gettext_lazy("completed an action"), itemised=True)
CHANGED_MANY = wording.action("action.bulk", gettext_lazy("changed several actions"), bulk=True)
DELETED = wording.action("action.delete", gettext_lazy("deleted an action"), itemised=True)
ATTACHED = wording.action("action.attach", gettext_lazy("changed an action's files"), itemised=True)

# What a row's standing and re-ratings depend on.
_SCORING = frozenset({"status", "completed_on", "addresses", "deleted", "exists"})
_NULLABLE = frozenset(field.name for field in Action._meta.fields if field.null)


def _address(entry: Entry, action: Action, row_ids: Collection[int]) -> None:
    had = {target.row_id: target for target in action.targets.select_related("row__mode__component")}
    added = set(row_ids) - had.keys()
    if added or not row_ids:
        chosen_rows(action.analysis, added)
    for target in (target for key, target in had.items() if key not in row_ids):
        if not target.row.deleted and target.reratings.filter(stage=Stage.VERIFIED).exists():
            message = _("“%(row)s” has verified ratings from this action. Clear those first.")
            raise RefusedError("rows", message % {"row": of_target(target.row).label})
        entry.note(of_action(action), "addresses", of_target(target.row).label, "")
        target.delete()
    for row in action.analysis.causes.filter(pk__in=added).select_related("mode__component").order_by("pk"):
        entry.note(of_action(action), "addresses", "", of_target(row).label)
    Target.objects.bulk_create(Target(action=action, row_id=key) for key in sorted(added))
    entry.note(of_action(action), "rows", sorted(had), sorted(row_ids))


def _is_blank(value: Any) -> bool:
    """Characters that cannot be seen are no evidence, and no reason."""
    return value is None or (isinstance(value, str) and not any(c.isprintable() and not c.isspace() for c in value))


def _write(entry: Entry, action: Action, values: dict[str, Any], actor: User) -> None:
    start, values = len(entry.items), dict(values)
    rows = set(action.targets.values_list("row", flat=True))
    if (action.status, values.get("status")) == (Status.COMPLETED, Status.NOT_IMPLEMENTED):
        raise RefusedError("status", _("This action is completed. Reopen it first, if that was a mistake."))
    if values.get("status", action.status) != action.status:
        if action.status == Status.COMPLETED:
            unverify(entry, action)
        elif action.status == Status.NOT_IMPLEMENTED:
            values.setdefault("reason", "")
    if "owner" in values:
        set_owner(entry, action, values.pop("owner"), actor)
    if "rows" in values:
        touch_rows(entry, [action])
        _address(entry, action, set(values.pop("rows")))
    if file := values.pop("file", None):
        _attach(entry, action, file, actor)
    plain = {name: "" if name not in _NULLABLE and _is_blank(value) else value for name, value in values.items()}
    entry.update(of_action(action), action, plain)
    changed = {item.field for item in entry.items[start:] if item.subject == "action"}
    if not changed:
        del entry.items[start:]
    check_action(action, changed)
    entry.rescores |= bool(changed & _SCORING)
    if changed & {"status", "reason", "addresses", "deleted"}:
        follow_actions(entry, {*rows, *action.targets.values_list("row", flat=True)}, actor)


def next_number(analysis: Analysis) -> int:
    return (analysis.actions.aggregate(last=Max("number"))["last"] or 0) + 1


def add_action(analysis: Analysis, *, actor: User, rows: Collection[int], description: str, **values: Any) -> Action:
    with recording(analysis, ADDED, actor=actor) as entry:
        action = Action(analysis=analysis, number=next_number(analysis), description=description)
        validate(action, ["description"])
        action.save()
        entry.note(of_action(action), "exists", None, True)
        entry.note(of_action(action), "description", "", description)
        _write(entry, action, {"rows": rows, **values}, actor)
        touch_rows(entry, [action])
        return action


def _read_again(action: Action) -> None:
    analysis = action.analysis
    action.refresh_from_db(from_queryset=Action.objects.filter(deleted=False).select_related("owner"))
    action.analysis = analysis


def change_action(
    action: Action,
    *,
    actor: User,
    add_rows: Collection[int] = (),
    remove_rows: Collection[int] = (),
    base_version: int | None = None,
    **values: Any,
) -> None:
    """`file` is attached first, so that it can be the evidence."""
    with recording(action.analysis, CHANGED, actor=actor, rescores=False) as entry:
        _read_again(action)
        if base_version is not None:
            check_unchanged(action, values, base_version)
        if values.get("status") == Status.COMPLETED != action.status:
            entry.action = COMPLETED
        if add_rows or remove_rows or "rows" in values:
            had = dict(action.targets.values_list("row", "row__deleted"))
            if stray := set(remove_rows) - had.keys():
                raise RefusedError("remove_rows", _("This action does not address row %(id)d.") % {"id": min(stray)})
            # Deleted rows stay unless they are named, for when they are brought back.
            kept = [key for key, deleted in had.items() if deleted and values.get("rows", True)]
            values["rows"] = {*values.get("rows", had), *kept, *add_rows} - set(remove_rows)
        _write(entry, action, values, actor)
        if entry.items:
            touch_rows(entry, [action])
    mark_seen(action, actor)


@transaction.atomic
def change_actions(actions: Sequence[Action], *, actor: User, **values: Any) -> None:
    """All or none, as one entry in each analysis."""
    by_analysis = defaultdict(list)
    for action in actions:
        by_analysis[action.analysis_id].append(action.pk)
    # In id order, or two such changes could wait on each other's locks.
    for analysis in Analysis.objects.filter(pk__in=by_analysis).order_by("pk"):
        with recording(analysis, CHANGED_MANY, actor=actor, rescores=False) as entry:
            own = list(analysis.actions.filter(pk__in=by_analysis[analysis.pk], deleted=False).select_related("owner"))
            for action in own:
                try:
                    if action.status == Status.COMPLETED != values.get("status", action.status):
                        raise RefusedError("status", _("It is completed. Untick it, or reopen it on its own page."))
                    _write(entry, action, values, actor)
                except RefusedError as error:
                    raise RefusedError(error.field, f"{analysis}, {action}: {error.message}") from None
            if entry.items:
                touch_rows(entry, own)


def revert(entry: Entry, analysis: Analysis, items: Sequence[Item], *, actor: User) -> None:
    """Write back the old values of a merge's items, or of its undo's."""
    old: dict[int, dict[str, Any]] = defaultdict(dict)
    for item in reversed(items):
        old[item.subject_id] |= {"deleted": True} if item.field == "exists" else {item.field: item.old}
    found = list(analysis.actions.filter(pk__in=old).select_related("owner"))
    for action in found:
        values = old[action.pk]
        if values.get("deleted"):
            values = {"deleted": True}
        if "owner" in values or "owner_id" in values:
            member = values.pop("owner_id", action.owner_id)
            values["owner"] = User.objects.get(pk=member) if member else values.get("owner", action.responsible)
        _write(entry, action, values, actor)
    touch_rows(entry, found)


def mark_seen(action: Action, user: User) -> None:
    if action.unseen and action.owner_id == user.pk:
        Action.objects.filter(pk=action.pk, owner=user).update(unseen=False)


def action_deletion(action: Action) -> Consequences:
    if action.status == Status.COMPLETED:
        raise RefusedError(None, _("A completed action is a record. Reopen it first, if it was a mistake."))
    note = _("Deleting is for mistakes. If the team decided against it, set it to “Not implemented” instead.")
    return Consequences(note=note)


def delete_action(action: Action, *, actor: User) -> None:
    with recording(action.analysis, DELETED, actor=actor) as entry:
        _read_again(action)
        action_deletion(action)
        _write(entry, action, {"deleted": True}, actor)
        touch_rows(entry, [action])


def _attach(entry: Entry, action: Action, file: UploadedFile, actor: User) -> Attachment:
    attachment = files.store(file, actor=actor, team_id=action.analysis.team_id, analysis=action.analysis)
    action.attachments.add(attachment)
    entry.note(of_action(action), "file", "", attachment.name)
    return attachment


def attach(action: Action, file: UploadedFile, *, actor: User) -> Attachment:
    with recording(action.analysis, ATTACHED, actor=actor, rescores=False) as entry:
        _read_again(action)
        return _attach(entry, action, file, actor)


def detach(action: Action, attachment_id: int, *, actor: User) -> None:
    with recording(action.analysis, ATTACHED, actor=actor, rescores=False) as entry:
        _read_again(action)
        attachment = action.attachments.get(pk=attachment_id)
        action.attachments.remove(attachment)
        check_action(action, {"file"})
        entry.note(of_action(action), "file", attachment.name, "")
        files.discard(attachment)


def left_open(rows: list[Cause]) -> list[str]:
    """What to say before these rows are deleted."""
    count = Action.objects.filter(rows__in=rows, deleted=False, status__in=UNFINISHED).distinct().count()
    words = ngettext("Its unfinished action stays open.", "Its %(count)d unfinished actions stay open.", count)
    return [words % {"count": count}] if count else []
