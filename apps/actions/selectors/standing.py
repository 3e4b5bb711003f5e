"""Where each row stands: its risk at the three stages, and whether anything is being done about it.

The number of queries is the same for one small analysis and for a hundred.
"""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from numpy.typing import NDArray

from apps.actions.models import UNFINISHED, Acceptance, Rerating, Stage, Status, StoredStanding, Target
from apps.actions.stages import Overlay, Rerated, has_risen
from apps.analyses.models import Analysis, Cause, Link
from apps.analyses.patching import patch_since
from apps.analyses.selectors import led_to
from apps.base.numbers import without_noise
from apps.ratings.aggregation import Bounds
from apps.ratings.bounds import Place, Skeleton
from apps.ratings.models import Cell
from apps.scales.factors import FACTORS
from apps.teams.models import Team

Table = NDArray[np.void]
INITIAL, PREDICTED, VERIFIED = range(3)
# In worksheet order. `values`, `need` and `rerated` are by stage. `accepted`: a reason for no action holds.
LAYOUT = np.dtype(
    [
        ("id", "<i8"),
        ("values", "<f8", (3, 3)),
        ("need", "i1", 3),
        ("rerated", "?", 3),
        ("unfinished", "<i4"),
        ("completed", "<i4"),
        ("accepted", "?"),
    ]
)
# A row's verified need from a day on. The earliest come first.
STEP = np.dtype([("index", "<i4"), ("day", "<i4"), ("need", "i1")])
_LAYOUTS = zlib.crc32(repr((LAYOUT.descr, STEP.descr)).encode())
# Patching takes queries of its own, so analyses of fewer rows are worked out whole, all together.
PATCHED_FROM = 2000


def counting(reratings: QuerySet[Rerating]) -> list[Rerated]:
    """Verified values count while their action is completed, and predictions unless it is dropped."""
    verified = Q(stage=Stage.VERIFIED, target__action__status=Status.COMPLETED)
    predicted = Q(stage=Stage.PREDICTED, target__action__status__in=[*UNFINISHED, Status.COMPLETED])
    found = reratings.filter(verified | predicted, target__action__deleted=False).order_by("version", "id")
    of_action = (f"target__action{name}" for name in ("", "__number", "__completed_on", "__status"))
    rerated = []
    for *given, day, status in found.values_list(
        "stage", "factor", "target__row", "link", "value", "initial", "version", *of_action
    ):
        since = day.toordinal() if day and given[0] == Stage.VERIFIED else 0
        rerated.append(Rerated._make((*given, since, status in UNFINISHED)))
    return sorted(rerated, key=lambda each: each.day)


def reratings_of(analysis: Analysis) -> list[Rerated]:
    return [] if analysis.qualitative else counting(Rerating.objects.filter(target__action__analysis=analysis))


@dataclass(frozen=True)
class Basis:
    """What the risk of some rows is worked out from."""

    # By analysis.
    rows: dict[int, list[Skeleton]]
    initial: dict[Place, Bounds]
    overlay: Overlay

    def risk(self, row: Skeleton, stage: str) -> dict[str, Any] | None:
        """None if the row has no value of that stage."""
        if not self.overlay.has(row, stage):
            return None
        return spell_risk(self.overlay.values(row, self.initial, stage))


def spell_risk(values: list[float]) -> dict[str, float | None]:
    numbers = [*values, values[0] * values[1] * values[2]]
    return dict(zip((*FACTORS, "rpn"), map(without_noise, numbers), strict=True))


def read_basis(causes: QuerySet[Cause]) -> Basis:
    links = Link.objects.filter(mode__in=causes.values("mode"), deleted=False)
    of_mode, rows = defaultdict(list), defaultdict(list)
    for link, mode in links.values_list("pk", "mode"):
        of_mode[mode].append(link)
    ordered = causes.order_by("mode__order", "order")
    for key, analysis, mode, link_ids in ordered.values_list("pk", "analysis", "mode", "link_ids"):
        rows[analysis].append((key, led_to(link_ids, of_mode[mode])))
    rated = causes.filter(analysis__qualitative=False)
    links = links.filter(mode__analysis__qualitative=False)
    initial = {
        (factor, owner): (value, value, value)
        for name, owners in (("link", links), ("cause", rated))
        for factor, owner, value in Cell.objects.filter(
            **{f"{name}__in": owners.values("pk")}, value__isnull=False
        ).values_list("factor", name, "value")
    }
    reratings = [
        *counting(Rerating.objects.filter(link__in=links.values("pk"))),
        *counting(Rerating.objects.filter(link=None, target__row__in=rated.values("pk"))),
    ]
    return Basis(rows, initial, Overlay(reratings))


@dataclass(frozen=True)
class Standing:
    analysis: Analysis
    table: Table
    steps: Table

    @property
    def needing(self) -> NDArray[np.bool_]:
        return self.table["need"][:, INITIAL] > 0

    @property
    def uncovered(self) -> NDArray[np.bool_]:
        table = self.table
        # Another row's action may have met its need, by lowering a severity that they share.
        return self.needing & self.open & (table["unfinished"] + table["completed"] == 0)

    @property
    def open(self) -> NDArray[np.bool_]:
        """Still in need of action after what has been verified, and not accepted."""
        return (self.table["need"][:, VERIFIED] > 0) & ~self.table["accepted"]

    def needing_on(self, day: int) -> NDArray[np.bool_]:
        """Today's rows, with what had been verified by then."""
        found = self.needing
        # Of a row's steps, the last one assigned stays.
        taken = self.steps[self.steps["day"] <= day]
        found[taken["index"]] = taken["need"] > 0
        return found

    def changes(self) -> NDArray[np.int64]:
        """Two lines: days, and by how much the number of rows that need action changed on each."""
        index, needs = self.steps["index"], (self.steps["need"] > 0).astype(int)
        follows = np.append(False, index[1:] == index[:-1])[: len(index)]
        return np.array([self.steps["day"], needs - np.where(follows, np.roll(needs, 1), self.needing[index])])

    def coverage(self) -> dict[str, Any]:
        return coverage(int(self.needing.sum()), int(self.uncovered.sum()), self.analysis.coverage_wanted)


def coverage(needing: int, uncovered: int, target: float) -> dict[str, Any]:
    share = 100 * (needing - uncovered) / needing if needing else None
    return {
        "needing": needing,
        "uncovered": uncovered,
        "percent": share,
        "target": target,
        "met": share is None or share >= target,
    }


def _work_out(analysis: Analysis, basis: Basis, statuses: dict[int, list[str]], accepted: dict[int, Any]) -> Standing:
    rows, overlay, rule = basis.rows[analysis.pk], basis.overlay, analysis.rule
    values, rerated, counts, steps, stepped = [], [], [], [], []
    for index, row in enumerate(rows):
        first = overlay.values(row, basis.initial, Stage.INITIAL)
        days, is_predicted = overlay.days(row), overlay.has(row, Stage.PREDICTED)
        steps += [(index, day, 0) for day in days]
        stepped += [overlay.values(row, basis.initial, Stage.VERIFIED, day) for day in days]
        verified = stepped[-1] if days else first
        values.append(
            (first, overlay.values(row, basis.initial, Stage.PREDICTED) if is_predicted else verified, verified)
        )
        rerated.append((False, is_predicted, bool(days)))
        own = statuses.get(row[0], [])
        unfinished = sum(status in UNFINISHED for status in own)
        holds = row[0] in accepted and not has_risen(accepted[row[0]], verified)
        counts.append((unfinished, own.count(Status.COMPLETED), holds))

    table, by_day = np.zeros(len(rows), LAYOUT), np.array(steps, STEP)
    if rows:
        table["id"], table["values"], table["rerated"] = [row[0] for row in rows], values, rerated
        table["need"] = rule.need(table["values"].reshape(-1, 3)).reshape(-1, 3)
        table["unfinished"], table["completed"], table["accepted"] = zip(*counts, strict=True)
    if steps:
        by_day["need"] = rule.need(np.array(stepped))
    return Standing(analysis, table, by_day)


def _worked_out(analyses: list[Analysis], rows: QuerySet[Cause]) -> list[Standing]:
    basis, statuses = read_basis(rows), defaultdict(list)
    targets = Target.objects.filter(action__analysis__in=analyses, action__deleted=False)
    for row, status in targets.values_list("row", "action__status"):
        statuses[row].append(status)
    accepted = dict(Acceptance.objects.filter(row__analysis__in=analyses).values_list("row", "values"))
    return [_work_out(analysis, basis, statuses, accepted) for analysis in analyses]


def _patched(old: Standing, version: int) -> Standing | None:
    if not (patch := patch_since(old.analysis, version)):
        return None
    (fresh,) = _worked_out([old.analysis], patch.rows)
    if (places := patch.places(fresh.table["id"], old.table["id"])) is None:
        return None
    # Steps name their rows by index, and follow them. Those of rows that were replaced or have gone get -1.
    moved = np.full(len(fresh.table) + len(old.table), -1)
    moved[places] = np.arange(len(places))
    steps = np.concatenate([fresh.steps, old.steps])
    steps["index"] = moved[np.concatenate([fresh.steps["index"], old.steps["index"] + len(fresh.table)])]
    steps = steps[steps["index"] >= 0]
    table = np.concatenate([fresh.table, old.table])[places]
    return Standing(old.analysis, table, steps[np.argsort(steps["index"], kind="stable")])


def _store(fresh: list[Standing]) -> None:
    stored = [
        StoredStanding(
            analysis=each.analysis,
            key=f"{each.analysis.scored_version} {_LAYOUTS}",
            table=each.table.tobytes(),
            steps=each.steps.tobytes(),
        )
        for each in fresh
    ]
    # An analysis may have been deleted meanwhile.
    with suppress(IntegrityError), transaction.atomic():
        StoredStanding.objects.bulk_create(
            stored, update_conflicts=True, unique_fields=["analysis"], update_fields=["key", "table", "steps"]
        )


def standings(analyses: Sequence[Analysis], *, keep: bool = False) -> list[Standing]:
    """Call inside the `snapshot` in which the analyses were read. Only those that have changed are worked out.

    One that was patched is stored only with `keep`, as rankings are.
    """
    by_id, found, fresh = {analysis.pk: analysis for analysis in analyses}, {}, []
    stored = StoredStanding.objects.filter(analysis__in=by_id, key__endswith=f" {_LAYOUTS}")
    for key, stamp, table, steps in stored.values_list("analysis", "key", "table", "steps"):
        old = Standing(by_id[key], np.frombuffer(table, LAYOUT), np.frombuffer(steps, STEP))
        if (version := int(stamp.split()[0])) == old.analysis.scored_version:
            found[key] = old
        elif len(old.table) >= PATCHED_FROM and (patched := _patched(old, version)):
            found[key] = patched
            fresh += [patched] if keep else []
    if stale := [by_id[key] for key in sorted(by_id.keys() - found.keys())]:
        fresh += _worked_out(stale, Cause.objects.filter(analysis__in=stale, deleted=False))
    if fresh:
        found |= {each.analysis.pk: each for each in fresh}
        transaction.on_commit(partial(_store, fresh))
    return [found[key] for key in by_id]


def team_standings(team: Team, only: int | None = None) -> list[Standing]:
    found = Analysis.objects.filter(team=team.pk).defer("scale_levels")
    return standings(list(found if only is None else found.filter(pk=only)))
