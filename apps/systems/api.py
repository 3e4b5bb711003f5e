from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import Endpoint, IdField, delete_operation, operation
from apps.systems import services
from apps.systems.models import Component, ComponentKind, Function, System
from apps.systems.selectors import get_system, tree
from apps.teams.access import Right, get_team


class SystemSerializer(serializers.ModelSerializer):
    class Meta:
        model = System
        fields = ["id", "team", "name", "description"]
        read_only_fields = ["team"]


class ComponentSerializer(serializers.ModelSerializer):
    class Meta:
        model = Component
        fields = ["id", "parent", "name", "kind", "archived"]


class NewComponentSerializer(serializers.Serializer):
    name = serializers.CharField()
    kind = serializers.ChoiceField(ComponentKind.choices, required=False)
    parent = IdField(required=False, allow_null=True)  # type: ignore[assignment]


class ComponentChangeSerializer(NewComponentSerializer):
    archived = serializers.BooleanField()
    position = serializers.IntegerField(min_value=1, max_value=10**6, help_text="Among its siblings, from 1.")


class FunctionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Function
        fields = ["id", "component", "text", "archived"]
        read_only_fields = ["component"]


class NewFunctionSerializer(serializers.Serializer):
    text = serializers.CharField()
    component = IdField(required=False, allow_null=True, help_text="None for a function of the whole system.")


class Systems(Endpoint):
    @operation("A team's systems", SystemSerializer(many=True))
    def get(self, request: Request, team_id: int) -> Response:
        return self.many(SystemSerializer, get_team(self.user, team_id).systems.all())

    @operation("Create a system", SystemSerializer, body=SystemSerializer, status=201)
    def post(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.CONTRIBUTE)
        return self.one(SystemSerializer, services.create_system(team, **self.body(SystemSerializer)), 201)


class OneSystem(Endpoint):
    @operation("A system", SystemSerializer)
    def get(self, request: Request, system_id: int) -> Response:
        return self.one(SystemSerializer, get_system(self.user, system_id))

    @operation("Change a system", SystemSerializer, body=SystemSerializer)
    def patch(self, request: Request, system_id: int) -> Response:
        system = get_system(self.user, system_id, Right.CONTRIBUTE)
        services.change_system(system, **self.body(SystemSerializer, partial=True))
        return self.one(SystemSerializer, system)

    @delete_operation("Delete a system and its analyses")
    def delete(self, request: Request, system_id: int) -> Response:
        system = get_system(self.user, system_id, Right.FACILITATE)
        return self.deletion(services.system_deletion(system), lambda: services.delete_system(system))


class Components(Endpoint):
    @operation("A system's components, parents first", ComponentSerializer(many=True))
    def get(self, request: Request, system_id: int) -> Response:
        return self.many(ComponentSerializer, [node.component for node in tree(get_system(self.user, system_id))])

    @operation("Add a component", ComponentSerializer, body=NewComponentSerializer, status=201)
    def post(self, request: Request, system_id: int) -> Response:
        system = get_system(self.user, system_id, Right.CONTRIBUTE)
        return self.one(ComponentSerializer, services.add_component(system, **self.body(NewComponentSerializer)), 201)


class OneComponent(Endpoint):
    def find(self, system_id: int, component_id: int) -> Component:
        return get_object_or_404(get_system(self.user, system_id, Right.CONTRIBUTE).components, pk=component_id)

    @operation("Rename, move or archive a component", ComponentSerializer, body=ComponentChangeSerializer)
    def patch(self, request: Request, **keys: int) -> Response:
        component = self.find(**keys)
        services.change_component(component, actor=self.user, **self.body(ComponentChangeSerializer, partial=True))
        return self.one(ComponentSerializer, component)

    @delete_operation("Delete a component, or archive one in use")
    def delete(self, request: Request, **keys: int) -> Response:
        part = self.find(**keys)
        return self.deletion(services.part_deletion(part), lambda: services.delete_part(part, actor=self.user))


class Functions(Endpoint):
    @operation("A system's functions", FunctionSerializer(many=True))
    def get(self, request: Request, system_id: int) -> Response:
        return self.many(FunctionSerializer, get_system(self.user, system_id).functions.all())

    @operation("Add a function", FunctionSerializer, body=NewFunctionSerializer, status=201)
    def post(self, request: Request, system_id: int) -> Response:
        system = get_system(self.user, system_id, Right.CONTRIBUTE)
        return self.one(FunctionSerializer, services.add_function(system, **self.body(NewFunctionSerializer)), 201)


class OneFunction(Endpoint):
    def find(self, system_id: int, function_id: int) -> Function:
        return get_object_or_404(get_system(self.user, system_id, Right.CONTRIBUTE).functions, pk=function_id)

    @operation("Reword or archive a function", FunctionSerializer, body=FunctionSerializer)
    def patch(self, request: Request, **keys: int) -> Response:
        function = self.find(**keys)
        services.change_function(function, actor=self.user, **self.body(FunctionSerializer, partial=True))
        return self.one(FunctionSerializer, function)

    @delete_operation("Delete a function, or archive one in use")
    def delete(self, request: Request, **keys: int) -> Response:
        part = self.find(**keys)
        return self.deletion(services.part_deletion(part), lambda: services.delete_part(part, actor=self.user))
