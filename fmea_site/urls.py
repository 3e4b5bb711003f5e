from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import JavaScriptCatalog
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from apps.actions import urls as actions
from apps.analyses import urls as analyses
from apps.attachments import urls as attachments
from apps.comments import urls as comments
from apps.criticality import urls as criticality
from apps.exchange import urls as exchange
from apps.failures import urls as failures
from apps.jobs import urls as jobs
from apps.live import urls as live
from apps.meetings import urls as meetings
from apps.overview import urls as overview
from apps.ranking import urls as ranking
from apps.ratings import urls as ratings
from apps.reliability import urls as reliability
from apps.revisions import urls as revisions
from apps.scales import urls as scales
from apps.systems import urls as systems
from apps.teams import urls as teams
from apps.worksheet import urls as worksheet
from fmea_site import views

_APPS = (
    *(teams, jobs, scales, systems, analyses, attachments, live, ratings, actions),
    *(ranking, criticality, comments, worksheet, meetings, reliability, revisions, exchange, failures, overview),
)
_api = [route for app in _APPS for route in app.api]

urlpatterns = [
    path("api/v1/", include((_api, "api"))),
    *(route for app in _APPS for route in app.pages),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    path("healthz", views.health, name="health"),
    path("translations.js", login_not_required(JavaScriptCatalog.as_view(packages=["fmea_site"])), name="translations"),
]
handler404 = views.not_found
handler500 = views.server_error
