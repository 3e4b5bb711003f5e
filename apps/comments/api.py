from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis, get_row
from apps.base.api import Endpoint, operation
from apps.base.pages import site_of
from apps.base.spreadsheets import TEXT_LIMIT
from apps.comments import selectors, services
from apps.teams.access import Right


class CommentSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    author = serializers.CharField(read_only=True)
    at = serializers.DateTimeField(read_only=True)
    text = serializers.CharField(
        max_length=TEXT_LIMIT, help_text="@ and a member's name or e-mail address mentions them."
    )
    mentioned = serializers.ListField(child=serializers.CharField(), source="mentioned.all", read_only=True)


class ThreadSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    row = serializers.IntegerField(source="row_id")
    resolved_by = serializers.CharField(allow_null=True)
    resolved_at = serializers.DateTimeField(allow_null=True)
    comments = CommentSerializer(many=True)


class ResolutionSerializer(serializers.Serializer):
    resolved = serializers.BooleanField()


class ThreadFilterSerializer(serializers.Serializer):
    show = serializers.ChoiceField(selectors.SHOWS, default="all", help_text="`waiting`: for your answer to a mention.")


class Threads(Endpoint):
    @operation("An analysis's comment threads", ThreadSerializer(many=True), query=[ThreadFilterSerializer])
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        return self.many(ThreadSerializer, selectors.threads(analysis, self.user, **self.query(ThreadFilterSerializer)))


class RowThreads(Endpoint):
    @operation("A row's comment threads", ThreadSerializer(many=True))
    def get(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        return self.many(ThreadSerializer, selectors.threads(analysis, self.user).filter(row=get_row(analysis, row_id)))

    @operation("Start a thread on a row", ThreadSerializer, body=CommentSerializer, status=201)
    def post(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.COMMENT)
        thread = services.start_thread(
            analysis, row_id, actor=self.user, site=site_of(request), **self.body(CommentSerializer)
        )
        return self.one(ThreadSerializer, thread, 201)


class OneThread(Endpoint):
    @operation("A thread", ThreadSerializer)
    def get(self, request: Request, thread_id: int) -> Response:
        return self.one(ThreadSerializer, selectors.get_thread(self.user, thread_id))

    @operation("Resolve or reopen a thread", ThreadSerializer, body=ResolutionSerializer)
    def patch(self, request: Request, thread_id: int) -> Response:
        thread = selectors.get_thread(self.user, thread_id, Right.COMMENT)
        services.resolve(thread, actor=self.user, **self.body(ResolutionSerializer))
        return self.one(ThreadSerializer, thread)


class Replies(Endpoint):
    @operation("Reply in a thread, which reopens it", ThreadSerializer, body=CommentSerializer, status=201)
    def post(self, request: Request, thread_id: int) -> Response:
        thread = selectors.get_thread(self.user, thread_id, Right.COMMENT)
        services.reply(thread, actor=self.user, site=site_of(request), **self.body(CommentSerializer))
        return self.one(ThreadSerializer, thread, 201)


class OneComment(Endpoint):
    @operation("Delete a comment of your own", None, status=204)
    def delete(self, request: Request, thread_id: int, comment_id: int) -> Response:
        services.delete_comment(selectors.get_thread(self.user, thread_id, Right.COMMENT), comment_id, actor=self.user)
        return Response(status=204)
