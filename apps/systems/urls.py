from django.urls import path

from apps.systems import views
from apps.systems.api import Components, Functions, OneComponent, OneFunction, OneSystem, Systems

_system = "systems/<int:system_id>/"
_component = _system + "components/<int:component_id>/"
_function = _system + "functions/<int:function_id>/"

pages = [
    path("teams/<int:team_id>/systems/", views.systems, name="systems"),
    path("teams/<int:team_id>/systems/new/", views.new_system, name="system-new"),
    path(_system, views.system, name="system"),
    path(_system + "edit/", views.edit_system, name="system-edit"),
    path(_system + "delete/", views.delete_system, name="system-delete"),
    path(_system + "components/new/", views.new_component, name="component-new"),
    path(_system + "functions/new/", views.new_function, name="system-function-new"),
    path(_component, views.edit_component, name="component-edit"),
    path(_component + "delete/", views.delete_component, name="component-delete"),
    path(_component + "functions/new/", views.new_function, name="function-new"),
    path(_function, views.edit_function, name="function-edit"),
    path(_function + "delete/", views.delete_function, name="function-delete"),
]
api = [
    path("teams/<int:team_id>/systems/", Systems.as_view(), name="systems"),
    path(_system, OneSystem.as_view(), name="system"),
    path(_system + "components/", Components.as_view(), name="components"),
    path(_component, OneComponent.as_view(), name="component"),
    path(_system + "functions/", Functions.as_view(), name="functions"),
    path(_function, OneFunction.as_view(), name="function"),
]
