from django.urls import path

from apps.attachments import views
from apps.attachments.api import ComponentAttachment, ComponentAttachments, Download

_files = "systems/<int:system_id>/components/<int:component_id>/attachments/"

pages = [
    path(_files, views.component_files, name="component-files"),
    path(_files + "<int:attachment_id>/delete/", views.remove_component_file, name="component-file-delete"),
]
api = [
    path(_files, ComponentAttachments.as_view(), name="component-files"),
    path(_files + "<int:attachment_id>/", ComponentAttachment.as_view(), name="component-file"),
    path("attachments/<int:attachment_id>/", Download.as_view(), name="attachment"),
]
