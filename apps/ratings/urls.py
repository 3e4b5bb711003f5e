from django.urls import path

from apps.analyses.urls import ANALYSIS
from apps.ratings import views
from apps.ratings.api import rounds
from apps.ratings.api.raters import OneRater, Raters

ROUND = "rounds/<int:round_id>/"

pages = [path(ANALYSIS + "raters/", views.raters, name="raters")]
api = [
    path(ANALYSIS + "raters/", Raters.as_view(), name="raters"),
    path(ANALYSIS + "raters/<int:rater_id>/", OneRater.as_view(), name="rater"),
    path(ANALYSIS + "agreement/", rounds.Agreement.as_view(), name="agreement"),
    path(ANALYSIS + "rounds/", rounds.Rounds.as_view(), name="rounds"),
    path(ROUND, rounds.OneRound.as_view(), name="round"),
    path(ROUND + "reveal/", rounds.Reveal.as_view(), name="round-reveal"),
    path(ROUND + "cancel/", rounds.Cancel.as_view(), name="round-cancel"),
    path(ROUND + "remind/", rounds.Remind.as_view(), name="round-remind"),
]
