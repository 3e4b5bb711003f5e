from dataclasses import asdict
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import Endpoint, IdField, UploadEndpoint, operation
from apps.exchange.reader import Options
from apps.exchange.reader.roles import ROLES, parse_corrections
from apps.exchange.services.files import get_upload, read_upload, store_upload
from apps.exchange.services.imports import preview_import, start_import
from apps.jobs.api import JobSerializer, accepted
from apps.teams.access import Right, get_team


class FileSerializer(serializers.Serializer):
    file = serializers.FileField()


class ReadingSerializer(serializers.Serializer):
    sheet = serializers.CharField(required=False, trim_whitespace=False)
    header_line = serializers.IntegerField(required=False, min_value=1, max_value=10**6)
    columns = serializers.CharField(
        required=False,
        help_text=f"Roles by column letter, as in `F=severity,H=ignore`; `severity:Name` is one expert's. "
        f"Roles: {', '.join(ROLES)}.",
    )
    scale_max = serializers.IntegerField(required=False, help_text="10, unless the file states it.")
    encoding = serializers.CharField(required=False, max_length=40)
    split_lines = serializers.BooleanField(required=False, help_text="Cells list one effect or cause per line.")

    def validate_columns(self, text: str) -> dict[str, str]:
        return parse_corrections(text)


class ImportOptionsSerializer(ReadingSerializer):
    name = serializers.CharField(required=False, max_length=200, help_text="By default, the file's name.")
    system = IdField(required=False, help_text="By default, a new system of the same name.")


class ImportSerializer(FileSerializer, ImportOptionsSerializer):
    pass


class UploadSerializer(FileSerializer, ReadingSerializer):
    pass


class PreviewColumnSerializer(serializers.Serializer):
    letter = serializers.CharField()
    heading = serializers.CharField()
    role = serializers.CharField()
    samples = serializers.ListField(child=serializers.CharField())


class PreviewSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    sheets = serializers.ListField(child=serializers.CharField())
    sheet = serializers.CharField(allow_null=True)
    header_line = serializers.IntegerField(allow_null=True)
    scale_max = serializers.IntegerField(help_text="As given, or else the likeliest. Send it with the import.")
    columns = PreviewColumnSerializer(many=True)
    own = serializers.BooleanField(help_text="One of our exports, whose columns are known.")
    header = serializers.DictField()
    row_count = serializers.IntegerField()
    rows = serializers.ListField(child=serializers.DictField(), help_text="The first ten.")
    warnings = serializers.ListField(child=serializers.CharField())
    error = serializers.CharField(allow_null=True, help_text="Why it cannot be imported as it is.")


def _import_operation(summary: str, body: Any) -> Any:
    description = "When the job is done, its `result` holds the `analysis`'s id and the reader's `warnings`."
    return {"summary": summary, "response": JobSerializer, "body": body, "status": 202, "description": description}


class Imports(UploadEndpoint):
    @operation(**_import_operation("Import a worksheet as a new analysis", ImportSerializer))
    def post(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.CONTRIBUTE)
        given = self.body(ImportSerializer)
        file = given.pop("file")
        return accepted(start_import(team, actor=self.user, source=file.name, data=read_upload(file), **given))


class Uploads(UploadEndpoint):
    @operation("Upload a worksheet, to preview its import", PreviewSerializer, body=UploadSerializer, status=201)
    def post(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.CONTRIBUTE)
        given = self.body(UploadSerializer)
        file = given.pop("file")
        preview = preview_import(data := read_upload(file), Options(**given))
        return Response(
            {"id": store_upload(team, actor=self.user, name=file.name, data=data).pk, **asdict(preview)}, status=201
        )


class OneUpload(Endpoint):
    @operation("Preview an upload with other options", PreviewSerializer, query=[ReadingSerializer])
    def get(self, request: Request, upload_id: int) -> Response:
        upload = get_upload(self.user, upload_id, to_merge=False)
        return Response(
            {"id": upload.pk, **asdict(preview_import(bytes(upload.data), Options(**self.query(ReadingSerializer))))}
        )


class UploadImport(Endpoint):
    @operation(**_import_operation("Import an upload as a new analysis", ImportOptionsSerializer))
    def post(self, request: Request, upload_id: int) -> Response:
        upload = get_upload(self.user, upload_id, to_merge=False)
        given = self.body(ImportOptionsSerializer)
        return accepted(
            start_import(upload.team, actor=self.user, source=upload.name, data=bytes(upload.data), **given)
        )
