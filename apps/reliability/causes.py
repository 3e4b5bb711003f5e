"""What a team's worksheets say of how failures follow from each other. Each analysis is read once, if needed."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from apps.analyses.models import Analysis, FailureMode
from apps.analyses.selectors import Row
from apps.base.transactions import snapshot
from apps.criticality.assessment import lines_of
from apps.criticality.selectors import Fmeca
from apps.ranking.sources import Source
from apps.reliability.models import Tie, TieKind


class Worksheet:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.fmeca = analysis, Fmeca(Source(analysis))
        with snapshot():
            self.modes = self.fmeca.modes
            self.rows = {row["id"]: row for rows in self.fmeca.rows.values() for row in rows}
        self.links = {effect["id"]: effect["text"] for row in self.rows.values() for effect in row["effects"]}

    @cached_property
    def deeper(self) -> dict[int, list[dict[str, Any]]]:
        return dict(self.analysis.breakdowns.values_list("row", "causes"))

    @cached_property
    def effects(self) -> dict[str, int]:
        """Each effect that has words, with one of its links."""
        return {text: link for link, text in reversed(self.links.items()) if text}

    def effect_now(self, link: int, text: str) -> str | None:
        """An effect is its words. If no row has them any more, it is what that link of it says now."""
        return text if text in self.effects else self.links.get(link)

    def leading_to(self, effect: str) -> dict[int, list[Row]]:
        """By mode."""
        found = defaultdict(list)
        for row in self.rows.values():
            if any(each["text"] == effect for each in row["effects"]):
                found[row["mode_id"]].append(row)
        return dict(found)

    def rate(self, mode_id: int) -> float | None:
        """α × λp, per hour, in the phase where it is highest."""
        mode = self.modes[mode_id]
        rates = [line.rate for line in lines_of(mode) if line.rate is not None]
        return max(rates) * mode.figures.alpha if rates and mode.figures.alpha is not None else None


@dataclass(frozen=True)
class Ends:
    """A tie, with what its two ends are now. Each is None if it has gone."""

    tie: Tie
    own: Worksheet
    own_text: str | None
    other: Worksheet | None
    mode_text: str | None

    @property
    def whole(self) -> bool:
        return self.own_text is not None and self.mode_text is not None

    @property
    def drifted(self) -> bool:
        """Unless both have been reworded alike."""
        now = self.own_text, self.mode_text
        return not self.whole or (now != (self.tie.own_text, self.tie.mode_text) and self.own_text != self.mode_text)


class Worksheets:
    """Call inside `reading`, or with the analysis locked."""

    def __init__(self, analysis: Analysis) -> None:
        self.team, self._first = analysis.team, analysis
        self._read: dict[int, Worksheet] = {}
        self.ties = list(Tie.objects.filter(analysis__team=self.team))
        modes = FailureMode.objects.filter(
            analysis__team=self.team, pk__in=Tie.objects.filter(analysis__team=self.team).values("mode")
        )
        self.owners = dict(modes.values_list("pk", "analysis"))

    def __getitem__(self, analysis_id: int) -> Worksheet:
        if analysis_id not in self._read:
            own = analysis_id == self._first.pk
            self._read[analysis_id] = Worksheet(self._first if own else self.team.analyses.get(pk=analysis_id))
        return self._read[analysis_id]

    @property
    def first(self) -> Worksheet:
        return self[self._first.pk]

    def ends(self, tie: Tie) -> Ends:
        own, other = self[tie.analysis_id], self[self.owners[tie.mode]] if tie.mode in self.owners else None
        mode = other.modes.get(tie.mode) if other else None
        if tie.kind == TieKind.EFFECT:
            text = own.effect_now(tie.own, tie.own_text)
        else:
            text = own.rows[tie.own]["cause"] or "" if tie.own in own.rows else None
        return Ends(tie, own, text, other, mode.text if mode else None)

    def touching(self, analysis_id: int) -> list[Ends]:
        return [self.ends(tie) for tie in self.ties if analysis_id in (tie.analysis_id, self.owners.get(tie.mode))]

    def lower_modes(self, row_id: int) -> list[tuple[Worksheet, int]]:
        """Those that a row's cause is."""
        found = (self.ends(tie) for tie in self.ties if tie.kind == TieKind.CAUSE and tie.own == row_id)
        return [(each.other, each.tie.mode) for each in found if each.whole and each.other]

    def lower_effects(self, mode_id: int) -> list[tuple[Worksheet, str]]:
        """Those that are a mode."""
        found = (self.ends(tie) for tie in self.ties if tie.kind == TieKind.EFFECT and tie.mode == mode_id)
        return [(each.own, each.own_text) for each in found if each.whole and each.own_text]
