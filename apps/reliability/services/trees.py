"""Editing a fault tree."""

import re
from typing import Any

from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.base.errors import RefusedError
from apps.reliability.models import Content, Diagram, DiagramKind
from apps.reliability.selectors import diagrams_of
from apps.reliability.services.diagrams import (
    NAME,
    adding,
    check_name,
    check_unchanged,
    editing,
    naming,
    next_name,
    part_of,
    set_figure,
)
from apps.reliability.solver.mef.reading import read_mef
from apps.reliability.solver.tree import GATES, USUAL_MISSION, Tree, as_stored, below
from apps.teams.models import User

# What a node of each kind may hold, beyond its label.
_FIGURES = ("probability", "rate", "expression")
_HOLDS = {"atleast": ("k",), "house": ("on",), "transfer": ("tree",)} | dict.fromkeys(
    ("basic", "undeveloped", "conditioning"), _FIGURES
)


def names_in_use(analysis: Analysis) -> set[str]:
    """In any of its trees, so that a transfer never joins two events by chance."""
    return {name for each in diagrams_of(analysis).values() if each.kind == DiagramKind.TREE for name in each.parts}


def prune(content: Content) -> None:
    """What the top no longer leads to goes."""
    parts = content["parts"]
    kept = below({name: part.get("inputs", ()) for name, part in parts.items()}, [content["settings"]["top"]])
    content["parts"] = {name: parts[name] for name in kept}


def _fill(diagram: Diagram, node: dict[str, Any], values: dict[str, Any]) -> None:
    kind = node["kind"] = values.pop("kind", node.get("kind", "basic"))
    if node.get("inputs") and kind not in GATES:
        raise RefusedError("kind", _("It has inputs, so it must be a gate. Move or remove them first."))
    for name in ("k", "on", "tree", *_FIGURES):
        if name not in _HOLDS.get(kind, ()):
            node.pop(name, None)
            if values.pop(name, None) not in (None, False):
                raise RefusedError(name, _("A node of this kind does not have this."))
    trees = diagram.analysis.diagrams.filter(kind=DiagramKind.TREE, deleted=False).exclude(pk=diagram.pk or 0)
    if values.get("tree") is not None and not trees.filter(pk=values["tree"]).exists():
        raise RefusedError("tree", _("Choose another fault tree of this analysis."))
    set_figure(node, values, "probability")
    node |= {"k": node.get("k") or 2} if kind == "atleast" else {}
    node |= {name: value for name, value in values.items() if value is not None}


def _gate(content: Content, name: str, field: str) -> list[str]:
    """Its inputs. An event that gets one becomes an OR gate, unless that would lose its figures."""
    node = part_of(content, name, field)
    if node["kind"] not in GATES:
        if node["kind"] not in ("basic", "undeveloped") or node.keys() & _FIGURES:
            raise RefusedError(field, _("“%(name)s” is no gate. Make it one first.") % {"name": name})
        node["kind"] = "or"
    return node.setdefault("inputs", [])


def parents_of(content: Content, name: str) -> list[str]:
    return sorted(each for each, part in content["parts"].items() if name in part.get("inputs", ()))


def _holder(content: Content, name: str, under: str | None) -> list[str]:
    """The inputs that hold one occurrence of it. The gate need not be named if there is just one."""
    parents = [each for each in parents_of(content, name) if under in (None, each)]
    if len(parents) != 1:
        message = (
            _("Say which gate's input it is, one of: %(names)s.")
            if parents_of(content, name)
            else _("The top event is no gate's input.")
        )
        raise RefusedError("under", message % {"names": ", ".join(parents_of(content, name))})
    return content["parts"][parents[0]]["inputs"]


def create_tree(
    analysis: Analysis,
    *,
    actor: User,
    name: str,
    mission_time: float = USUAL_MISSION,
    top: str | None = None,
    nodes: list[dict[str, Any]] | None = None,
) -> Diagram:
    """With no `nodes`, it has just its top gate. With no `top`, that is the first."""
    with adding(analysis, DiagramKind.TREE, name, actor) as diagram:
        for values in nodes or [{"name": next_name("G", names_in_use(analysis)), "kind": "or", "label": name}]:
            inputs = values.pop("inputs", None)
            with naming("nodes", own := values.pop("name")):
                node = diagram.parts[check_name(own, diagram.parts)] = {"inputs": inputs} if inputs else {}
                _fill(diagram, node, {"kind": "or" if inputs else "basic", **values})
        diagram.settings.update(top=top or next(iter(diagram.parts)), mission_time=mission_time)
        given = set(diagram.parts)
        part_of(diagram.content, diagram.settings["top"], "top")
        prune(diagram.content)
        if loose := given - diagram.parts.keys():
            raise RefusedError(
                "nodes", _("The top event does not lead to: %(names)s.") % {"names": ", ".join(sorted(loose)[:10])}
            )
    return diagram


def store_tree(diagram: Diagram, tree: Tree, hours: float) -> None:
    """Into a new diagram, under names that fit an address."""
    names = {name: name for name in tree.nodes if NAME.fullmatch(name)}
    for name in (name for name in tree.nodes if name not in names):
        candidate = "_" + re.sub(r"[^\w.-]", "_", name)[-80:]
        names[name] = (
            candidate
            if candidate not in {*names.values()}
            else next_name(re.escape(candidate), names.values()).replace("\\", "")
        )
    for name in tree.in_use():
        node = as_stored(tree.nodes[name])
        node |= {"inputs": [names[each] for each in node["inputs"]]} if "inputs" in node else {}
        diagram.parts[names[name]] = node | ({"label": node["label"][:1000]} if "label" in node else {})
    diagram.settings.update(top=names[tree.top], mission_time=hours)


def import_tree(
    analysis: Analysis, *, actor: User, data: bytes, top: str | None = None, mission_time: float | None = None
) -> tuple[Diagram, list[str]]:
    model = read_mef(data, top)
    model.tree.check(hours := model.mission_time if mission_time is None else mission_time)
    with adding(analysis, DiagramKind.TREE, model.title[:200], actor) as diagram:
        store_tree(diagram, model.tree, hours)
    return diagram, model.warnings


def add_node(
    diagram: Diagram,
    *,
    actor: User,
    under: str | None = None,
    above: str | None = None,
    repeats: str | None = None,
    name: str = "",
    **values: Any,
) -> str:
    """A new input `under` a gate, or one that `repeats` a node; or a new gate `above` a node. Returns its name."""
    with editing(diagram, actor) as content:
        if under is None and above is None:
            raise RefusedError("under", _("Say which gate it is an input of."))
        if repeats is not None:
            if values or name or above is not None:
                raise RefusedError("repeats", _("A repeated node takes only the gate that it goes under."))
            part_of(content, repeats, "repeats")
            _gate(content, under or "", "under").append(repeats)
            return repeats
        node: dict[str, Any] = {} if above is None else {"kind": "or", "inputs": [above]}
        _fill(diagram, node, values)
        prefix = "G" if node["kind"] in GATES else {"transfer": "T", "house": "H"}.get(node["kind"], "E")
        name = check_name(name, content["parts"]) if name else next_name(prefix, names_in_use(diagram.analysis))
        if above is None:
            _gate(content, under or "", "under").append(name)
        elif part_of(content, above, "above") and above == content["settings"]["top"]:
            content["settings"]["top"] = name
        else:
            inputs = _holder(content, above, under)
            inputs[inputs.index(above)] = name
        content["parts"][name] = node
    return name


def change_node(diagram: Diagram, node: str, *, actor: User, name: str | None = None, **values: Any) -> str:
    """Returns its name."""
    with editing(diagram, actor) as content:
        check_unchanged(diagram, node, actor, values)
        _fill(diagram, part_of(content, node), values)
        if name not in (None, node):
            content["parts"][check_name(name or "", content["parts"])] = content["parts"].pop(node)
            for inputs in (part.get("inputs", []) for part in content["parts"].values()):
                inputs[:] = [name if each == node else each for each in inputs]
            if content["settings"]["top"] == node:
                content["settings"]["top"] = name
    return name or node


def move_node(
    diagram: Diagram,
    node: str,
    *,
    actor: User,
    under: str | None = None,
    to: str | None = None,
    position: int | None = None,
) -> None:
    """`position` is its place among the gate's inputs, from 1. It matters to a priority gate."""
    with editing(diagram, actor) as content:
        part_of(content, node)
        (inputs := _holder(content, node, under)).remove(node)
        inputs = inputs if to is None else _gate(content, to, "to")
        inputs.insert(len(inputs) if position is None else position - 1, node)


def remove_node(diagram: Diagram, node: str, *, actor: User, under: str | None = None) -> None:
    """From one gate. It goes for good, with what is only under it, if no other has it."""
    with editing(diagram, actor) as content:
        inputs = part_of(content, node).get("inputs", [])
        if node == content["settings"]["top"] and len(inputs) == 1:
            content["settings"]["top"] = inputs[0]
        else:
            _holder(content, node, under).remove(node)
        prune(content)
