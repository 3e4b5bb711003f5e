"""What pages and the API show of a ranking. Call these inside `reading`."""

from collections import defaultdict
from dataclasses import asdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.base.charts.pareto import BARS
from apps.base.numbers import without_noise
from apps.ranking.methods.method import Parameters, Table
from apps.ranking.methods.options import describe
from apps.ranking.methods.table import TEXTS, Columns, explain, nested, result_columns, results
from apps.ranking.sources import Source

PARETO_GROUPS = ("row", "failure_mode", "component")
SUBSETS = ("all", "action", "disputed")


def subset(table: Table, name: str) -> Table:
    return table if name == "all" else table[table["need"] > 0 if name == "action" else table["disputed"]]


def columns_of(source: Source, table: Table, parameters: Parameters) -> Columns:
    ids = table["id"].tolist()
    rows = source.texts(ids)
    return result_columns(table, parameters, {name: [rows[key][name] for key in ids] for name in TEXTS})


def with_texts(source: Source, table: Table, parameters: Parameters) -> list[dict[str, Any]]:
    return results({"id": table["id"].tolist(), **nested(columns_of(source, table, parameters))})


def explanation(source: Source, table: Table, parameters: Parameters, row_id: int) -> dict[str, Any]:
    index = int(np.flatnonzero(table["id"] == row_id)[0])
    rank = table["rank"][index]
    return {
        **with_texts(source, table[index : index + 1], parameters)[0],
        "method": parameters.method,
        "parameters": describe(parameters),
        "ranked": int((table["rank"] > 0).sum()),
        "tied_with": int((table["rank"] == rank).sum()) - 1 if rank else 0,
        "steps": [asdict(step) for step in explain(table, index, parameters)],
    }


def pareto(source: Source, table: Table, by: str) -> dict[str, Any]:
    """Of RPN, or of S × O if no row has an RPN: other scores do not add up. Shares are of the whole."""
    rpns = table["values"].prod(axis=1)
    of = "so" if np.isnan(rpns).all() else "rpn"
    rpns = table["values"][:, :2].prod(axis=1) if of == "so" else rpns
    ranked, rpns = table[~np.isnan(rpns)], rpns[~np.isnan(rpns)]
    rated = len(ranked)
    total = float(rpns.sum())
    if by == "row":
        top = np.lexsort((ranked["position"], -rpns))[:BARS]
        ranked, rpns = ranked[top], rpns[top]
    words = source.names(ranked["id"].tolist())
    sums: dict[tuple[str, int | None], float] = defaultdict(float)
    for key, rpn in zip(ranked["id"].tolist(), rpns.tolist(), strict=True):
        parts = words[key][: {"component": 1, "failure_mode": 2, "row": 3}[by]]
        sums[" › ".join(filter(None, parts)) or _("Unnamed"), key if by == "row" else None] += rpn
    bars, reached = [], 0.0
    for (label, row), rpn in sorted(sums.items(), key=lambda item: -item[1])[:BARS]:
        reached += rpn
        bars.append({"label": label, "row": row, "score": without_noise(rpn), "cumulative": round(reached / total, 12)})
    count = rated if by == "row" else len(sums)
    return {"of": of, "by": by, "total": without_noise(total), "count": count, "bars": bars}
