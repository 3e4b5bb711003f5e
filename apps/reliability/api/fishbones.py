from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import operation
from apps.reliability.api.diagrams import DiagramEndpoint
from apps.reliability.serializers import (
    BranchChangeSerializer,
    BranchSerializer,
    DiagramSerializer,
    NewFishboneSerializer,
    ToWorksheetSerializer,
)
from apps.reliability.services import fishbones


class _FishboneEndpoint(DiagramEndpoint):
    kind = "fishbone"


class Fishbones(_FishboneEndpoint):
    @operation("Start a fishbone", DiagramSerializer, body=NewFishboneSerializer, status=201)
    def post(self, request: Request, analysis_id: int) -> Response:
        return self.shown(
            fishbones.create_fishbone(self.analysis(), actor=self.user, **self.body(NewFishboneSerializer)), 201
        )


class Branches(_FishboneEndpoint):
    @operation("Add a family or a branch", DiagramSerializer, body=BranchSerializer, status=201)
    def post(self, request: Request, diagram_id: int) -> Response:
        name = fishbones.add_branch(diagram := self.diagram(), actor=self.user, **self.body(BranchSerializer))
        return self.shown(diagram, 201, part=name)


class OneBranch(_FishboneEndpoint):
    @operation("Reword, mark or move a branch", DiagramSerializer, body=BranchChangeSerializer)
    def patch(self, request: Request, diagram_id: int, part: str) -> Response:
        fishbones.change_branch(diagram := self.diagram(), part, actor=self.user, **self.body(BranchChangeSerializer))
        return self.shown(diagram, part=part)

    @operation("Remove a branch, with those under it", DiagramSerializer)
    def delete(self, request: Request, diagram_id: int, part: str) -> Response:
        fishbones.remove_branch(diagram := self.diagram(), part, actor=self.user)
        return self.shown(diagram)


class ToWorksheet(_FishboneEndpoint):
    @operation("Turn a branch into rows and their deeper causes", DiagramSerializer, body=ToWorksheetSerializer)
    def post(self, request: Request, diagram_id: int, part: str) -> Response:
        fishbones.to_worksheet(diagram := self.diagram(), part, actor=self.user, **self.body(ToWorksheetSerializer))
        return self.shown(diagram, part=part)
