from django.urls import URLPattern, path

from apps.analyses.urls import ANALYSIS
from apps.live.api import Events, Presence

pages: list[URLPattern] = []
api = [
    path(ANALYSIS + "events/", Events.as_view(), name="events"),
    path(ANALYSIS + "presence/", Presence.as_view(), name="presence"),
]
