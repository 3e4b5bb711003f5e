"""Computes and stores rankings, for the Celery task and for a request that finds the stored one behind."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
from django.db import IntegrityError, transaction

from apps.actions.models import Stage
from apps.actions.selectors.standing import reratings_of, standings
from apps.actions.stages import Overlay
from apps.analyses.models import Analysis
from apps.analyses.selectors import reading
from apps.ranking.methods.method import Numbers, Parameters, Table
from apps.ranking.methods.table import layout, rank
from apps.ranking.models import StoredRanking
from apps.ranking.scenarios import parameters_of, standard_parameters
from apps.ratings.selectors.scores import Scores, cell_bounds, skeletons

# Beyond each method's default and the scenarios, this many of the latest asked for are kept and refreshed.
KEPT = 8
# The app that keeps FMECA data adds the way to these rows' figures.
row_figures: list[Callable[[Analysis, list[int]], Numbers]] = []


def key_of(parameters: Parameters) -> str:
    # With the layout, so that a table stored by another version is never misread.
    return hashlib.sha256(repr((parameters, layout(parameters).descr)).encode()).hexdigest()


def _standard(analysis: Analysis) -> list[Parameters]:
    return [*standard_parameters(analysis), *(parameters_of(analysis, each) for each in analysis.scenarios)]


def _store(analysis: Analysis, version: int, parameters: Parameters, table: Table) -> None:
    values = {"scored_version": version, "table": table.tobytes(), "parameters": asdict(parameters)}
    # The analysis may have been deleted meanwhile.
    with suppress(IntegrityError), transaction.atomic():
        stored, created = StoredRanking.objects.defer("table").get_or_create(
            analysis=analysis, key=key_of(parameters), defaults=values
        )
        if created:
            others = analysis.rankings.exclude(key__in=map(key_of, _standard(analysis))).order_by("-id")
            analysis.rankings.filter(pk__in=list(others.values_list("pk", flat=True)[KEPT:])).delete()
        else:
            StoredRanking.objects.filter(pk=stored.pk, scored_version__lt=version).update(**values)


def current_table(analysis: Analysis, parameters: Parameters, read: dict[Any, Scores] | None = None) -> Table:
    """Call inside `reading`. `read` lets several rankings share one reading of the ratings."""
    stored = analysis.rankings.filter(key=key_of(parameters), scored_version=analysis.scored_version)
    for table in stored.values_list("table", flat=True):
        return np.frombuffer(table, layout(parameters))
    read = {} if read is None else read
    if (basis := (parameters.aggregate, parameters.stage)) not in read:
        overlay = Overlay([] if parameters.stage == Stage.INITIAL else reratings_of(analysis))
        read[basis] = overlay.scores(skeletons(analysis), cell_bounds(analysis, parameters.aggregate), parameters.stage)
    found = read[basis]
    figures = partial(row_figures[0], analysis, found.ids)
    fresh = rank(found.ids, found.values, (found.lowest, found.highest), parameters, analysis.rule, figures)
    transaction.on_commit(partial(_store, analysis, analysis.scored_version, parameters, fresh))
    return fresh


def refresh_rankings(analysis: Analysis) -> None:
    with reading(analysis):
        asked = [
            Parameters(**{**stored, "weights": tuple(stored["weights"]), "pairs": ()})
            for stored in analysis.rankings.values_list("parameters", flat=True)
            if stored["scale_max"] == analysis.scale_max
        ]
        read: dict[Any, Scores] = {}
        for parameters in dict.fromkeys([*_standard(analysis), *asked]):
            current_table(analysis, parameters, read)
        # So that the overview finds it ready.
        standings([analysis])
