"""Computes and stores rankings, for the Celery task and for a request that finds the stored one behind."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime
from functools import lru_cache, partial

import numpy as np
from django.db import IntegrityError, transaction

from apps.actions.models import Stage
from apps.actions.selectors.standing import reratings_of, standings
from apps.actions.stages import Overlay
from apps.analyses.models import Analysis
from apps.analyses.patching import patch_since
from apps.analyses.selectors import reading
from apps.ranking.methods.method import Numbers, Parameters, Table
from apps.ranking.methods.table import layout, rank
from apps.ranking.models import StoredRanking
from apps.ranking.scenarios import parameters_of, plain_parameters, standard_parameters
from apps.ratings.bounds import Skeleton
from apps.ratings.selectors.scores import cell_bounds, skeletons, skeletons_of

# Beyond each method's default and the scenarios, this many of the latest asked for are kept and refreshed.
KEPT = 8
# The app that keeps FMECA data adds the way to these rows' figures.
row_figures: list[Callable[[Analysis, list[int]], Numbers]] = []
# What every method starts from, in worksheet order.
_RATED = np.dtype([("id", "<i8"), ("values", "<f8", 3), ("disputed", "?")])
# Such tables, by their aggregate and stage.
Read = dict[tuple[str, str], Table]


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


@lru_cache(maxsize=16)
def _stored(analysis_id: int, key: str, version: int, changed_at: datetime) -> bytes:
    """Fetching it is a third of a page's time. `changed_at` tells it from one that a restored backup has replaced."""
    found = StoredRanking.objects.filter(analysis=analysis_id, key=key, scored_version=version)
    return bytes(found.values_list("table", flat=True).get())


def _read(analysis: Analysis, parameters: Parameters, rows: list[Skeleton]) -> Table:
    overlay = Overlay([] if parameters.stage == Stage.INITIAL else reratings_of(analysis))
    found = overlay.scores(rows, cell_bounds(analysis, parameters.aggregate, rows), parameters.stage)
    table = np.zeros(len(rows), _RATED)
    table["id"], table["values"] = found.ids, found.values
    table["disputed"] = analysis.rule.disputed(found.lowest, found.highest)
    return table


def _patched(analysis: Analysis, parameters: Parameters) -> Table | None:
    """From the latest stored ranking of the same values: its own, or the plain one."""
    plain = replace(plain_parameters(analysis), aggregate=parameters.aggregate, stage=parameters.stage)
    bases = {key_of(each): each for each in (plain, parameters)}
    stored = analysis.rankings.filter(key__in=bases).order_by("-scored_version")
    for key, version, data in stored.values_list("key", "scored_version", "table")[:1]:
        if patch := patch_since(analysis, version):
            old = np.frombuffer(data, layout(bases[key]))[list(_RATED.names or ())].astype(_RATED)
            fresh = _read(analysis, parameters, skeletons_of(analysis, patch.rows))
            if (places := patch.places(fresh["id"], old["id"])) is not None:
                return np.concatenate([fresh, old])[places]
    return None


def current_table(analysis: Analysis, parameters: Parameters, read: Read | None = None, *, keep: bool = False) -> Table:
    """Call inside `reading`. `read` lets several rankings share one reading of the ratings.

    Storing a table takes as long as patching it, so one that is merely behind is left to the task, which says `keep`.
    """
    key = key_of(parameters)
    with suppress(StoredRanking.DoesNotExist):
        return np.frombuffer(
            _stored(analysis.pk, key, analysis.scored_version, analysis.changed_at), layout(parameters)
        )
    read = {} if read is None else read
    if (basis := (parameters.aggregate, parameters.stage)) not in read:
        patched = _patched(analysis, parameters)
        keep |= patched is None
        read[basis] = _read(analysis, parameters, skeletons(analysis)) if patched is None else patched
    rated = read[basis]
    figures = partial(row_figures[0], analysis, rated["id"].tolist())
    fresh = rank(rated["id"], rated["values"].copy(), rated["disputed"], parameters, analysis.rule, figures)
    if keep or not analysis.rankings.filter(key=key).exists():
        transaction.on_commit(partial(_store, analysis, analysis.scored_version, parameters, fresh))
    return fresh


def refresh_rankings(analysis: Analysis) -> None:
    with reading(analysis):
        asked = [
            Parameters(**{**stored, "weights": tuple(stored["weights"]), "pairs": ()})
            for stored in analysis.rankings.values_list("parameters", flat=True)
            if stored["scale_max"] == analysis.scale_max
        ]
        read: Read = {}
        for parameters in dict.fromkeys([*_standard(analysis), *asked]):
            current_table(analysis, parameters, read, keep=True)
        # So that the overview finds it ready.
        standings([analysis], keep=True)
