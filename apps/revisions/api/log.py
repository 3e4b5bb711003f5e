from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis, read_rows
from apps.base.api import Endpoint, operation
from apps.history.serializers import ChangeSerializer
from apps.revisions.log import deleted_rows, filtered_changes
from apps.revisions.serializers import DeletedRowSerializer, LogFilterSerializer


class Changes(Endpoint):
    @operation("The change log, or one row's, newest first", ChangeSerializer(many=True), query=[LogFilterSerializer])
    def get(self, request: Request, analysis_id: int, row_id: int | None = None) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        return self.many(ChangeSerializer, filtered_changes(analysis, row=row_id, **self.query(LogFilterSerializer)))


class DeletedRows(Endpoint):
    @operation("The rows that can be brought back", DeletedRowSerializer(many=True))
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        return self.many(DeletedRowSerializer, read_rows(analysis, deleted_rows(analysis)))
