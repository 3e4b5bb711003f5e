"""What pages and the API show of a ranking. Call these inside `reading`."""

from collections import defaultdict
from dataclasses import asdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import FEW, live_rows, read_rows
from apps.base.numbers import without_noise
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import describe
from apps.ranking.methods.table import TEXTS, Columns, Table, explain, result_columns, results

BARS = 20
PARETO_GROUPS = ("row", "failure_mode", "component")
SUBSETS = ("all", "action", "disputed")


def subset(table: Table, name: str) -> Table:
    return table if name == "all" else table[table["need"] > 0 if name == "action" else table["disputed"]]


def columns_of(analysis: Analysis, table: Table) -> Columns:
    ids = table["id"].tolist()
    rows = {
        row["id"]: row
        for row in read_rows(analysis, analysis.causes.filter(pk__in=ids) if len(ids) <= FEW else live_rows(analysis))
    }
    return result_columns(table, {name: [rows[key][name] for key in ids] for name in TEXTS})


def with_texts(analysis: Analysis, table: Table) -> list[dict[str, Any]]:
    return results({"id": table["id"].tolist(), **columns_of(analysis, table)})


def explanation(analysis: Analysis, table: Table, parameters: Parameters, row_id: int) -> dict[str, Any]:
    index = int(np.flatnonzero(table["id"] == row_id)[0])
    rank = table["rank"][index]
    return {
        **with_texts(analysis, table[index : index + 1])[0],
        "method": parameters.method,
        "parameters": describe(parameters),
        "ranked": int((table["rank"] > 0).sum()),
        "tied_with": int((table["rank"] == rank).sum()) - 1 if rank else 0,
        "steps": [asdict(step) for step in explain(table, index, parameters)],
    }


def pareto(analysis: Analysis, table: Table, by: str) -> dict[str, Any]:
    """Always of RPN: grey grades do not add up. Shares are of the whole, however many bars are shown."""
    ranked = table[table["rank"] > 0]
    rpns = ranked["values"].prod(axis=1)
    total = float(rpns.sum())
    rows = live_rows(analysis)
    if by == "row":
        top = np.lexsort((ranked["position"], -rpns))[:BARS]
        ranked, rpns = ranked[top], rpns[top]
        rows = rows.filter(pk__in=ranked["id"].tolist())
    words = {key: texts for key, *texts in rows.values_list("pk", "mode__component__name", "mode__text", "text")}
    sums: dict[tuple[str, int | None], float] = defaultdict(float)
    for key, rpn in zip(ranked["id"].tolist(), rpns.tolist(), strict=True):
        parts = words[key][: {"component": 1, "failure_mode": 2, "row": 3}[by]]
        sums[" › ".join(filter(None, parts)) or _("Unnamed"), key if by == "row" else None] += rpn
    bars, reached = [], 0.0
    for (label, row), rpn in sorted(sums.items(), key=lambda item: -item[1])[:BARS]:
        reached += rpn
        bars.append({"label": label, "row": row, "rpn": without_noise(rpn), "cumulative": round(reached / total, 12)})
    count = int((table["rank"] > 0).sum()) if by == "row" else len(sums)
    return {"by": by, "total": without_noise(total), "count": count, "bars": bars}
