"""A new analysis of the same system, from an approved revision. Ratings come as imported values; actions stay."""

import json
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.models import Stage
from apps.actions.stages import Overlay, Rerated
from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, Effect, Link
from apps.analyses.selectors import CAUSE_TEXTS
from apps.base.bulk import insert_rows
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.criticality import services as criticality
from apps.criticality.selectors import Fmeca
from apps.history import wording
from apps.history.recording import recording
from apps.ratings.models import Cell
from apps.reliability import selectors as reliability
from apps.reliability.services import keeping
from apps.revisions.models import Revision, RevisionStatus
from apps.revisions.snapshots import OWN_FIELDS, WHERE, Record, Snapshot
from apps.systems import services as systems
from apps.teams.models import User

COPIED = wording.action("analysis.copy", gettext_lazy("created the analysis as a copy"))
wording.field("analysis", "copied_from", gettext_lazy("copied from"))
RATINGS = {
    "initial": gettext_lazy("The initial ratings"),
    "verified": gettext_lazy("The verified ratings, where there are any"),
    "none": gettext_lazy("No ratings"),
}


def _insert(written: QuerySet[Any], records: list[Record], names: tuple[str, ...], **same: Any) -> dict[Any, int]:
    """The new ids, by the old."""
    insert_rows(written.model, names, ([each[name] for name in names] for each in records), **same)
    return dict(zip((each["id"] for each in records), written.order_by("pk").values_list("pk", flat=True), strict=True))


def _copy_rows(copy: Analysis, snapshot: Snapshot, version: int) -> tuple[dict[int, int], dict[int, int]]:
    """The ids of the new links and rows, by the old."""
    causes = [each for each in snapshot.records("structure", "causes") if not each["deleted"]]
    used = {each["mode_id"] for each in causes}
    old_modes = [each for each in snapshot.records("structure", "modes") if each["id"] in used]
    modes = _insert(copy.modes.all(), old_modes, ("text", "order", *WHERE), analysis_id=copy.pk)
    stored = Fmeca(snapshot).stored
    criticality.insert_all(copy, stored.rates, {modes[key]: e for key, e in stored.figures.items() if key in modes})
    old_links = [
        each for each in snapshot.records("structure", "links") if each["mode_id"] in used and not each["deleted"]
    ]
    texts = [{"id": text, "text": text} for text in dict.fromkeys(each["effect__text"] for each in old_links)]
    effects = _insert(Effect.objects.filter(analysis=copy), texts, ("text",), analysis_id=copy.pk)
    for each in old_links:
        each.update(mode_id=modes[each["mode_id"]], effect_id=effects[each["effect__text"]])
    links = _insert(Link.objects.filter(mode__analysis=copy), old_links, ("mode_id", "effect_id", "level", *WHERE))
    for each in causes:
        leads_to = [links[key] for key in each["link_ids"] or () if key in links]
        each.update(mode_id=modes[each["mode_id"]], extra=json.dumps(each["extra"]))
        each["link_ids"] = json.dumps(leads_to) if leads_to else None
    names = ("mode_id", "order", "text", *CAUSE_TEXTS, "extra", "link_ids", *WHERE)
    rows = _insert(Cause.objects.filter(analysis=copy), causes, names, analysis_id=copy.pk, created_version=version)
    keeping.copy_all(copy, snapshot[reliability.PART], {"row": rows, "mode": modes, "link": links})
    return links, rows


def _copy_values(copy: Analysis, snapshot: Snapshot, links: dict[int, int], rows: dict[int, int], stage: str) -> None:
    values = {(c["factor"], c["link_id"] or c["cause_id"]): c["value"] for c in snapshot.records("cells", "cells")}
    if stage == Stage.VERIFIED:
        verified = Overlay(Rerated(*each) for each in snapshot["reratings"]).verified
        values |= {place: found[-1].value for place, found in verified.items()}
    lines = [
        (factor, *owner, value, value)
        for (factor, key), value in values.items()
        if value is not None and any(owner := (links.get(key), None) if factor == "severity" else (None, rows.get(key)))
    ]
    insert_rows(Cell, ("factor", "link_id", "cause_id", "imported", "value"), lines, analysis_id=copy.pk)


@transaction.atomic
def copy_revision(revision: Revision, *, actor: User, name: str, ratings: str = "initial") -> Analysis:
    if revision.status != RevisionStatus.APPROVED:
        raise RefusedError(None, _("Only an approved revision can be copied."))
    original = revision.analysis
    systems.lock(original.system)
    snapshot = Snapshot(original, revision)
    values = {field: getattr(snapshot.analysis, field) for field in OWN_FIELDS}
    values |= {"name": name, "number": "", "started_on": timezone.localdate(), "due_on": None}
    origin = {"analysis": original.pk, "name": snapshot.analysis.name, "revision": revision.number}
    copy = Analysis(team=original.team, system=original.system, copied_from=origin, **values)
    validate(copy)
    copy.save()
    with recording(copy, COPIED, actor=actor) as entry:
        links, rows = _copy_rows(copy, snapshot, entry.version)
        if ratings != "none":
            _copy_values(copy, snapshot, links, rows, ratings)
        entry.note(subjects.of_analysis(copy), "copied_from", None, copy.origin)
    return copy
