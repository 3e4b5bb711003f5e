"""The job that resamples the raters, and what is shown of its result."""

import time
from collections import defaultdict
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.actions.models import Stage
from apps.actions.selectors.standing import reratings_of
from apps.actions.stages import Overlay
from apps.analyses.models import Analysis
from apps.analyses.selectors import live_rows, reading
from apps.base.errors import RefusedError
from apps.base.numbers import in_language
from apps.jobs.models import Job
from apps.jobs.services import Kind, Progress, start_job
from apps.ranking.comparing import usual_top
from apps.ranking.methods import METHODS
from apps.ranking.methods import robustness as maths
from apps.ranking.methods.method import Parameters, Table
from apps.ranking.methods.options import describe, options_used
from apps.ranking.models import StoredRobustness
from apps.ranking.scenarios import chosen_parameters
from apps.ranking.services import KEPT, key_of
from apps.ranking.sources import Source
from apps.ratings.models import Rating
from apps.ratings.selectors.scores import cell_bounds, places_of, skeletons
from apps.teams.models import User

# A row is sure of its place if it has it in this share of the draws.
SURE = 0.95


def question(analysis: Analysis, top: int | None = None, **options: Any) -> tuple[Parameters, int]:
    parameters = chosen_parameters(analysis, **options)[0]
    if not METHODS[parameters.method].rated:
        raise RefusedError("method", _("This method uses no ratings, so there are no raters to draw again."))
    return parameters, top or usual_top(live_rows(analysis).count())


def _inputs(analysis: Analysis, parameters: Parameters) -> tuple[list[int], list[maths.Cell], list[maths.Row]]:
    """Agreed, imported, predicted and verified values are fixed."""
    named, anonymous = defaultdict(list), defaultdict(list)
    ratings = Rating.objects.filter(cell__analysis=analysis, cell__agreed=None)
    columns = ("cell__factor", "cell__link", "cell__cause", "rater", "value", "rater__weight", "anonymous")
    for factor, link, cause, rater, value, weight, nameless in ratings.values_list(*columns):
        if nameless:
            anonymous[factor, link or cause].append(value)
        else:
            named[factor, link or cause].append((rater, value, weight))
    now, rows = cell_bounds(analysis, parameters.aggregate), skeletons(analysis)
    # By id, so that the order of the rows changes no draw.
    places = sorted({place for row in rows for place in places_of(row)} & now.keys())
    index = {place: at for at, place in enumerate(places, 1)}
    cells = [maths.Cell(np.nan), *(maths.Cell(now[place][0], named[place], anonymous[place]) for place in places)]
    overlay, found = Overlay([] if parameters.stage == Stage.INITIAL else reratings_of(analysis)), []
    for row in rows:
        own = {place: index.get(place, 0) for place in places_of(row)}
        for place, rerated in overlay.in_force(row, parameters.stage).items():
            own[place] = len(cells)
            cells.append(maths.Cell(rerated.value))
        *severities, occurrence, detection = own.values()
        found.append((severities, occurrence, detection))
    return [row for row, _links in rows], cells, found


def start_robustness(analysis: Analysis, *, actor: User, site: str, **options: Any) -> Job:
    """`site` is the address that the result's link starts with."""
    options["top"] = question(analysis, **options)[1]
    title = _("Robustness of %(name)s") % {"name": analysis.name}
    asked = {"analysis": analysis.pk, "site": site, "query": {name: each for name, each in options.items() if each}}
    return start_job("robustness", analysis.team, actor=actor, title=title, options=asked)


def _analysis_of(job: Job) -> Analysis:
    if analysis := Analysis.objects.filter(pk=job.options["analysis"]).first():
        return analysis
    raise RefusedError(None, _("The analysis has been deleted."))


def _draw(job: Job, report: Progress) -> StoredRobustness:
    with reading(analysis := _analysis_of(job)):
        parameters, top = question(analysis, **job.options["query"])
        ids, cells, rows = _inputs(analysis, parameters)
    report(10)
    reported = time.monotonic()

    def report_now_and_then(share: float) -> None:
        nonlocal reported
        if time.monotonic() > reported + 0.3:
            report(10 + int(85 * share))
            reported = time.monotonic()

    outcome = maths.robustness(cells, rows, parameters, top, report_now_and_then)
    outcome.table["row"] = np.array(ids, np.int64)[outcome.table["row"]]
    return StoredRobustness(
        analysis=analysis,
        key=key_of(parameters),
        top=top,
        version=analysis.version,
        scored_version=analysis.scored_version,
        varying_cells=outcome.varying_cells,
        table=outcome.table.tobytes(),
    )


def _store(job: Job, stored: StoredRobustness) -> dict[str, Any]:
    runs = _analysis_of(job).robustness_runs
    stored.save()
    runs.filter(pk__in=list(runs.order_by("-pk").values_list("pk", flat=True)[KEPT:])).delete()
    address = reverse("api:robustness", args=[stored.analysis_id], query=job.options["query"])
    return {"url": job.options["site"] + address}


ROBUSTNESS = Kind(_draw, _store, "ranking/robustness_done.html")


def _percent(share: float) -> str:
    """Never rounded to "always" or "never"."""
    return f"{share * 100:.0f}" if share in (0, 1) or 0.01 <= share <= 0.99 else in_language(f"{share * 100:.1f}")


@dataclass(frozen=True)
class Interval:
    id: int
    rank: int
    best: int
    worst: int
    top_share: float

    def sentence(self, top: int) -> str:
        if self.best == self.worst:
            where = _("It stays at rank %(best)d in at least nine draws of ten")
        else:
            where = _("It ranks from %(best)d to %(worst)d in at least nine draws of ten")
        whether = {
            0.0: _("%(where)s, and is never in the top %(top)d."),
            1.0: _("%(where)s, and is always in the top %(top)d."),
        }.get(self.top_share, _("%(where)s, and is in the top %(top)d in %(share)s %% of the draws."))
        return whether % {"where": where % asdict(self), "top": top, "share": _percent(self.top_share)}


@dataclass(frozen=True)
class Robustness:
    """Call its methods inside `reading`."""

    stored: StoredRobustness
    parameters: Parameters

    @property
    def table(self) -> Table:
        return np.frombuffer(self.stored.table, maths.RESULT)

    def rows(self, table: Table) -> list[dict[str, Any]]:
        names = Source(self.stored.analysis).names(table["row"].tolist())
        return [
            {
                **asdict(each),
                **{
                    name: text or None
                    for name, text in zip(("component", "failure_mode", "cause"), names[each.id], strict=True)
                },
                "percent": _percent(each.top_share),
                "sentence": each.sentence(self.stored.top),
            }
            for each in (Interval(*line) for line in table.tolist())
        ]

    def _verdict(self, sure: int, contested: int) -> str:
        if not len(self.table):
            return _("No row is ranked yet.")
        weighted = "weights" in options_used(self.parameters)
        if not (self.stored.varying_cells or weighted):
            return _(
                "Nothing could vary: no cell has differing ratings without an agreed value, and this method has no "
                "weights. That is no proof that the ranks are sure."
            )
        firm = ngettext(
            "%(sure)d row is in the top %(top)d in at least 95 %% of the draws.",
            "%(sure)d rows are in the top %(top)d in at least 95 %% of the draws.",
            sure,
        )
        open_ = ngettext(
            "For %(contested)d more it could go either way.",
            "For %(contested)d more it could go either way.",
            contested,
        )
        sentences = [firm, open_ if contested else _("No other row has a real chance of it.")]
        if sure > self.stored.top:
            sentences.append(_("Tied rows share the best rank."))
        if not self.stored.varying_cells:
            sentences.append(_("Only the weights varied: no cell has differing ratings without an agreed value."))
        return " ".join(sentences) % {"sure": sure, "contested": contested, "top": self.stored.top}

    def heading(self) -> dict[str, Any]:
        shares = self.table["top_share"]
        sure, contested = int((shares >= SURE).sum()), int(((shares < SURE) & (shares >= round(1 - SURE, 9))).sum())
        return {
            "method": self.parameters.method,
            "parameters": describe(self.parameters),
            "draws": maths.DRAWS,
            **{name: getattr(self.stored, name) for name in ("version", "top", "varying_cells")},
            "sure": sure,
            "contested": contested,
            "verdict": self._verdict(sure, contested),
        }


def current_robustness(analysis: Analysis, parameters: Parameters, top: int | None) -> Robustness | None:
    """Only if no rating has changed since it was run. With no `top`, the latest for any."""
    runs = analysis.robustness_runs.filter(key=key_of(parameters), scored_version=analysis.scored_version)
    stored = (runs.filter(top=top) if top else runs).order_by("pk").last()
    return Robustness(stored, parameters) if stored else None
