"""Cm, Cr and probability levels, after MIL-STD-1629A. No Django here: the reader and `fmea rank` use it too."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from apps.base.letters import loosely
from apps.base.numbers import TOLERANCE, show_figure
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods.criticality import NUMERALS

# Each with its name, and the hours that it counts failures in.
UNITS = {
    "per_hour": (gettext_noop("per hour"), 1.0),
    "per_million_hours": (gettext_noop("per million hours"), 1e6),
    "fit": (gettext_noop("FIT"), 1e9),
}
LEVELS = {
    "A": gettext_noop("frequent"),
    "B": gettext_noop("probable"),
    "C": gettext_noop("occasional"),
    "D": gettext_noop("remote"),
    "E": gettext_noop("improbable"),
}
# By scale: where A to D start.
STARTS = {"1629a": (0.2, 0.1, 0.01, 0.001), "882d": (1e-1, 1e-2, 1e-3, 1e-6)}
MOST_PHASES = 20
# The ranges of the figures. Rates and times have a ceiling only so that their products stay finite.
CEILINGS = {"alpha": 1.0, "beta": 1.0, "failure_rate": 1e12, "operating_time": 1e12}
NO_FIGURES = (math.nan,) * 5


@dataclass(frozen=True)
class Rate:
    """A component's failure rate. Its unit is only how it is shown."""

    per_hour: float | None = None
    unit: str = "per_hour"
    source: str = ""

    @property
    def in_unit(self) -> float | None:
        return None if self.per_hour is None else float(f"{self.per_hour * UNITS[self.unit][1]:.15g}")

    def __str__(self) -> str:
        return "" if self.in_unit is None else f"{show_figure(self.in_unit, 6)} {_(UNITS[self.unit][0])}"


@dataclass(frozen=True)
class Phase:
    """A failure mode in one mission phase."""

    name: str = ""
    severity_class: str = ""
    beta: float | None = None
    operating_time: float | None = None
    # Per hour, where it is not the component's.
    failure_rate: float | None = None
    # Typed for want of a rate, and the scale that it was typed on.
    level: str = ""
    level_scale: str = ""


@dataclass(frozen=True)
class Figures:
    alpha: float | None = None
    detection_method: str = ""
    compensating_provisions: str = ""
    phases: tuple[Phase, ...] = ()


@dataclass(frozen=True)
class Mode:
    key: int
    item: Hashable
    item_name: str
    text: str
    figures: Figures
    rate: Rate

    @property
    def identity(self) -> tuple[Hashable, Hashable]:
        """A worksheet may list one mode of an item in several places."""
        return self.item, loosely(self.text) or self.key

    def __str__(self) -> str:
        return " › ".join(filter(None, (self.item_name, self.text)))[:120] or _("Unnamed failure mode")


def _product(*factors: float | None) -> float | None:
    return None if None in factors else math.prod(factor or 0 for factor in factors)


@dataclass
class Line:
    mode: Mode
    phase: Phase
    # What the level follows from, on the analysis's scale. None if the level is typed.
    probability: float | None = None
    level: str = ""
    # An earlier line says just the same, so Cr has it already.
    repeated: bool = False
    cr: float | None = None
    # Some mode of the same item, phase and class has no Cm.
    cr_partial: bool = False

    @property
    def rate(self) -> float | None:
        return self.mode.rate.per_hour if self.phase.failure_rate is None else self.phase.failure_rate

    @property
    def inputs(self) -> tuple[float | None, ...]:
        return self.phase.beta, self.mode.figures.alpha, self.rate, self.phase.operating_time

    @property
    def cm(self) -> float | None:
        return _product(*self.inputs)

    @property
    def group(self) -> tuple[Hashable, str, str]:
        """The lines that share a Cr."""
        return self.mode.item, loosely(self.phase.name), self.phase.severity_class


def lines_of(mode: Mode) -> list[Line]:
    return [Line(mode, phase) for phase in mode.figures.phases or (Phase(),)]


def worst_figures(mode: Mode) -> Sequence[float]:
    """For the ranking: the class, from 0, and β, α, λp and t. A milder phase never stands in for one with no Cm."""
    lines = [line for line in lines_of(mode) if line.phase.severity_class]
    worst = min((NUMERALS.index(line.phase.severity_class) for line in lines), default=0)
    lines = [line for line in lines if line.phase.severity_class == NUMERALS[worst] and line.cm is not None]
    chosen = max(lines, key=lambda line: line.cm or 0, default=None)
    return (worst, *(each or 0 for each in chosen.inputs)) if chosen else NO_FIGURES


def level_of(probability: float, scale: str) -> str:
    """A value on a boundary takes the more likely level."""
    return "ABCDE"[sum(probability < start * (1 - TOLERANCE) for start in STARTS[scale])]


def _set_levels(lines: list[Line], scale: str, life: float | None) -> None:
    def expected(line: Line) -> float | None:
        hours = life if scale == "882d" and life else line.phase.operating_time
        return _product(line.mode.figures.alpha, line.rate, hours)

    by_phase: dict[str, dict[Hashable, float]] = defaultdict(dict)
    for line in lines:
        modes = by_phase[loosely(line.phase.name)]
        modes[line.mode.identity] = max(modes.get(line.mode.identity, 0), expected(line) or 0)
    totals = {phase: math.fsum(modes.values()) for phase, modes in by_phase.items()}
    for line in lines:
        if (failures := expected(line)) is None:
            line.level = line.phase.level if line.phase.level_scale == scale else ""
        else:
            total = totals[loosely(line.phase.name)]
            line.probability = -math.expm1(-failures) if scale == "882d" else failures and failures / total
            line.level = level_of(line.probability, scale)


def _set_item_criticality(lines: list[Line]) -> None:
    groups, seen = defaultdict(list), set()
    for line in (line for line in lines if line.phase.severity_class):
        line.repeated = (said := (line.mode.identity, line.group, line.inputs)) in seen
        seen.add(said)
        groups[line.group].append(line)
    for group in groups.values():
        known = [line.cm for line in group if line.cm is not None and not line.repeated]
        partial = bool(known) and any(line.cm is None for line in group)
        cr = math.fsum(known) if known else None
        for line in group:
            line.cr, line.cr_partial = cr, partial


def _ratio_warnings(modes: Iterable[Mode]) -> list[str]:
    items: dict[tuple[Hashable, str], dict[Hashable, float]] = defaultdict(dict)
    for mode in modes:
        if mode.figures.alpha is not None:
            ratios = items[mode.item, mode.item_name]
            ratios[mode.identity] = max(ratios.get(mode.identity, 0), mode.figures.alpha)
    message = _("The mode ratios (α) of “%(item)s” add up to %(sum)s, not 1.")
    return [
        message % {"item": name[:120] or _("No component"), "sum": show_figure(total, 7)}
        for (_item, name), ratios in items.items()
        if abs((total := math.fsum(ratios.values())) - 1) > 1e-6
    ]


def _line_warnings(lines: list[Line], scale: str) -> list[str]:
    warnings, seen = [], set()
    for line in lines:
        phase, found = line.phase, []
        if line.mode.figures.phases:
            if (place := (line.mode.identity, loosely(phase.name))) in seen:
                found.append(
                    _("“%(mode)s” is listed twice in one phase, with the same figures. Cr counts it once.")
                    if line.repeated
                    else _("“%(mode)s” is listed twice in one phase, with different figures. Both count.")
                )
            seen.add(place)
        if line.cm is not None and not phase.severity_class:
            found.append(_("“%(mode)s” has a Cm but no severity class, so it is in no Cr."))
        if phase.level and phase.level_scale != scale and line.probability is None:
            found.append(_("The level %(typed)s of “%(mode)s” was typed on the other scale, and does not count."))
        elif phase.level and phase.level_scale == scale and phase.level != line.level:
            found.append(_("“%(mode)s” was given the level %(typed)s, but its figures give %(level)s, which counts."))
        name = f"{line.mode} ({phase.name[:60]})" if phase.name else line.mode
        warnings += [message % {"mode": name, "typed": phase.level, "level": line.level} for message in found]
    return warnings


def _slips(lines: list[Line]) -> list[str]:
    """What is allowed, but is more likely an oversight."""
    message = _("“%(item)s” fails more than once in ten hours. Check the unit of its failure rate.")
    found = [message % {"item": e.mode.item_name[:120] or e.mode} for e in lines if (e.rate or 0) > 0.1]
    if len({bool(line.phase.name) for line in lines if line.mode.figures.phases}) > 1:
        found.append(
            _("Some mission phases have a name and some none. Those with none count as one phase of their own.")
        )
    return found


@dataclass
class Assessment:
    """In the order of the modes. One with no phase yet has a line all the same."""

    lines: list[Line] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def assess(modes: Sequence[Mode], scale: str = "1629a", life: float | None = None) -> Assessment:
    lines = [line for mode in modes for line in lines_of(mode)]
    _set_levels(lines, scale, life)
    _set_item_criticality(lines)
    return Assessment(
        lines, list(dict.fromkeys([*_ratio_warnings(modes), *_line_warnings(lines, scale), *_slips(lines)]))
    )
