from django.urls import path

from apps.analyses.urls import ANALYSIS
from apps.ratings import views
from apps.ratings.api import OneRater, Raters

pages = [path(ANALYSIS + "raters/", views.raters, name="raters")]
api = [
    path(ANALYSIS + "raters/", Raters.as_view(), name="raters"),
    path(ANALYSIS + "raters/<int:rater_id>/", OneRater.as_view(), name="rater"),
]
