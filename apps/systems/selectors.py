from collections import defaultdict
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.base.errors import RefusedError
from apps.systems.models import Component, Function, System
from apps.teams.access import Right, fetch
from apps.teams.models import User


def get_system(user: User, system_id: int, right: Right = Right.READ) -> System:
    return fetch(System.objects.select_related("team"), user, right, pk=system_id)


def choose_component(system: System, component_id: int | None, field: str) -> Component | None:
    if component_id is None:
        return None
    component = system.components.filter(pk=component_id).first()
    if component is None:
        raise RefusedError(field, _("This system has no such component."))
    return component


@dataclass(frozen=True)
class Node:
    component: Component
    depth: int

    @property
    def indent(self) -> range:
        return range(self.depth)


def tree(system: System, root: Component | None = None) -> list[Node]:
    """The components in reading order: all of them, or `root` and those inside it."""
    children = defaultdict(list)
    for component in system.components.all():
        children[component.parent_id].append(component)
    stack = [Node(top, 0) for top in ([root] if root else reversed(children[None]))]
    nodes = []
    while stack:
        nodes.append(node := stack.pop())
        stack += [Node(child, node.depth + 1) for child in reversed(children[node.component.pk])]
    return nodes


def functions_by_component(system: System) -> dict[int | None, list[Function]]:
    functions = defaultdict(list)
    for function in system.functions.all():
        functions[function.component_id].append(function)
    return functions
