"""Puts actions, re-ratings and accepted risk into rows."""

from collections import defaultdict
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import Q

from apps.actions.models import Acceptance, Rerating, Stage, Target, urgency
from apps.actions.selectors.standing import Basis, counting, reratings_of
from apps.actions.stages import Overlay, has_risen
from apps.analyses.action_rule import NEED_NAMES
from apps.analyses.models import Analysis
from apps.analyses.selectors import FEW, Row
from apps.ratings.aggregation import UNRATED, Bounds
from apps.ratings.bounds import Place, Skeleton
from apps.scales.factors import FACTORS

_BRIEF = ("number", "description", "kind", "status", "reason", "taken", "due_date", "completed_on")


def skeleton_of(row: Row) -> Skeleton:
    return row["id"], [effect["id"] for effect in row["effects"]]


def _initial(row: Row) -> dict[Place, Bounds]:
    values = {("severity", effect["id"]): effect["severity"] for effect in row["effects"]}
    values |= {(factor, row["id"]): row[factor] for factor in FACTORS[1:]}
    return {place: (value, value, value) for place, value in values.items() if value is not None}


def brief_actions(**here: Any) -> dict[int, list[dict[str, Any]]]:
    found = defaultdict(list)
    columns = ("owner__name", "owner__email", "owner_name", *_BRIEF)
    targets = Target.objects.filter(action__deleted=False, **here).order_by("action__number")
    for row, key, name, email, plain, *rest in targets.values_list("row", "action", *(f"action__{c}" for c in columns)):
        brief = dict(zip(_BRIEF, rest, strict=True))
        found[row].append(
            {
                "id": key,
                **{field: value or None for field, value in brief.items()},
                **{field: brief[field].isoformat() for field in ("due_date", "completed_on") if brief[field]},
                "owner_name": name or email or plain or None,
                "urgency": urgency(brief["status"], brief["due_date"]),
            }
        )
    return found


def spell_acceptance(found: Acceptance, *, lapsed: bool) -> dict[str, Any]:
    return {"reason": found.reason, "by": found.by, "on": found.on.isoformat(), "lapsed": lapsed}


def _overlay(analysis: Analysis, rows: list[Row]) -> Overlay:
    if len(rows) > FEW or analysis.qualitative:
        return Overlay(reratings_of(analysis))
    links = {effect["id"] for row in rows for effect in row["effects"]}
    targets = Target.objects.filter(row__in=[row["id"] for row in rows])
    return Overlay(counting(Rerating.objects.filter(Q(link__in=links) | Q(target__in=targets))))


def _concerned(rows: list[Row]) -> bool:
    """Whether there is anything to add. Every save asks, and building three queries in the ORM is slow."""
    keys, links = [row["id"] for row in rows], list({effect["id"] for row in rows for effect in row["effects"]})
    sought = ((Target, "row_id", keys), (Acceptance, "row_id", keys), (Rerating, "link_id", links))
    tests = (
        f"EXISTS (SELECT 1 FROM {model._meta.db_table} WHERE {column} IN ({', '.join(['%s'] * len(ids))}))"
        for model, column, ids in sought
    )
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {' OR '.join(tests)}", [*keys, *keys, *links])
        return bool(cursor.fetchone()[0])


def add_actions(analysis: Analysis, rows: list[Row]) -> None:
    """To rows that have their ratings."""
    for row in rows:
        row.update(actions=[], predicted=None, verified=None, verified_by=[], outdated=False, no_action=None)
    if not rows or (len(rows) <= FEW and not _concerned(rows)):
        return
    here = {"row__in": [row["id"] for row in rows]} if len(rows) <= FEW else {"row__analysis": analysis}
    actions, overlay = brief_actions(**here), _overlay(analysis, rows)
    accepted = {each.row_id: each for each in Acceptance.objects.filter(**here)}
    risks: list[dict[str, Any]] = []
    for row in rows:
        row["actions"] = actions.get(row["id"], [])
        if not (overlay.verified or row["id"] in overlay.predicted or row["id"] in accepted):
            continue
        skeleton, basis = skeleton_of(row), Basis({}, _initial(row), overlay)
        for stage in (Stage.PREDICTED, Stage.VERIFIED):
            if risk := basis.risk(skeleton, stage):
                row[stage.value] = risk
                risks.append(risk)
        in_force = overlay.in_force(skeleton)
        now = [basis.initial.get(place, UNRATED)[0] for place in in_force]
        row["outdated"] = has_risen([each.initial for each in in_force.values()], now)
        borrowed = {each.action: each.number for each in in_force.values() if each.row != row["id"]}
        own = {action["id"] for action in row["actions"]}
        row["verified_by"] = [{"id": key, "number": number} for key, number in borrowed.items() if key not in own]
        if found := accepted.get(row["id"]):
            lapsed = has_risen(found.values, overlay.values(skeleton, basis.initial, Stage.VERIFIED))
            row["no_action"] = spell_acceptance(found, lapsed=lapsed)
    values = np.array([[risk[factor] for factor in FACTORS] for risk in risks], float).reshape(-1, 3)
    for risk, need in zip(risks, analysis.rule.need(values).tolist(), strict=True):
        risk["need"] = NEED_NAMES[need]


def add_briefs(rows: list[Row]) -> None:
    """Just their actions, and whether a reason for none is recorded."""
    keys = [row["id"] for row in rows]
    actions = brief_actions(row__in=keys)
    excused = set(Acceptance.objects.filter(row__in=keys).values_list("row", flat=True))
    for row in rows:
        row.update(actions=actions.get(row["id"], []), has_reason=row["id"] in excused)
