from django.urls import path

from apps.actions.api import actions as endpoints
from apps.actions.api.risks import Coverage, NoAction, Risks
from apps.actions.views import actions, lists, reratings
from apps.analyses.urls import ANALYSIS, ROW

_action = "actions/<int:action_id>/"
_row = _action + "rows/<int:row_id>/"
_file = _action + "attachments/<int:attachment_id>/"

pages = [
    path("teams/<int:team_id>/actions/", lists.team_actions, name="team-actions"),
    path("teams/<int:team_id>/risks/", lists.team_risks, name="team-risks"),
    path(ANALYSIS + "actions/", lists.analysis_actions, name="analysis-actions"),
    path(ANALYSIS + "risks/", lists.analysis_risks, name="analysis-risks"),
    path(ANALYSIS + "actions/new/", actions.new_action, name="action-new"),
    path(ROW + "no-action/", reratings.no_action, name="no-action"),
    path(_action, actions.action, name="action"),
    path(_action + "edit/", actions.edit_action, name="action-edit"),
    path(_action + "complete/", actions.complete_action, name="action-complete"),
    path(_action + "not-implemented/", actions.drop_action, name="action-drop"),
    path(_action + "delete/", actions.delete_action, name="action-delete"),
    path(_action + "rows/", actions.add_rows, name="action-rows"),
    path(_row + "remove/", actions.remove_row, name="action-row-remove"),
    path(_action + "predict/", reratings.rerating, {"stage": "predicted"}, name="action-predict"),
    path(_action + "verify/", reratings.rerating, {"stage": "verified"}, name="action-verify"),
    path(_action + "attachments/", actions.attach_file, name="action-files"),
    path(_file + "delete/", actions.remove_file, name="action-file-delete"),
]
api = [
    path("actions/", endpoints.Actions.as_view(), name="actions"),
    path("actions/bulk/", endpoints.Bulk.as_view(), name="actions-bulk"),
    path("actions/export/", endpoints.Export.as_view(), name="actions-export"),
    path(_action, endpoints.OneAction.as_view(), name="action"),
    path(_action + "seen/", endpoints.Seen.as_view(), name="action-seen"),
    path(_row + "predicted/", endpoints.Rerating.as_view(stage="predicted"), name="action-predicted"),
    path(_row + "verified/", endpoints.Rerating.as_view(stage="verified"), name="action-verified"),
    path(_action + "attachments/", endpoints.Attachments.as_view(), name="action-files"),
    path(_file, endpoints.OneAttachment.as_view(), name="action-file"),
    path("teams/<int:team_id>/risks/", Risks.as_view(), name="risks"),
    path(ANALYSIS + "coverage/", Coverage.as_view(), name="coverage"),
    path(ROW + "no-action/", NoAction.as_view(), name="no-action"),
]
