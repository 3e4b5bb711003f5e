"""The charts that follow a printed form."""

from collections.abc import Callable

from apps.analyses.models import Analysis
from apps.base.charts.shapes import Chart
from apps.criticality.matrix import AXES, matrix, matrix_chart
from apps.criticality.selectors import Fmeca
from apps.exchange.writer.layouts import Layout
from apps.ranking import charts
from apps.ranking.comparing import compare_methods
from apps.ranking.methods.method import Parameters
from apps.ranking.robustness import current_robustness
from apps.ranking.selectors import pareto
from apps.revisions.snapshots import Snapshot

# Later apps add charts of what no revision holds.
of_the_present: list[Callable[[Analysis], list[Chart]]] = []


def _matrices(snapshot: Snapshot) -> list[Chart]:
    fmeca = Fmeca(snapshot)
    lines = fmeca.assessed.lines if fmeca.stored.figures else []
    found = [matrix(lines, against, snapshot.analysis.probability_scale) for against in AXES]
    return [matrix_chart(each) for each in found if each["unplaced"] < len(lines)]


def charts_for(snapshot: Snapshot, layout: Layout, parameters: Parameters, *, present: bool) -> list[Chart]:
    """Call inside `reading`. A report on the `present` also has those that could change while a revision does not."""
    if layout.lines != "rank":
        return _matrices(snapshot) if layout.with_matrix else []
    found = []
    if (shares := pareto(snapshot, snapshot.table(parameters), "row"))["bars"]:
        found.append(charts.pareto(shares))
    comparison = compare_methods(snapshot, aggregate=parameters.aggregate, stage=parameters.stage)
    if len(comparison.contenders) > 1:
        found.append(charts.movement(comparison))
    if present and (run := current_robustness(snapshot.live, parameters, None)) and len(run.table):
        found.append(chart := charts.intervals(run))
        chart.caption += f" {run.heading()['verdict']}"
    found += _matrices(snapshot)
    return [*found, *(chart for more in of_the_present if present for chart in more(snapshot.live))]
