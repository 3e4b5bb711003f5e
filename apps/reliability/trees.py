"""A stored fault tree as the solver takes it, with its transfers followed."""

from dataclasses import replace

from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.reliability.models import Diagram, DiagramKind
from apps.reliability.selectors import Edition
from apps.reliability.solver.tree import GATES, Node, Tree, node_from


def resolved(edition: Edition) -> Tree:
    """Events of one name are one event in all the trees. Another tree's gates get its number after their names."""
    nodes: dict[str, Node] = {}
    waiting = [edition.diagram]

    def name_in(diagram: Diagram, name: str) -> str:
        shared = diagram is waiting[0] or diagram.parts[name]["kind"] not in (*GATES, "transfer")
        return name if shared else f"{name}/{waiting.index(diagram)}"

    for diagram in waiting:
        for name, part in diagram.parts.items():
            node = replace(node_from(part), inputs=[name_in(diagram, each) for each in part.get("inputs", ())])
            if node.kind == "transfer":
                target = edition.others.get(part.get("tree", 0))
                if target is None or target.kind != DiagramKind.TREE:
                    raise RefusedError(None, _("The transfer “%(name)s” leads to no tree.") % {"name": name})
                waiting += [target] * (target not in waiting)
                target = waiting[waiting.index(target)]
                node = Node("or", node.label or target.name, [name_in(target, target.settings["top"])])
            first = nodes.setdefault(name_in(diagram, name), node)
            if replace(first, label="") != replace(node, label=""):
                message = _(
                    "“%(name)s” is in “%(tree)s” too, of another kind or figure. Make them agree, or rename one."
                )
                raise RefusedError(None, message % {"name": name, "tree": diagram.name})
    tree = Tree(edition.diagram.settings["top"], nodes)
    # In an order that does not depend on the database's.
    return Tree(tree.top, {name: nodes[name] for name in tree.in_use()})
