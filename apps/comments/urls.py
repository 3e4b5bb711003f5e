from django.urls import path

from apps.analyses.urls import ANALYSIS, ROW
from apps.comments import api as endpoints
from apps.comments import views

THREAD = "threads/<int:thread_id>/"

pages = [path(ANALYSIS + "comments/", views.comments, name="comments")]
api = [
    path(ANALYSIS + "threads/", endpoints.Threads.as_view(), name="threads"),
    path(ROW + "threads/", endpoints.RowThreads.as_view(), name="row-threads"),
    path(THREAD, endpoints.OneThread.as_view(), name="thread"),
    path(THREAD + "comments/", endpoints.Replies.as_view(), name="replies"),
    path(THREAD + "comments/<int:comment_id>/", endpoints.OneComment.as_view(), name="comment"),
]
