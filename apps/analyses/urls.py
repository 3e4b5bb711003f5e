from django.urls import path

from apps.analyses import views
from apps.analyses.api import Analyses, OneAnalysis, TeamAnalyses

ANALYSIS = "analyses/<int:analysis_id>/"
ROW = ANALYSIS + "rows/<int:row_id>/"

pages = [
    path("teams/<int:team_id>/", views.analyses, name="team"),
    path("teams/<int:team_id>/analyses/new/", views.new_analysis, name="analysis-new"),
    path(ANALYSIS + "about/", views.about, name="analysis"),
    path(ANALYSIS + "header/", views.edit_header, name="analysis-header"),
    path(ANALYSIS + "settings/", views.edit_settings, name="analysis-settings"),
    path(ANALYSIS + "delete/", views.delete_analysis, name="analysis-delete"),
    path(ROW + "restore/", views.restore, name="row-restore"),
    path(ANALYSIS + "effects/<int:effect_id>/restore/", views.restore_removed_effect, name="effect-restore"),
]
api = [
    path("teams/<int:team_id>/analyses/", TeamAnalyses.as_view(), name="team-analyses"),
    path("analyses/", Analyses.as_view(), name="analyses"),
    path(ANALYSIS, OneAnalysis.as_view(), name="analysis"),
]
