"""How far the raters of a round, or of a whole analysis, agree."""

from typing import Any

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from apps.analyses.models import Analysis
from apps.base.bulk import read_numbers
from apps.ratings.agreement import Opinions, agreement, rated_by_all
from apps.ratings.models import Cell, Rating, Round
from apps.ratings.selectors.rounds import on_the_worksheet, published
from apps.scales.factors import FACTORS


def _cells(analysis: Analysis, factor: str) -> NDArray[np.float64]:
    return read_numbers(Cell.objects.filter(analysis=analysis, factor=factor).order_by("pk"), "pk")[:, 0]


def _opinions(
    answers: QuerySet[Any], rater: str, analysis: Analysis, cells: list[NDArray[np.float64]]
) -> list[Opinions]:
    """For each of these sorted lists of cells."""
    valued = on_the_worksheet(answers.filter(value__isnull=False), analysis)
    cell, who, value = read_numbers(valued, "cell", rater, "value").T
    raters = np.unique(who)
    column = np.searchsorted(raters, who)
    found = []
    for own in cells:
        opinions, among = np.full((len(own), len(raters)), np.nan), np.isin(cell.astype(int), own.astype(int))
        opinions[np.searchsorted(own, cell[among]), column[among]] = value[among]
        found.append(opinions)
    return found


def round_agreement(round_: Round) -> list[dict[str, Any]]:
    """Per factor; `before` is the same for the round that it follows, on the same cells."""

    def figures(of: Round, opinions: Opinions) -> dict[str, Any]:
        return agreement(opinions, rated_by_all(opinions) if of.anonymous else None)

    analysis, follows = round_.analysis, round_.follows
    cells = [_cells(analysis, factor) for factor in round_.factors]
    earlier = _opinions(published(follows), "user", analysis, cells) if follows else []
    found = []
    for at, now in enumerate(_opinions(published(round_), "user", analysis, cells)):
        before = follows and figures(follows, earlier[at][np.isfinite(now).sum(axis=1) > 1])
        before = before if before and before["cells"] else None
        found.append({"factor": round_.factors[at], **figures(round_, now), "before": before})
    return found


def current_agreement(analysis: Analysis) -> list[dict[str, Any]]:
    """W leaves out cells with anonymous ratings: set beside their raters' named ones, they could be told apart."""
    ratings = Rating.objects.filter(rater__in=list(analysis.raters.values_list("pk", flat=True)))
    cells = [_cells(analysis, factor) for factor in FACTORS]
    # Only an anonymous round makes them, and looking reads every rating once more.
    anonymous = ratings.filter(anonymous=True) if analysis.rounds.filter(anonymous=True).exists() else ratings.none()
    nameless = read_numbers(anonymous, "cell")
    return [
        {"factor": factor, **agreement(opinions, ~np.isin(own, nameless))}
        for factor, own, opinions in zip(FACTORS, cells, _opinions(ratings, "rater", analysis, cells), strict=True)
    ]
