from rest_framework.request import Request
from rest_framework.response import Response

from apps.actions import serializers as shapes
from apps.actions.selectors.risks import pick_risks, read_risks
from apps.actions.selectors.standing import standings, team_standings
from apps.actions.services.acceptance import accept_risk
from apps.analyses.selectors import get_analysis, reading
from apps.base.api import Endpoint, operation
from apps.base.transactions import snapshot
from apps.teams.access import Right, get_team


class Risks(Endpoint):
    @operation(
        "Rows by where they stand, over a team's analyses, the highest risk first",
        shapes.StandingRowSerializer(many=True),
        query=[shapes.RiskFilterSerializer],
    )
    def get(self, request: Request, team_id: int) -> Response:
        team, filters = get_team(self.user, team_id), self.query(shapes.RiskFilterSerializer)
        with snapshot():
            found = team_standings(team, filters.pop("analysis", None))
            return self.get_paginated_response(read_risks(self.page_of(pick_risks(found, **filters))))


class Coverage(Endpoint):
    @operation("The share of rows in need of action that have one, or a reason for none", shapes.CoverageSerializer)
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        with reading(analysis):
            return Response(standings([analysis])[0].coverage())


class NoAction(Endpoint):
    @operation(
        "Accept a row's risk as it stands, with the reason", None, body=shapes.NoActionReasonSerializer, status=204
    )
    def put(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.ACT)
        accept_risk(analysis, row_id, actor=self.user, **self.body(shapes.NoActionReasonSerializer))
        return Response(status=204)

    @operation("Withdraw a row's reason for no action", None, status=204)
    def delete(self, request: Request, analysis_id: int, row_id: int) -> Response:
        accept_risk(get_analysis(self.user, analysis_id, Right.ACT), row_id, actor=self.user, reason=None)
        return Response(status=204)
