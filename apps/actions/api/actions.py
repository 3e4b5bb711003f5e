from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.actions import listing
from apps.actions import serializers as shapes
from apps.actions.models import Action
from apps.actions.selectors.actions import chosen_actions, filtered, get_action, live_actions, read_actions
from apps.actions.services import actions as services
from apps.actions.services.reratings import rerate
from apps.analyses.models import Cause
from apps.analyses.selectors import fetch_part
from apps.attachments.api import AttachmentSerializer, NewAttachmentSerializer
from apps.attachments.selectors import describe
from apps.attachments.services import removal
from apps.base.api import Endpoint, FileEndpoint, UploadEndpoint, delete_operation, operation
from apps.base.errors import RefusedError
from apps.base.spreadsheets import CONTENT_TYPES
from apps.base.transactions import snapshot
from apps.teams.access import Right, visible
from apps.teams.models import User


def _spelt(action: Action, status: int = 200) -> Response:
    with snapshot():
        return Response(read_actions([action])[0], status=status)


def _found(user: User, filters: dict[str, Any]) -> QuerySet[Action]:
    return filtered(visible(live_actions(), user, "analysis__team"), user, **filters)


class Actions(Endpoint):
    @operation(
        "The actions of all your teams, the most pressing first",
        shapes.ActionSerializer(many=True),
        query=[shapes.ActionFilterSerializer],
    )
    def get(self, request: Request) -> Response:
        found = _found(self.user, self.query(shapes.ActionFilterSerializer))
        with snapshot():
            return self.get_paginated_response(read_actions(self.paginate_queryset(found) or ()))

    @operation("Plan an action", shapes.ActionSerializer, body=shapes.NewActionSerializer, status=201)
    def post(self, request: Request) -> Response:
        given = self.body(shapes.NewActionSerializer)
        if ("row" in given) == bool(given.get("rows")):
            raise RefusedError("row", _("Give either “row” or “rows”."))
        rows = given.pop("rows", None) or [given.pop("row")]
        first = fetch_part(Cause.objects.filter(deleted=False), self.user, Right.ACT, rows[0])
        return _spelt(services.add_action(first.analysis, actor=self.user, rows=rows, **given), 201)


class OneAction(Endpoint):
    @operation("An action", shapes.ActionSerializer)
    def get(self, request: Request, action_id: int) -> Response:
        return _spelt(get_action(self.user, action_id))

    @operation("Change, complete or reopen an action", shapes.ActionSerializer, body=shapes.ActionChangeSerializer)
    def patch(self, request: Request, action_id: int) -> Response:
        action = get_action(self.user, action_id, Right.ACT)
        services.change_action(action, actor=self.user, **self.body(shapes.ActionChangeSerializer, partial=True))
        return _spelt(action)

    @delete_operation("Delete an action that is not completed")
    def delete(self, request: Request, action_id: int) -> Response:
        action = get_action(self.user, action_id, Right.ACT)
        return self.deletion(services.action_deletion(action), lambda: services.delete_action(action, actor=self.user))


class Bulk(Endpoint):
    @operation("Change many actions alike: all or none", shapes.BulkDoneSerializer, body=shapes.BulkSerializer)
    def post(self, request: Request) -> Response:
        given = self.body(shapes.BulkSerializer)
        actions = chosen_actions(self.user, given.pop("actions"))
        services.change_actions(actions, actor=self.user, **given)
        return Response({"count": len(actions)})


class Export(FileEndpoint):
    @extend_schema(
        summary="The action list as a file",
        parameters=[shapes.ActionExportSerializer],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request) -> HttpResponse:
        filters = self.query(shapes.ActionExportSerializer)
        kind = filters.pop("type")
        with snapshot():
            data = (listing.as_csv if kind == "csv" else listing.as_xlsx)(_found(self.user, filters))
        headers = {"Content-Disposition": f'attachment; filename="actions.{kind}"'}
        return HttpResponse(data, CONTENT_TYPES[kind], headers=headers)


class Seen(Endpoint):
    @operation("Note that you have seen an action that was assigned to you", None, status=204)
    def post(self, request: Request, action_id: int) -> Response:
        services.mark_seen(get_action(self.user, action_id), self.user)
        return Response(status=204)


class Rerating(Endpoint):
    stage = ""

    @operation(
        "Set a row's S', O' or D' after this action; null clears one",
        shapes.ActionSerializer,
        body=shapes.ReratingSerializer,
    )
    def put(self, request: Request, action_id: int, row_id: int) -> Response:
        action = get_action(self.user, action_id, Right.CONTRIBUTE)
        rerate(action, row_id, self.stage, actor=self.user, **self.body(shapes.ReratingSerializer))
        return _spelt(action)


class Attachments(UploadEndpoint):
    @operation("Attach a file to an action", AttachmentSerializer, body=NewAttachmentSerializer, status=201)
    def post(self, request: Request, action_id: int) -> Response:
        action = get_action(self.user, action_id, Right.ACT)
        file = self.body(NewAttachmentSerializer)["file"]
        return Response(describe(services.attach(action, file, actor=self.user)), status=201)


class OneAttachment(Endpoint):
    @delete_operation("Remove an action's file")
    def delete(self, request: Request, action_id: int, attachment_id: int) -> Response:
        action = get_action(self.user, action_id, Right.ACT)
        consequences = removal(action.attachments.get(pk=attachment_id))
        return self.deletion(consequences, lambda: services.detach(action, attachment_id, actor=self.user))
