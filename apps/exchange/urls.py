from django.urls import path

from apps.exchange import views
from apps.exchange.api import Imports

pages = [path("teams/<int:team_id>/import/", views.new_import, name="import")]
api = [path("teams/<int:team_id>/imports/", Imports.as_view(), name="imports")]
