from django.urls import reverse
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import Endpoint, IdField, operation
from apps.exchange.services import start_import
from apps.jobs.api import JobSerializer
from apps.teams.access import Right, get_team


class ImportSerializer(serializers.Serializer):
    file = serializers.FileField()
    name = serializers.CharField(required=False, max_length=200, help_text="By default, the file's name.")
    system = IdField(required=False, help_text="By default, a new system of the same name.")
    sheet = serializers.CharField(required=False)
    scale_max = serializers.IntegerField(required=False)
    encoding = serializers.CharField(required=False)
    split_lines = serializers.BooleanField(required=False, help_text="Cells list one effect or cause per line.")


class Imports(Endpoint):
    parser_classes = [parsers.MultiPartParser]

    @operation(
        "Import a worksheet as a new analysis",
        JobSerializer,
        body=ImportSerializer,
        status=202,
        description="When the job is done, its `result` holds the `analysis`'s id and the reader's `warnings`.",
    )
    def post(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.CONTRIBUTE)
        job = start_import(team, actor=self.user, **self.body(ImportSerializer))
        response = self.one(JobSerializer, job, 202)
        response["Location"] = reverse("api:job", args=[job.pk])
        return response
