"""Many cells changed as one entry of the log: a paste, a fill, a replacement, or a single cell."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, FailureMode, Link
from apps.analyses.selectors import CAUSE_TEXTS, MODE_TEXTS, led_to, live_links
from apps.analyses.services import texts
from apps.analyses.services.effects import choose_link
from apps.base.errors import ConflictError, RefusedError
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.ratings.services.cells import Given
from apps.ratings.services.decisions import AGREED, set_agreed
from apps.ratings.services.ratings import RATED, name_ballots, set_ratings
from apps.scales.factors import FACTORS
from apps.systems import services as systems
from apps.teams.models import User
from apps.worksheet.appending import append_rows

TEXTS = (*MODE_TEXTS, "effect", "cause", *CAUSE_TEXTS, "extra")
KINDS = {
    kind: wording.action(f"cells.{kind}", words, undoable=True, bulk=True)
    for kind, words in {
        "edit": gettext_lazy("edited cells"),
        "paste": gettext_lazy("pasted"),
        "fill": gettext_lazy("filled down"),
        "replace": gettext_lazy("replaced text"),
        "clear": gettext_lazy("cleared cells"),
    }.items()
}
# How far back the log is searched for a request's key.
REMEMBERED_VERSIONS = 2000


@dataclass(frozen=True)
class Edit:
    cause: Cause
    owner: FailureMode | Link | Cause
    field: str
    column: str
    value: Any
    was: str | None
    round: int | None

    @property
    def stored(self) -> str:
        if self.field in ("component", "function"):
            return str(getattr(self.owner, self.field) or "")
        if isinstance(self.owner, Link):
            return self.owner.effect.text
        if self.field == "extra":
            return self.cause.extra.get(self.column, "")
        return getattr(self.owner, self.field if self.field in CAUSE_TEXTS else "text")


def _locate(analysis: Analysis, cells: Sequence[dict[str, Any]]) -> list[Edit]:
    found = analysis.causes.filter(pk__in={cell["row"] for cell in cells}, deleted=False)
    causes = {cause.pk: cause for cause in found.select_related("mode__component", "mode__function")}
    # One instance of each mode, so that its rows see each other's edits.
    modes = {cause.mode_id: cause.mode for cause in causes.values()}
    links: dict[int, dict[int, Link]] = defaultdict(dict)
    if any(cell["field"] in ("effect", "severity") for cell in cells):
        for link in live_links(analysis, modes).select_related("effect", "mode"):
            links[link.mode_id][link.pk] = link

    edits = []
    for cell in cells:
        cause, field = causes.get(cell["row"]), cell["field"]
        if cause is None:
            raise RefusedError("cells", _("One of these rows has been deleted, or is not in this analysis."))
        cause.mode = modes[cause.mode_id]
        owner: FailureMode | Link | Cause = cause.mode if field in MODE_TEXTS else cause
        if field in ("effect", "severity"):
            of_mode, named = links[cause.mode_id], cell.get("effect")
            fitting = [key for key in led_to(cause.link_ids, list(of_mode)) if named in (None, key)]
            owner = of_mode[fitting[0]] if len(fitting) == 1 else choose_link(cause, named, "effect")
        edits.append(
            Edit(cause, owner, field, cell.get("column", ""), cell["value"], cell.get("was"), cell.get("meant_for"))
        )
    return edits


def _check(analysis: Analysis, edits: list[Edit]) -> None:
    given: dict[tuple[str, int, str], Edit] = {}
    for edit in edits:
        first = given.setdefault((edit.field, edit.owner.pk, edit.column), edit)
        if first.value != edit.value:
            message = _("“%(label)s” is one shared cell, and cannot be both “%(first)s” and “%(second)s”.")
            words = {"label": subjects.of_row(edit.cause).label, "first": first.value or "", "second": edit.value or ""}
            raise RefusedError("cells", message % words)
    changed = [
        {"index": index, "value": edit.stored}
        for index, edit in enumerate(edits)
        if edit.was is not None and edit.stored not in (edit.was, edit.value)
    ]
    if changed:
        raise ConflictError(_("Someone else has changed some of these cells."), {"cells": changed}, analysis.version)


def _write_texts(entry: Entry, analysis: Analysis, edits: list[Edit]) -> None:
    plain: list[texts.Plain] = []
    others: dict[tuple[Cause, int], dict[str, Any]] = defaultdict(dict)
    for edit in edits:
        if edit.field == "extra":
            others[edit.cause, 0].setdefault("extra", {})[edit.column] = edit.value
        elif isinstance(edit.owner, Link):
            others[edit.cause, edit.owner.pk] = {"effect": edit.value, "effect_id": edit.owner.pk}
        elif edit.field in texts.SYSTEM_FIELDS:
            others[edit.cause, 0][edit.field] = edit.value
        else:
            plain.append((edit.owner, edit.field if edit.field in CAUSE_TEXTS else "text", edit.value))
    texts.write_plain(entry, plain)
    for (cause, _link), values in others.items():
        texts.write(entry, analysis, cause, values)


def edit_cells(
    analysis: Analysis,
    *,
    actor: User,
    cells: Sequence[dict[str, Any]] = (),
    new_rows: Sequence[dict[str, Any]] = (),
    kind: str = "edit",
    agreed: bool = False,
    reason: str = "",
    key: str = "",
) -> int | None:
    """All or nothing. Returns the entry's version, or None if nothing differed."""
    touches_system = bool(new_rows) or any(cell["field"] in texts.SYSTEM_FIELDS for cell in cells)
    with (
        systems.locked(analysis.system) if touches_system else nullcontext(),
        recording(analysis, KINDS[kind], actor=actor, reason=reason if agreed else "", rescores=False) as entry,
    ):
        recent = analysis.changes.filter(version__gt=analysis.version - REMEMBERED_VERSIONS, actor=actor, key=key)
        if key and (done := recent.values_list("version", flat=True).first()):
            return done
        entry.key = key
        edits = _locate(analysis, cells)
        _check(analysis, edits)
        distinct = {(edit.field, edit.owner.pk, edit.column): edit for edit in edits}.values()
        _write_texts(entry, analysis, [edit for edit in distinct if edit.field not in FACTORS])
        given = [
            Given(edit.field, edit.owner, edit.value, round=edit.round)
            for edit in distinct
            if edit.field in FACTORS and not isinstance(edit.owner, FailureMode)
        ]
        given = append_rows(entry, analysis, new_rows, given, actor=actor) if new_rows else given
        if given and agreed:
            set_agreed(entry, analysis, [Given(each.factor, each.owner, each.value, reason) for each in given])
        elif given:
            set_ratings(entry, analysis, given, user=actor)
        if len(distinct) == 1 and not new_rows:
            entry.action = texts.EDITED if not given else AGREED if agreed else RATED
        name_ballots(entry)
        return entry.version if entry.items else None
