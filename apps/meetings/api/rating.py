"""What is left to rate, what a round showed, and what is worth discussing."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.models import Analysis
from apps.analyses.selectors import chosen_rows, get_analysis, reading
from apps.base.api import Endpoint, IdField, PageSerializer, operation
from apps.comments.api import ThreadSerializer
from apps.meetings.results import result_rows
from apps.meetings.selectors import waiting
from apps.meetings.serializers import AboutRowSerializer, RevealedValueSerializer, SessionSerializer
from apps.ratings.selectors.rounds import get_round, queue
from apps.ratings.selectors.scores import decisive, skeletons
from apps.ratings.serializers import BriefRoundSerializer, factor_field, rows_field
from apps.ratings.services.decisions import accept_the_rest, undisputed_cells
from apps.teams.access import Right, get_team
from apps.worksheet.selectors import detailed_rows
from apps.worksheet.serializers import RowSerializer


class VersionedPageSerializer(PageSerializer):
    version = serializers.IntegerField()


class QueueFilterSerializer(serializers.Serializer):
    all = serializers.BooleanField(default=False, help_text="Also the rows that you have finished.")


class QueueSerializer(VersionedPageSerializer):
    round = BriefRoundSerializer(allow_null=True)
    cells = serializers.IntegerField()
    left = serializers.IntegerField(help_text="Of those cells, how many you have yet to answer.")
    results = RowSerializer(many=True)


class InSessionSerializer(serializers.Serializer):
    session = IdField(required=False, help_text="Only the rows in this session's scope.")


class DisputedRowSerializer(RowSerializer):
    rpn_low = serializers.FloatField(allow_null=True, help_text="From the raters' lowest values.")
    rpn_high = serializers.FloatField(allow_null=True)


class DiscussionSerializer(VersionedPageSerializer):
    rest = serializers.IntegerField(help_text="How many cells `accept-rest/` would accept.")
    results = DisputedRowSerializer(many=True)


class AcceptRestSerializer(InSessionSerializer):
    rows = rows_field(help_text="Only these.")
    base_version = IdField(required=False, help_text="Answer 409 if a score may have changed after this version.")


class AcceptedSerializer(serializers.Serializer):
    accepted = serializers.IntegerField(help_text="Cells.")


class RevealedCellSerializer(serializers.Serializer):
    factor = factor_field()
    effect = serializers.CharField(allow_null=True)
    effect_id = serializers.IntegerField(allow_null=True)
    values = RevealedValueSerializer(many=True)
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    deviation = serializers.FloatField(allow_null=True)
    before = serializers.ListField(child=serializers.FloatField(), help_text="The values of the round that it follows.")
    withheld = serializers.BooleanField(help_text="Anonymous, and fewer than two gave a value.")
    mine = serializers.FloatField(allow_null=True)
    my_reason = serializers.CharField()
    asked = serializers.BooleanField(help_text="Yours is the lowest or the highest, so your reason is wanted.")


class RevealedRowSerializer(AboutRowSerializer):
    cells = RevealedCellSerializer(many=True)


class RoundLeftSerializer(serializers.Serializer):
    round = BriefRoundSerializer()
    left = serializers.IntegerField()


class WaitingSerializer(serializers.Serializer):
    sessions = SessionSerializer(many=True)
    rounds = RoundLeftSerializer(many=True)
    threads = ThreadSerializer(many=True)
    reasons = RoundLeftSerializer(many=True, help_text="Revealed rounds that want reasons for your values.")


def _scope(analysis: Analysis, session: int | None) -> list[int] | None:
    return None if session is None else analysis.sessions.get(pk=session).row_ids


class Queue(Endpoint):
    @operation(
        "What you have left to rate",
        QueueSerializer,
        query=[QueueFilterSerializer],
        description="In the open round; with none open, in the whole worksheet. It takes `limit` and `offset`.",
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis, everything = (
            get_analysis(self.user, analysis_id, Right.CONTRIBUTE),
            self.query(QueueFilterSerializer)["all"],
        )
        with reading(analysis):
            found = queue(analysis, self.user)
            ids = self.page_of([row for row, left in found.rows if left or everything])
            page = self.get_paginated_response(detailed_rows(analysis, ids, self.user)).data
        round_ = found.round and BriefRoundSerializer(found.round).data
        return Response(
            {"version": analysis.version, "round": round_, "cells": found.cells, "left": found.left, **page}
        )


class Discussion(Endpoint):
    @operation(
        "Discuss next: the decisive disagreements, widest range of RPN first",
        DiscussionSerializer,
        query=[InSessionSerializer],
        description="It takes `limit` and `offset`.",
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        with reading(analysis):
            scope = _scope(analysis, self.query(InSessionSerializer).get("session"))
            disputes, wanted = decisive(analysis, every := skeletons(analysis)), set(scope or ())
            found = self.page_of([each for each in disputes if scope is None or each.row in wanted])
            rows = detailed_rows(analysis, [each.row for each in found], self.user)
            rest = len(undisputed_cells(analysis, every, disputes, scope))
        for row, each in zip(rows, found, strict=True):
            row.update(rpn_low=each.rpn_low, rpn_high=each.rpn_high)
        return Response({"version": analysis.version, "rest": rest, **self.get_paginated_response(rows).data})


class AcceptRest(Endpoint):
    @operation(
        "Accept the aggregate wherever no disagreement is decisive", AcceptedSerializer, body=AcceptRestSerializer
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis, given = get_analysis(self.user, analysis_id, Right.FACILITATE), self.body(AcceptRestSerializer)
        rows = chosen_rows(analysis, given.get("rows")) or _scope(analysis, given.get("session"))
        accepted = accept_the_rest(analysis, actor=self.user, rows=rows, base_version=given.get("base_version"))
        return Response({"accepted": accepted})


class Results(Endpoint):
    @operation("What a revealed round showed", RevealedRowSerializer(many=True))
    def get(self, request: Request, round_id: int) -> Response:
        round_ = get_round(self.user, round_id)
        with reading(round_.analysis):
            page = self.page_of(skeletons(round_.analysis, round_.row_ids))
            return self.get_paginated_response(result_rows(round_, page, self.user))


class Waiting(Endpoint):
    @operation("What is waiting for you in a team: sessions, rounds and mentions", WaitingSerializer)
    def get(self, request: Request, team_id: int) -> Response:
        return self.one(WaitingSerializer, waiting(get_team(self.user, team_id), self.user))
