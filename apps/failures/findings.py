"""A system's field data beside an analysis's estimates. Call these inside `reading`."""

import math
from collections import defaultdict
from functools import cache, cached_property
from typing import Any, cast

import numpy as np

from apps.analyses.action_rule import nearest_levels
from apps.analyses.models import Analysis, Kind
from apps.analyses.selectors import Row, live_rows
from apps.base.numbers import without_noise
from apps.criticality.selectors import Fmeca, show_rate
from apps.failures.rates import Estimate, occurrence_level, over_a_life
from apps.failures.statistics import FieldData, Tally, figures, shown, wording
from apps.ranking.scenarios import plain_parameters
from apps.ranking.sources import Source

VERDICTS = ("higher", "lower")


def differs(ours: float | None, theirs: float | None) -> bool:
    return theirs is not None and (ours is None or not math.isclose(ours, theirs, rel_tol=1e-9))


class Findings:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.data, self.fmeca = analysis, FieldData(analysis.system), Fmeca(source := Source(analysis))
        # Thousands of rows ask the same few questions.
        self._per_item, self._judged = cache(self._per_item), cache(self._judged)  # type: ignore[method-assign]
        self.rates = [level.get("rate") for level in analysis.scale_levels["occurrence"]]
        table = source.table(plain_parameters(analysis))
        occurrences = table["values"][:, 1]
        self.rated = dict(zip(table["id"].tolist(), map(without_noise, occurrences.tolist()), strict=True))
        self.levels = dict(
            zip(table["id"].tolist(), np.nan_to_num(nearest_levels(occurrences)).astype(int).tolist(), strict=True)
        )
        # By component and wording: the modes that say so.
        self.foreseen: dict[tuple[int | None, str], list[int]] = defaultdict(list)
        for key, mode in self.fmeca.modes.items():
            self.foreseen[cast(int | None, mode.item), wording(mode.text) or f"\0{key}"].append(key)
        self.rows: dict[int, list[Row]] = defaultdict(list)
        for key, of_mode, cause in live_rows(analysis).values_list("pk", "mode", "text"):
            self.rows[of_mode].append({"id": key, "cause": cause or None})

    def _per_item(self, component: int | None, failures: int) -> Estimate | None:
        """What occurrence scales measure. A process makes units; anything else runs for hours, if its life is known."""
        exposure, life = self.data.exposure(component), self.analysis.service_life
        per_unit, per_hour = (exposure.rate(failures, measure) for measure in ("units", "hours"))
        in_life = over_a_life(per_hour, life) if per_hour and life else None
        return (per_unit or in_life) if self.analysis.kind == Kind.PROCESS else (in_life or per_unit)

    def _ceiling(self, level: int) -> float:
        """The highest rate that a rating allows."""
        rate = self.rates[level - 1] if 0 < level < len(self.rates) else None
        return math.inf if rate is None else rate

    def _judged(self, component: int | None, level: int, sure: int, possible: int, underrated: bool) -> dict[str, Any]:
        """The log gives a cause `sure` failures, and up to `possible` with those of its mode that name none."""
        least, most = (self._per_item(component, count) for count in (sure, possible))
        found: dict[str, Any] = dict.fromkeys(("rate", "level", "verdict"))
        if least and most and not self.analysis.qualitative and any(each is not None for each in self.rates):
            implied, low, high = (occurrence_level(each, self.rates) for each in (most.value, least.low, most.high))
            verdict = "higher" if level and (low > level or underrated) else "lower" if high < level else None
            # No failure so far is no proof of the lowest level.
            offer = implied if possible else high if verdict else None
            found = {"rate": shown(Estimate(most.value, least.low, most.high)), "level": offer, "verdict": verdict}
        return {"failures": possible, "shared": sure < possible, **found}

    def _row(self, row: Row, component: int | None, sure: int, possible: int, *, underrated: bool) -> dict[str, Any]:
        found, rated = (
            self._judged(component, self.levels[row["id"]], sure, possible, underrated),
            self.rated[row["id"]],
        )
        offer = found["level"] if differs(rated, found["level"]) else None
        return {"id": row["id"], "cause": row["cause"], "occurrence": rated, **found, "offer": offer}

    def _rows(self, rows: list[Row], component: int | None, tally: Tally, modeless: int) -> list[dict[str, Any]]:
        """`modeless` failures of the component name no mode, and so may be any row's."""
        causes = [wording(row["cause"]) if tally.parts else "" for row in rows]
        named = {cause: tally.parts[cause].failures for cause in causes if cause and cause in tally.parts}
        unnamed = tally.failures - sum(named.values())
        whole = self._per_item(component, tally.failures)
        # Whichever causes they had, there were more failures than all of the mode's ratings allow.
        underrated = bool(whole and whole.low > sum(self._ceiling(self.levels[row["id"]]) for row in rows))
        found = []
        for row, cause in zip(rows, causes, strict=True):
            own = named.get(cause, 0)
            sure = tally.failures if len(rows) == 1 else own if causes.count(cause) == 1 else 0
            allowed = self._per_item(component, own + unnamed)
            could_be = bool(allowed and allowed.value > self._ceiling(self.levels[row["id"]]))
            found.append(self._row(row, component, sure, own + unnamed + modeless, underrated=underrated and could_be))
        return found

    def _mode_tally(self, component: int | None, words: str) -> Tally:
        """A mode with no component stands for that mode of any component that has none of its own."""
        owners = (
            [component]
            if component
            else [key for key in self.data.tallies if key is None or (key, words) not in self.foreseen]
        )
        total = Tally()
        for part in filter(None, (self.data.tally(owner).parts.get(words) for owner in owners)):
            total.failures += part.failures
            for cause in part.parts.values():
                total.part(cause.name).failures += cause.failures
        return total

    def _item(self, component: int | None, modes: dict[str, list[int]]) -> dict[str, Any]:
        tally = self.data.tally(component) if component or len(self._by_component) > 1 else self.data.whole
        observed, rate = figures(tally, self.data.exposure(component)), self.fmeca.stored.rates.get(component or 0)
        offer = (
            observed["rate_per_hour"]["value"] if component and tally.failures and observed["rate_per_hour"] else None
        )
        shown_modes, exposed = [], self.data.exposed_as(component)
        for words, keys in modes.items():
            of_mode = self._mode_tally(component, words)
            alpha = tally.share(of_mode.failures)
            rows = iter(self._rows([row for key in keys for row in self.rows[key]], exposed, of_mode, tally.unnamed))
            for mode in (self.fmeca.modes[key] for key in keys):
                shown_modes.append(
                    {
                        "id": mode.key,
                        "failure_mode": mode.text or None,
                        "failures": of_mode.failures,
                        "alpha": mode.figures.alpha,
                        "observed_alpha": alpha,
                        # That a mode has not been seen yet is no proof that it cannot happen.
                        "offer": alpha if alpha and differs(mode.figures.alpha, alpha) else None,
                        "rows": [next(rows) for _row in self.rows[mode.key]],
                    }
                )
        return {
            "component_id": component,
            "component": self.data.name(component) if component else None,
            **observed,
            "estimate": show_rate(rate) if rate and rate.per_hour is not None else None,
            "offer": offer if differs(rate.per_hour if rate else None, offer) else None,
            "modes": shown_modes,
        }

    @cached_property
    def _by_component(self) -> dict[int | None, dict[str, list[int]]]:
        found: dict[int | None, dict[str, list[int]]] = defaultdict(dict)
        for (component, words), keys in self.foreseen.items():
            found[component][words] = keys
        return found

    @cached_property
    def items(self) -> list[dict[str, Any]]:
        """The analysis's components, those with the most failures first."""
        return sorted((self._item(*each) for each in self._by_component.items()), key=lambda item: -item["failures"])

    def unforeseen(self) -> list[dict[str, Any]]:
        found: list[dict[str, Any]] = [
            {
                "component_id": component,
                "component": self.data.name(component) if component else None,
                "failure_mode": mode.name or None,
                "failures": mode.failures + mode.outside,
            }
            for component, tally in self.data.tallies.items()
            for words, mode in tally.parts.items()
            if (component, words) not in self.foreseen and (None, words) not in self.foreseen
        ]
        return sorted(found, key=lambda each: -each["failures"])

    def contradicted(self) -> list[dict[str, Any]]:
        """Those that are rated too low come first."""
        found = [
            {"component": item["component"], "failure_mode": mode["failure_mode"], **row}
            for item in self.items
            for mode in item["modes"]
            for row in mode["rows"]
            if row["verdict"]
        ]
        return sorted(found, key=lambda row: (row["verdict"] != "higher", -abs(row["level"] - row["occurrence"])))

    def lacking(self) -> str | None:
        """What keeps the data from implying any occurrence level."""
        if self.analysis.qualitative or any(r["rate"] for i in self.items for m in i["modes"] for r in m["rows"]):
            return None
        if all(each is None for each in self.rates):
            return "rates"
        return "life" if any(item["hours"] for item in self.items) else "periods"
