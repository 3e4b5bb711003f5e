from collections.abc import Mapping

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.models import HEADER_FIELDS, SETTINGS_FIELDS, Analysis
from apps.analyses.selectors import get_analysis
from apps.analyses.services import analyses as services
from apps.base.api import Endpoint, IdField, NumberField, delete_operation, operation
from apps.scales.api import LevelsSerializer
from apps.teams.access import Right, get_team, rights, visible


class OriginSerializer(serializers.Serializer):
    analysis = serializers.IntegerField()
    name = serializers.CharField()
    revision = serializers.IntegerField()


class AnalysisSerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(read_only=True)
    scale = serializers.CharField(
        write_only=True, required=False, help_text="The key of the scales to copy in. A new analysis gets `classic`."
    )
    scale_levels = LevelsSerializer(read_only=True)
    rpn_threshold = NumberField(required=False, allow_null=True, help_text="Null: 5 % of the highest possible RPN.")
    severity_threshold = NumberField(required=False, allow_null=True, help_text="Null: 9, or a shorter scale's top.")
    coverage_target = NumberField(required=False, allow_null=True, help_text="In per cent. Null: 95.")
    copied_from = OriginSerializer(read_only=True, allow_null=True)
    extra_columns = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = Analysis
        read_only_fields = ["team", "system", "version", "changed_at", "scale_name", "scale_max"]
        fields = [
            *("id", *read_only_fields, *HEADER_FIELDS, *SETTINGS_FIELDS),
            *("extra_columns", "scale", "scale_levels", "copied_from"),
        ]


class NewAnalysisSerializer(AnalysisSerializer):
    system = IdField(required=False, allow_null=True, help_text="None makes a new system of the same name.")


class AnalysisFilterSerializer(serializers.Serializer):
    team = IdField(required=False)
    system = IdField(required=False)


class SinceSerializer(serializers.Serializer):
    since = IdField(required=False, help_text="Only what came after this version.")


class Analyses(Endpoint):
    @operation("The analyses of all your teams", AnalysisSerializer(many=True), query=[AnalysisFilterSerializer])
    def get(self, request: Request) -> Response:
        found = Analysis.objects.filter(**self.query(AnalysisFilterSerializer))
        return self.many(AnalysisSerializer, visible(found, self.user))


class TeamAnalyses(Endpoint):
    @operation("A team's analyses", AnalysisSerializer(many=True))
    def get(self, request: Request, team_id: int) -> Response:
        return self.many(AnalysisSerializer, get_team(self.user, team_id).analyses.all())

    @operation("Start an analysis", AnalysisSerializer, body=NewAnalysisSerializer, status=201)
    def post(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.CONTRIBUTE)
        analysis = services.create_analysis(team, actor=self.user, **self.body(NewAnalysisSerializer))
        return self.one(AnalysisSerializer, analysis, 201)


class OneAnalysis(Endpoint):
    @operation("An analysis's header, settings and version", AnalysisSerializer)
    def get(self, request: Request, analysis_id: int) -> Response:
        return self.one(AnalysisSerializer, get_analysis(self.user, analysis_id))

    @operation("Change the header or, as a facilitator, the settings", AnalysisSerializer, body=AnalysisSerializer)
    def patch(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        if isinstance(request.data, Mapping) and request.data.keys() & {"scale", *SETTINGS_FIELDS}:
            rights(analysis).require(Right.FACILITATE)
        services.change_analysis(analysis, actor=self.user, **self.body(AnalysisSerializer, partial=True))
        return self.one(AnalysisSerializer, analysis)

    @delete_operation("Delete an analysis")
    def delete(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.FACILITATE)
        return self.deletion(services.analysis_deletion(analysis), lambda: services.delete_analysis(analysis))
