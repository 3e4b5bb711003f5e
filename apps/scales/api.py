from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import Endpoint, NumberField, delete_operation, operation
from apps.scales import selectors, services
from apps.scales.forms import DESCRIPTION_LIMIT, LABEL_LIMIT
from apps.teams.access import Right, get_team


class LevelSerializer(serializers.Serializer):
    label = serializers.CharField(max_length=LABEL_LIMIT, allow_blank=True, default="")  # type: ignore[assignment]
    description = serializers.CharField(max_length=DESCRIPTION_LIMIT, allow_blank=True, default="")


class OccurrenceLevelSerializer(LevelSerializer):
    rate = NumberField(required=False, allow_null=True, help_text="Failures per item.")


class LevelsSerializer(serializers.Serializer):
    """For each factor, its levels from 1 upwards."""

    severity = LevelSerializer(many=True)
    occurrence = OccurrenceLevelSerializer(many=True)
    detection = LevelSerializer(many=True)


class ScaleSerializer(serializers.Serializer):
    key = serializers.CharField(read_only=True)
    name = serializers.CharField(required=False)
    levels = LevelsSerializer(required=False)


class NewScaleSerializer(serializers.Serializer):
    name = serializers.CharField()
    copy_of = serializers.CharField(required=False, help_text="The key of the scales to copy.")
    size = serializers.IntegerField(required=False, help_text="Or a number of blank levels.")
    levels = LevelsSerializer(required=False, help_text="Or the levels themselves.")


class Scales(Endpoint):
    @operation("The built-in scales and the team's own", ScaleSerializer(many=True))
    def get(self, request: Request, team_id: int) -> Response:
        return self.many(ScaleSerializer, selectors.team_scales(get_team(self.user, team_id)))

    @operation("Create scales of the team's own", ScaleSerializer, body=NewScaleSerializer, status=201)
    def post(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.FACILITATE)
        return self.one(ScaleSerializer, services.create_scale(team, **self.body(NewScaleSerializer)).as_scale(), 201)


class OneScale(Endpoint):
    @operation("One set of scales", ScaleSerializer)
    def get(self, request: Request, team_id: int, key: str) -> Response:
        return self.one(ScaleSerializer, selectors.get_scale(get_team(self.user, team_id), key))

    @operation("Change the team's own scales", ScaleSerializer, body=ScaleSerializer)
    def patch(self, request: Request, team_id: int, key: str) -> Response:
        scale = selectors.get_own_scale(get_team(self.user, team_id, Right.FACILITATE), key)
        services.change_scale(scale, **self.body(ScaleSerializer))
        return self.one(ScaleSerializer, scale.as_scale())

    @delete_operation("Delete the team's own scales")
    def delete(self, request: Request, team_id: int, key: str) -> Response:
        scale = selectors.get_own_scale(get_team(self.user, team_id, Right.FACILITATE), key)
        return self.deletion(services.scale_deletion(), lambda: services.delete_scale(scale))
