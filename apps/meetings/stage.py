"""What everyone in a live session is looking at: the current row, its round, and who has answered."""

from collections.abc import Collection
from hashlib import sha256
from typing import Any

from django.db.models import Count, Q

from apps.analyses.models import SETTINGS_FIELDS, Analysis
from apps.analyses.selectors import live_rows, position_of, positions
from apps.live.topics import Texts, as_json, for_all
from apps.meetings.models import Session, SessionStatus
from apps.meetings.selectors import live_session, scope_of
from apps.ratings.models import RoundStatus
from apps.ratings.selectors.rounds import cell_count, live_ballots, open_round, places_in
from apps.ratings.selectors.rows import Rated
from apps.ratings.selectors.scores import skeletons_of
from apps.ratings.serializers import BriefRoundSerializer
from apps.teams.access import Rights
from apps.teams.models import Membership
from apps.worksheet.selectors import read_rated


def _attendees(session: Session) -> list[dict[str, Any]]:
    present = Membership.objects.filter(team=session.analysis.team_id, user__in=session.attendances.values("user"))
    return [
        {"user": user, "name": name or email, "rates": Rights(role).contribute}
        for user, name, email, role in present.values_list("user", "user__name", "user__email", "role")
    ]


def read_answers(analysis: Analysis) -> dict[str, Any]:
    """How many cells each has answered in the open round: in all, and on the live session's current row."""
    round_ = open_round(analysis)
    rows = live_rows(analysis).filter(pk__in=analysis.sessions.filter(status=SessionStatus.LIVE).values("current_row"))
    row, links = (0, []) if round_ is None else next(iter(skeletons_of(analysis, rows)), (0, []))
    here = Count("pk", filter=Q(cell__cause=row) | Q(cell__link__in=links))
    counted = (
        live_ballots(round_).values("user").annotate(here=here, total=Count("pk")).order_by("user") if round_ else []
    )
    return {"round": round_ and round_.pk, "row": row or None, "raters": list(counted)}


def answers_topic(analysis: Analysis, users: Collection[int]) -> Texts:
    return for_all(users, read_answers(analysis))


def read_stage(session: Session, users: Collection[int]) -> tuple[dict[str, Any], Rated]:
    """All but the row, which differs for each user, and the answers, which change far more often."""
    analysis = session.analysis
    places = positions(analysis)
    scope = scope_of(session, places)
    key = session.current_row_id if session.current_row_id in places else None
    rated = read_rated(analysis, analysis.causes.filter(pk=key or 0), users, by_rater=True)
    row = rated.rows[0] if key else None
    # A deleted row lies just before the one that now has its number.
    here = places[key] if key else position_of(session.current_row) - 0.5 if session.current_row else 0
    skeleton = (key or 0, [effect["id"] for effect in row["effects"]] if row else [])
    if row:
        row["position"] = here
    revealed = session.rounds.filter(status=RoundStatus.REVEALED)
    last = next((each for each in revealed if row and (each.row_ids is None or key in each.row_ids)), None)
    opened = rated.round
    several = opened and (opened.row_ids is None or len(opened.row_ids) > 1)
    stage = {
        "session": session.pk,
        "settings": sha256(
            repr([getattr(analysis, name) for name in (*SETTINGS_FIELDS, "scale_name", "scale_max")]).encode()
        ).hexdigest()[:12],
        "count": len(scope),
        "number": scope.index(key) + 1 if key in scope else None,
        "previous": next((each for each in reversed(scope) if places[each] < here), None),
        "next": next((each for each in scope if places[each] > here), None),
        "open_round": opened and BriefRoundSerializer(opened).data,
        "cells": len(places_in(opened, skeleton)) if opened and row else 0,
        "round_cells": cell_count(opened) if opened and several else None,
        "revealed_round": last and BriefRoundSerializer(last).data,
        "attendees": _attendees(session),
    }
    return stage, rated


def session_topic(analysis: Analysis, users: Collection[int]) -> Texts:
    """The live session's stage, or null."""
    session = live_session(analysis)
    if session is None:
        return for_all(users, None)
    stage, rated = read_stage(session, users)
    # Written out once, since with many attendees it is far longer than the row.
    shared = as_json(stage).removesuffix("}")
    rows = rated.texts(users, lambda rows: next(iter(rows), None))
    return {user: f'{shared},"row":{row}}}' for user, row in rows.items()}
