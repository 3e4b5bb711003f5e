"""Lists of rows by where they stand, over one analysis or a whole team's."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray

from apps.actions.models import Acceptance, Stage
from apps.actions.selectors.rows import brief_actions, spell_acceptance
from apps.actions.selectors.standing import INITIAL, Standing, spell_risk
from apps.analyses.action_rule import NEED_NAMES, nearest_levels
from apps.analyses.models import Cause
from apps.analyses.selectors import read_rows

SHOWS = {
    "open": _("Open risks"),
    "needing": _("Needed action at first"),
    "uncovered": _("Without an action or a reason"),
    "accepted": _("Accepted risk"),
    "rerated": _("Re-rated"),
    "all": _("All rows"),
}
# A row: its analysis's standing, and its index there.
Pick = tuple[Standing, int]


def _shown(standing: Standing, show: str, on: date | None) -> NDArray[np.bool_]:
    table = standing.table
    if on:
        return standing.needing_on(on.toordinal())
    named: dict[str, Any] = {
        "accepted": table["accepted"],
        "rerated": table["rerated"].any(axis=1),
        "all": np.ones(len(table), bool),
    }
    return named[show] if show in named else getattr(standing, show)


def pick_risks(
    standings: list[Standing],
    *,
    show: str = "open",
    stage: str = Stage.VERIFIED,
    severity: int | None = None,
    occurrence: int | None = None,
    scale_max: int | None = None,
    on: date | None = None,
) -> list[Pick]:
    """The highest RPN first, as a share of the highest that each row's scales allow."""
    picks: list[Pick] = []
    shares = [np.zeros(0)]
    for standing in (each for each in standings if scale_max in (None, each.analysis.scale_max)):
        values, wanted = standing.table["values"][:, Stage.values.index(stage)], _shown(standing, show, on)
        for column, level in enumerate((severity, occurrence)):
            if level is not None:
                wanted = wanted & (nearest_levels(values[:, column]) == level)
        picks += [(standing, index) for index in np.flatnonzero(wanted).tolist()]
        shares.append(values[wanted].prod(axis=1) / standing.analysis.scale_max**3)
    return [picks[at] for at in np.argsort(-np.concatenate(shares).round(12), kind="stable").tolist()]


def read_risks(picks: Iterable[Pick]) -> list[dict[str, Any]]:
    lines = [(standing.analysis, index + 1, standing.table[index]) for standing, index in picks]
    keys = [int(line["id"]) for _analysis, _position, line in lines]
    rows = {row["id"]: row for row in read_rows(None, Cause.objects.filter(pk__in=keys))}
    actions, reasons = brief_actions(row__in=keys), Acceptance.objects.in_bulk(keys, field_name="row_id")
    return [
        {
            "id": key,
            "analysis": analysis.pk,
            "analysis_name": analysis.name,
            "scale_max": analysis.scale_max,
            "position": position,
            **{name: rows[key][name] for name in ("component", "function", "failure_mode", "effect", "cause")},
            "risk": {
                stage: {**spell_risk(line["values"][at].tolist()), "need": NEED_NAMES[line["need"][at]]}
                if at == INITIAL or line["rerated"][at]
                else None
                for at, stage in enumerate(Stage.values)
            },
            "actions": actions.get(key, []),
            "accepted": bool(line["accepted"]),
            "no_action": spell_acceptance(reasons[key], lapsed=not line["accepted"]) if key in reasons else None,
        }
        for key, (analysis, position, line) in zip(keys, lines, strict=True)
    ]
