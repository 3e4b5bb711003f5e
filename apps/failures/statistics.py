"""What a system's log says, whatever any analysis expects."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.analyses.models import Analysis
from apps.base.charts.pareto import BARS, Bar, pareto_chart
from apps.base.charts.shapes import Chart
from apps.base.letters import fold, loosely
from apps.base.numbers import without_noise
from apps.failures.models import Period
from apps.failures.rates import Estimate, estimate
from apps.systems.models import System


@lru_cache(maxsize=2**14)
def wording(text: str | None) -> str:
    """Logs are typed in haste, so accents do not count either."""
    return fold(loosely(text or ""))


def shown(found: Estimate | None) -> dict[str, Any] | None:
    return {name: without_noise(value) for name, value in vars(found).items()} if found else None


@dataclass
class Tally:
    # As first spelt.
    name: str = ""
    failures: int = 0
    # Those that happened on a day that no period of operation covers.
    outside: int = 0
    repair_time: float = 0
    # How many failures that time is of.
    repaired: int = 0
    # A component's by mode, and a mode's by cause.
    parts: dict[str, "Tally"] = field(default_factory=dict)

    def part(self, text: str) -> "Tally":
        return self.parts.setdefault(wording(text), Tally(text))

    @property
    def unnamed(self) -> int:
        return self.parts[""].failures if "" in self.parts else 0

    def share(self, failures: int) -> float | None:
        """Of those whose mode is known."""
        return without_noise(failures / named) if (named := self.failures - self.unnamed) >= max(1, failures) else None

    def add(self, count: int, repair_time: float | None, *, covered: bool) -> None:
        if not covered:
            self.outside += count
            return
        self.failures += count
        if repair_time is not None:
            self.repair_time += repair_time
            self.repaired += count


@dataclass(frozen=True)
class Exposure:
    periods: list[Period]

    def total(self, measure: str) -> float | None:
        """Only if every period gives it: failures of one that does not would have nothing to be set against."""
        values = [getattr(period, measure) for period in self.periods]
        return None if None in values else sum(values) or None

    def rate(self, failures: int, measure: str) -> Estimate | None:
        return estimate(failures, total) if (total := self.total(measure)) else None


def figures(tally: Tally, exposure: Exposure) -> dict[str, Any]:
    hours = exposure.total("hours")
    mtbf = hours / tally.failures if hours and tally.failures else None
    mttr = tally.repair_time / tally.repaired if tally.repaired else None
    return {
        "failures": tally.failures,
        "hours": hours,
        "units": exposure.total("units"),
        "rate_per_hour": shown(exposure.rate(tally.failures, "hours")),
        "rate_per_unit": shown(exposure.rate(tally.failures, "units")),
        "mtbf": without_noise(mtbf),
        "mttr": without_noise(mttr),
        "availability": without_noise(mtbf / (mtbf + mttr)) if mtbf and mttr is not None else None,
    }


class FieldData:
    """In a fixed number of queries. A component is known by its id, and the system as a whole by None."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.components = {
            key: (name, parent) for key, name, parent in system.components.values_list("pk", "name", "parent")
        }
        self._periods: dict[int | None, list[Period]] = defaultdict(list)
        for period in system.periods.all():
            self._periods[period.component_id].append(period)
        self.whole, self.left_out = Tally(), 0
        self.tallies: dict[int | None, Tally] = defaultdict(Tally)
        columns = ("component", "date", "failure_mode", "cause", "count", "repair_time", "left_out")
        covers: dict[Any, bool] = {}
        for component, day, mode, cause, count, time, left_out in system.failures.order_by("pk").values_list(*columns):
            if left_out:
                self.left_out += count
                continue
            for owner in {component, None}:
                if (owner, day) not in covers:
                    periods = self.exposure(owner).periods
                    covers[owner, day] = not periods or any(period.covers(day) for period in periods)
            for tally in (self.whole, self.whole.part(mode)):
                tally.add(count, time, covered=covers[None, day])
            of_mode = self.tallies[component].part(mode)
            for tally in (self.tallies[component], of_mode, of_mode.part(cause)):
                tally.add(count, time, covered=covers[component, day])

    def name(self, component: int | None) -> str:
        return _("No component") if component is None else self.components[component][0]

    def tally(self, component: int | None) -> Tally:
        return self.tallies.get(component) or Tally()

    def exposed_as(self, component: int | None) -> int | None:
        """Itself, or the nearest above it that has periods of its own."""
        while component is not None and component not in self._periods:
            component = self.components[component][1]
        return component

    def exposure(self, component: int | None) -> Exposure:
        return Exposure(self._periods.get(self.exposed_as(component), []))

    def of_component(self, component: int | None) -> dict[str, Any]:
        tally = self.tally(component)
        modes = sorted((each for each in tally.parts.values() if each.failures), key=lambda each: -each.failures)
        return {
            "component_id": component,
            "component": None if component is None else self.name(component),
            **figures(tally, self.exposure(component)),
            "modes": [
                {
                    "failure_mode": e.name or None,
                    "failures": e.failures,
                    "alpha": tally.share(e.failures) if e.name else None,
                }
                for e in modes
            ],
        }

    @cached_property
    def worst_first(self) -> list[int | None]:
        """Those that have failures or periods of their own."""
        keys = {*self.tallies, *filter(None, self._periods)}
        return sorted(keys, key=lambda key: (-self.tally(key).failures, self.name(key), key or 0))

    def _warnings(self) -> list[str]:
        warnings = []
        if outside := sum(tally.outside for tally in self.tallies.values()):
            message = ngettext(
                "%(count)d failure is on a day that no period of operation covers, so it is in no figure.",
                "%(count)d failures are on days that no period of operation covers, so they are in no figure.",
                outside,
            )
            warnings.append(message % {"count": outside})
        for owner, periods in self._periods.items():
            name = self.system if owner is None else self.name(owner)
            spans = sorted((each.first_day or date.min, each.last_day or date.max) for each in periods)
            if any(later[0] <= earlier[1] and earlier != (date.min, date.max) for earlier, later in pairwise(spans)):
                message = _("Periods of “%(name)s” overlap, and are added up. That is right only for different items.")
                warnings.append(message % {"name": name})
            if any(len({getattr(each, measure) is None for each in periods}) > 1 for measure in ("hours", "units")):
                message = _("Only some periods of “%(name)s” give hours, or units. A rate needs them all to.")
                warnings.append(message % {"name": name})
        return warnings

    def heading(self) -> dict[str, Any]:
        return {
            "system": figures(self.whole, self.exposure(None)),
            "left_out": self.left_out,
            "warnings": self._warnings(),
        }

    def chart(self, link: Callable[[int | None], str] = lambda component: "") -> Chart:
        counts = [(key, count) for key in self.worst_first if (count := self.tally(key).failures)]
        total, reached, bars = sum(count for _key, count in counts), 0, []
        for key, count in counts[:BARS]:
            reached += count
            bars.append(Bar(self.name(key), count, reached / total, link(key)))
        return pareto_chart(_("Failures by component"), _("Failures"), bars, len(counts), whole=True)


def report_charts(analysis: Analysis) -> list[Chart]:
    data = FieldData(analysis.system)
    return [data.chart()] if any(tally.failures for tally in data.tallies.values()) else []
