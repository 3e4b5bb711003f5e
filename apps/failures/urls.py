from django.urls import path

from apps.analyses.urls import ANALYSIS
from apps.failures import api as endpoints
from apps.failures.views import findings, log

_system = "systems/<int:system_id>/"
_failure, _period = _system + "failures/<int:failure_id>/", _system + "periods/<int:period_id>/"

pages = [
    path(_system + "failures/", log.log, name="failures"),
    path(_system + "failures/new/", log.edit_failure, name="failure-new"),
    path(_system + "failures/import/", log.import_log, name="failure-import"),
    path(_system + "failures/delete/", log.delete, name="failures-delete"),
    path(_failure, log.edit_failure, name="failure-edit"),
    path(_failure + "delete/", log.delete, name="failure-delete"),
    path(_system + "periods/new/", log.edit_period, name="period-new"),
    path(_period, log.edit_period, name="period-edit"),
    path(_period + "delete/", log.delete, name="period-delete"),
    path(_system + "field-data/", log.statistics, name="field-statistics"),
    path(ANALYSIS + "field-data/", findings.findings, name="field-data"),
]
api = [
    path(_system + "failures/", endpoints.Failures.as_view(), name="failures"),
    path(_system + "failures/batch/", endpoints.FailureBatch.as_view(), name="failure-batch"),
    path(_system + "failures/imports/", endpoints.FailureImports.as_view(), name="failure-imports"),
    path(_system + "failures/relabel/", endpoints.Relabelling.as_view(), name="failure-relabel"),
    path(_failure, endpoints.OneFailure.as_view(), name="failure"),
    path(_system + "periods/", endpoints.Periods.as_view(), name="periods"),
    path(_period, endpoints.OnePeriod.as_view(), name="period"),
    path(_system + "field-data/", endpoints.Statistics.as_view(), name="field-statistics"),
    path(ANALYSIS + "field-data/", endpoints.AnalysisFindings.as_view(), name="field-data"),
    path(ANALYSIS + "field-data/accept/", endpoints.Acceptance.as_view(), name="field-data-accept"),
]
