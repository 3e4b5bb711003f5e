"""Stored rankings and standings are patched where the log says that rows changed. None may ever be missed."""

import random
from unittest import mock

import pytest
from django.db import transaction

from apps.actions.models import StoredStanding
from apps.actions.selectors import standing
from apps.analyses.patching import Patch
from apps.ranking.models import StoredRanking
from apps.ranking.services import _stored, refresh_rankings
from tests.crew import pluck
from tests.random_work import start, work

ASKED = ("method=rpn", "method=grey&aggregate=max", "method=rpn&stage=predicted", "method=so&stage=verified")


def _follow_up(chance, crew, sheet):
    """Re-ratings, which random work alone seldom gets as far as."""
    row = chance.choice(sheet.rows())
    at = f"actions/{sheet.plan(row)['id']}/"
    lowered = {"severity": 1, "occurrence": chance.randint(1, 3), "effect": row["effects"][0]["id"]}
    done = {"status": "completed", "taken": "Fixed", "evidence": "Test", "design_change": "Redrawn"}
    crew.expert.patch(at, {**done, "completed_on": f"2020-0{chance.randint(1, 9)}-01"})
    crew.expert.put(f"{at}rows/{row['id']}/verified/", lowered)


def _answers(sheet):
    (found,) = standing.standings([sheet.analysis()])
    return [sheet.ranking(query)["results"] for query in ASKED], found.table.tobytes(), found.steps.tolist()


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(1, 8))])
def test_a_patched_table_is_the_one_that_reading_everything_gives(crew, monkeypatch, seed):
    monkeypatch.setattr(standing, "PATCHED_FROM", 0)
    chance, sheet, patches = random.Random(seed), start(crew), 0
    for step in range(120):
        if step % 3 == 0:
            with mock.patch("django.db.transaction.on_commit", lambda store: store()):
                _answers(sheet)
                refresh_rankings(sheet.analysis())
        if step % 7 == 1:
            _follow_up(chance, crew, sheet)
        else:
            work(chance, crew, sheet, 1)
        with mock.patch.object(Patch, "places", autospec=True, side_effect=Patch.places) as places:
            patched = _answers(sheet)
        patches += places.call_count
        with transaction.atomic():
            StoredRanking.objects.all().delete()
            StoredStanding.objects.all().delete()
            _stored.cache_clear()
            assert patched == _answers(sheet), step
            transaction.set_rollback(True)
        fields = ("id", "severity", "occurrence", "detection", "disputed")
        assert pluck(sorted(patched[0][0], key=lambda row: row["position"]), *fields) == sheet.rows(*fields)
        # Many changes are refused, or touch every row, so it goes on until enough have been patched.
        if step >= 44 and patches > 50 and len(patched[2]) > 1:
            return
    pytest.fail(f"Only {patches} tables were patched.")
