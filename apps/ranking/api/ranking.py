import hashlib
from typing import Any

import numpy as np
from django.http import Http404, HttpResponse, HttpResponseBase
from django.utils.cache import get_conditional_response
from django.utils.translation import get_language
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis, reading
from apps.base.api import PAGING, Endpoint, FileEndpoint, operation
from apps.base.charts.files import chart_file
from apps.ranking import charts, formats, selectors, serializers
from apps.ranking.methods.table import heading, own_columns
from apps.ranking.scenarios import chosen_parameters
from apps.ranking.sources import source_of

# The latest answers, by their ETag, for clients that poll without sending it.
_pages: dict[tuple[str, str], dict[str, Any]] = {}
PAGES_KEPT = 32


class Ranking(Endpoint):
    @operation(
        "The ranking, highest risk first and unranked rows last",
        serializers.RankingSerializer,
        query=[serializers.RankingQuerySerializer, *PAGING],
        description="It is never stale. Send its `ETag` back as `If-None-Match` to get 304 while nothing has changed.",
    )
    def get(self, request: Request, analysis_id: int) -> HttpResponseBase:
        analysis = get_analysis(self.user, analysis_id)
        query = self.query(serializers.RankingQuerySerializer)
        with reading(analysis):
            identity = f"{analysis.version} {analysis.changed_at} {get_language()} {request.get_full_path()}"
            etag = f'"{hashlib.sha256(identity.encode()).hexdigest()[:32]}"'
            response = get_conditional_response(request, etag=etag) or self.answer(analysis, query, etag)
        response["ETag"], response["Cache-Control"] = etag, "private, no-cache"
        return response

    def answer(self, analysis: Analysis, query: dict[str, Any], etag: str) -> HttpResponse:
        # With the whole address, since a page links to the next.
        if known := _pages.get(asked := (etag, self.request.build_absolute_uri())):
            return Response(known)
        only, form = query.pop("only"), query.pop("format")
        source = source_of(analysis, revision := query.pop("revision", None))
        parameters, warnings = chosen_parameters(source.analysis, **query)
        table = source.table(parameters)
        shown: Any = selectors.subset(table, only)
        # A file has no link to a next page, so it is whole unless a page is asked for.
        if form == "json" or self.request.query_params.keys() & {"limit", "offset"}:
            shown = np.array(self.paginate_queryset(shown), table.dtype)
        if form == "csv":
            # The byte-order mark makes Excel read it as UTF-8.
            download = {"Content-Disposition": 'attachment; filename="ranking.csv"'}
            return HttpResponse(
                "\ufeff" + formats.as_csv(selectors.columns_of(source, shown, parameters)),
                "text/csv; charset=utf-8",
                headers=download,
            )
        if form == "table":
            return HttpResponse(
                formats.as_table(selectors.columns_of(source, shown, parameters), own_columns(shown, parameters)),
                "text/plain; charset=utf-8",
            )
        page = self.get_paginated_response(selectors.with_texts(source, shown, parameters)).data
        edition = {"version": source.analysis.version, "revision": revision}
        if len(_pages) >= PAGES_KEPT:
            _pages.clear()
        _pages[asked] = found = {**heading(table, parameters, warnings), **edition, **page}
        return Response(found)


class Explanation(Endpoint):
    @operation(
        "How a row's score was reached", serializers.ExplanationSerializer, query=[serializers.OptionsSerializer]
    )
    def get(self, request: Request, analysis_id: int, row_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        query = self.query(serializers.OptionsSerializer)
        with reading(analysis):
            source = source_of(analysis, query.pop("revision", None))
            parameters = chosen_parameters(source.analysis, **query)[0]
            table = source.table(parameters)
            if row_id not in table["id"]:
                raise Http404
            return Response(selectors.explanation(source, table, parameters, row_id))


class Pareto(FileEndpoint):
    @operation("The 20 largest shares of RPN", serializers.ParetoSerializer, query=[serializers.ParetoQuerySerializer])
    def get(self, request: Request, analysis_id: int) -> HttpResponse:
        analysis = get_analysis(self.user, analysis_id)
        query = self.query(serializers.ParetoQuerySerializer)
        by, form = query.pop("by"), query.pop("format")
        with reading(analysis):
            source = source_of(analysis, query.pop("revision", None))
            found = selectors.pareto(source, source.table(chosen_parameters(source.analysis, **query)[0]), by)
        return Response(found) if form == "json" else chart_file(charts.pareto(found), form, source.analysis.name)
