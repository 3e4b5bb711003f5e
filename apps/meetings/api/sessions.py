from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis, reading
from apps.base.api import Endpoint, FileEndpoint, delete_operation, operation
from apps.base.errors import RefusedError
from apps.base.pages import site_of
from apps.meetings import serializers as shapes
from apps.meetings import services
from apps.meetings.invitations import calendar_file, qr_code
from apps.meetings.minutes import changes_during
from apps.meetings.models import Session
from apps.meetings.selectors import get_session
from apps.meetings.stage import read_answers, read_stage
from apps.ratings.serializers import OneRoundSerializer
from apps.teams.access import Right


class SessionEndpoint(Endpoint):
    def led(self, session_id: int) -> Session:
        return get_session(self.user, session_id, Right.FACILITATE)

    def stage(self, session: Session) -> Response:
        with reading(session.analysis):
            stage, rated = read_stage(session, [self.user.pk])
            stage["answers"] = read_answers(session.analysis)
        return Response({**stage, "row": next(iter(rated.seen_by(self.user.pk)), None)})


class Sessions(Endpoint):
    @operation("An analysis's sessions, latest first", shapes.SessionSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        found = get_analysis(self.user, analysis_id).sessions.select_related("facilitator").defer("record")
        return self.many(shapes.SessionSerializer, found)

    @operation("Schedule a session", shapes.SessionSerializer, body=shapes.PlanSerializer, status=201)
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.FACILITATE)
        return self.one(
            shapes.SessionSerializer,
            services.schedule(analysis, actor=self.user, **self.body(shapes.PlanSerializer)),
            201,
        )


class OneSession(SessionEndpoint):
    @operation("A session", shapes.SessionSerializer)
    def get(self, request: Request, session_id: int) -> Response:
        return self.one(shapes.SessionSerializer, get_session(self.user, session_id))

    @operation("Change a session that is not yet closed", shapes.SessionSerializer, body=shapes.PlanSerializer)
    def patch(self, request: Request, session_id: int) -> Response:
        session = self.led(session_id)
        services.change_session(session, actor=self.user, **self.body(shapes.PlanSerializer, partial=True))
        return self.one(shapes.SessionSerializer, session)

    @delete_operation("Cancel a session that has not started")
    def delete(self, request: Request, session_id: int) -> Response:
        session = self.led(session_id)
        return self.deletion(services.cancellation(), lambda: services.cancel_session(session, actor=self.user))


class Start(SessionEndpoint):
    @operation("Start a session, at its first row", shapes.SessionSerializer)
    def post(self, request: Request, session_id: int) -> Response:
        services.start_session(session := self.led(session_id), actor=self.user)
        return self.one(shapes.SessionSerializer, session)


class Join(SessionEndpoint):
    @operation("Join a live session, which puts you in its minutes", shapes.StageSerializer)
    def post(self, request: Request, session_id: int) -> Response:
        services.join_session(session := get_session(self.user, session_id), actor=self.user)
        return self.stage(session)


class Stage(SessionEndpoint):
    @operation("The current row, its round, and who has answered", shapes.StageSerializer)
    def get(self, request: Request, session_id: int) -> Response:
        return self.stage(get_session(self.user, session_id))

    @operation("Take everyone to a row", shapes.StageSerializer, body=shapes.CurrentRowSerializer)
    def put(self, request: Request, session_id: int) -> Response:
        services.go_to_row(session := self.led(session_id), **self.body(shapes.CurrentRowSerializer))
        return self.stage(session)


class SessionRounds(SessionEndpoint):
    @operation("Open a round in a live session", OneRoundSerializer, body=shapes.SessionRoundSerializer, status=201)
    def post(self, request: Request, session_id: int) -> Response:
        session, options = self.led(session_id), self.body(shapes.SessionRoundSerializer)
        opened = services.open_session_round(session, actor=self.user, site=site_of(request), **options)
        return self.one(OneRoundSerializer, opened, 201)


class Close(SessionEndpoint):
    @operation("Close a session, which writes its minutes", shapes.SessionSerializer, body=shapes.ClosingSerializer)
    def post(self, request: Request, session_id: int) -> Response:
        services.close_session(session := self.led(session_id), actor=self.user, **self.body(shapes.ClosingSerializer))
        return self.one(shapes.SessionSerializer, session)


class Minutes(Endpoint):
    @operation("A closed session's minutes", shapes.MinutesSerializer)
    def get(self, request: Request, session_id: int) -> Response:
        session = get_session(self.user, session_id)
        if session.record is None:
            raise RefusedError(None, _("The minutes are written when the session is closed."))
        return self.one(
            shapes.MinutesSerializer, {**session.record, "session": session, "changes": changes_during(session)}
        )


class CalendarFile(FileEndpoint):
    @extend_schema(summary="The session as a calendar file", responses={(200, "text/calendar"): OpenApiTypes.STR})
    def get(self, request: Request, session_id: int) -> HttpResponse:
        return calendar_file(get_session(self.user, session_id), site_of(request))


class QrCode(FileEndpoint):
    @extend_schema(summary="The session's link as a QR code", responses={(200, "image/svg+xml"): OpenApiTypes.STR})
    def get(self, request: Request, session_id: int) -> HttpResponse:
        return qr_code(get_session(self.user, session_id), site_of(request))
