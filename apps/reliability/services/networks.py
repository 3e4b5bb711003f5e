"""Editing a reliability network. Its nodes are numbers, which come and go with its blocks."""

from string import ascii_lowercase
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.base.errors import RefusedError
from apps.reliability.models import Content, Diagram, DiagramKind
from apps.reliability.networks import LISTED, network_of
from apps.reliability.services.diagrams import (
    adding,
    check_name,
    check_unchanged,
    editing,
    naming,
    next_name,
    part_of,
    set_figure,
)
from apps.reliability.services.trees import names_in_use, store_tree
from apps.reliability.solver.limits import Limits, solve
from apps.reliability.solver.tree import USUAL_MISSION, Node, Tree
from apps.systems.selectors import choose_component
from apps.teams.models import User


def _fill(diagram: Diagram, block: dict[str, Any], values: dict[str, Any]) -> None:
    """A component gives the block its name, and its FMECA failure rate if the block has no figure yet."""
    if component := choose_component(diagram.analysis.system, values.get("component"), "component"):
        block["label"] = component.name[:1000]
        rate = diagram.analysis.item_rates.filter(component=component).values_list("per_hour", flat=True).first()
        if rate is not None and not block.keys() & {"rate", "reliability"}:
            block["rate"] = rate
    set_figure(block, values, "reliability")
    block |= values
    if block["start"] == block["end"]:
        raise RefusedError("end", _("A block joins two different nodes."))


def _add(diagram: Diagram, content: Content, values: dict[str, Any]) -> str:
    parts = content["parts"]
    free = next((letter for letter in ascii_lowercase if letter not in parts), next_name("b", parts))
    name = check_name(values.pop("name", "") or free, parts)
    ends = {"start": content["settings"]["source"], "end": content["settings"]["sink"]}
    block = {**ends, "both_ways": False, "order": max((each["order"] for each in parts.values()), default=0) + 1}
    _fill(diagram, block, values)
    parts[name] = block
    return name


def create_network(
    analysis: Analysis,
    *,
    actor: User,
    name: str,
    mission_time: float = USUAL_MISSION,
    source: int = 1,
    sink: int | None = None,
    blocks: list[dict[str, Any]] | None = None,
) -> Diagram:
    """With no `blocks`, it has one. With no `sink`, that is the highest node."""
    with adding(analysis, DiagramKind.NETWORK, name, actor) as diagram:
        nodes = [each[end] for each in blocks or () for end in ("start", "end") if end in each]
        diagram.settings.update(source=source, sink=sink or max(nodes, default=source + 1), mission_time=mission_time)
        if diagram.settings["sink"] == source:
            raise RefusedError("sink", _("The sink cannot be the source."))
        for place, values in enumerate(blocks or [{}], 1):
            with naming("blocks", _("Block %(place)d") % {"place": place}):
                _add(diagram, diagram.content, values)
    return diagram


def add_block(
    diagram: Diagram, *, actor: User, after: str | None = None, beside: str | None = None, **values: Any
) -> str:
    """In series `after` a block, in parallel `beside` one, or between any two nodes."""
    with editing(diagram, actor) as content:
        if sum([after is not None, beside is not None, bool(values.keys() & {"start", "end"})]) > 1:
            raise RefusedError("after", _("Give just one of “after”, “beside”, or its two nodes."))
        if after is not None:
            other, middle = part_of(content, after, "after"), max(network_of(content).nodes) + 1
            values = {"both_ways": other["both_ways"], **values, "start": middle, "end": other["end"]}
            other["end"] = middle
        elif beside is not None:
            other = part_of(content, beside, "beside")
            values = {name: other[name] for name in ("start", "end", "both_ways")} | values
        return _add(diagram, content, values)


def change_block(diagram: Diagram, block: str, *, actor: User, name: str | None = None, **values: Any) -> str:
    """Returns its name."""
    with editing(diagram, actor) as content:
        check_unchanged(diagram, block, actor, values)
        _fill(diagram, part_of(content, block), values)
        if name not in (None, block):
            content["parts"][check_name(name or "", content["parts"])] = content["parts"].pop(block)
    return name or block


def remove_block(diagram: Diagram, block: str, *, actor: User) -> None:
    """If it was in series, the gap closes."""
    with editing(diagram, actor) as content:
        gone, parts = part_of(content, block), content["parts"]
        del parts[block]
        for end, other in (("start", "end"), ("end", "start")):
            node = gone[end]
            sides = [(each, side) for each in parts.values() for side in ("start", "end") if each[side] == node]
            # Nothing else leaves its start, or nothing else reaches its end.
            dangling = sides and all(side != end and (len(sides) == 1 or not each["both_ways"]) for each, side in sides)
            if dangling and node not in (content["settings"]["source"], content["settings"]["sink"]):
                for each, side in sides:
                    each[side] = gone[other]
                content["parts"] = {name: each for name, each in parts.items() if each["start"] != each["end"]}
                return


def to_fault_tree(diagram: Diagram, *, actor: User) -> Diagram:
    """An OR over its cut sets; or, if they are too many to list, its structure as it stands."""
    network, hours = network_of(diagram.content), diagram.settings["mission_time"]
    tree = network.as_tree()
    found = solve(tree, hours, Limits(15, settings.SOLVER_MEGABYTES), cut_sets=LISTED)
    sets = [each["events"] for each in found["cut_sets"]]
    if found["cut_set_count"] == len(sets) and all(sets):
        nodes = {block.name: block.failure() for block in network.blocks}
        inputs = [each[0] if len(each) == 1 else f" {number}" for number, each in enumerate(sets)]
        nodes |= {
            name: Node("and", " & ".join(each), each) for name, each in zip(inputs, sets, strict=True) if each[1:]
        }
        tree = Tree(" ", nodes | {" ": Node("or", inputs=inputs)})
    title = _("%(name)s fails") % {"name": diagram.name[:180]}
    with adding(diagram.analysis, DiagramKind.TREE, title, actor) as made:
        order = tree.in_use()[::-1]
        # A block's name says nothing outside its network, but in two trees one name is one event.
        elsewhere = names_in_use(diagram.analysis)
        taken, names = elsewhere | diagram.parts.keys(), {}
        for name in order:
            node, own = tree.nodes[name], name in diagram.parts
            names[name] = name if own and name not in elsewhere else next_name("G" if node.is_gate else "E", taken)
            taken.add(names[name])
            node.label = node.label or (name if own and names[name] != name else "")
        for node in tree.nodes.values():
            node.inputs = [names.get(each, each) for each in node.inputs]
        tree.nodes[tree.top].label = tree.nodes[tree.top].label or title
        store_tree(made, Tree(names[tree.top], {names[name]: tree.nodes[name] for name in order}), hours)
    return made
