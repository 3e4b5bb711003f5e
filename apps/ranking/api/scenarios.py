from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis
from apps.base.api import Endpoint, delete_operation, operation
from apps.ranking import scenarios
from apps.ranking.serializers import ScenarioSerializer
from apps.teams.access import Right


class Scenarios(Endpoint):
    @operation("The saved scenarios", ScenarioSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        return self.many(ScenarioSerializer, [scenarios.shown(analysis, each) for each in analysis.scenarios])

    @operation("Save a method with its options", ScenarioSerializer, body=ScenarioSerializer, status=201)
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        saved = scenarios.save_scenario(analysis, None, actor=self.user, **self.body(ScenarioSerializer))
        return self.one(ScenarioSerializer, scenarios.shown(analysis, saved), 201)


class OneScenario(Endpoint):
    @operation("A scenario", ScenarioSerializer)
    def get(self, request: Request, analysis_id: int, scenario_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        return self.one(ScenarioSerializer, scenarios.shown(analysis, scenarios.get_scenario(analysis, scenario_id)))

    @operation("Change a scenario, or make it the default", ScenarioSerializer, body=ScenarioSerializer)
    def patch(self, request: Request, analysis_id: int, scenario_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        values = self.body(ScenarioSerializer, partial=True)
        saved = scenarios.save_scenario(analysis, scenario_id, actor=self.user, **values)
        return self.one(ScenarioSerializer, scenarios.shown(analysis, saved))

    @delete_operation("Delete a scenario")
    def delete(self, request: Request, analysis_id: int, scenario_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id, Right.CONTRIBUTE)
        consequences = scenarios.scenario_deletion(scenarios.get_scenario(analysis, scenario_id))
        return self.deletion(consequences, lambda: scenarios.delete_scenario(analysis, scenario_id, actor=self.user))
