"""What fault trees, fishbones and networks share. An edit is logged part by part, which is also how it is undone."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis
from apps.base.deletion import Consequences
from apps.base.errors import ConflictError, RefusedError
from apps.base.fields import validate
from apps.history import wording
from apps.history.models import NO_PART, Item
from apps.history.recording import Entry, Subject, recording
from apps.history.selectors import items_since
from apps.reliability.models import Content, Diagram, DiagramKind
from apps.reliability.solver.tree import below, check_mission
from apps.reliability.words import describe
from apps.teams.models import User

ADDED = wording.action("diagram.add", gettext_lazy("added a diagram"))
EDITED = wording.action("diagram.edit", gettext_lazy("edited a diagram"))
UNDONE = wording.action("diagram.undo", gettext_lazy("undid an edit of a diagram"))
DELETED = wording.action("diagram.delete", gettext_lazy("deleted a diagram"))
wording.field("diagram", "name", gettext_lazy("diagram"))
wording.field("diagram", "part", gettext_lazy("part"), describe)
wording.field("diagram", "settings", gettext_lazy("settings"), describe)

MOST_PARTS = {"tree": 20_000, "fishbone": 500, "network": 300}
MOST_DIAGRAMS = 200
NAME = re.compile(r"\w[\w.-]{0,99}")


def subject_of(diagram: Diagram) -> Subject:
    return Subject("diagram", diagram.pk, diagram.name, NO_PART)


def part_of(content: Content, name: str, field: str | None = None) -> dict[str, Any]:
    """With no `field`, the name was in the address."""
    if name in content["parts"]:
        return content["parts"][name]
    if field is None:
        raise Http404
    raise RefusedError(field, _("This diagram has nothing called “%(name)s”.") % {"name": name})


@contextmanager
def naming(field: str, part: str) -> Iterator[None]:
    """So that a refusal says which of a list of parts it is about."""
    try:
        yield
    except RefusedError as error:
        raise RefusedError(field, f"{part}, {error.field}: {error.message}") from None


def check_unchanged(diagram: Diagram, name: str, actor: User, values: dict[str, Any]) -> None:
    """Takes `base_version` from the values, and refuses those that a colleague has changed since."""
    if (version := values.pop("base_version", None)) is None:
        return
    edits = items_since(diagram.analysis, version).filter(subject="diagram", subject_id=diagram.pk, qualifier=name)
    theirs = list(edits.exclude(change__actor=actor).values_list("old", "new"))
    changed = (field for field in values for old, new in theirs if (old or {}).get(field) != (new or {}).get(field))
    if current := {field: part_of(diagram.content, name).get(field) for field in changed}:
        message = _("Someone has meanwhile changed this to “%(value)s”. Edit it again to replace that.")
        shown = {"value": ", ".join(map(str, current.values()))}
        raise ConflictError(message % shown, current, diagram.analysis.version)


def check_name(name: str, taken: Iterable[str]) -> str:
    if not NAME.fullmatch(name):
        raise RefusedError("name", _("A name has letters, digits, hyphens, dots and underscores, and no spaces."))
    if name in taken:
        raise RefusedError("name", _("“%(name)s” is taken.") % {"name": name})
    return name


def next_name(prefix: str, taken: Iterable[str]) -> str:
    numbers = (int(found[1]) for name in taken if (found := re.fullmatch(rf"{prefix}([0-9]{{1,9}})", name)))
    return f"{prefix}{max(numbers, default=0) + 1}"


def set_figure(part: dict[str, Any], values: dict[str, Any], chance: str) -> None:
    """A part has its `chance`, such as a probability, or a rate. Giving one drops the other."""
    given = {name: values.pop(name) for name in (chance, "rate") if name in values}
    if sum(value is not None for value in given.values()) > 1:
        raise RefusedError("rate", _("Give a probability or a rate, not both."))
    for name, value in given.items():
        part.pop(name, None)
        if value is None:
            continue
        if not 0 <= value <= (1 if name == chance else 1e12):
            raise RefusedError(
                name, _("Give a number from 0 to 1.") if name == chance else _("Give a rate of 0 or more.")
            )
        for other in (chance, "rate", "expression"):
            part.pop(other, None)
        part[name] = value


def _check(kind: str, content: Content) -> None:
    parts = content["parts"]
    if len(parts) > MOST_PARTS[kind]:
        raise RefusedError(None, _("A diagram of this kind has at most %(most)d parts.") % {"most": MOST_PARTS[kind]})
    check_mission(content["settings"].get("mission_time", 0))
    if kind == DiagramKind.TREE:
        part_of(content, content["settings"]["top"], "top")
        below({name: part.get("inputs", ()) for name, part in parts.items()}, parts)
    elif kind == DiagramKind.FISHBONE:
        below({name: filter(None, [part["parent"]]) for name, part in parts.items()}, parts)


def note_differences(entry: Entry, diagram: Diagram, old: Content, new: Content) -> None:
    entry.note(subject_of(diagram), "settings", old["settings"], new["settings"])
    for name in sorted(old["parts"].keys() | new["parts"].keys()):
        entry.note(subject_of(diagram), "part", old["parts"].get(name), new["parts"].get(name), name)


def _read_again(diagram: Diagram) -> None:
    diagram.refresh_from_db(fields=["name", "content", "deleted"])
    if diagram.deleted:
        raise Http404


@contextmanager
def editing(diagram: Diagram, actor: User) -> Iterator[Content]:
    """Gives a copy of its content as it now is, and saves what has become of that."""
    with recording(diagram.analysis, EDITED, actor=actor, rescores=False) as entry:
        _read_again(diagram)
        yield (content := deepcopy(diagram.content))
        _check(diagram.kind, content)
        note_differences(entry, diagram, diagram.content, content)
        diagram.content = content
        diagram.save(update_fields=["content"])


@contextmanager
def adding(analysis: Analysis, kind: str, name: str, actor: User) -> Iterator[Diagram]:
    """Gives a new diagram to fill, and then saves it."""
    with recording(analysis, ADDED, actor=actor, rescores=False) as entry:
        if analysis.diagrams.filter(deleted=False).count() >= MOST_DIAGRAMS:
            raise RefusedError(None, _("An analysis has at most %(most)d diagrams.") % {"most": MOST_DIAGRAMS})
        yield (diagram := Diagram(analysis=analysis, kind=kind, name=name, content={"settings": {}, "parts": {}}))
        validate(diagram, ["name"])
        _check(kind, diagram.content)
        diagram.save()
        entry.note(subject_of(diagram), "name", None, diagram.name)


def change_diagram(diagram: Diagram, *, actor: User, name: str | None = None, **settings: Any) -> None:
    with recording(diagram.analysis, EDITED, actor=actor, rescores=False) as entry, editing(diagram, actor) as content:
        for field in settings.keys() - content["settings"].keys():
            raise RefusedError(field, _("A diagram of this kind has no such setting."))
        content["settings"] |= settings
        entry.update(subject_of(diagram), diagram, {} if name is None else {"name": name})


def diagram_deletion(diagram: Diagram) -> Consequences:
    users = [
        each.name
        for each in diagram.analysis.diagrams.filter(deleted=False, kind=DiagramKind.TREE)
        if any(part.get("tree") == diagram.pk for part in each.parts.values())
    ]
    note = _("These trees transfer to it: %(names)s.") % {"names": ", ".join(users)} if users else ""
    return Consequences(note=f"{note} {_('It can be brought back from the list of diagrams.')}".strip())


def set_deleted(diagram: Diagram, *, actor: User, deleted: bool) -> None:
    with recording(diagram.analysis, DELETED if deleted else ADDED, actor=actor, rescores=False) as entry:
        if Diagram.objects.filter(pk=diagram.pk, deleted=not deleted).update(deleted=deleted):
            entry.note(
                subject_of(diagram), "name", diagram.name if deleted else None, None if deleted else diagram.name
            )


def undo_last(diagram: Diagram, *, actor: User) -> None:
    """The actor's latest edit of it that still stands. Rows that it added to the worksheet stay."""
    with recording(diagram.analysis, UNDONE, actor=actor, rescores=False) as entry:
        items = Item.objects.filter(subject="diagram", subject_id=diagram.pk, field__in=("part", "settings"))
        undone = {int(key) for key in items.filter(change__action=UNDONE).values_list("change__key", flat=True)}
        own = items.filter(change__actor=actor, change__action=EDITED).order_by("-change__version")
        version = next((each for each in own.values_list("change__version", flat=True) if each not in undone), None)
        if version is None:
            raise RefusedError(None, _("You have no edit of this diagram left to undo."))
        entry.key = str(version)
        conflict = ConflictError(_("This cannot be undone: it has been changed since."), {}, diagram.analysis.version)
        try:
            with editing(diagram, actor) as content:
                for item in own.filter(change__version=version).order_by("-pk"):
                    holder, name = (
                        (content, "settings") if item.field == "settings" else (content["parts"], item.qualifier)
                    )
                    if holder.pop(name, None) != item.new:
                        raise conflict
                    holder |= {} if item.old is None else {name: item.old}
        except RefusedError:
            raise conflict from None
