from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import Count, Q, QuerySet
from numpy.typing import NDArray

from apps.analyses.action_rule import NEED_NAMES, Values
from apps.analyses.models import Analysis
from apps.analyses.selectors import FEW, Row, led_to, live_links, live_rows
from apps.base.numbers import without_noise
from apps.ratings.aggregation import UNRATED, Bounds, aggregate, bounds, highest_of, value_that_counts
from apps.ratings.models import Cell, Rater, Rating
from apps.scales.factors import FACTORS
from apps.teams.models import User

# A cell by its factor and the id of its link (for severity) or its cause.
Place = tuple[str, int]

_SHOWN = ("value", "aggregate", "agreed", "challenged", "reason", "imported", "count", "low", "high", "deviation")
_BLANK: dict[str, Any] = {**dict.fromkeys(_SHOWN), "challenged": False, "reason": "", "count": 0, "mine": None}


def weighted_ratings(cells: QuerySet[Cell]) -> dict[int, list[tuple[float, float]]]:
    ratings = defaultdict(list)
    for cell, value, weight in Rating.objects.filter(cell__in=cells).values_list("cell", "value", "rater__weight"):
        ratings[cell].append((value, weight))
    return ratings


def raters(analysis: Analysis) -> QuerySet[Rater]:
    counts = {"rating_count": Count("ratings"), "example_count": Count("ratings", filter=Q(ratings__example=True))}
    return analysis.raters.select_related("user").annotate(**counts).order_by("id")


def _row_bounds(rows: list[tuple[int, list[int]]], found: dict[Place, Bounds]) -> NDArray[np.float64]:
    """For rows given with their links: three arrays of S, O and D."""
    flat: list[float] = []
    for row, links in rows:
        flat += highest_of([found.get(("severity", link), UNRATED) for link in links])
        flat += found.get(("occurrence", row), UNRATED) + found.get(("detection", row), UNRATED)
    return np.array(flat).reshape(-1, 3, 3).transpose(2, 0, 1)


@dataclass(frozen=True)
class Scores:
    """The whole worksheet's numbers, in its order."""

    ids: list[int]
    values: Values
    lowest: Values
    highest: Values


def scores(analysis: Analysis, aggregation: str) -> Scores:
    cells = analysis.cells.none() if analysis.qualitative else analysis.cells.all()
    ratings = weighted_ratings(cells) if aggregation != analysis.aggregation else None
    by_place = {}
    columns = ("pk", "factor", "link", "cause", "value", "agreed", "challenged", "imported", "low", "high")
    for key, factor, link, cause, value, agreed, challenged, imported, low, high in cells.values_list(*columns):
        if ratings is not None:
            value = value_that_counts(agreed, aggregate(ratings[key], aggregation), imported)
        by_place[factor, link or cause] = bounds(value, agreed is not None and not challenged, low, high)
    of_mode = defaultdict(list)
    for link, mode in live_links(analysis).values_list("pk", "mode"):
        of_mode[mode].append(link)
    found = live_rows(analysis).values_list("pk", "mode", "link_ids")
    rows = [(row, led_to(link_ids, of_mode[mode])) for row, mode, link_ids in found]
    return Scores([row for row, _links in rows], *_row_bounds(rows, by_place))


def _cells_of(analysis: Analysis, rows: list[Row]) -> QuerySet[Cell]:
    if analysis.qualitative:
        return analysis.cells.none()
    if len(rows) > FEW:
        return analysis.cells.all()
    links = {effect["id"] for row in rows for effect in row["effects"]}
    return Cell.objects.filter(Q(link__in=links) | Q(cause__in=[row["id"] for row in rows]))


def add_ratings(analysis: Analysis, rows: list[Row], user: User, *, by_rater: bool = False) -> list[Row]:
    """Put the numbers into rows from `read_rows`; with `by_rater`, each rater's too."""
    cells = _cells_of(analysis, rows)
    ratings = Rating.objects.filter(cell__in=cells)
    mine = dict(ratings.filter(rater__user=user).values_list("cell", "value"))
    individual = defaultdict(list)
    for rating in ratings.select_related("rater__user").order_by("value", "rater") if by_rater else ():
        rater = rating.rater
        individual[rating.cell_id].append(
            {
                "rater": rater.pk,
                "name": str(rater),
                "weight": rater.weight,
                "value": rating.value,
                "example": rating.example,
            }
        )
    unrated = {**_BLANK, "raters": []} if by_rater else _BLANK
    shown: dict[Place, dict[str, Any]] = {}
    for key, factor, link, cause, *values in cells.values_list("pk", "factor", "link", "cause", *_SHOWN):
        shown[factor, link or cause] = cell = dict(zip(_SHOWN, values, strict=True), mine=mine.get(key))
        if by_rater:
            cell["raters"] = individual[key]

    by_place = {
        place: bounds(c["value"], c["agreed"] is not None and not c["challenged"], c["low"], c["high"])
        for place, c in shown.items()
    }
    counting, lowest, highest = _row_bounds([(row["id"], [e["id"] for e in row["effects"]]) for row in rows], by_place)
    rule = analysis.rule
    assessed = (counting, counting.prod(axis=1), rule.need(counting), rule.disputed(lowest, highest))
    for row, triple, rpn, need, disputed in zip(rows, *(array.tolist() for array in assessed), strict=True):
        for effect in row["effects"]:
            effect["rating"] = shown.get(("severity", effect["id"]), unrated)
            effect["severity"] = effect["rating"]["value"]
        row["ratings"] = {factor: shown.get((factor, row["id"]), unrated) for factor in FACTORS[1:]}
        row.update(zip(FACTORS, (value if value == value else None for value in triple), strict=True))
        row.update(rpn=without_noise(rpn), need=NEED_NAMES[need], disputed=disputed)
    return rows
