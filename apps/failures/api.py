from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis, reading
from apps.base import spreadsheets
from apps.base.api import PAGING, ConsequencesSerializer, FileEndpoint, UploadEndpoint, delete_operation, operation
from apps.base.charts.files import chart_file
from apps.base.transactions import snapshot
from apps.exchange.services.files import read_upload
from apps.failures import accepting, importing, selectors, services
from apps.failures import serializers as shapes
from apps.failures.findings import Findings
from apps.failures.models import Failure, Period
from apps.failures.statistics import FieldData
from apps.jobs.api import JobSerializer, accepted
from apps.systems.models import System
from apps.systems.selectors import get_system
from apps.teams.access import Right, rights

_CSV_FIELDS = ("date", "component__name", "failure_mode", "cause", "count", "repair_time", "left_out", "note")


def _as_csv(entries: QuerySet[Failure]) -> HttpResponse:
    """With headings that an import reads back."""
    lines = [[name.removesuffix("__name") for name in _CSV_FIELDS], *entries.values_list(*_CSV_FIELDS)]
    text = "".join(",".join(map(spreadsheets.csv_field, line)) + "\r\n" for line in lines)
    download = {"Content-Disposition": 'attachment; filename="failures.csv"'}
    return HttpResponse(text.encode("utf-8-sig"), spreadsheets.CONTENT_TYPES["csv"], headers=download)


class _OfSystem(FileEndpoint):
    def system(self, right: Right = Right.CONTRIBUTE) -> System:
        return get_system(self.user, self.kwargs["system_id"], right)

    def removal(self, entries: QuerySet[Any]) -> Response:
        entries.get()
        return self.deletion(services.deletion(entries), entries.delete)


class Failures(_OfSystem):
    @operation(
        "The failure log, the latest first", shapes.FailureSerializer(many=True), query=[shapes.FailureQuerySerializer]
    )
    def get(self, request: Request, system_id: int) -> HttpResponse:
        system, query = self.system(Right.READ), self.query(shapes.FailureQuerySerializer)
        form = query.pop("format")
        found = selectors.failures(system, **query)
        return _as_csv(found) if form == "csv" else self.many(shapes.FailureSerializer, found)

    @operation("Log a failure", shapes.FailureSerializer, body=shapes.FailureSerializer, status=201)
    def post(self, request: Request, system_id: int) -> Response:
        logged = services.log_failures(self.system(), [self.body(shapes.FailureSerializer)], actor=self.user)
        return self.one(shapes.FailureSerializer, logged[0], 201)

    @operation(
        "Delete what one file brought",
        ConsequencesSerializer,
        query=[shapes.FailureDeletionSerializer],
        operation_id="systems_failures_of_file_destroy",
    )
    def delete(self, request: Request, system_id: int) -> Response:
        system, query = self.system(), self.query(shapes.FailureDeletionSerializer)
        consequences = services.deletion(entries := system.failures.filter(file=query["file"]))
        if not query["dry_run"]:
            entries.delete()
        return self.one(ConsequencesSerializer, consequences)


class FailureBatch(_OfSystem):
    @operation(
        "Log up to 1,000 failures, or none",
        shapes.FailureBatchSerializer,
        body=shapes.FailureBatchSerializer,
        status=201,
    )
    def post(self, request: Request, system_id: int) -> Response:
        logged = services.log_failures(
            self.system(), self.body(shapes.FailureBatchSerializer)["entries"], actor=self.user
        )
        return self.one(shapes.FailureBatchSerializer, {"entries": logged}, 201)


class OneFailure(_OfSystem):
    @operation("Change an entry of the log", shapes.FailureSerializer, body=shapes.FailureSerializer)
    def patch(self, request: Request, system_id: int, failure_id: int) -> Response:
        failure = self.system().failures.get(pk=failure_id)
        services.change_failure(failure, **self.body(shapes.FailureSerializer, partial=True))
        return self.one(shapes.FailureSerializer, failure)

    @delete_operation("Delete an entry of the log")
    def delete(self, request: Request, system_id: int, failure_id: int) -> Response:
        return self.removal(self.system().failures.filter(pk=failure_id))


class FailureImports(_OfSystem, UploadEndpoint):
    @operation(
        "Add a spreadsheet's lines to the log",
        JobSerializer,
        body=shapes.FailureFileSerializer,
        status=202,
        description="Lines that an earlier import brought are skipped. A cell that cannot be read fails the job.",
    )
    def post(self, request: Request, system_id: int) -> Response:
        system, given = self.system(), self.body(shapes.FailureFileSerializer)
        file = given.pop("file")
        return accepted(
            importing.start_import(system, actor=self.user, name=file.name, data=read_upload(file), **given)
        )


class Relabelling(_OfSystem):
    @operation(
        "Say which failure mode some logged failures are the same as",
        shapes.RelabellingSerializer,
        body=shapes.RelabellingSerializer,
    )
    def post(self, request: Request, system_id: int) -> Response:
        return Response({"entries": services.relabel(self.system(), **self.body(shapes.RelabellingSerializer))})


class Periods(_OfSystem):
    @operation("The periods of operation", shapes.PeriodSerializer(many=True))
    def get(self, request: Request, system_id: int) -> Response:
        return self.many(shapes.PeriodSerializer, self.system(Right.READ).periods.select_related("component"))

    @operation(
        "Add operating hours or units produced", shapes.PeriodSerializer, body=shapes.PeriodSerializer, status=201
    )
    def post(self, request: Request, system_id: int) -> Response:
        period = services.save_period(Period(system=self.system()), **self.body(shapes.PeriodSerializer))
        return self.one(shapes.PeriodSerializer, period, 201)


class OnePeriod(_OfSystem):
    @operation("Change a period of operation", shapes.PeriodSerializer, body=shapes.PeriodSerializer)
    def patch(self, request: Request, system_id: int, period_id: int) -> Response:
        period = self.system().periods.get(pk=period_id)
        return self.one(
            shapes.PeriodSerializer, services.save_period(period, **self.body(shapes.PeriodSerializer, partial=True))
        )

    @delete_operation("Delete a period of operation")
    def delete(self, request: Request, system_id: int, period_id: int) -> Response:
        return self.removal(self.system().periods.filter(pk=period_id))


class Statistics(_OfSystem):
    @operation(
        "Failure rate, MTBF, MTTR, availability and α by component, the most failures first",
        shapes.FieldStatisticsSerializer,
        query=[shapes.ChartQuerySerializer, *PAGING],
    )
    def get(self, request: Request, system_id: int) -> HttpResponse:
        system, form = self.system(Right.READ), self.query(shapes.ChartQuerySerializer)["format"]
        with snapshot():
            data = FieldData(system)
        if form != "json":
            return chart_file(data.chart(), form, system.name)
        page = self.get_paginated_response([data.of_component(key) for key in self.page_of(data.worst_first)]).data
        return Response({**data.heading(), **page})


class AnalysisFindings(FileEndpoint):
    @operation(
        "The field data beside the team's estimates, with what no row foresaw and what the data contradict",
        shapes.FindingsSerializer,
        query=PAGING,
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        with reading(analysis):
            found = Findings(analysis)
        flags = {"unforeseen": found.unforeseen(), "contradicted": found.contradicted(), "lacking": found.lacking()}
        page = self.get_paginated_response(self.page_of(found.items)).data
        return Response({"version": analysis.version, "warnings": found.data.heading()["warnings"], **flags, **page})


class Acceptance(FileEndpoint):
    @operation(
        "Accept a figure that the field data offer",
        shapes.OfferSerializer,
        body=shapes.OfferSerializer,
        description="An occurrence becomes the row's agreed value, which takes an owner or a facilitator.",
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis, given = get_analysis(self.user, analysis_id, Right.CONTRIBUTE), self.body(shapes.OfferSerializer)
        if given["figure"] == "occurrence":
            rights(analysis).require(Right.FACILITATE)
        return Response({**given, "value": accepting.accept(analysis, actor=self.user, **given)})
