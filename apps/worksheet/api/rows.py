from collections.abc import Callable
from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.api import SinceSerializer
from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis, live_rows, reading
from apps.analyses.services import effects, rows, texts
from apps.base.api import ConsequencesSerializer, Endpoint, Handler, delete_operation, operation
from apps.history.recording import recorded_version
from apps.ratings.services import decisions, ratings
from apps.teams.access import Right, fetch
from apps.worksheet import selectors
from apps.worksheet import serializers as shapes


def row_operation(summary: str, body: Any = None, **options: Any) -> Callable[[Handler], Handler]:
    return operation(summary, shapes.OneRowSerializer, body=body, **options)


class RowEndpoint(Endpoint):
    edited: Analysis | None = None

    def editable(self, analysis_id: int, right: Right = Right.CONTRIBUTE) -> Analysis:
        # Without its team and system, which few writes need.
        self.edited = fetch(Analysis.objects.all(), self.user, right, pk=analysis_id)
        return self.edited

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        # What to undo. The body's version may be later already.
        if self.edited and response.status_code < 300 and (version := recorded_version(self.edited)):
            response["Change-Version"] = version
        return super().finalize_response(request, response, *args, **kwargs)

    def row(self, analysis: Analysis, row_id: int, status: int = 200) -> Response:
        with reading(analysis):
            return Response(selectors.one_row(analysis, row_id, self.user), status=status)


class Worksheet(Endpoint):
    @operation(
        "Every row at once, or what changed after a version", shapes.WorksheetSerializer, query=[SinceSerializer]
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        with reading(analysis):
            return Response(selectors.worksheet(analysis, self.user, self.query(SinceSerializer).get("since")))


class Rows(RowEndpoint):
    @operation("The rows, in worksheet order", shapes.RowSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        with reading(analysis):
            ids = self.paginate_queryset(live_rows(analysis).values_list("pk", flat=True))
            page = selectors.rated_rows(analysis, live_rows(analysis).filter(pk__in=ids or ()), self.user)
        for position, row in enumerate(page, int(request.query_params.get("offset", 0)) + 1):
            row["position"] = position
        return self.get_paginated_response(page)

    @row_operation("Add a row, at the end or beside another", shapes.NewRowSerializer, status=201)
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = self.editable(analysis_id)
        return self.row(analysis, rows.add_row(analysis, actor=self.user, **self.body(shapes.NewRowSerializer)).pk, 201)


class OneRow(RowEndpoint):
    @row_operation("A row, with each rater's values")
    def get(self, request: Request, analysis_id: int, row_id: int) -> Response:
        return self.row(get_analysis(self.user, analysis_id), row_id)

    @row_operation(
        "Edit a row's texts",
        shapes.RowChangeSerializer,
        description="The component, function, failure mode and effects are shared by all the rows of the mode.",
    )
    def patch(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        texts.edit_row(analysis, row_id, actor=self.user, **self.body(shapes.RowChangeSerializer))
        return self.row(analysis, row_id)

    @operation("Delete a row; it can be restored", ConsequencesSerializer, query=[shapes.RowDeletionSerializer])
    def delete(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        query = self.query(shapes.RowDeletionSerializer)
        consequences = rows.row_deletion(analysis, row_id, whole_mode=query["whole_mode"])
        if not query["dry_run"]:
            rows.delete_row(analysis, row_id, actor=self.user, whole_mode=query["whole_mode"])
        return self.one(ConsequencesSerializer, consequences)


class Restore(RowEndpoint):
    @row_operation("Bring back a deleted row, with its ratings")
    def post(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        rows.restore_row(analysis, row_id, actor=self.user)
        return self.row(analysis, row_id)


class Duplicate(RowEndpoint):
    @row_operation("Copy a row's texts to a new row below it", shapes.ExtentSerializer, status=201)
    def post(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        copy = rows.duplicate_row(analysis, row_id, actor=self.user, **self.body(shapes.ExtentSerializer))
        return self.row(analysis, copy.pk, 201)


class Move(RowEndpoint):
    @row_operation("Move a row", shapes.MoveSerializer, description=rows.move_row.__doc__)
    def post(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        rows.move_row(analysis, row_id, actor=self.user, **self.body(shapes.MoveSerializer))
        return self.row(analysis, row_id)


class Effects(RowEndpoint):
    @row_operation("Add an effect to a row's failure mode", shapes.NewEffectSerializer, status=201)
    def post(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        effects.add_effect(analysis, row_id, actor=self.user, **self.body(shapes.NewEffectSerializer))
        return self.row(analysis, row_id, 201)


class OneEffect(RowEndpoint):
    @delete_operation("Remove an effect from a row's failure mode")
    def delete(self, request: Request, analysis_id: int, row_id: int, effect_id: int) -> Response:
        place = (self.editable(analysis_id), row_id, effect_id)
        return self.deletion(effects.effect_removal(*place), lambda: effects.remove_effect(*place, actor=self.user))


class RestoreEffect(RowEndpoint):
    @operation("Bring back a removed effect, with its ratings", None, status=204)
    def post(self, request: Request, analysis_id: int, effect_id: int) -> Response:
        effects.restore_effect(self.editable(analysis_id), effect_id, actor=self.user)
        return Response(status=204)


class MyRating(RowEndpoint):
    @row_operation(
        "Give your own ratings; null withdraws one",
        shapes.MyRatingSerializer,
        description="Where a round is open they are its ballots, and null is an abstention.",
    )
    def put(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        ratings.rate(analysis, row_id, actor=self.user, **self.body(shapes.MyRatingSerializer))
        return self.row(analysis, row_id)


class MyReason(RowEndpoint):
    @row_operation("Say why you rated as you did", shapes.ReasonSerializer)
    def put(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id)
        ratings.explain(analysis, row_id, actor=self.user, **self.body(shapes.ReasonSerializer))
        return self.row(analysis, row_id)


class Settle(RowEndpoint):
    @row_operation("Accept the aggregate or take the highest, as a facilitator", shapes.SettlementSerializer)
    def post(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id, Right.FACILITATE)
        decisions.settle(analysis, row_id, actor=self.user, **self.body(shapes.SettlementSerializer))
        return self.row(analysis, row_id)


class Agreed(RowEndpoint):
    @row_operation("Set agreed values, as a facilitator; null goes back to the ratings", shapes.AgreementSerializer)
    def put(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = self.editable(analysis_id, Right.FACILITATE)
        decisions.agree(analysis, row_id, actor=self.user, **self.body(shapes.AgreementSerializer))
        return self.row(analysis, row_id)
