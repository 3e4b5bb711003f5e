"""A diagram with the part that is chosen and its results. The address holds what is chosen, collapsed and ordered."""

from typing import Any

from django.http import HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode

from apps.analyses.models import Cause
from apps.analyses.selectors import analysis_page, reading
from apps.base.errors import RefusedError
from apps.ranking.views.options import asked_revision
from apps.reliability import showing
from apps.reliability.causes import Worksheet
from apps.reliability.models import DiagramKind
from apps.reliability.networks import network_of
from apps.reliability.selectors import Edition, edition_of, get_diagram
from apps.reliability.services import fishbones, generated, results
from apps.reliability.services.trees import parents_of
from apps.reliability.solver.tree import GATES
from apps.reliability.words import NODE_KINDS, distinct_labels, figure_of
from apps.systems.selectors import tree as components_of
from apps.teams.access import SignedInRequest, rights

# In a list to choose from, and in a table of results.
MOST_CHOICES, MOST_LINES = 1000, 200


def _choices(edition: Edition, names: list[str]) -> list[tuple[str, str]]:
    parts = edition.diagram.parts
    return [
        (name, " · ".join(filter(None, (name, parts[name].get("label", "")[:60])))) for name in names[:MOST_CHOICES]
    ]


def _labels(edition: Edition) -> dict[str, str]:
    """With those of the trees that it transfers to."""
    transfers = any(part.get("tree") for part in edition.diagram.parts.values())
    trees = [each for each in edition.others.values() if transfers and each.kind == DiagramKind.TREE]
    return distinct_labels({name: part for each in (*trees, edition.diagram) for name, part in each.parts.items()})


def _row_address(source: str) -> str | None:
    """Of the row that a generated node is tied to."""
    kind, key, *_deeper = [*source.split(":"), ""]
    rows = Cause.objects.filter(deleted=False, **{"mode" if kind == "mode" else "pk": int(key)}) if key else None
    found = rows.values_list("analysis", "pk").first() if rows is not None else None
    return reverse("row", args=found) if found else None


def _of_tree(edition: Edition, name: str, query: QueryDict, result: dict[str, Any] | None) -> dict[str, Any]:
    diagram, part = edition.diagram, edition.diagram.parts[name]
    names, parents = showing.names_in_order(diagram), parents_of(diagram.content, name)
    under = next((each for each in parents if each == query.get("under")), next(iter(parents), ""))
    siblings = diagram.parts[under]["inputs"] if under else [name]
    context = {
        "under": under,
        "is_gate": part["kind"] in GATES,
        # An event with no figures becomes a gate when it gets an input.
        "grows": part["kind"] in ("basic", "undeveloped") and not figure_of(part),
        "holder": name if part["kind"] in GATES else under,
        "earlier": siblings.index(name),
        "later": siblings.index(name) + 2 if siblings[-1] != name else 0,
        "kinds": NODE_KINDS.items(),
        "nodes": _choices(edition, [each for each in names if each != name]),
        "gates": _choices(edition, [e for e in names if diagram.parts[e]["kind"] in GATES and e not in (name, under)]),
        "trees": [each for each in edition.others.values() if each.kind == DiagramKind.TREE and each != diagram],
        "row_address": None if edition.revision else _row_address(part.get("source", "")),
        "faults": list(showing.faults_of(edition).values()),
    }
    if "generated" in diagram.settings and not edition.revision:
        try:
            context["changes"] = generated.pending_changes(diagram)
        except RefusedError as error:
            context["stranded"] = error.message
    if result:
        ranked = sorted(result["importance"].items(), key=lambda each: (-abs(each[1]["criticality"] or 0), each[0]))
        context["negates"] = any(each["kind"] in ("not", "xor") for each in diagram.parts.values())
        context["importance"] = ranked[:MOST_LINES]
        context["orders"] = sorted((int(order), count) for order, count in (result["cut_sets_by_order"] or {}).items())
        context["curve"] = showing.drawing(edition, result, "curve") if result["curve"] else None
    return context


def _of_fishbone(edition: Edition, name: str) -> dict[str, Any]:
    diagram = edition.diagram
    inside = {name, *(each for each, _depth in fishbones.branches(diagram.content, name))}
    places = [
        (each, "\u2003" * depth + diagram.parts[each]["label"][:60])
        for each, depth in fishbones.branches(diagram.content)
        if each not in inside
    ]
    sheet = Worksheet(diagram.analysis)
    usual = sheet.leading_to(diagram.settings["effect"]) if diagram.settings["effect"] in sheet.effects else sheet.modes
    return {
        "places": places,
        "mode": fishbones.mode_for(diagram.content, name) in sheet.modes,
        "modes": [(key, str(sheet.modes[key])) for key in usual][:MOST_CHOICES],
        "row_address": _row_address(f"row:{diagram.parts[name]['row']}") if "row" in diagram.parts[name] else None,
    }


def _of_network(edition: Edition, result: dict[str, Any] | None) -> dict[str, Any]:
    diagram = edition.diagram
    views = [view for view in ("reduced_event_tree", "event_tree") if result and result[view]]
    return {
        "nodes": network_of(diagram.content).nodes,
        "components": [node.component for node in components_of(diagram.analysis.system)][:MOST_CHOICES],
        "event_trees": [(view, showing.drawing(edition, result, view)) for view in views],
    }


def editor(request: SignedInRequest, diagram_id: int) -> HttpResponse:
    found, query, revision = get_diagram(request.user, diagram_id, deleted=True), request.GET, asked_revision(request)
    analysis = found.analysis
    context = analysis_page(analysis, "revisions" if revision else "diagrams", revision=revision)
    with reading(analysis):
        edition = edition_of(found, revision)
        diagram, options = edition.diagram, {name: query[name] for name in ("root", "toggled") if query.get(name)}
        name = query["part"] if query.get("part") in diagram.parts else next(iter(showing.names_in_order(diagram)), "")
        ordered = {"by_probability": True} if query.get("by_probability") else {}
        result, same = showing.current_result(edition), {"revision": revision} if revision else {}
        context |= {
            "diagram": diagram,
            "name": name,
            "part": diagram.parts.get(name),
            "result": result,
            **options,
            **ordered,
        }
        view: dict[str, Any] = options | ordered
        context |= {
            "chart": showing.drawing(edition, result, **view),
            "edition": urlencode(same),
            "drawn": urlencode(same | view),
        }
        context["labels"] = _labels(edition)
        context["editable"] = rights(analysis).contribute and not revision
        if diagram.kind == DiagramKind.TREE:
            context |= _of_tree(edition, name, query, result)
        elif diagram.kind == DiagramKind.NETWORK:
            context |= _of_network(edition, result)
        elif name:
            context |= _of_fishbone(edition, name)
        if diagram.kind != DiagramKind.FISHBONE and not result and not context.get("faults"):
            context["job"] = results.latest_job(edition, results.key_of(edition))
    return render(request, f"reliability/{diagram.kind}.html", context)


def diagnosis(request: SignedInRequest, diagram_id: int) -> HttpResponse:
    diagram = get_diagram(request.user, diagram_id, kind=DiagramKind.TREE)
    yes, no = results.answers_in(request.GET)
    context = analysis_page(diagram.analysis, "diagrams", diagram=diagram)
    try:
        found = results.diagnose(edition_of(diagram), yes, no)
    except RefusedError as error:
        return render(request, "reliability/diagnosis.html", context | {"error": error.message}, status=400)

    def address(name: str, happened: bool | None) -> str:
        sides = (("yes", yes, happened is True), ("no", no, happened is False))
        return "?" + urlencode(
            {key: ",".join([*(e for e in own if e != name), *[name] * add]) for key, own, add in sides}
        )

    for each in (*found["suspects"], *found["answers"]):
        each |= {
            "if_yes": address(each["name"], True),
            "if_no": address(each["name"], False),
            "unasked": address(each["name"], None),
        }
        each["percent"] = 100 * each.get("chance", 0)
    for each in found["causes"]:
        each["inferred"] = each["name"] not in yes
        each["row_address"] = _row_address(diagram.parts.get(each["name"], {}).get("source", ""))
    return render(request, "reliability/diagnosis.html", context | found)
