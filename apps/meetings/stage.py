"""What everyone in a live session is looking at: the current row, its round, and who has answered."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from django.db.models import Q

from apps.analyses.models import Analysis
from apps.analyses.selectors import Row, positions
from apps.live.topics import Texts, for_all
from apps.meetings.models import Session
from apps.meetings.selectors import live_session, scope_of
from apps.ratings.models import Round, RoundStatus
from apps.ratings.selectors.rounds import places_in, progress
from apps.ratings.selectors.rows import Rated
from apps.ratings.serializers import BriefRoundSerializer
from apps.teams.access import Rights
from apps.teams.models import Membership
from apps.worksheet.selectors import read_rated


def _attendees(session: Session, round_: Round | None, row: Row | None) -> list[dict[str, Any]]:
    answered: Counter[int] = Counter()
    if round_ and row:
        here = Q(cell__cause=row["id"]) | Q(cell__link__in=[effect["id"] for effect in row["effects"]])
        answered.update(round_.ballots.filter(here).values_list("user", flat=True))
    present = Membership.objects.filter(team=session.analysis.team_id, user__in=session.attendances.values("user"))
    return [
        {"user": user, "name": name or email, "rates": Rights(role).contribute, "answered": answered[user]}
        for user, name, email, role in present.values_list("user", "user__name", "user__email", "role")
    ]


def read_stage(session: Session, users: Collection[int]) -> tuple[dict[str, Any], Rated]:
    """All but the row, which differs for each user."""
    analysis = session.analysis
    places = positions(analysis)
    scope = scope_of(session, places)
    key = session.current_row_id if session.current_row_id in places else None
    rated = read_rated(analysis, analysis.causes.filter(pk=key or 0), users, by_rater=True)
    row, here = rated.rows[0] if key else None, places.get(key or 0, 0)
    skeleton = (key or 0, [effect["id"] for effect in row["effects"]] if row else [])
    if row:
        row["position"] = here
    revealed = session.rounds.filter(status=RoundStatus.REVEALED)
    last = next((each for each in revealed if row and (each.row_ids is None or key in each.row_ids)), None)
    opened = rated.round
    several = opened and (opened.row_ids is None or len(opened.row_ids) > 1)
    stage = {
        "session": session.pk,
        "count": len(scope),
        "number": scope.index(key) + 1 if key in scope else None,
        "previous": next((each for each in reversed(scope) if places[each] < here), None),
        "next": next((each for each in scope if places[each] > here), None),
        "open_round": opened and BriefRoundSerializer(opened).data,
        "cells": len(places_in(opened, skeleton)) if opened and row else 0,
        "progress": progress(opened) if opened and several else None,
        "revealed_round": last and BriefRoundSerializer(last).data,
        "attendees": _attendees(session, opened, row),
    }
    return stage, rated


def with_row(stage: dict[str, Any], rows: list[Row]) -> dict[str, Any]:
    return {**stage, "row": rows[0] if rows else None}


def session_topic(analysis: Analysis, users: Collection[int]) -> Texts:
    """The live session's stage, or null."""
    session = live_session(analysis)
    if session is None:
        return for_all(users, None)
    stage, rated = read_stage(session, users)
    return rated.texts(users, lambda rows: with_row(stage, rows))
