from django.http import HttpResponse
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.attachments import services
from apps.attachments.models import Attachment
from apps.attachments.selectors import describe, get_component
from apps.base.api import Endpoint, FileEndpoint, UploadEndpoint, delete_operation, operation
from apps.teams.access import Right, fetch


class AttachmentSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    sha256 = serializers.CharField()
    picture = serializers.BooleanField(help_text="A PNG, JPEG, GIF or WebP, which a browser may show.")
    added_by = serializers.CharField()
    added_at = serializers.DateTimeField()
    url = serializers.CharField(help_text="Its path on this site.")


class NewAttachmentSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="Up to 25 MB.")


class ComponentAttachments(UploadEndpoint):
    @operation("A component's files", AttachmentSerializer(many=True))
    def get(self, request: Request, system_id: int, component_id: int) -> Response:
        files = get_component(self.user, system_id, component_id, Right.READ).attachments.all()
        return self.get_paginated_response(self.page_of([describe(each) for each in files]))

    @operation("Attach a file to a component", AttachmentSerializer, body=NewAttachmentSerializer, status=201)
    def post(self, request: Request, system_id: int, component_id: int) -> Response:
        component = get_component(self.user, system_id, component_id, Right.CONTRIBUTE)
        file = self.body(NewAttachmentSerializer)["file"]
        return Response(describe(services.attach_to_component(component, file, actor=self.user)), status=201)


class ComponentAttachment(Endpoint):
    @delete_operation("Remove a component's file")
    def delete(self, request: Request, system_id: int, component_id: int, attachment_id: int) -> Response:
        found = get_component(self.user, system_id, component_id, Right.CONTRIBUTE).attachments.get(pk=attachment_id)
        return self.deletion(services.removal(found), lambda: services.discard(found))


class Download(FileEndpoint):
    @extend_schema(
        summary="Download an attached file", responses={(200, "application/octet-stream"): OpenApiTypes.BINARY}
    )
    def get(self, request: Request, attachment_id: int) -> HttpResponse:
        found = fetch(Attachment.objects.all(), self.user, Right.READ, pk=attachment_id)
        # Whatever its name or its sender says it is, a browser must never run it as this site's page.
        headers = {
            "Content-Disposition": content_disposition_header(as_attachment=not found.picture, filename=found.name),
            "Content-Security-Policy": "default-src 'none'; sandbox",
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "private, no-cache",
        }
        return HttpResponse(bytes(found.content.data), found.picture or "application/octet-stream", headers=headers)
