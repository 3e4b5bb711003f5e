from django.urls import path

from apps.analyses.urls import ANALYSIS
from apps.criticality import views
from apps.criticality.api import CriticalItems, Criticality, Items, Matrix, Modes, OneItem, OneMode, Phases

_fmeca = ANALYSIS + "criticality/"
_mode = _fmeca + "modes/<int:mode_id>/"

pages = [
    path(_fmeca, views.modes, name="criticality"),
    path(_fmeca + "matrix/", views.matrix_page, name="criticality-matrix"),
    path(_fmeca + "critical-items/", views.critical_items, name="critical-items"),
    path(_fmeca + "settings/", views.settings, name="criticality-settings"),
    path(_mode, views.edit_mode, name="criticality-mode"),
    path(_mode + "phase/", views.edit_phase, name="criticality-phase"),
    path(_mode + "phase/delete/", views.delete_phase, name="criticality-phase-delete"),
]
api = [
    path(_fmeca, Criticality.as_view(), name="criticality"),
    path(_fmeca + "matrix/", Matrix.as_view(), name="criticality-matrix"),
    path(_fmeca + "critical-items/", CriticalItems.as_view(), name="critical-items"),
    path(_fmeca + "items/", Items.as_view(), name="criticality-items"),
    path(_fmeca + "items/<int:component_id>/", OneItem.as_view(), name="criticality-item"),
    path(_fmeca + "modes/", Modes.as_view(), name="criticality-modes"),
    path(_mode, OneMode.as_view(), name="criticality-mode"),
    path(_mode + "phases/", Phases.as_view(), name="criticality-phases"),
]
