"""Rows joined with their ratings, actions, comments and history."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from apps.actions.selectors.rows import add_actions
from apps.actions.subjects import with_actions
from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import (
    FEW,
    Row,
    changed_modes,
    live_rows,
    position_at,
    positions,
    read_rows,
    row_links,
    rows_of_modes,
)
from apps.analyses.subjects import about_row
from apps.comments.selectors import open_counts
from apps.history.models import Change
from apps.history.selectors import changes
from apps.live.topics import Texts
from apps.ratings.selectors.rows import Rated
from apps.systems.selectors import functions_by_component, tree
from apps.teams.models import User


def read_rated(analysis: Analysis, causes: QuerySet[Cause], users: Collection[int], *, by_rater: bool = False) -> Rated:
    rows = read_rows(analysis, causes)
    threads = open_counts(analysis) if rows else {}
    for row in rows:
        row["open_threads"] = threads.get(row["id"], 0)
    rated = Rated(analysis, rows, users, by_rater=by_rater)
    add_actions(analysis, rows)
    return rated


def rated_rows(analysis: Analysis, causes: QuerySet[Cause], user: User, *, by_rater: bool = False) -> list[Row]:
    return read_rated(analysis, causes, [user.pk], by_rater=by_rater).seen_by(user.pk)


def one_row(analysis: Analysis, row_id: int, user: User) -> Row:
    for row in rated_rows(analysis, analysis.causes.filter(pk=row_id, deleted=False), user, by_rater=True):
        return {**row, "position": position_at(analysis.pk, row["mode_id"], *row["order"]), "version": analysis.version}
    raise Cause.DoesNotExist


def detailed_rows(analysis: Analysis, row_ids: list[int], user: User) -> list[Row]:
    """A page of rows in the order given, with their positions and each rater's values."""
    places = positions(analysis)
    rows = {row["id"]: row for row in rated_rows(analysis, analysis.causes.filter(pk__in=row_ids), user, by_rater=True)}
    return [{**rows[key], "position": places[key]} for key in row_ids]


def starting_rows(analysis: Analysis) -> list[dict[str, str]]:
    """One for each function of the system, as a paste gives them. None where a name could mean two components."""
    components = [node.component for node in tree(analysis.system) if not node.component.archived]
    functions = functions_by_component(analysis.system)
    names: dict[int | None, str] = {None: ""}
    names.update((each.pk, each.name) for each in components)
    rows = [
        {"component": name, "function": each.text}
        for key, name in names.items()
        for each in functions[key]
        if not each.archived
    ]
    return rows if len({name.casefold() for name in names.values()}) == len(names) and len(rows) <= FEW else []


def row_history(analysis: Analysis, row_id: int) -> QuerySet[Change]:
    """Of a deleted row too."""
    cause = analysis.causes.select_related("mode").get(pk=row_id)
    about = with_actions(about_row(cause, [link.pk for link in row_links(cause)]), cause)
    return changes(analysis, about, also=cause.created_version)


def _changed(analysis: Analysis, since: int | None) -> tuple[dict[str, Any], QuerySet[Cause]]:
    if since is None or (modes := changed_modes(analysis, since)) is None:
        return {"version": analysis.version, "modes": None}, live_rows(analysis)
    return {"version": analysis.version, "modes": sorted(modes)}, rows_of_modes(modes)


def worksheet(analysis: Analysis, user: User, since: int | None) -> dict[str, Any]:
    """All the rows, or those of the failure modes that changed after a version."""
    head, causes = _changed(analysis, since)
    return {**head, "rows": rated_rows(analysis, causes, user)}


def rows_topic(analysis: Analysis, since: int, users: Collection[int]) -> Texts:
    head, causes = _changed(analysis, since)
    return read_rated(analysis, causes, users).texts(users, lambda rows: {"since": since, **head, "rows": rows})
