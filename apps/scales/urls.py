from django.urls import path

from apps.scales import views
from apps.scales.api import OneScale, Scales

pages = [
    path("teams/<int:team_id>/scales/", views.scales, name="scales"),
    path("teams/<int:team_id>/scales/new/", views.new_scale, name="scale-new"),
    path("teams/<int:team_id>/scales/<slug:key>/", views.scale, name="scale"),
    path("teams/<int:team_id>/scales/<int:scale_id>/edit/", views.edit_scale, name="scale-edit"),
    path("teams/<int:team_id>/scales/<int:scale_id>/delete/", views.delete_scale, name="scale-delete"),
]
api = [
    path("teams/<int:team_id>/scales/", Scales.as_view(), name="scales"),
    path("teams/<int:team_id>/scales/<slug:key>/", OneScale.as_view(), name="scale"),
]
