"""A team's overview. Its queries are the same however many analyses, rows and actions there are."""

from collections import Counter
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import Count
from django.utils import timezone

from apps.actions.models import UNFINISHED, Stage
from apps.actions.selectors.actions import DUES, falling_due, live_actions, unverified_targets
from apps.actions.selectors.risks import pick_risks, read_risks
from apps.actions.selectors.standing import Standing, coverage, team_standings
from apps.analyses.action_rule import nearest_levels
from apps.analyses.models import USUAL_COVERAGE
from apps.base.transactions import snapshot
from apps.revisions.selectors import State, months_after, states
from apps.teams.models import Team

TOP_RISKS = 10
MONTHS = 12
REVIEWS_AHEAD = timedelta(days=60)


def _owners(team: Team) -> list[dict[str, Any]]:
    unfinished = live_actions().filter(analysis__team=team.pk, status__in=UNFINISHED).order_by()
    counts = {when: Count("pk", filter=falling_due(when)) for when in DUES}
    found = unfinished.values("owner__email", "owner__name", "owner_name").annotate(unfinished=Count("pk"), **counts)
    owners = [
        {
            "owner": each["owner__email"] or each["owner_name"] or None,
            "name": each["owner__name"] or each["owner__email"] or each["owner_name"] or None,
            **{name: each[name] for name in (*DUES, "unfinished")},  # type: ignore[literal-required]
        }
        for each in found
    ]
    return sorted(owners, key=lambda each: (-each["overdue"], -each["near"], -each["unfinished"], each["name"] or ""))


def _analysis(standing: Standing, state: State) -> dict[str, Any]:
    table = standing.table
    rpns = table["values"].prod(axis=2)
    return {
        "id": standing.analysis.pk,
        "name": standing.analysis.name,
        "qualitative": standing.analysis.qualitative,
        "status": state.name,
        "next_review": state.next_review,
        "review_due": state.review_due,
        "coverage": standing.coverage(),
        "open": int(standing.open.sum()),
        "needing": dict(zip(Stage.values, (table["need"] > 0).sum(axis=0).tolist(), strict=True)),
        # Over the rows that have an initial RPN, so that the three sums are of the same rows.
        "rpn": dict(zip(Stage.values, rpns[~np.isnan(rpns[:, 0])].sum(axis=0).round(9).tolist(), strict=True)),
    }


def _over_time(found: list[Standing]) -> list[dict[str, Any]]:
    today = timezone.localdate()
    ends = [months_after(today.replace(day=1), -back) - timedelta(days=1) for back in reversed(range(MONTHS))]
    at_first, changes = sum(int(each.needing.sum()) for each in found), [each.changes() for each in found]
    days, steps = np.concatenate([np.zeros((2, 0), int), *changes], axis=1)
    return [{"on": day, "needing": at_first + int(steps[days <= day.toordinal()].sum())} for day in (*ends, today)]


def _maps(found: list[Standing], stage: str) -> list[dict[str, Any]]:
    """One for each length of scale, since their levels do not mean the same."""
    at, maps = Stage.values.index(stage), []
    for top, _count in Counter(each.analysis.scale_max for each in found).most_common():
        table = np.concatenate([each.table for each in found if each.analysis.scale_max == top])
        levels = nearest_levels(table["values"][:, at, :2])
        rated = ~np.isnan(levels).any(axis=1)
        places = ((levels[rated] - 1) @ (top, 1)).astype(int)
        rows, needing = (np.bincount(places, weights, top * top) for weights in (None, table["need"][rated, at] > 0))
        cells = [
            {
                "severity": key // top + 1,
                "occurrence": key % top + 1,
                "rows": int(rows[key]),
                "needing": int(needing[key]),
            }
            for key in np.flatnonzero(rows).tolist()
        ]
        if cells:
            maps.append({"scale_max": top, "cells": cells})
    return maps


def overview(team: Team, stage: str = Stage.VERIFIED) -> dict[str, Any]:
    """`stage` is that of the maps."""
    with snapshot():
        found = team_standings(team)
        of_analysis = states(each.analysis for each in found)
        risks, owners = pick_risks(found), _owners(team)
        top = read_risks(risks[:TOP_RISKS])
        not_rerated = unverified_targets().filter(action__analysis__team=team.pk).values("action").distinct().count()
    analyses = [_analysis(each, of_analysis[each.analysis.pk]) for each in found]
    needing, uncovered = (sum(each["coverage"][name] for each in analyses) for name in ("needing", "uncovered"))
    horizon = timezone.localdate() + REVIEWS_AHEAD
    reviews = [each for each in analyses if (each["next_review"] or date.max) <= horizon]
    return {
        "actions": {name: sum(each[name] for each in owners) for name in (*DUES, "unfinished")}
        | {"unverified": not_rerated},
        "owners": owners,
        "open": len(risks),
        "accepted": sum(int(each.table["accepted"].sum()) for each in found),
        "top_risks": top,
        "coverage": coverage(needing, uncovered, USUAL_COVERAGE),
        "analyses": analyses,
        "over_time": _over_time(found),
        "stage": stage,
        "maps": _maps(found, stage),
        "reviews": sorted(reviews, key=lambda each: each["next_review"]),
    }
