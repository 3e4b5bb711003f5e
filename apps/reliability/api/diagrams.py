"""What all kinds of diagram share."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis
from apps.base.api import FileEndpoint, delete_operation, operation
from apps.base.charts.files import chart_file
from apps.base.pages import site_of
from apps.base.transactions import snapshot
from apps.jobs.api import JobSerializer, accepted
from apps.reliability import serializers as shapes
from apps.reliability import showing
from apps.reliability.models import Diagram
from apps.reliability.selectors import Edition, diagrams_of, get_diagram, get_edition
from apps.reliability.services import diagrams, results
from apps.teams.access import Right


class DiagramEndpoint(FileEndpoint):
    kind: str | None = None

    def analysis(self) -> Analysis:
        return get_analysis(self.user, self.kwargs["analysis_id"], Right.CONTRIBUTE)

    def diagram(self) -> Diagram:
        return get_diagram(self.user, self.kwargs["diagram_id"], Right.CONTRIBUTE, self.kind)

    def edition(self, shape: Any = shapes.RevisionQuerySerializer) -> tuple[Edition, dict[str, Any]]:
        """With the rest of the query."""
        with snapshot():
            get_diagram(self.user, self.kwargs["diagram_id"], kind=self.kind, deleted=True)
            query = self.query(shape)
            return get_edition(self.user, self.kwargs["diagram_id"], query.pop("revision", None)), query

    def shown(self, diagram: Diagram, status: int = 200, **more: Any) -> Response:
        return Response(showing.show_diagram(diagram) | more, status=status)


class Diagrams(DiagramEndpoint):
    @operation(
        "The fault trees, fishbones and networks",
        shapes.DiagramBriefSerializer(many=True),
        query=[shapes.DiagramListQuerySerializer],
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis, query = get_analysis(self.user, analysis_id), self.query(shapes.DiagramListQuerySerializer)
        found = (
            analysis.diagrams.filter(deleted=True)
            if query["deleted"]
            else diagrams_of(analysis, query.get("revision")).values()
        )
        return self.many(shapes.DiagramBriefSerializer, list(found))


class OneDiagram(DiagramEndpoint):
    @operation("A diagram, with all its parts", shapes.DiagramSerializer, query=[shapes.RevisionQuerySerializer])
    def get(self, request: Request, diagram_id: int) -> Response:
        return self.shown(self.edition()[0].diagram)

    @operation(
        "Rename a diagram, or change its mission time or its head",
        shapes.DiagramSerializer,
        body=shapes.DiagramChangeSerializer,
    )
    def patch(self, request: Request, diagram_id: int) -> Response:
        diagrams.change_diagram(diagram := self.diagram(), actor=self.user, **self.body(shapes.DiagramChangeSerializer))
        return self.shown(diagram)

    @delete_operation("Delete a diagram")
    def delete(self, request: Request, diagram_id: int) -> Response:
        diagram = self.diagram()
        return self.deletion(
            diagrams.diagram_deletion(diagram), lambda: diagrams.set_deleted(diagram, actor=self.user, deleted=True)
        )


class Restore(DiagramEndpoint):
    @operation("Bring a deleted diagram back", shapes.DiagramSerializer)
    def post(self, request: Request, diagram_id: int) -> Response:
        diagram = get_diagram(self.user, diagram_id, Right.CONTRIBUTE, deleted=True)
        diagrams.set_deleted(diagram, actor=self.user, deleted=False)
        return self.shown(diagram)


class Undo(DiagramEndpoint):
    @operation("Undo your latest edit of a diagram", shapes.DiagramSerializer)
    def post(self, request: Request, diagram_id: int) -> Response:
        diagrams.undo_last(diagram := self.diagram(), actor=self.user)
        return self.shown(diagram)


class Drawing(DiagramEndpoint):
    @operation("A diagram as SVG or PDF", OpenApiTypes.BINARY, query=[shapes.DrawingQuerySerializer])
    def get(self, request: Request, diagram_id: int) -> HttpResponse:
        edition, query = self.edition(shapes.DrawingQuerySerializer)
        form = query.pop("format")
        return chart_file(
            showing.drawing(edition, showing.current_result(edition), **query), form, edition.diagram.analysis.name
        )


def results_endpoint(of_kind: str, shape: Any) -> Any:
    class Results(DiagramEndpoint):
        kind = of_kind

        @operation(
            "Its results",
            shape,
            query=[shapes.RevisionQuerySerializer],
            description="404 until it has been solved as it now is.",
        )
        def get(self, request: Request, diagram_id: int) -> Response:
            found = showing.current_result(self.edition()[0])
            return Response(
                found or {"detail": _("This has not been solved as it now is. POST here first.")}, 200 if found else 404
            )

        @operation(
            "Solve it",
            JobSerializer,
            query=[shapes.RevisionQuerySerializer],
            status=202,
            description="When the job is done, its `result` holds the `url` of the results.",
        )
        def post(self, request: Request, diagram_id: int) -> Response:
            return accepted(results.start_solving(self.edition()[0], actor=self.user, site=site_of(request)))

    return Results.as_view()
