from django.http import HttpResponse
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis
from apps.base.api import Endpoint, FileEndpoint, IdField, operation
from apps.base.pages import site_of
from apps.exchange.services.exports import CONTENT_TYPES, get_export, start_export
from apps.exchange.writer.layouts import LAYOUTS
from apps.exchange.writer.paging import PAPERS
from apps.jobs.api import JobSerializer, accepted
from apps.ranking.serializers import ChoiceOfMethodSerializer


class ExportSerializer(ChoiceOfMethodSerializer):
    """The options of a ranking are for the layout `ranking`."""

    type = serializers.ChoiceField(list(CONTENT_TYPES))
    layout = serializers.ChoiceField(
        list(LAYOUTS), required=False, help_text="By default `flat` for CSV, else `classic`, or `short` if qualitative."
    )
    paper = serializers.ChoiceField(list(PAPERS), required=False, help_text="By default A4, or A3 if it needs that.")
    revision = IdField(required=False, help_text="A revision's number, for the analysis as it was then.")


class Exports(Endpoint):
    @operation(
        "Export a form, the ranking or your rating sheet",
        JobSerializer,
        body=ExportSerializer,
        status=202,
        description="When the job is done, its `result` holds the file's `url`, which works for a day.",
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        given = self.body(ExportSerializer)
        site = site_of(request)
        return accepted(start_export(analysis, actor=self.user, site=site, file_type=given.pop("type"), **given))


class Download(FileEndpoint):
    @extend_schema(summary="Download an export", responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, export_id: int) -> HttpResponse:
        export = get_export(self.user, export_id)
        headers = {"Content-Disposition": content_disposition_header(as_attachment=True, filename=export.name)}
        return HttpResponse(bytes(export.data), CONTENT_TYPES[export.name.rpartition(".")[2]], headers=headers)
