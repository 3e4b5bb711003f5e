from functools import partial
from typing import Any

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.base.pages import delete_page, form_page
from apps.systems import services
from apps.systems.forms import EditComponentForm, EditFunctionForm, FunctionForm, NewComponentForm, SystemForm
from apps.systems.models import Component, Function, System
from apps.systems.selectors import functions_by_component, get_system, tree
from apps.teams.access import Right, SignedInRequest, get_team, team_page


def _page(system: System, **context: Any) -> dict[str, Any]:
    return team_page(system.team, system, "systems", system=system, back=system.get_absolute_url(), **context)


def systems(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id)
    found = team.systems.annotate(size=Count("components")).order_by("name")
    return render(request, "systems/systems.html", team_page(team, team, "systems", systems=found))


def new_system(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.CONTRIBUTE)
    back = reverse("systems", args=[team_id])
    context = team_page(team, team, "systems", title=_("New system"), submit=_("Create system"), back=back)
    return form_page(request, SystemForm, lambda data: services.create_system(team, **data).get_absolute_url(), context)


def system(request: SignedInRequest, system_id: int) -> HttpResponse:
    system = get_system(request.user, system_id)
    functions = functions_by_component(system)
    nodes = [(node, functions[node.component.pk]) for node in tree(system)]
    return render(request, "systems/system.html", _page(system, nodes=nodes, own_functions=functions[None]))


def edit_system(request: SignedInRequest, system_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        services.change_system(system, **data)
        return system.get_absolute_url()

    context = _page(system, title=_("Edit system"))
    if context["can"].facilitate:
        context["delete"] = reverse("system-delete", args=[system_id])
    return form_page(request, SystemForm, save, context, initial=vars(system))


def delete_system(request: SignedInRequest, system_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.FACILITATE)
    context = _page(system, title=_("Delete the system “%(name)s”?") % {"name": system})
    then = reverse("systems", args=[system.team_id])
    return delete_page(
        request, services.system_deletion(system), lambda: services.delete_system(system), context, then=then
    )


def new_component(request: SignedInRequest, system_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)

    def save(data: dict[str, Any]) -> str:
        lines = data.pop("function_lines").splitlines()
        component = services.add_component(system, **data)
        for text in dict.fromkeys(filter(None, map(str.strip, lines))):
            services.add_function(system, text=text, component=component.pk)
        if "again" in request.POST:
            return f"{request.path}?parent={data['parent'] or ''}"
        return f"{system.get_absolute_url()}#component-{component.pk}"

    context = _page(system, title=_("Add a component"), submit=_("Add"), again=True)
    initial = {"parent": request.GET.get("parent")}
    return form_page(request, partial(NewComponentForm, system), save, context, initial=initial, done=_("Added."))


def edit_component(request: SignedInRequest, system_id: int, component_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    component = get_object_or_404(system.components, pk=component_id)

    def save(data: dict[str, Any]) -> str:
        services.change_component(component, actor=request.user, **data)
        return f"{system.get_absolute_url()}#component-{component_id}"

    position = list(system.components.filter(parent=component.parent)).index(component) + 1
    initial = {**vars(component), "parent": component.parent_id, "position": position}
    context = _page(
        system, title=_("Edit component"), delete=reverse("component-delete", args=[system_id, component_id])
    )
    return form_page(request, partial(EditComponentForm, system), save, context, initial=initial)


def new_function(request: SignedInRequest, system_id: int, component_id: int | None = None) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    owner = get_object_or_404(system.components, pk=component_id) if component_id else system

    def save(data: dict[str, Any]) -> str:
        services.add_function(system, component=component_id or None, **data)
        return request.path if "again" in request.POST else f"{system.get_absolute_url()}#component-{component_id}"

    context = _page(system, title=_("Add a function to %(name)s") % {"name": owner}, submit=_("Add"), again=True)
    return form_page(request, FunctionForm, save, context, done=_("Added."))


def edit_function(request: SignedInRequest, system_id: int, function_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    function = get_object_or_404(system.functions, pk=function_id)

    def save(data: dict[str, Any]) -> str:
        services.change_function(function, actor=request.user, **data)
        return f"{system.get_absolute_url()}#component-{function.component_id}"

    context = _page(system, title=_("Edit function"), delete=reverse("function-delete", args=[system_id, function_id]))
    return form_page(request, EditFunctionForm, save, context, initial=vars(function))


def delete_component(request: SignedInRequest, system_id: int, component_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    return _delete_part(request, system, get_object_or_404(system.components, pk=component_id))


def delete_function(request: SignedInRequest, system_id: int, function_id: int) -> HttpResponse:
    system = get_system(request.user, system_id, Right.CONTRIBUTE)
    return _delete_part(request, system, get_object_or_404(system.functions, pk=function_id))


def _delete_part(request: SignedInRequest, system: System, part: Component | Function) -> HttpResponse:
    return delete_page(
        request,
        services.part_deletion(part),
        lambda: services.delete_part(part, actor=request.user),
        _page(system, title=_("Delete “%(name)s”?") % {"name": part}),
        then=system.get_absolute_url(),
    )
