"""A session's minutes, which write themselves from the change log and from how things stood at the close."""

from collections import defaultdict
from typing import Any

from django.db.models import Q, QuerySet

from apps.analyses.selectors import positions
from apps.comments.selectors import threads
from apps.history.models import Change
from apps.history.selectors import changes, items_since
from apps.meetings.models import Session
from apps.meetings.selectors import row_labels, scope_of
from apps.ratings.bounds import Place, Skeleton
from apps.ratings.models import Rating
from apps.ratings.selectors.scores import decisive, places_of, scores, skeletons
from apps.scales.factors import FACTORS
from apps.teams.models import Membership


def _attendance(session: Session) -> list[dict[str, Any]]:
    seats = {member.user_id: member for member in Membership.objects.filter(team=session.analysis.team_id)}
    return [
        {
            "name": str(each.user),
            "role": seats[each.user_id].role if each.user_id in seats else "",
            "discipline": seats[each.user_id].discipline if each.user_id in seats else "",
            "joined_at": each.joined_at,
        }
        for each in session.attendances.select_related("user")
    ]


def _decisions(session: Session, rows: list[Skeleton]) -> list[dict[str, Any]]:
    """Each cell that was rated in a round or settled during the session, as it stands now."""
    analysis = session.analysis
    kinds = [f"{kind}.{factor}" for kind in ("agreed", "accepted", "revealed") for factor in FACTORS]
    items = items_since(analysis, session.started_version or 0).filter(field__in=kinds)
    touched = {(field.partition(".")[2], key) for field, key in items.values_list("field", "subject_id")}
    cells = {
        (cell.factor, cell.link_id or cell.cause_id): cell
        for cell in analysis.cells.filter(Q(agreed__isnull=False) | Q(count__gt=0)).select_related("link__effect")
    }
    reasons = defaultdict(list)
    explained = Rating.objects.filter(cell__analysis=analysis).exclude(reason="").select_related("rater__user")
    for rating in explained.order_by("value", "anonymous", "reason"):
        name = None if rating.anonymous else str(rating.rater)
        reasons[rating.cell_id].append(
            {"name": name, "value": rating.value, "reason": rating.reason, "example": rating.example}
        )
    found = []
    seen: set[Place] = set()
    for row in rows:
        for place in places_of(row):
            if place in touched and place in cells and place not in seen:
                seen.add(place)
                cell = cells[place]
                found.append(
                    {
                        "row": row[0],
                        "factor": cell.factor,
                        "effect": cell.link.effect.text if cell.link and len(row[1]) > 1 else "",
                        "reasons": reasons[cell.pk],
                        "how": "agreed" if cell.agreed is not None else "accepted" if cell.accepted else "rated",
                        **{name: getattr(cell, name) for name in ("value", "reason", "low", "high", "count")},
                    }
                )
    return found


def _open_points(session: Session, rows: list[Skeleton]) -> list[dict[str, Any]]:
    analysis = session.analysis
    points: list[dict[str, Any]] = [{"kind": "disputed", **vars(each)} for each in decisive(analysis, rows)]
    scope = {row for row, _links in rows}
    for thread in threads(analysis, session.facilitator, "open"):
        if thread.row_id in scope:
            first = thread.comments.all()[0]
            points.append({"kind": "thread", "row": thread.row_id, "author": str(first.author), "text": first.text})
    if not analysis.qualitative:
        found = scores(analysis, analysis.aggregation, rows)
        rpns = found.values.prod(axis=1).tolist()
        points += [{"kind": "unrated", "row": row} for row, rpn in zip(found.ids, rpns, strict=True) if rpn != rpn]
    return points


def write_record(session: Session) -> dict[str, Any]:
    analysis = session.analysis
    places, rows = positions(analysis), skeletons(analysis)
    scope = set(scope_of(session, places))
    decisions = _decisions(session, rows)
    discussed = scope | {each["row"] for each in decisions}
    open_points = _open_points(session, [row for row in rows if row[0] in discussed])
    if not analysis.qualitative:
        reached = {each["row"] for each in decisions}
        open_points += [{"kind": "not_reached", "row": row} for row in places if row in scope and row not in reached]
    labels = row_labels(analysis, [each["row"] for each in (*decisions, *open_points)])
    for each in (*decisions, *open_points):
        each.update(position=places[each["row"]], label=labels[each["row"]])
    rounds = [
        {
            **{
                name: getattr(each, name)
                for name in ("id", "number", "status", "blind", "anonymous", "factors", "agreement")
            },
            "positions": each.row_ids and sorted(places[row] for row in each.row_ids if row in places),
        }
        for each in session.rounds.order_by("number")
    ]
    return {
        "analysis_name": analysis.name,
        "facilitator": str(session.facilitator),
        "row_count": len(scope),
        "attendance": _attendance(session),
        "rounds": rounds,
        "decisions": decisions,
        "open_points": open_points,
    }


def changes_during(session: Session) -> QuerySet[Change]:
    """Oldest first, without what the other parts of the minutes tell."""
    found = changes(session.analysis).filter(
        version__gt=session.started_version or 0, version__lt=session.closed_version or 0
    )
    for told in (
        "rating.ballot",
        "rating.explain",
        "rating.agree",
        "rating.settle",
        "rating.accept_rest",
        "round.",
        "session.",
        "comment.",
    ):
        found = found.exclude(action__startswith=told)
    return found.order_by("version")
