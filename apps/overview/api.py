from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import PAGING, Endpoint, operation
from apps.base.transactions import snapshot
from apps.overview import serializers as shapes
from apps.overview.figures import overview
from apps.overview.search import search
from apps.overview.work import work_of
from apps.teams.access import get_team


class Overview(Endpoint):
    @operation(
        "Actions, risks, coverage and reviews over a team's analyses",
        shapes.OverviewSerializer,
        query=[shapes.OverviewQuerySerializer],
        description="The rows behind each figure are in `teams/{id}/risks/` and `actions/`.",
    )
    def get(self, request: Request, team_id: int) -> Response:
        return Response(overview(get_team(self.user, team_id), **self.query(shapes.OverviewQuerySerializer)))


class Work(Endpoint):
    @operation("Your actions, ratings and approvals, over all your teams", shapes.WorkSerializer)
    def get(self, request: Request) -> Response:
        with snapshot():
            return self.one(shapes.WorkSerializer, work_of(self.user))


class Search(Endpoint):
    @operation("Search a team's analyses", shapes.HitsSerializer, query=[shapes.SearchQuerySerializer, *PAGING])
    def get(self, request: Request, team_id: int) -> Response:
        hits, more = search(get_team(self.user, team_id), self.query(shapes.SearchQuerySerializer)["q"])
        return Response({**self.get_paginated_response(self.page_of(hits)).data, "more": more})
