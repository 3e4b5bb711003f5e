from django.urls import path

from apps.analyses.urls import ANALYSIS, ROW
from apps.ranking.api.ranking import Explanation, Pareto, Ranking
from apps.ranking.api.scenarios import OneScenario, Scenarios
from apps.ranking.api.trust import MethodComparison, Robustness
from apps.ranking.views import ranking, scenarios, trust

_scenario = ANALYSIS + "scenarios/<int:scenario_id>/"

pages = [
    path(ANALYSIS + "ranking/", ranking.ranking, name="ranking"),
    path(ANALYSIS + "ranking/methods/", trust.comparison, name="method-comparison"),
    path(ANALYSIS + "ranking/robustness/", trust.robustness, name="robustness"),
    path(ANALYSIS + "scenarios/new/", scenarios.edit, name="scenario-new"),
    path(_scenario, scenarios.edit, name="scenario-edit"),
    path(_scenario + "delete/", scenarios.delete, name="scenario-delete"),
]
api = [
    path(ANALYSIS + "ranking/", Ranking.as_view(), name="ranking"),
    path(ANALYSIS + "pareto/", Pareto.as_view(), name="pareto"),
    path(ROW + "explanation/", Explanation.as_view(), name="explanation"),
    path(ANALYSIS + "scenarios/", Scenarios.as_view(), name="scenarios"),
    path(_scenario, OneScenario.as_view(), name="scenario"),
    path(ANALYSIS + "method-comparison/", MethodComparison.as_view(), name="method-comparison"),
    path(ANALYSIS + "robustness/", Robustness.as_view(), name="robustness"),
]
