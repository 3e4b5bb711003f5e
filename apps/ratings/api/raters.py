from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis
from apps.base.api import Endpoint, IdField, NumberField, operation
from apps.ratings.selectors import raters as selectors
from apps.ratings.services import raters as services
from apps.teams.access import Right


class RaterSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField(source="__str__")
    email = serializers.CharField(source="user.email", allow_null=True, help_text="Null for a name from a sheet.")
    weight = serializers.FloatField()
    rating_count = serializers.IntegerField()
    example_count = serializers.IntegerField()


class RaterChangeSerializer(serializers.Serializer):
    member = IdField(help_text="A member's id in the team.")
    weight = NumberField(required=False, help_text="Relative to the other raters'; 0 leaves the rater out.")


class Raters(Endpoint):
    @operation("Who has rated, and their weights", RaterSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        return self.many(RaterSerializer, selectors.raters(get_analysis(self.user, analysis_id)))

    @operation("Give a member a weight", RaterSerializer, body=RaterChangeSerializer, status=201)
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.FACILITATE)
        rater = services.add_rater(analysis, actor=self.user, **self.body(RaterChangeSerializer))
        return self.one(RaterSerializer, selectors.raters(analysis, pk=rater.pk)[0], 201)


class OneRater(Endpoint):
    @operation("Weigh a rater, or link a name from a sheet to a member", RaterSerializer, body=RaterChangeSerializer)
    def patch(self, request: Request, analysis_id: int, rater_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.FACILITATE)
        services.change_rater(analysis, rater_id, actor=self.user, **self.body(RaterChangeSerializer, partial=True))
        return self.one(RaterSerializer, selectors.raters(analysis, pk=rater_id)[0])
