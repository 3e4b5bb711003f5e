"""Computes and stores rankings, for the Celery task and for a request that finds the stored one behind."""

import hashlib
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np
from django.db import IntegrityError, transaction

from apps.actions.models import Stage
from apps.actions.selectors.standing import reratings_of, standings
from apps.actions.stages import Overlay
from apps.analyses.models import Analysis
from apps.analyses.selectors import reading
from apps.ranking.methods import METHODS
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.table import LAYOUT, Table, rank
from apps.ranking.models import StoredRanking
from apps.ratings.selectors.scores import Scores, cell_bounds, skeletons

# Beyond each method's default, this many of the latest asked for are kept and refreshed.
KEPT = 8


def default_parameters(analysis: Analysis) -> Parameters:
    return Parameters(aggregate=analysis.aggregation, scale_max=analysis.scale_max)


def _key(parameters: Parameters) -> str:
    # With the layout, so that a table stored by another version is never misread.
    return hashlib.sha256(repr((parameters, LAYOUT.descr)).encode()).hexdigest()


def _standard(analysis: Analysis) -> list[Parameters]:
    return [replace(default_parameters(analysis), method=name) for name in METHODS]


def _store(analysis: Analysis, version: int, parameters: Parameters, table: Table) -> None:
    values = {"scored_version": version, "table": table.tobytes(), "parameters": asdict(parameters)}
    # The analysis may have been deleted meanwhile.
    with suppress(IntegrityError), transaction.atomic():
        stored, created = StoredRanking.objects.defer("table").get_or_create(
            analysis=analysis, key=_key(parameters), defaults=values
        )
        if created:
            others = analysis.rankings.exclude(key__in=map(_key, _standard(analysis))).order_by("-id")
            analysis.rankings.filter(pk__in=list(others.values_list("pk", flat=True)[KEPT:])).delete()
        else:
            StoredRanking.objects.filter(pk=stored.pk, scored_version__lt=version).update(**values)


def current_table(analysis: Analysis, parameters: Parameters, read: dict[Any, Scores] | None = None) -> Table:
    """Call inside `reading`. `read` lets several rankings share one reading of the ratings."""
    stored = analysis.rankings.filter(key=_key(parameters), scored_version=analysis.scored_version)
    for table in stored.values_list("table", flat=True):
        return np.frombuffer(table, LAYOUT)
    read = {} if read is None else read
    if (basis := (parameters.aggregate, parameters.stage)) not in read:
        overlay = Overlay([] if parameters.stage == Stage.INITIAL else reratings_of(analysis))
        read[basis] = overlay.scores(skeletons(analysis), cell_bounds(analysis, parameters.aggregate), parameters.stage)
    found = read[basis]
    fresh = rank(found.ids, found.values, (found.lowest, found.highest), parameters, analysis.rule)
    transaction.on_commit(partial(_store, analysis, analysis.scored_version, parameters, fresh))
    return fresh


def refresh_rankings(analysis: Analysis) -> None:
    with reading(analysis):
        asked = [
            Parameters(**{**stored, "weights": tuple(stored["weights"]), "scale_max": analysis.scale_max})
            for stored in analysis.rankings.values_list("parameters", flat=True)
        ]
        read: dict[Any, Scores] = {}
        for parameters in dict.fromkeys([*_standard(analysis), *asked]):
            current_table(analysis, parameters, read)
        # So that the overview finds it ready.
        standings([analysis])
