from django.urls import path

from apps.analyses.urls import ANALYSIS
from apps.exchange.api import exports as exports_api
from apps.exchange.api import imports as imports_api
from apps.exchange.api import merges as merges_api
from apps.exchange.views import exports, imports, merges

pages = [
    path("teams/<int:team_id>/import/", imports.upload, name="import"),
    path("uploads/<int:upload_id>/", imports.preview, name="upload"),
    path(ANALYSIS + "export/", exports.export, name="export"),
    path(ANALYSIS + "print/", exports.print_view, name="print"),
    path(ANALYSIS + "merge/", merges.upload, name="merge-new"),
    path("merges/<int:merge_id>/", merges.preview, name="merge"),
]
api = [
    path("teams/<int:team_id>/imports/", imports_api.Imports.as_view(), name="imports"),
    path("teams/<int:team_id>/uploads/", imports_api.Uploads.as_view(), name="uploads"),
    path("uploads/<int:upload_id>/", imports_api.OneUpload.as_view(), name="upload"),
    path("uploads/<int:upload_id>/import/", imports_api.UploadImport.as_view(), name="upload-import"),
    path(ANALYSIS + "exports/", exports_api.Exports.as_view(), name="exports"),
    path("exports/<int:export_id>/", exports_api.Download.as_view(), name="export"),
    path(ANALYSIS + "merges/", merges_api.Merges.as_view(), name="merges"),
    path("merges/<int:merge_id>/", merges_api.OneMerge.as_view(), name="merge"),
    path("merges/<int:merge_id>/apply/", merges_api.Apply.as_view(), name="merge-apply"),
]
