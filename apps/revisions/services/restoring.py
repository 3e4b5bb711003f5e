"""Writes a revision's header, settings, rows, ratings, FMECA data and diagrams back, as one entry of the log.

The shared system, actions and comments stay as they are. Rows made since are deleted softly, like any other.
"""

import json
from collections import Counter, defaultdict
from itertools import count
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.services.reratings import check_scale
from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, FailureMode, Link
from apps.analyses.selectors import FEW
from apps.analyses.services.effects import reword
from apps.base.bulk import insert_rows, update_rows
from apps.base.errors import RefusedError
from apps.criticality import services as criticality
from apps.criticality.selectors import Fmeca
from apps.history import wording
from apps.history.recording import Entry, Subject, lock, recording
from apps.ratings.models import Rater, Rating
from apps.ratings.selectors.rounds import open_round
from apps.ratings.services.cells import LOGGED_AS, recompute, with_subjects
from apps.reliability import selectors as reliability
from apps.reliability.services import keeping
from apps.revisions.models import Revision
from apps.revisions.services.revisions import save_revision
from apps.revisions.snapshots import CELL_FIELDS, OWN_FIELDS, RATING_FIELDS, Record, Snapshot
from apps.systems import services as systems
from apps.teams.models import User

RESTORED = wording.action("revision.restore", gettext_lazy("restored a revision"), bulk=True)
wording.field("analysis", "restored", gettext_lazy("restored revision"))
for _factor, _value, _ratings in (
    ("severity", gettext_lazy("severity"), gettext_lazy("severity ratings")),
    ("occurrence", gettext_lazy("occurrence"), gettext_lazy("occurrence ratings")),
    ("detection", gettext_lazy("detection"), gettext_lazy("detection ratings")),
):
    wording.field(LOGGED_AS[_factor], f"value.{_factor}", _value)
    wording.field(LOGGED_AS[_factor], f"values.{_factor}", _ratings)

_BLANK_CELL = dict.fromkeys(CELL_FIELDS) | {"reason": "", "challenged": False, "accepted": False, "count": 0}


class _Rows:
    """Logs under the same fields as an edit, so that row histories and conflict checks see a restore."""

    def __init__(self, entry: Entry, analysis: Analysis, snapshot: Snapshot) -> None:
        self.entry, self.analysis = entry, analysis
        self.wanted = {
            table: {each.pop("id"): each for each in snapshot.records("structure", table)}
            for table in ("modes", "links", "causes")
        }
        self.names = {
            "component": dict(analysis.system.components.values_list("pk", "name")),
            "function": dict(analysis.system.functions.values_list("pk", "text")),
        }
        self.modes = analysis.modes.order_by("order").in_bulk()
        self.changed: dict[tuple[Any, str], list[Any]] = defaultdict(list)

    def _note(self, subject: Subject, name: str, old: Any, new: Any) -> None:
        part = name.removesuffix("_id")
        if part in self.names:
            self.entry.note(subject, part, self.names[part].get(old), self.names[part].get(new))
        elif name == "extra":
            for column in old | new:
                self.entry.note(subject, name, old.get(column, ""), new.get(column, ""), column)
        elif name == "mode_id":
            self.entry.note(subject, "mode", self.modes[old].text, self.modes[new].text)
        if name not in ("function_id", "extra", "mode_id", "order"):
            self.entry.note(subject, name, old, new)

    def _write(self, target: FailureMode | Link | Cause, subject: Subject, values: Record) -> None:
        for name, new in values.items():
            if (old := getattr(target, name)) != new:
                self._note(subject, name, old, new)
                is_json = name in ("extra", "link_ids") and new is not None
                setattr(target, name, json.dumps(new) if is_json else new)
                self.changed[type(target), name].append(target)

    def _modes(self) -> None:
        wanted = self.wanted["modes"]
        taken = {each["order"] for each in wanted.values()}
        # Two modes with one sort key would mix their rows, once a later one's were brought back.
        free = count(int(max([0, *taken, *(mode.order for mode in self.modes.values())])) + 1)
        for key, mode in self.modes.items():
            later = {"order": float(next(free))} if key not in wanted and mode.order in taken else {}
            self._write(mode, subjects.of_mode(mode), wanted.get(key, later))

    def _links(self) -> None:
        for link in Link.objects.filter(mode__analysis=self.analysis).select_related("effect"):
            link.mode = self.modes[link.mode_id]
            later = {"deleted": True} if link.mode_id in self.wanted["modes"] else {}
            values = dict(self.wanted["links"].get(link.pk, later))
            if (text := values.pop("effect__text", link.effect.text)) != link.effect.text:
                reword(self.entry, link, text)
            if values.get("deleted", link.deleted) != link.deleted:
                self.entry.note(subjects.of_link(link), "listed", *(("", text) if link.deleted else (text, "")))
            self._write(link, subjects.of_link(link), values)

    def _causes(self) -> None:
        wanted, ends = self.wanted["causes"], Counter[int]()
        for each in wanted.values():
            ends[each["mode_id"]] = max(ends[each["mode_id"]], each["order"])
        for cause in self.analysis.causes.order_by("mode", "order", "pk"):
            cause.mode = self.modes[cause.mode_id]
            if cause.pk not in wanted:
                ends[cause.mode_id] += 1
            later = {"deleted": True, "order": ends[cause.mode_id]}
            self._write(cause, subjects.of_row(cause), wanted.get(cause.pk, later))

    def restore(self) -> None:
        self._modes()
        self._links()
        self._causes()
        for (_model, name), targets in self.changed.items():
            update_rows(targets, [name])


def _restore_raters(entry: Entry, analysis: Analysis, snapshot: Snapshot) -> None:
    wanted = {each["id"]: each for each in snapshot.records("ratings", "raters")}
    members = {each["user_id"] for each in wanted.values()} - {None}
    names = {each["id"]: each["name"] for each in snapshot["head"]["raters"]}
    for rater in analysis.raters.select_related("user"):
        subject, then = Subject("rater", rater.pk, str(rater)), wanted.get(rater.pk)
        entry.note(subject, "weight", rater.weight, then["weight"] if then else 1.0)
        if then and then["user_id"] != rater.user_id:
            entry.note(subject, "member", rater.user and str(rater.user), then["user_id"] and names[rater.pk])
    later = analysis.raters.exclude(pk__in=wanted)
    later.filter(user__in=members).delete()
    later.update(weight=1.0)
    # A member may move from one rater to another, and has at most one.
    analysis.raters.filter(pk__in=wanted).update(user=None)
    for each in wanted.values():
        Rater(analysis=analysis, **each).save()


def _restore_ratings(entry: Entry, analysis: Analysis, snapshot: Snapshot, rows: _Rows) -> None:
    """The log gets each cell's values in order of size, and never who gave them."""
    wanted = {each["id"]: each for each in snapshot.records("cells", "cells")}
    then, now = defaultdict(set), defaultdict(set)
    for each in snapshot.records("ratings", "ratings"):
        then[each["cell_id"]].add(tuple(each[name] for name in RATING_FIELDS))
    stored = Rating.objects.filter(cell__analysis=analysis)
    for line in stored.values_list(*RATING_FIELDS):
        now[line[0]].add(line)
    _restore_raters(entry, analysis, snapshot)
    changed, rerated, later = [], [], []
    for cell, subject in with_subjects(analysis.cells.all()):
        was_there = cell.link_id in rows.wanted["links"] or cell.cause_id in rows.wanted["causes"]
        highest = max([cell.imported or 0, cell.agreed or 0, *(line[2] for line in now[cell.pk])])
        # A later row keeps its ratings, for when it is brought back, if the restored scales can hold them.
        if not was_there and highest <= analysis.scale_max:
            later.append(cell.pk)
            continue
        values = {name: wanted.get(cell.pk, _BLANK_CELL)[name] for name in CELL_FIELDS}
        entry.note(subject, f"value.{cell.factor}", cell.value, values["value"])
        entry.note(subject, f"agreed.{cell.factor}", cell.agreed, values["agreed"])
        old, new = (sorted(line[2] for line in side[cell.pk]) or None for side in (now, then))
        entry.note(subject, f"values.{cell.factor}", old, new)
        if then[cell.pk] != now[cell.pk]:
            rerated.append(cell.pk)
        if any(getattr(cell, name) != value for name, value in values.items()):
            vars(cell).update(values)
            changed.append(cell)
    update_rows(changed, CELL_FIELDS)
    for start in range(0, len(rerated), FEW):
        Rating.objects.filter(cell__in=rerated[start : start + FEW]).delete()
    insert_rows(Rating, RATING_FIELDS, sorted(line for cell in rerated for line in then[cell]))
    for start in range(0, len(later), FEW):
        recompute(analysis, analysis.cells.filter(pk__in=later[start : start + FEW]))


@transaction.atomic
def restore_revision(revision: Revision, *, actor: User, reason: str = "", label: str = "") -> Revision | None:
    """Returns the revision, called `label`, that keeps what no other held: the log alone lacks each rater's values."""
    analysis = revision.analysis
    systems.lock(analysis.system)
    lock(analysis)
    if round_ := open_round(analysis):
        raise RefusedError(None, _("%(round)s is open. Reveal or discard it first.") % {"round": round_})
    kept = None
    if not analysis.revisions.filter(version__gte=analysis.content_version).exists():
        label = label or _("Before restoring revision %(number)d") % {"number": revision.number}
        kept = save_revision(analysis, actor=actor, label=label)
    snapshot = Snapshot(analysis, revision)
    with recording(analysis, RESTORED, actor=actor, reason=reason) as entry:
        entry.note(subjects.of_analysis(analysis), "restored", None, revision.number)
        own = {name: getattr(snapshot.analysis, name) for name in OWN_FIELDS}
        entry.update(subjects.of_analysis(analysis), analysis, own)
        check_scale(analysis, {"scale_max"})
        (rows := _Rows(entry, analysis, snapshot)).restore()
        _restore_ratings(entry, analysis, snapshot, rows)
        criticality.restore_all(entry, analysis, Fmeca(snapshot).stored, rows.wanted["modes"])
        keeping.restore_all(entry, analysis, snapshot[reliability.PART], rows.wanted["causes"])
    return kept
