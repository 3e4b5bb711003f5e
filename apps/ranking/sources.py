"""What is ranked: an analysis as it is, or as it was in a revision."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import FEW, MODE_TEXTS, Row, joined, led_to, live_rows, read_rows, rows_of_modes
from apps.ranking.methods.method import Parameters, Table
from apps.ranking.services import Read, current_table

# A failure mode's id, its component's id and name, and its text.
ModeHead = tuple[int, int | None, str | None, str | None]


@dataclass
class Source:
    """The analysis as it is. Call its methods inside `reading`."""

    analysis: Analysis
    _read: Read = field(default_factory=dict)

    def table(self, parameters: Parameters) -> Table:
        return current_table(self.analysis, parameters, self._read)

    def part(self, name: str, read: Callable[[Analysis], Any]) -> Any:
        """What a later app keeps under this name in a revision, and reads like this from the present."""
        return read(self.analysis)

    def all_rows(self) -> list[Row]:
        return read_rows(self.analysis, live_rows(self.analysis))

    def modes(self) -> list[ModeHead]:
        """In worksheet order."""
        live = self.analysis.modes.filter(pk__in=live_rows(self.analysis).values("mode")).order_by("order")
        return list(live.values_list("pk", "component", "component__name", "text"))

    def rows_of(self, mode_ids: Collection[int]) -> list[Row]:
        """At least those of these modes, in worksheet order."""
        return read_rows(self.analysis, rows_of_modes(mode_ids))

    def texts(self, ids: list[int]) -> dict[int, Row]:
        """Those that a ranking shows, of at least these rows, by id. One query, since every page of one asks."""
        causes = Cause.objects.filter(pk__in=ids) if len(ids) <= FEW else live_rows(self.analysis)
        words = ("mode__component__name", "mode__function__text", "mode__text", "text")
        lines = causes.order_by().values_list(
            "pk", "mode__links", "mode__links__deleted", "mode__links__effect__text", "link_ids", *words
        )
        rows, effects = {}, defaultdict[int, dict[int, str]](dict)
        for key, link, deleted, effect, *rest in lines:
            rows[key] = rest
            if not deleted:
                effects[key][link] = effect
        return {
            key: dict(zip((*MODE_TEXTS, "cause"), texts, strict=True))
            | {"effect": joined(effects[key][link] for link in led_to(link_ids, sorted(effects[key])))}
            for key, (link_ids, *texts) in rows.items()
        }

    def names(self, ids: list[int]) -> dict[int, list[Any]]:
        """Just the component, failure mode and cause, which is quicker."""
        causes = Cause.objects.filter(pk__in=ids) if len(ids) <= FEW else live_rows(self.analysis)
        return {key: texts for key, *texts in causes.values_list("pk", "mode__component__name", "mode__text", "text")}


# The app that keeps revisions adds the way to one, by its number.
revision_sources: list[Callable[[Analysis, int], Source]] = []


def source_of(analysis: Analysis, revision: int | None) -> Source:
    return Source(analysis) if revision is None else revision_sources[0](analysis, revision)
