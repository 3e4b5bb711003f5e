from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import reading
from apps.base.api import UploadEndpoint, operation
from apps.base.errors import RefusedError
from apps.base.letters import file_stem
from apps.base.sizes import MOST_BYTES
from apps.reliability import serializers as shapes
from apps.reliability.api.diagrams import DiagramEndpoint
from apps.reliability.selectors import get_diagram
from apps.reliability.services import generated, results, trees
from apps.reliability.solver.mef.writing import write_mef
from apps.reliability.trees import resolved


class _TreeEndpoint(DiagramEndpoint):
    kind = "tree"


class Trees(_TreeEndpoint):
    @operation(
        "Start a fault tree: empty, from a list of nodes, or generated for an effect",
        shapes.DiagramSerializer,
        body=shapes.NewTreeSerializer,
        status=201,
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis, given = self.analysis(), self.body(shapes.NewTreeSerializer)
        if "effect" not in given:
            return self.shown(trees.create_tree(analysis, actor=self.user, **{"name": "", **given}), 201)
        if given.keys() & {"top", "nodes"}:
            raise RefusedError("effect", _("Give an effect or the nodes, not both."))
        return self.shown(generated.generate_tree(analysis, actor=self.user, **given), 201)


class TreeImports(_TreeEndpoint, UploadEndpoint):
    @operation(
        "Import a fault tree from Open-PSA XML", shapes.DiagramSerializer, body=shapes.TreeFileSerializer, status=201
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis, given = self.analysis(), self.body(shapes.TreeFileSerializer)
        diagram, warnings = trees.import_tree(
            analysis, actor=self.user, data=given.pop("file").read(MOST_BYTES + 1), **given
        )
        return self.shown(diagram, 201, warnings=warnings)


class OpenPsa(_TreeEndpoint):
    @operation(
        "A fault tree as Open-PSA XML, with the trees that it transfers to",
        OpenApiTypes.BINARY,
        query=[shapes.RevisionQuerySerializer],
    )
    def get(self, request: Request, diagram_id: int) -> HttpResponse:
        edition = self.edition()[0]
        (tree := resolved(edition)).check(hours := edition.diagram.settings["mission_time"])
        name = content_disposition_header(as_attachment=True, filename=f"{file_stem(edition.diagram.name)}.xml")
        return HttpResponse(
            write_mef(tree, edition.diagram.name, hours), "application/xml", headers={"Content-Disposition": name}
        )


class Nodes(_TreeEndpoint):
    @operation(
        "Add a gate or an event, or repeat one", shapes.DiagramSerializer, body=shapes.NewNodeSerializer, status=201
    )
    def post(self, request: Request, diagram_id: int) -> Response:
        name = trees.add_node(diagram := self.diagram(), actor=self.user, **self.body(shapes.NewNodeSerializer))
        return self.shown(diagram, 201, part=name)


class OneNode(_TreeEndpoint):
    @operation(
        "Change a gate or an event, wherever it appears", shapes.DiagramSerializer, body=shapes.NodeChangeSerializer
    )
    def patch(self, request: Request, diagram_id: int, part: str) -> Response:
        name = trees.change_node(
            diagram := self.diagram(), part, actor=self.user, **self.body(shapes.NodeChangeSerializer)
        )
        return self.shown(diagram, part=name)

    @operation(
        "Take a node from a gate, with all that is only under it",
        shapes.DiagramSerializer,
        query=[shapes.OccurrenceSerializer],
    )
    def delete(self, request: Request, diagram_id: int, part: str) -> Response:
        trees.remove_node(diagram := self.diagram(), part, actor=self.user, **self.query(shapes.OccurrenceSerializer))
        return self.shown(diagram)


class NodeMove(_TreeEndpoint):
    @operation(
        "Move a node to another gate, or among its gate's inputs",
        shapes.DiagramSerializer,
        body=shapes.NodeMoveSerializer,
    )
    def post(self, request: Request, diagram_id: int, part: str) -> Response:
        trees.move_node(diagram := self.diagram(), part, actor=self.user, **self.body(shapes.NodeMoveSerializer))
        return self.shown(diagram, part=part)


class TreeUpdate(_TreeEndpoint):
    @operation("What has changed in the worksheet since a generated tree last followed it", shapes.TreeUpdateSerializer)
    def get(self, request: Request, diagram_id: int) -> Response:
        diagram = get_diagram(self.user, diagram_id, kind=self.kind)
        with reading(diagram.analysis):
            return Response({"changes": generated.pending_changes(diagram)})

    @operation("Take those changes. Your own gates, words and figures stay", shapes.TreeUpdateSerializer)
    def post(self, request: Request, diagram_id: int) -> Response:
        return Response({"changes": generated.update_tree(self.diagram(), actor=self.user)})


class Diagnosis(_TreeEndpoint):
    @operation(
        "What to check next, given that the top event has happened",
        shapes.DiagnosisSerializer,
        query=[shapes.AnswersSerializer],
    )
    def get(self, request: Request, diagram_id: int) -> Response:
        edition = self.edition(shapes.AnswersSerializer)[0]
        return Response(results.diagnose(edition, *results.answers_in(request.query_params)))
