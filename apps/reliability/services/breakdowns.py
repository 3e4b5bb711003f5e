"""A row's deeper causes."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import get_row
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.reliability.models import Breakdown
from apps.reliability.selectors import outline
from apps.teams.models import User

EDITED = wording.action("row.breakdown", gettext_lazy("changed a row's deeper causes"))
wording.field("row", "deeper", gettext_lazy("deeper cause"))
MOST_CAUSES, MOST_DEPTH = 500, 20
Causes = list[dict[str, Any]]


def causes_of(row_id: int) -> Causes:
    return Breakdown.objects.filter(row=row_id).values_list("causes", flat=True).first() or []


def note_causes(entry: Entry, row: Cause, old: Causes, new: Causes) -> None:
    before, after = ({each["id"]: each["text"] for each in side} for side in (old, new))
    for key in before | after:
        entry.note(subjects.of_row(row), "deeper", before.get(key), after.get(key))


@contextmanager
def _editing(analysis: Analysis, row_id: int, actor: User) -> Iterator[Causes]:
    with recording(analysis, EDITED, actor=actor, rescores=False) as entry:
        row, old = get_row(analysis, row_id), causes_of(row_id)
        yield (new := deepcopy(old))
        if len(new) > MOST_CAUSES or any(each["depth"] > MOST_DEPTH for each in outline(new)):
            message = _("A cause has at most %(most)d deeper ones, in %(depth)d levels.")
            raise RefusedError("parent", message % {"most": MOST_CAUSES, "depth": MOST_DEPTH})
        note_causes(entry, row, old, new)
        Breakdown.objects.update_or_create(analysis=analysis, row=row, defaults={"causes": new})


def _find(causes: Causes, key: int) -> dict[str, Any]:
    if found := next((each for each in causes if each["id"] == key), None):
        return found
    raise Http404


def add_cause(analysis: Analysis, row_id: int, *, actor: User, text: str, parent: int | None = None) -> int:
    with _editing(analysis, row_id, actor) as causes:
        if parent is not None and parent not in (each["id"] for each in causes):
            raise RefusedError("parent", _("This row has no such deeper cause."))
        # From the version, so that a tree never takes a new cause for one that was deleted.
        key = max([analysis.version + 1, *(each["id"] + 1 for each in causes)])
        causes.append({"id": key, "parent": parent, "text": text})
    return key


def reword_cause(analysis: Analysis, row_id: int, key: int, *, actor: User, text: str) -> None:
    with _editing(analysis, row_id, actor) as causes:
        _find(causes, key)["text"] = text


def cause_deletion(analysis: Analysis, row_id: int, key: int) -> Consequences:
    causes = causes_of(get_row(analysis, row_id).pk)
    return Consequences([each["text"] for each in (_find(causes, key), *outline(causes, key))])


def delete_cause(analysis: Analysis, row_id: int, key: int, *, actor: User) -> None:
    with _editing(analysis, row_id, actor) as causes:
        gone = {each["id"] for each in (_find(causes, key), *outline(causes, key))}
        causes[:] = [each for each in causes if each["id"] not in gone]
