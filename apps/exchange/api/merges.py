from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis
from apps.base.api import Endpoint, UploadEndpoint, operation
from apps.exchange.api.imports import FileSerializer
from apps.exchange.merging.plan import Difference, Plan, show
from apps.exchange.services.merges import get_merge, preview_merge, start_merge, upload_merge
from apps.jobs.api import JobSerializer, accepted
from apps.teams.access import Right


class ShownField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return show(value)


class DifferenceSerializer(serializers.Serializer):
    id = serializers.CharField()
    kind = serializers.ChoiceField(["added", "changed", "removed"])
    line = serializers.IntegerField(allow_null=True, help_text="In the file.")
    about = serializers.CharField()
    field = serializers.SerializerMethodField()
    rows = serializers.IntegerField(help_text="How many rows share it.")
    old = ShownField(allow_null=True)
    new = ShownField(allow_null=True)
    conflict = serializers.BooleanField(help_text="Someone changed it here too. Theirs stays, unless you overwrite it.")
    theirs = ShownField(allow_null=True)

    def get_field(self, difference: Difference) -> str:
        return difference.key[2]


class MergePreviewSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    version = serializers.IntegerField()
    agrees = serializers.BooleanField(help_text="Changed ratings become agreed values, and not your own ratings.")
    differences = DifferenceSerializer(many=True)
    meanwhile = DifferenceSerializer(many=True, help_text="Changed here since the export, and left alone by the file.")
    warnings = serializers.ListField(child=serializers.CharField())


class ApplySerializer(serializers.Serializer):
    overwrite = serializers.ListField(child=serializers.CharField(), required=False, help_text="Ids of conflicts.")
    keep_removed = serializers.BooleanField(required=False, help_text="Keep the rows that the file lacks.")


def _preview(key: int, plan: Plan, status: int = 200) -> Response:
    return Response(MergePreviewSerializer({"id": key, **vars(plan)}).data, status=status)


class Merges(UploadEndpoint):
    @operation(
        "Upload an edited export or rating sheet, and preview it",
        MergePreviewSerializer,
        body=FileSerializer,
        status=201,
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        upload, plan = upload_merge(analysis, actor=self.user, **self.body(FileSerializer))
        return _preview(upload.pk, plan, 201)


class OneMerge(Endpoint):
    @operation("Preview a merge against the analysis as it is now", MergePreviewSerializer)
    def get(self, request: Request, merge_id: int) -> Response:
        upload, analysis = get_merge(self.user, merge_id)
        return _preview(upload.pk, preview_merge(analysis, bytes(upload.data), self.user))


class Apply(Endpoint):
    @operation(
        "Apply a merge, as one change",
        JobSerializer,
        body=ApplySerializer,
        status=202,
        description="When the job is done, its `result` holds the change's `version`, by which it can be undone.",
    )
    def post(self, request: Request, merge_id: int) -> Response:
        return accepted(start_merge(get_merge(self.user, merge_id)[0], **self.body(ApplySerializer)))
