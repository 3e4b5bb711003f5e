"""Deeper causes, and links between analyses."""

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis, get_row, reading
from apps.base.api import FileEndpoint, delete_operation, operation
from apps.base.charts.files import chart_file
from apps.base.deletion import Consequences
from apps.reliability import serializers as shapes
from apps.reliability.causes import Worksheets
from apps.reliability.drawing.net import Net
from apps.reliability.models import Tie
from apps.reliability.selectors import outline
from apps.reliability.services import breakdowns, ties
from apps.reliability.showing import show_tie
from apps.teams.access import Right


def _cause(row_id: int, key: int, status: int = 200) -> Response:
    return Response(next(each for each in outline(breakdowns.causes_of(row_id)) if each["id"] == key), status)


class DeeperCauses(FileEndpoint):
    @operation("A row's deeper causes, in reading order", shapes.DeeperCauseSerializer(many=True))
    def get(self, request: Request, analysis_id: int, row_id: int) -> Response:
        row = get_row(get_analysis(self.user, analysis_id), row_id)
        return self.many(shapes.DeeperCauseSerializer, list(outline(breakdowns.causes_of(row.pk))))

    @operation("Add a deeper cause", shapes.DeeperCauseSerializer, body=shapes.DeeperCauseSerializer, status=201)
    def post(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        return _cause(
            row_id,
            breakdowns.add_cause(analysis, row_id, actor=self.user, **self.body(shapes.DeeperCauseSerializer)),
            201,
        )


class OneDeeperCause(FileEndpoint):
    @operation("Reword a deeper cause", shapes.DeeperCauseSerializer, body=shapes.RewordingSerializer)
    def patch(self, request: Request, analysis_id: int, row_id: int, cause_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        breakdowns.reword_cause(analysis, row_id, cause_id, actor=self.user, **self.body(shapes.RewordingSerializer))
        return _cause(row_id, cause_id)

    @delete_operation("Delete a deeper cause, with those under it")
    def delete(self, request: Request, analysis_id: int, row_id: int, cause_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        gone = breakdowns.cause_deletion(analysis, row_id, cause_id)
        return self.deletion(gone, lambda: breakdowns.delete_cause(analysis, row_id, cause_id, actor=self.user))


def _link(analysis: Analysis, tie: Tie, status: int = 200) -> Response:
    with reading(analysis):
        return Response(show_tie(Worksheets(analysis).ends(tie)), status)


class Links(FileEndpoint):
    @operation(
        "Its links to and from other analyses",
        shapes.AnalysisLinkSerializer(many=True),
        query=[shapes.LinkQuerySerializer],
    )
    def get(self, request: Request, analysis_id: int) -> HttpResponse:
        analysis, form = get_analysis(self.user, analysis_id), self.query(shapes.LinkQuerySerializer)["format"]
        with reading(analysis):
            sheets = Worksheets(analysis)
            if form != "json":
                return chart_file(Net(sheets).chart(), form, analysis.name)
            return self.get_paginated_response(list(map(show_tie, self.page_of(sheets.touching(analysis_id)))))

    @operation(
        "Say that an effect or a cause here is a failure mode of another analysis",
        shapes.AnalysisLinkSerializer,
        body=shapes.NewLinkSerializer,
        status=201,
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        return _link(analysis, ties.add_tie(analysis, actor=self.user, **self.body(shapes.NewLinkSerializer)), 201)


class OneLink(FileEndpoint):
    @delete_operation("Remove a link")
    def delete(self, request: Request, analysis_id: int, link_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        tie = analysis.ties.get(pk=link_id)
        gone = Consequences([ties.spell(tie.own_text, tie.mode_text)])
        return self.deletion(gone, lambda: ties.remove_tie(analysis, link_id, actor=self.user))


class LinkConfirmation(FileEndpoint):
    @operation("Say that a link's reworded ends still mean the same", shapes.AnalysisLinkSerializer)
    def post(self, request: Request, analysis_id: int, link_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        return _link(analysis, ties.confirm_tie(analysis, link_id, actor=self.user))
