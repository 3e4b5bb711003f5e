"""How far a ranking can be trusted: across methods, and across raters."""

from typing import Any

import numpy as np
from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.selectors import get_analysis, reading
from apps.base.api import PAGING, FileEndpoint, operation
from apps.base.charts.files import chart_file
from apps.base.pages import site_of
from apps.jobs.api import JobSerializer, accepted
from apps.ranking import charts, robustness, serializers
from apps.ranking.comparing import compare_methods
from apps.ranking.methods.options import in_words
from apps.ranking.sources import source_of


class MethodComparison(FileEndpoint):
    @operation(
        "Each row's rank by several methods or scenarios, and Spearman's correlations",
        serializers.MethodComparisonSerializer,
        query=[serializers.MethodComparisonQuerySerializer, *PAGING],
    )
    def get(self, request: Request, analysis_id: int) -> HttpResponse:
        analysis = get_analysis(self.user, analysis_id)
        query = self.query(serializers.MethodComparisonQuerySerializer)
        order, form = query.pop("order"), query.pop("format")
        # Also as of=rpn&of=grey, which is how a page's boxes send it.
        query["of"] = [name.strip() for text in request.query_params.getlist("of") for name in text.split(",") if name]
        with reading(analysis):
            source = source_of(analysis, query.pop("revision", None))
            found = compare_methods(source, **query)
            if form != "json":
                return chart_file(charts.movement(found), form, source.analysis.name)
            page = self.get_paginated_response(found.rows(self.page_of(found.in_order(order).tolist()))).data
            return Response({**found.heading(), "version": source.analysis.version, **page})


class Robustness(FileEndpoint):
    @operation(
        "Each row's rank interval, and its share of draws in the top N",
        serializers.RobustnessSerializer,
        query=[serializers.RobustnessQuerySerializer, *PAGING],
        description="404 until it has been run with these options, and again after a rating changes.",
    )
    def get(self, request: Request, analysis_id: int) -> HttpResponse:
        analysis = get_analysis(self.user, analysis_id)
        query = self.query(serializers.RobustnessQuerySerializer)
        form = query.pop("format")
        with reading(analysis):
            found = robustness.current_robustness(analysis, *robustness.question(analysis, **query))
            if found is None:
                message = _("This has not been run on the present ratings. POST the same options here first.")
                return Response({"detail": message}, status=404)
            if form != "json":
                return chart_file(charts.intervals(found), form, f"{analysis.name} · {in_words(found.parameters)}")
            table: Any = found.table
            page = self.get_paginated_response(found.rows(np.array(self.page_of(table), table.dtype))).data
            return Response({**found.heading(), **page})

    @operation(
        "Draw the raters and the weights again 1,000 times",
        JobSerializer,
        body=serializers.RobustnessQuestionSerializer,
        status=202,
        description="When the job is done, its `result` holds the `url` of the intervals.",
    )
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = get_analysis(self.user, analysis_id)
        given = self.body(serializers.RobustnessQuestionSerializer)
        return accepted(robustness.start_robustness(analysis, actor=self.user, site=site_of(request), **given))
