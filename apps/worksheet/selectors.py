"""Rows joined with their ratings and history."""

from typing import Any

from django.db.models import QuerySet

from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import FEW, Row, get_row, live_rows, position_of, read_rows, row_links
from apps.analyses.subjects import about_row
from apps.history.models import Change
from apps.history.selectors import changes, parts_changed_since
from apps.ratings.selectors import add_ratings
from apps.teams.models import User


def rated_rows(analysis: Analysis, causes: QuerySet[Cause], user: User, *, by_rater: bool = False) -> list[Row]:
    return add_ratings(analysis, read_rows(analysis, causes), user, by_rater=by_rater)


def one_row(analysis: Analysis, row_id: int, user: User) -> Row:
    position = position_of(get_row(analysis, row_id))
    row = rated_rows(analysis, analysis.causes.filter(pk=row_id), user, by_rater=True)[0]
    return {**row, "position": position, "version": analysis.version}


def row_history(analysis: Analysis, row_id: int) -> QuerySet[Change]:
    cause = get_row(analysis, row_id)
    return changes(analysis, about_row(cause, [link.pk for link in row_links(cause)]), also=cause.created_version)


def worksheet(analysis: Analysis, user: User, since: int | None) -> dict[str, Any]:
    """All the rows, or those of the failure modes that changed after a version."""
    modes = None if since is None else parts_changed_since(analysis, since)
    if modes is None or len(modes) > FEW:
        return {"version": analysis.version, "modes": None, "rows": rated_rows(analysis, live_rows(analysis), user)}
    rows = rated_rows(analysis, live_rows(analysis).filter(mode__in=modes), user) if modes else []
    return {"version": analysis.version, "modes": sorted(modes), "rows": rows}
