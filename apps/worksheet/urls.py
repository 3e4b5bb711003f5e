from django.urls import path
from django.views.decorators.gzip import gzip_page

from apps.analyses.urls import ANALYSIS, ROW
from apps.worksheet import views
from apps.worksheet.api import cells
from apps.worksheet.api import rows as endpoints

pages = [
    path(ANALYSIS, views.worksheet, name="worksheet"),
    path(ROW, views.row, name="row"),
    path(ROW + "structure/", views.structure, name="row-structure"),
    path(ANALYSIS + "changes/<int:number>/undo/", views.undo, name="undo"),
]
api = [
    path(ANALYSIS + "worksheet/", gzip_page(endpoints.Worksheet.as_view()), name="worksheet"),
    path(ANALYSIS + "rows/", endpoints.Rows.as_view(), name="rows"),
    path(ROW, endpoints.OneRow.as_view(), name="row"),
    path(ROW + "restore/", endpoints.Restore.as_view(), name="row-restore"),
    path(ROW + "duplicate/", endpoints.Duplicate.as_view(), name="row-duplicate"),
    path(ROW + "move/", endpoints.Move.as_view(), name="row-move"),
    path(ROW + "effects/", endpoints.Effects.as_view(), name="effects"),
    path(ROW + "effects/<int:effect_id>/", endpoints.OneEffect.as_view(), name="effect"),
    path(ANALYSIS + "effects/<int:effect_id>/restore/", endpoints.RestoreEffect.as_view(), name="effect-restore"),
    path(ROW + "my-rating/", endpoints.MyRating.as_view(), name="my-rating"),
    path(ROW + "my-reason/", endpoints.MyReason.as_view(), name="my-reason"),
    path(ROW + "settle/", endpoints.Settle.as_view(), name="settle"),
    path(ROW + "agreed/", endpoints.Agreed.as_view(), name="agreed"),
    path(ANALYSIS + "changes/<int:number>/undo/", cells.Undo.as_view(), name="undo"),
    path(ANALYSIS + "edits/", cells.Edits.as_view(), name="edits"),
    path(ANALYSIS + "suggestions/", cells.Suggestions.as_view(), name="suggestions"),
]
