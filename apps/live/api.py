from collections.abc import Iterator

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.api import SinceSerializer
from apps.analyses.selectors import check_member, get_analysis
from apps.base.api import Endpoint, FileEndpoint, IdField, operation
from apps.base.errors import RefusedError
from apps.live import hub, presence
from apps.live.reading import Reader, read_lane
from apps.live.topics import CHANGES, DELTAS, STATES

EVENT_STREAM = "text/event-stream"


class EventsSerializer(SinceSerializer):
    topics = serializers.CharField(
        default=CHANGES, help_text="Any of changes, rows, version, presence, session and answers, separated by commas."
    )
    follow = serializers.BooleanField(default=True, help_text="False sends what there is, and ends.")

    def validate_topics(self, text: str) -> list[str]:
        known, topics = [CHANGES, *DELTAS, *STATES], list(dict.fromkeys(text.replace(" ", "").split(",")))
        if not set(topics) <= set(known):
            raise serializers.ValidationError(_("Choose from: %(names)s.") % {"names": ", ".join(known)})
        return topics


class WindowSerializer(serializers.Serializer):
    window = serializers.RegexField(r"^[\w-]{1,40}$", help_text="Any name, to tell your own windows apart.")


class WhereSerializer(WindowSerializer):
    page = serializers.CharField(max_length=20, default="", allow_blank=True)
    row = IdField(default=None, allow_null=True)
    column = serializers.CharField(max_length=40, default=None, allow_null=True)
    effect = IdField(default=None, allow_null=True)


class PresentSerializer(WhereSerializer):
    user = serializers.IntegerField()
    name = serializers.CharField()


def _backlog(analysis_id: int, reader: Reader) -> Iterator[str]:
    for lane in reader.lanes:
        more = True
        while more:
            news = read_lane(analysis_id, lane, [reader])
            yield from news.texts.values()
            more = news.more


class Events(FileEndpoint):
    @extend_schema(
        summary="The change log and more, as server-sent events",
        description="Each `change` event is an entry of `changes/`, with its version as the event's id. The stream "
        "starts after `Last-Event-ID`, or after `since`, or else now. Reconnect whenever it ends.",
        parameters=[EventsSerializer],
        responses={(200, EVENT_STREAM): OpenApiTypes.STR},
    )
    def get(self, request: Request, analysis_id: int) -> HttpResponseBase:
        analysis = get_analysis(self.user, analysis_id)
        query = self.query(EventsSerializer)
        since = query.get("since", analysis.version)
        if last := request.headers.get("Last-Event-ID"):
            if not (last.isascii() and last.isdigit() and len(last) < 16):
                raise RefusedError("Last-Event-ID", _("Give the id of the last event that you had: a version."))
            since = int(last)
        reader = Reader(self.user.pk, query["topics"], since, get_language(), getattr(request.auth, "pk", None))
        # The second keeps nginx from holding events back.
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        if query["follow"]:
            return StreamingHttpResponse(hub.stream(analysis_id, reader), EVENT_STREAM, headers=headers)
        return HttpResponse("".join(_backlog(analysis_id, reader)), EVENT_STREAM, headers=headers)


class Presence(Endpoint):
    @operation("Who has the analysis open, and where", PresentSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        check_member(self.user, analysis_id)
        return self.many(PresentSerializer, presence.present(analysis_id))

    @operation("Say where you are; it lasts 45 seconds", None, body=WhereSerializer, status=204)
    def put(self, request: Request, analysis_id: int) -> Response:
        check_member(self.user, analysis_id)
        presence.arrive(analysis_id, self.user, **self.body(WhereSerializer))
        return Response(status=204)

    @operation("Say that you have left", None, query=[WindowSerializer], status=204)
    def delete(self, request: Request, analysis_id: int) -> Response:
        check_member(self.user, analysis_id)
        presence.leave(analysis_id, self.user, **self.query(WindowSerializer))
        return Response(status=204)
