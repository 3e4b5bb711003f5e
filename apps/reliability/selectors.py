"""An analysis's diagrams, deeper causes and ties, as they are or as they were in a revision."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.http import Http404

from apps.analyses.models import Analysis
from apps.analyses.selectors import fetch_part
from apps.ranking.sources import source_of
from apps.reliability.models import Diagram
from apps.teams.access import Right
from apps.teams.models import User

PART = "reliability"
DIAGRAM_FIELDS = ("id", "kind", "name", "content")
TIE_FIELDS = ("id", "kind", "own", "mode", "own_text", "mode_text")


def read_stored(analysis: Analysis) -> dict[str, Any]:
    """As plain JSON, for a revision."""
    return {
        "diagrams": list(analysis.diagrams.filter(deleted=False).values(*DIAGRAM_FIELDS)),
        "breakdowns": list(analysis.breakdowns.order_by("row").values("row_id", "causes")),
        "ties": list(analysis.ties.values(*TIE_FIELDS)),
    }


def diagrams_of(analysis: Analysis, revision: int | None = None) -> dict[int, Diagram]:
    """Those of a revision are never saved."""
    if revision is None:
        return {each.pk: each for each in analysis.diagrams.filter(deleted=False)}
    stored = source_of(analysis, revision).part(PART, read_stored)["diagrams"]
    return {each["id"]: Diagram(analysis=analysis, **each) for each in stored}


def get_diagram(
    user: User, diagram_id: int, right: Right = Right.READ, kind: str | None = None, *, deleted: bool = False
) -> Diagram:
    found = Diagram.objects.filter(**({"kind": kind} if kind else {}), **({} if deleted else {"deleted": False}))
    return fetch_part(found, user, right, diagram_id)


@dataclass(frozen=True)
class Edition:
    """A diagram among the others of its analysis, which its transfers lead to."""

    diagram: Diagram
    others: dict[int, Diagram]
    revision: int | None = None


def edition_of(diagram: Diagram, revision: int | None = None) -> Edition:
    others = diagrams_of(diagram.analysis, revision)
    if diagram.pk not in others:
        raise Http404
    return Edition(others[diagram.pk], others, revision)


def get_edition(user: User, diagram_id: int, revision: int | None) -> Edition:
    return edition_of(get_diagram(user, diagram_id, deleted=True), revision)


def outline(causes: list[dict[str, Any]], parent: int | None = None, depth: int = 1) -> Iterator[dict[str, Any]]:
    """Deeper causes in reading order, each with its depth."""
    for each in (each for each in causes if each["parent"] == parent):
        yield {**each, "depth": depth}
        yield from outline(causes, each["id"], depth + 1)
