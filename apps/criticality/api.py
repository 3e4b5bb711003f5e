from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_analysis, reading
from apps.base.api import FileEndpoint, operation
from apps.base.charts.files import chart_file
from apps.base.errors import RefusedError
from apps.criticality import matrix, services
from apps.criticality import serializers as shapes
from apps.criticality.selectors import Fmeca, by_mode
from apps.ranking.sources import source_of
from apps.teams.access import Right


@contextmanager
def _read(analysis: Analysis, revision: int | None = None) -> Iterator[Fmeca]:
    with reading(analysis):
        yield Fmeca(source_of(analysis, revision))


class _FmecaEndpoint(FileEndpoint):
    def analysis(self, right: Right = Right.READ) -> Analysis:
        return get_analysis(self.user, self.kwargs["analysis_id"], right)

    def mode(self, analysis: Analysis, mode_id: int) -> Response:
        with _read(analysis) as fmeca:
            services.get_mode(analysis, mode_id)
            return Response(fmeca.show_mode(mode_id))


class Criticality(_FmecaEndpoint):
    def answer(self, analysis: Analysis, revision: int | None = None) -> Response:
        with _read(analysis, revision) as fmeca:
            own = {
                name: getattr(fmeca.source.analysis, name) for name in ("probability_scale", "service_life", "version")
            }
            return Response({**own, "phases": fmeca.phases, "warnings": fmeca.assessed.warnings})

    @operation("The FMECA's settings and warnings", shapes.FmecaSerializer, query=[shapes.AsItWasSerializer])
    def get(self, request: Request, analysis_id: int) -> Response:
        return self.answer(self.analysis(), **self.query(shapes.AsItWasSerializer))

    @operation("Choose the probability scale and the service life", shapes.FmecaSerializer, body=shapes.FmecaSerializer)
    def patch(self, request: Request, analysis_id: int) -> Response:
        analysis = self.analysis(Right.FACILITATE)
        services.change_settings(analysis, actor=self.user, **self.body(shapes.FmecaSerializer))
        return self.answer(analysis)


class Modes(_FmecaEndpoint):
    @operation(
        "The failure modes, with Cm, Cr and the level in each mission phase",
        shapes.FmecaModeSerializer(many=True),
        query=[shapes.ModeFilterSerializer],
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        analysis, wanted = self.analysis(), self.query(shapes.ModeFilterSerializer)
        with _read(analysis, wanted.pop("revision", None)) as fmeca:
            lines = matrix.filtered(fmeca.assessed.lines, **wanted)
            return self.get_paginated_response(fmeca.show_modes(self.page_of(by_mode(lines))))


class OneMode(_FmecaEndpoint):
    @operation("A failure mode's FMECA data", shapes.FmecaModeSerializer)
    def get(self, request: Request, analysis_id: int, mode_id: int) -> Response:
        return self.mode(self.analysis(), mode_id)

    @operation("Change a mode's α, effects or provisions", shapes.FmecaModeSerializer, body=shapes.FmecaModeSerializer)
    def patch(self, request: Request, analysis_id: int, mode_id: int) -> Response:
        analysis = self.analysis(Right.CONTRIBUTE)
        services.change_mode(analysis, mode_id, actor=self.user, **self.body(shapes.FmecaModeSerializer))
        return self.mode(analysis, mode_id)


class Phases(_FmecaEndpoint):
    @operation(
        "Add a mission phase to a mode, or change its figures in one",
        shapes.FmecaModeSerializer,
        body=shapes.PhaseChangeSerializer,
    )
    def patch(self, request: Request, analysis_id: int, mode_id: int) -> Response:
        analysis, given = self.analysis(Right.CONTRIBUTE), self.body(shapes.PhaseChangeSerializer)
        values: dict[str, Any] = {
            "failure_rate" if name == "own_rate_per_hour" else name: v for name, v in given.items()
        }
        try:
            services.change_phase(analysis, mode_id, actor=self.user, **values)
        except RefusedError as error:
            raise RefusedError(
                "own_rate_per_hour" if error.field == "failure_rate" else error.field, error.message
            ) from None
        return self.mode(analysis, mode_id)

    @operation("Take a mode out of a mission phase", shapes.FmecaModeSerializer, query=[shapes.PhaseNameSerializer])
    def delete(self, request: Request, analysis_id: int, mode_id: int) -> Response:
        analysis = self.analysis(Right.CONTRIBUTE)
        services.remove_phase(analysis, mode_id, actor=self.user, **self.query(shapes.PhaseNameSerializer))
        return self.mode(analysis, mode_id)


class Items(_FmecaEndpoint):
    @operation(
        "The components, with their failure rates and their Cr by phase and class",
        shapes.RatedItemSerializer(many=True),
        query=[shapes.AsItWasSerializer],
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        with _read(self.analysis(), **self.query(shapes.AsItWasSerializer)) as fmeca:
            return self.get_paginated_response(
                [fmeca.show_item(*e) for e in self.page_of(list(fmeca.by_item().items()))]
            )


class OneItem(_FmecaEndpoint):
    @operation(
        "Set a component's failure rate in this analysis", shapes.RatedItemSerializer, body=shapes.RatedItemSerializer
    )
    def patch(self, request: Request, analysis_id: int, component_id: int) -> Response:
        analysis = self.analysis(Right.CONTRIBUTE)
        services.set_rate(analysis, component_id, actor=self.user, **self.body(shapes.RatedItemSerializer))
        with _read(analysis) as fmeca:
            return Response(fmeca.show_item(component_id, fmeca.by_item()[component_id]))


class Matrix(_FmecaEndpoint):
    @operation("The criticality matrix", shapes.MatrixSerializer, query=[shapes.MatrixQuerySerializer])
    def get(self, request: Request, analysis_id: int) -> HttpResponse:
        analysis, query = self.analysis(), self.query(shapes.MatrixQuerySerializer)
        against, form = query.pop("against"), query.pop("format")
        with _read(analysis, query.pop("revision", None)) as fmeca:
            shown = fmeca.source.analysis
            found = matrix.matrix(matrix.filtered(fmeca.assessed.lines, **query), against, shown.probability_scale)
        about = " · ".join(
            [shown.name, *query.values(), *[shown.get_probability_scale_display()] * (against == "level")]
        )
        return Response(found) if form == "json" else chart_file(matrix.matrix_chart(found), form, about)


class CriticalItems(_FmecaEndpoint):
    @operation(
        "The critical items list: the modes of classes I and II, the worst first",
        shapes.CriticalItemSerializer(many=True),
        query=[shapes.AsItWasSerializer],
    )
    def get(self, request: Request, analysis_id: int) -> Response:
        with _read(self.analysis(), **self.query(shapes.AsItWasSerializer)) as fmeca:
            return self.get_paginated_response(fmeca.show_critical(self.page_of(fmeca.critical())))
