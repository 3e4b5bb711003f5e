"""Changes to a system. Each is logged in every document that uses the part it touches."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.base.deletion import Consequences, cascade
from apps.base.errors import RefusedError
from apps.base.fields import update, validate
from apps.history import wording
from apps.history.models import Document
from apps.history.recording import Subject, recording
from apps.systems.models import Component, Function, System
from apps.systems.selectors import choose_component, tree
from apps.teams.models import Team, User

# Later apps add a query here: which documents use any of these components, or this function?
usage: list[Callable[[list[int], int | None], QuerySet[Any]]] = []
# And here, phrases for what else would be deleted with these components.
kept_with: list[Callable[[list[int]], list[str]]] = []

CHANGED = wording.action("system.change", gettext_lazy("changed the system"))
wording.model_fields("component", Component)
wording.model_fields("function", Function)
wording.field("component", "name", gettext_lazy("component"))
wording.hidden("component", "parent_id")


def lock(system: System) -> None:
    """Taken before any document's lock, by whoever changes the system or starts to use a part of it."""
    System.objects.select_for_update(no_key=True).get(pk=system.pk)


@contextmanager
def locked(system: System) -> Iterator[None]:
    with transaction.atomic():
        lock(system)
        yield


def create_system(team: Team, *, name: str, description: str = "") -> System:
    system = System(team=team, name=name, description=description)
    validate(system)
    system.save()
    return system


def change_system(system: System, **values: Any) -> None:
    update(system, values)


def system_deletion(system: System) -> Consequences:
    return Consequences(cascade(system), _("This cannot be undone."))


def delete_system(system: System) -> None:
    system.delete()


def _subtree(component: Component) -> list[int]:
    return [node.component.pk for node in tree(component.system, component)]


def _users(part: Component | Function) -> list[Document]:
    arguments = (_subtree(part), None) if isinstance(part, Component) else ([], part.pk)
    documents = {document.pk: document for query in usage for document in query(*arguments)}
    # Always in id order, or two changes could wait on each other's locks.
    return [documents[key] for key in sorted(documents)]


def _log(part: Component | Function, actor: User, before: dict[str, Any], after: dict[str, Any]) -> None:
    subject = Subject(type(part).__name__.lower(), part.pk, str(part))
    for document in _users(part):
        with recording(document, CHANGED, actor=actor, rescores=False) as entry:
            for field, old in before.items():
                entry.note(subject, field, old, after[field])


def _check_name(component: Component) -> None:
    siblings = component.system.components.filter(parent=component.parent).exclude(pk=component.pk)
    if siblings.filter(name=component.name).exists():
        raise RefusedError("name", _("There is already a component called “%(name)s” here.") % {"name": component.name})


def next_order(system: System) -> int:
    return (system.components.aggregate(last=Max("order"))["last"] or 0) + 1


@transaction.atomic
def add_component(system: System, *, parent: int | None = None, **values: Any) -> Component:
    lock(system)
    component = Component(system=system, parent=choose_component(system, parent, "parent"), **values)
    component.order = next_order(system)
    validate(component)
    _check_name(component)
    component.save()
    return component


@transaction.atomic
def change_component(component: Component, *, actor: User, position: int | None = None, **values: Any) -> None:
    """`position` is its place among its siblings, from 1."""

    def logged() -> dict[str, Any]:
        plain = {name: getattr(component, name) for name in ("name", "kind", "archived", "parent_id")}
        return {**plain, "parent": component.parent and component.parent.name}

    system = component.system
    lock(system)
    component.refresh_from_db()
    before = logged()
    if "parent" in values:
        if values["parent"] in _subtree(component):
            raise RefusedError("parent", _("A component cannot be part of itself, or of a component inside it."))
        values["parent"] = choose_component(system, values["parent"], "parent")
    update(component, {**values, "provisional": False})
    _check_name(component)
    if component.archived != before["archived"]:
        system.components.filter(pk__in=_subtree(component)).update(archived=component.archived)
    if position is not None:
        siblings = list(system.components.filter(parent=component.parent).exclude(pk=component.pk))
        siblings.insert(position - 1, component)
        for order, sibling in enumerate(siblings, 1):
            sibling.order = order
        Component.objects.bulk_update(siblings, ["order"])
    _log(component, actor, before, logged())


def _check_text(function: Function) -> None:
    others = function.system.functions.filter(component=function.component).exclude(pk=function.pk)
    if others.filter(text=function.text).exists():
        raise RefusedError("text", _("This function is already listed here."))


@transaction.atomic
def add_function(system: System, *, text: str, component: int | None = None, provisional: bool = False) -> Function:
    lock(system)
    function = Function(
        system=system, component=choose_component(system, component, "component"), text=text, provisional=provisional
    )
    validate(function)
    _check_text(function)
    function.save()
    return function


@transaction.atomic
def change_function(function: Function, *, actor: User, **values: Any) -> None:
    lock(function.system)
    function.refresh_from_db()
    before = {name: getattr(function, name) for name in values}
    update(function, {**values, "provisional": False})
    _check_text(function)
    _log(function, actor, before, values)


def part_deletion(part: Component | Function) -> Consequences:
    if _users(part):
        return Consequences(note=_("An analysis uses it, so it is archived instead. Its rows stay as they are."))
    removed = []
    if isinstance(part, Component):
        inside = _subtree(part)
        counts = ((Component, len(inside) - 1), (Function, part.system.functions.filter(component__in=inside).count()))
        removed = [model.counted % {"count": count} for model, count in counts if count]
        removed += [phrase for count_in in kept_with for phrase in count_in(inside)]
    return Consequences(removed, _("No analysis uses it."))


@transaction.atomic
def delete_part(part: Component | Function, *, actor: User) -> None:
    lock(part.system)
    if not _users(part):
        part.delete()
    elif isinstance(part, Component):
        change_component(part, actor=actor, archived=True)
    else:
        change_function(part, actor=actor, archived=True)


def component_named(system: System, name: str, inside: Component | None = None) -> Component:
    """The one that a worksheet means by this name; a new one if there is none."""
    found = list(system.components.filter(name=name))
    found = [component for component in found if not component.archived] or found
    found = [component for component in found if inside and component.parent_id == inside.pk] or found
    if len(found) > 1:
        choices = "; ".join(f"{each.pk}: {each.parent or system} › {each}" for each in found)
        message = _("Several components have this name. Give component_id, one of: %(choices)s.")
        raise RefusedError("component", message % {"choices": choices})
    return (
        found[0] if found else add_component(system, name=name, parent=inside.pk if inside else None, provisional=True)
    )


def function_named(system: System, component: Component | None, text: str) -> Function:
    found = system.functions.filter(component=component, text=text).first()
    return found or add_function(system, text=text, component=component.pk if component else None, provisional=True)


def drop_if_unused(*parts: Component | Function | None) -> None:
    for part in parts:
        if not (part and part.provisional):
            continue
        if isinstance(part, Component) and (part.children.exists() or part.functions.exists()):
            continue
        arguments = ([part.pk], None) if isinstance(part, Component) else ([], part.pk)
        if not any(query(*arguments).exists() for query in usage):
            part.delete()
