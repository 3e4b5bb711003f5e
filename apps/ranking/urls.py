from django.urls import path

from apps.analyses.urls import ANALYSIS, ROW
from apps.ranking import views
from apps.ranking.api import Explanation, Pareto, Ranking

pages = [path(ANALYSIS + "ranking/", views.ranking, name="ranking")]
api = [
    path(ANALYSIS + "ranking/", Ranking.as_view(), name="ranking"),
    path(ANALYSIS + "pareto/", Pareto.as_view(), name="pareto"),
    path(ROW + "explanation/", Explanation.as_view(), name="explanation"),
]
