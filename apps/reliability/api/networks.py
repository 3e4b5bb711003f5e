from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import operation
from apps.reliability.api.diagrams import DiagramEndpoint
from apps.reliability.serializers import (
    BlockChangeSerializer,
    DiagramSerializer,
    NewBlockSerializer,
    NewNetworkSerializer,
)
from apps.reliability.services import networks


class _NetworkEndpoint(DiagramEndpoint):
    kind = "network"


class Networks(_NetworkEndpoint):
    @operation("Start a reliability network", DiagramSerializer, body=NewNetworkSerializer, status=201)
    def post(self, request: Request, analysis_id: int) -> Response:
        return self.shown(
            networks.create_network(self.analysis(), actor=self.user, **self.body(NewNetworkSerializer)), 201
        )


class Blocks(_NetworkEndpoint):
    @operation(
        "Add a block: in series, in parallel, or between two nodes",
        DiagramSerializer,
        body=NewBlockSerializer,
        status=201,
    )
    def post(self, request: Request, diagram_id: int) -> Response:
        name = networks.add_block(diagram := self.diagram(), actor=self.user, **self.body(NewBlockSerializer))
        return self.shown(diagram, 201, part=name)


class OneBlock(_NetworkEndpoint):
    @operation("Change a block", DiagramSerializer, body=BlockChangeSerializer)
    def patch(self, request: Request, diagram_id: int, part: str) -> Response:
        name = networks.change_block(
            diagram := self.diagram(), part, actor=self.user, **self.body(BlockChangeSerializer)
        )
        return self.shown(diagram, part=name)

    @operation("Remove a block. If it was in series, the gap closes", DiagramSerializer)
    def delete(self, request: Request, diagram_id: int, part: str) -> Response:
        networks.remove_block(diagram := self.diagram(), part, actor=self.user)
        return self.shown(diagram)


class ToFaultTree(_NetworkEndpoint):
    @operation("Make a fault tree of a network's failure", DiagramSerializer, status=201)
    def post(self, request: Request, diagram_id: int) -> Response:
        return self.shown(networks.to_fault_tree(self.diagram(), actor=self.user), 201)
