"""Diagrams, their drawings and ties as pages and the API give them. Call these inside `reading`."""

from typing import Any

from django.utils.translation import gettext as _

from apps.base.charts.shapes import Chart
from apps.base.errors import RefusedError
from apps.reliability.causes import Ends
from apps.reliability.drawing.curve import curve_chart
from apps.reliability.drawing.fishbone import fishbone_chart
from apps.reliability.drawing.network import event_tree_chart, network_chart
from apps.reliability.drawing.tree import TreeDrawing
from apps.reliability.models import Diagram, DiagramKind, TieKind
from apps.reliability.networks import network_of
from apps.reliability.selectors import Edition
from apps.reliability.services.fishbones import branches
from apps.reliability.services.results import key_of, stored_result
from apps.reliability.solver.tree import below
from apps.reliability.trees import resolved


def names_in_order(diagram: Diagram) -> list[str]:
    if diagram.kind == DiagramKind.FISHBONE:
        return [name for name, _depth in branches(diagram.content)]
    if diagram.kind == DiagramKind.NETWORK:
        return [block.name for block in network_of(diagram.content).blocks]
    inputs = {name: part.get("inputs", [])[::-1] for name, part in diagram.parts.items()}
    return below(inputs, [diagram.settings["top"]])[::-1]


def show_diagram(diagram: Diagram) -> dict[str, Any]:
    settings = dict(diagram.settings)
    if diagram.kind == DiagramKind.TREE:
        settings["effect"] = settings.pop("generated", {}).get("effect")
    return {
        "id": diagram.pk,
        "kind": diagram.kind,
        "name": diagram.name,
        "settings": settings,
        "analysis": diagram.analysis_id,
        "version": diagram.analysis.version,
        "parts": [{"name": name, **dict(sorted(diagram.parts[name].items()))} for name in names_in_order(diagram)],
    }


def current_result(edition: Edition) -> dict[str, Any] | None:
    try:
        return None if edition.diagram.kind == DiagramKind.FISHBONE else stored_result(edition, key_of(edition))
    except RefusedError:
        return None


def faults_of(edition: Edition) -> dict[str, str]:
    """By node: why a tree cannot be solved."""
    try:
        return resolved(edition).faults(edition.diagram.settings["mission_time"])
    except RefusedError as error:
        return {"": error.message}


def drawing(
    edition: Edition, result: dict[str, Any] | None, view: str = "diagram", toggled: str = "", **options: Any
) -> Chart:
    """`options` are a tree's."""
    diagram = edition.diagram
    if view != "diagram":
        if not (result and result.get(view)):
            raise RefusedError("view", _("This has not been solved, or has no such view."))
        if view == "curve":
            return curve_chart(result[view])
        title = _("Event tree") if view == "event_tree" else _("Reduced event tree")
        return event_tree_chart(title, names_in_order(diagram), result[view])
    if diagram.kind == DiagramKind.TREE:
        return TreeDrawing(edition, result, faults_of(edition), toggled=toggled.split(","), **options).draw()
    return fishbone_chart(diagram) if diagram.kind == DiagramKind.FISHBONE else network_chart(diagram)


def show_tie(ends: Ends) -> dict[str, Any]:
    tie, other = ends.tie, ends.other
    return {
        "id": tie.pk,
        "kind": tie.kind,
        "analysis": tie.analysis_id,
        "analysis_name": ends.own.analysis.name,
        "row": tie.own if tie.kind == TieKind.CAUSE else None,
        "text": ends.own_text,
        "mode": tie.mode,
        "mode_row": other.fmeca.rows[tie.mode][0]["id"] if other and ends.mode_text is not None else None,
        "mode_analysis": other and other.analysis.pk,
        "mode_analysis_name": other and other.analysis.name,
        "mode_text": ends.mode_text,
        "linked_as": [tie.own_text, tie.mode_text],
        "drifted": ends.drifted,
    }
