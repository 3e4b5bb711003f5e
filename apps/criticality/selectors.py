"""An analysis's FMECA data, as it is or as it was in a revision. Call these inside `reading`."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import Row, joined, live_rows
from apps.base.numbers import without_noise
from apps.criticality import assessment
from apps.criticality.assessment import LEVELS, UNITS, Figures, Line, Mode, Phase, Rate
from apps.criticality.models import ItemRate
from apps.ranking.methods.criticality import NUMERALS, class_name
from apps.ranking.methods.method import Numbers
from apps.ranking.sources import Source

PART = "criticality"
ITEM_FIELDS = ("component_id", "per_hour", "unit", "source")
MODE_FIELDS = ("mode_id", "alpha", "detection_method", "compensating_provisions", "phases")
EFFECT_LEVELS = ("local", "next", "end")
# The classes of the critical items list.
CRITICAL = NUMERALS[:2]


def read_stored(analysis: Analysis) -> dict[str, Any]:
    """As plain JSON, for a revision too."""
    return {
        "items": list(analysis.item_rates.order_by("component").values(*ITEM_FIELDS)),
        "modes": list(analysis.mode_figures.order_by("mode").values(*MODE_FIELDS)),
    }


def analyses_rating(component_ids: list[int], function_id: int | None) -> QuerySet[Analysis]:
    return Analysis.objects.filter(pk__in=ItemRate.objects.filter(component__in=component_ids).values("analysis"))


def figures_from(record: dict[str, Any]) -> Figures:
    phases = tuple(Phase(**each) for each in record["phases"])
    return Figures(record["alpha"], record["detection_method"], record["compensating_provisions"], phases)


class Stored:
    def __init__(self, stored: dict[str, Any]) -> None:
        self.rates = {e["component_id"]: Rate(e["per_hour"], e["unit"], e["source"]) for e in stored["items"]}
        self.figures = {each["mode_id"]: figures_from(each) for each in stored["modes"]}

    def mode(self, key: int, component: int | None, name: str | None = "", text: str | None = "") -> Mode:
        return Mode(
            key, component, name or "", text or "", self.figures.get(key, Figures()), self.rates.get(component, Rate())
        )

    def for_ranking(self, rows: Iterable[tuple[int, int | None]]) -> Numbers:
        """`rows` are each one's mode and component."""
        listed = list(rows)
        worst = {row: assessment.worst_figures(self.mode(*row)) for row in set(listed) if row[0] in self.figures}
        return np.array([worst.get(row, assessment.NO_FIGURES) for row in listed]).reshape(-1, 5)


def figures_of_rows(analysis: Analysis, ids: list[int]) -> Numbers:
    """`ids` are all of its rows, in their order."""
    stored = Stored(read_stored(analysis))
    if not stored.figures:
        return np.full((len(ids), 5), np.nan)
    return stored.for_ranking(live_rows(analysis).values_list("mode", "mode__component"))


def level_name(level: str) -> str:
    return f"{level} {_(LEVELS[level])}"


def show_rate(rate: Rate) -> dict[str, Any]:
    return {
        "failure_rate": rate.in_unit,
        "unit": rate.unit,
        "unit_name": _(UNITS[rate.unit][0]),
        "rate_per_hour": without_noise(rate.per_hour),
        "source": rate.source,
    }


def show_line(line: Line) -> dict[str, Any]:
    phase = line.phase
    return {
        "phase": phase.name,
        "severity_class": phase.severity_class or None,
        "class_name": class_name(phase.severity_class) if phase.severity_class else None,
        "beta": phase.beta,
        "operating_time": phase.operating_time,
        "own_rate_per_hour": without_noise(phase.failure_rate),
        "rate_per_hour": without_noise(line.rate),
        "probability": without_noise(line.probability),
        "level": line.level or None,
        "level_name": level_name(line.level) if line.level else None,
        "cm": without_noise(line.cm),
        "cr": without_noise(line.cr),
        "cr_partial": line.cr_partial,
    }


def severest_first(line: Line) -> tuple[Any, ...]:
    severity = NUMERALS.index(line.phase.severity_class) if line.phase.severity_class else len(NUMERALS)
    return severity, line.cm is None, -(line.cm or 0), line.level or "Z"


def _rows_by_mode(rows: list[Row]) -> dict[int, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row["mode_id"]].append(row)
    return dict(found)


@dataclass
class Fmeca:
    source: Source

    @cached_property
    def stored(self) -> Stored:
        return Stored(self.source.part(PART, read_stored))

    @cached_property
    def rows(self) -> dict[int, list[Row]]:
        """By mode, in worksheet order."""
        return _rows_by_mode(self.source.all_rows())

    @cached_property
    def modes(self) -> dict[int, Mode]:
        return {head[0]: self.stored.mode(*head) for head in self.source.modes()}

    @cached_property
    def assessed(self) -> assessment.Assessment:
        analysis = self.source.analysis
        return assessment.assess(list(self.modes.values()), analysis.probability_scale, analysis.service_life)

    @cached_property
    def lines(self) -> dict[int, list[Line]]:
        """By mode."""
        found = defaultdict(list)
        for line in self.assessed.lines:
            found[line.mode.key].append(line)
        return dict(found)

    @property
    def phases(self) -> list[str]:
        return list(dict.fromkeys(line.phase.name for line in self.assessed.lines if line.phase.name))

    def show_modes(self, modes: list[list[Line]]) -> list[dict[str, Any]]:
        """Each is given by those of its lines that are to be shown."""
        rows = _rows_by_mode(self.source.rows_of({lines[0].mode.key for lines in modes}))
        return [self._show_mode(lines, rows[lines[0].mode.key]) for lines in modes]

    def show_mode(self, key: int) -> dict[str, Any]:
        return self.show_modes([self.lines[key]])[0]

    def _show_mode(self, lines: list[Line], rows: list[Row]) -> dict[str, Any]:
        mode = lines[0].mode
        effects = {effect["id"]: effect for row in rows for effect in row["effects"]}.values()
        return {
            "id": mode.key,
            "rows": [row["id"] for row in rows],
            **{name: rows[0][name] for name in ("component_id", "component", "function", "failure_mode")},
            **{f"{at}_effect": joined(e["text"] for e in effects if e["level"] == at) for at in EFFECT_LEVELS},
            "detection_controls": joined(dict.fromkeys(row["detection_control"] for row in rows)),
            "other_effects": joined(effect["text"] for effect in effects if not effect["level"]),
            **{name: value for name, value in asdict(mode.figures).items() if name != "phases"},
            "phases": [show_line(line) for line in lines],
        }

    def show_item(self, key: int | None, lines: list[Line]) -> dict[str, Any]:
        groups = {line.group: line for line in sorted(lines, key=severest_first) if line.cr is not None}
        names = ("phase", "severity_class", "class_name", "cr", "cr_partial")
        return {
            "component_id": key,
            "component": lines[0].mode.item_name or None,
            **show_rate(lines[0].mode.rate),
            "criticality": [{name: shown[name] for name in names} for shown in map(show_line, groups.values())],
        }

    def by_item(self, lines: Iterable[Line] | None = None) -> dict[Any, list[Line]]:
        found = defaultdict(list)
        for line in self.assessed.lines if lines is None else lines:
            found[line.mode.item].append(line)
        return dict(found)

    def critical(self) -> list[Line]:
        """The lines of classes I and II, the worst first."""
        return sorted((e for e in self.assessed.lines if e.phase.severity_class in CRITICAL), key=severest_first)

    def show_critical(self, lines: Iterable[Line]) -> list[dict[str, Any]]:
        return [{**shown.pop("phases")[0], **shown} for shown in self.show_modes([[line] for line in lines])]


def by_mode(lines: Iterable[Line]) -> list[list[Line]]:
    return [list(own) for _key, own in groupby(lines, lambda line: line.mode.key)]
