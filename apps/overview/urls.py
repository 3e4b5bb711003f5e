from django.urls import path

from apps.overview import views
from apps.overview.api import Overview, Search, Work

pages = [
    path("work/", views.work, name="work"),
    path("teams/<int:team_id>/overview/", views.team_overview, name="overview"),
    path("teams/<int:team_id>/search/", views.team_search, name="search"),
]
api = [
    path("me/work/", Work.as_view(), name="work"),
    path("teams/<int:team_id>/overview/", Overview.as_view(), name="overview"),
    path("teams/<int:team_id>/search/", Search.as_view(), name="search"),
]
