from django.urls import path

from apps.analyses.urls import ANALYSIS, ROW
from apps.revisions.api import revisions as endpoints
from apps.revisions.api.log import Changes, DeletedRows
from apps.revisions.views import changing, log, reading

_revision = ANALYSIS + "revisions/<int:number>/"

pages = [
    path(ANALYSIS + "history/", log.history, name="history"),
    path(ANALYSIS + "deleted-rows/", log.deleted, name="deleted-rows"),
    path(ANALYSIS + "revisions/", reading.revisions, name="revisions"),
    path(ANALYSIS + "revisions/new/", changing.new_revision, name="revision-new"),
    path(ANALYSIS + "revisions/submit/", changing.submit, name="analysis-submit"),
    path(ANALYSIS + "gaps/", reading.gaps, name="gaps"),
    path(ANALYSIS + "comparison/", reading.comparison, name="comparison"),
    path(_revision, reading.revision, name="revision"),
    path(_revision + "submit/", changing.submit, name="revision-submit"),
    path(_revision + "withdraw/", changing.withdraw, name="revision-withdraw"),
    path(_revision + "sign/", changing.sign, name="revision-sign"),
    path(_revision + "restore/", changing.restore, name="revision-restore"),
    path(_revision + "copy/", changing.copy, name="revision-copy"),
]
api = [
    path(ANALYSIS + "changes/", Changes.as_view(), name="changes"),
    path(ROW + "changes/", Changes.as_view(), name="row-changes"),
    path(ANALYSIS + "deleted-rows/", DeletedRows.as_view(), name="deleted-rows"),
    path(ANALYSIS + "approval/", endpoints.Approval.as_view(), name="approval"),
    path(ANALYSIS + "gaps/", endpoints.Gaps.as_view(), name="gaps"),
    path(ANALYSIS + "comparison/", endpoints.Comparison.as_view(), name="comparison"),
    path(ANALYSIS + "revisions/", endpoints.Revisions.as_view(), name="revisions"),
    path(_revision, endpoints.OneRevision.as_view(), name="revision"),
    path(_revision + "rows/", endpoints.RevisionRows.as_view(), name="revision-rows"),
    path(_revision + "actions/", endpoints.RevisionActions.as_view(), name="revision-actions"),
    path(_revision + "submit/", endpoints.Submit.as_view(), name="revision-submit"),
    path(_revision + "withdraw/", endpoints.Withdraw.as_view(), name="revision-withdraw"),
    path(_revision + "approve/", endpoints.Sign.as_view(decision="approved"), name="revision-approve"),
    path(_revision + "return/", endpoints.Sign.as_view(decision="returned"), name="revision-return"),
    path(_revision + "restore/", endpoints.Restore.as_view(), name="revision-restore"),
    path(_revision + "copy/", endpoints.Copy.as_view(), name="revision-copy"),
]
