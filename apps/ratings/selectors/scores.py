"""A whole worksheet's numbers, without its texts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import Q, QuerySet

from apps.analyses.action_rule import ActionRule, Values
from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import FEW, led_to, live_links, live_rows
from apps.ratings.aggregation import aggregate, value_that_counts
from apps.ratings.bounds import STATE, CellBounds, Place, Skeleton
from apps.ratings.models import Cell, Rating
from apps.scales.factors import FACTORS

SCORED = ("id", "factor", "link_id", "cause_id", "imported", *STATE)


def weighted_ratings(cells: QuerySet[Cell] | list[Cell]) -> dict[int, list[tuple[float, float]]]:
    ratings = defaultdict(list)
    found = Rating.objects.filter(cell__in=cells).values_list("cell", "value", "rater__weight", "anonymous")
    for cell, value, weight, anonymous in found:
        ratings[cell].append((value, 1.0 if anonymous else weight))
    return ratings


def skeletons_of(analysis: Analysis, rows: QuerySet[Cause]) -> list[Skeleton]:
    found = list(rows.values_list("pk", "mode", "link_ids"))
    of_mode = defaultdict(list)
    for link, mode in live_links(analysis, {row[1] for row in found}).values_list("pk", "mode"):
        of_mode[mode].append(link)
    return [(row, led_to(link_ids, of_mode[mode])) for row, mode, link_ids in found]


def skeletons(analysis: Analysis, row_ids: Collection[int] | None = None) -> list[Skeleton]:
    """In worksheet order."""
    if row_ids is not None and len(row_ids) <= FEW:
        return skeletons_of(analysis, live_rows(analysis).filter(pk__in=row_ids))
    wanted = None if row_ids is None else set(row_ids)
    return [row for row in skeletons_of(analysis, live_rows(analysis)) if wanted is None or row[0] in wanted]


def places_of(row: Skeleton) -> list[Place]:
    return [*(("severity", link) for link in row[1]), *((factor, row[0]) for factor in FACTORS[1:])]


@dataclass(frozen=True)
class Scores:
    """In worksheet order."""

    ids: list[int]
    values: Values
    lowest: Values
    highest: Values


def cell_bounds(analysis: Analysis, aggregation: str, rows: list[Skeleton] | None = None) -> CellBounds:
    """At least those of `rows`."""
    cells = analysis.cells.all()
    if rows is not None and len(rows) <= FEW:
        links = {link for row in rows for link in row[1]}
        cells = Cell.objects.filter(Q(link__in=links) | Q(cause__in=[row[0] for row in rows]))
    cells = cells.none() if analysis.qualitative else cells
    ratings = weighted_ratings(cells) if aggregation != analysis.aggregation else None
    return bounds_by_place(cells.values_list(*SCORED), analysis.rule, aggregation, ratings)


def bounds_by_place(
    cells: Iterable[Sequence[Any]],
    rule: ActionRule,
    aggregation: str,
    ratings: Mapping[int, list[tuple[float, float]]] | None,
) -> CellBounds:
    """`cells` have the fields SCORED. With their `ratings`, they are aggregated afresh."""
    keys, factors, links, causes, imported, values, agreed, *rest = list(zip(*cells, strict=True)) or [()] * len(SCORED)
    if ratings is not None:
        aggregates = (aggregate(ratings[key], aggregation) for key in keys)
        values = tuple(map(value_that_counts, agreed, aggregates, imported))
    owners = [link or cause for link, cause in zip(links, causes, strict=True)]
    return CellBounds(rule, factors, owners, values, agreed, *rest)


def scores(analysis: Analysis, aggregation: str, rows: list[Skeleton] | None = None) -> Scores:
    rows = skeletons(analysis) if rows is None else rows
    return Scores([row for row, _links in rows], *cell_bounds(analysis, aggregation, rows).of_rows(rows))


@dataclass(frozen=True)
class Disagreement:
    row: int
    # None while a factor is unrated.
    rpn_low: float | None
    rpn_high: float | None


def decisive(analysis: Analysis, rows: list[Skeleton]) -> list[Disagreement]:
    """The widest range of RPN first. Rows without an RPN follow, in worksheet order."""
    found = scores(analysis, analysis.aggregation, rows)
    lows, highs = found.lowest.prod(axis=1).round(9), found.highest.prod(axis=1).round(9)
    disputed = np.flatnonzero(analysis.rule.disputed(found.lowest, found.highest))
    widths = np.nan_to_num(highs - lows, nan=-1)[disputed].round(9)
    order = disputed[np.argsort(-widths, kind="stable")]
    return [
        Disagreement(found.ids[index], low if low == low else None, high if high == high else None)
        for index, low, high in zip(order.tolist(), lows[order].tolist(), highs[order].tolist(), strict=True)
    ]
