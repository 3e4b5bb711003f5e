"""Lines pasted beyond the last row. As in a sheet with merged cells, a blank or repeated shared cell continues."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from apps.analyses.models import Analysis, Cause, Link
from apps.analyses.selectors import MODE_TEXTS, get_row, live_rows, row_links
from apps.analyses.services import effects, rows
from apps.history.recording import Entry
from apps.ratings.services.cells import Given
from apps.scales.factors import FACTORS
from apps.teams.models import User


@dataclass
class _Above:
    cause: Cause
    # Each effect's link, with its severity as pasted, or else as it counts.
    effects: list[tuple[Link, float | None]]

    def text(self, name: str) -> str:
        return self.cause.mode.text if name == "failure_mode" else str(getattr(self.cause.mode, name) or "")

    def shares(self, wanted: list[dict[str, Any]]) -> bool:
        return not wanted or (
            len(wanted) == len(self.effects)
            and all(
                each["text"] in ("", link.effect.text) and each["severity"] in (None, severity)
                for each, (link, severity) in zip(wanted, self.effects, strict=True)
            )
        )


def _last_row(analysis: Analysis, given: list[Given]) -> _Above | None:
    last = live_rows(analysis).last()
    if last is None:
        return None
    links = row_links(last)
    severities = dict(analysis.cells.filter(link__in=links).values_list("link", "value"))
    severities |= {each.owner.pk: each.value for each in given if each.factor == "severity"}
    return _Above(get_row(analysis, last.pk), [(link, severities.get(link.pk)) for link in links])


def _own_effects(entry: Entry, cause: Cause, wanted: list[dict[str, Any]], spare: Link | None) -> list[Link]:
    """`spare` is a new mode's blank effect."""
    links = []
    for each in wanted:
        if spare:
            effects.reword(entry, spare, each["text"])
        links.append(spare or effects.new_link_apart(entry, cause.mode, each["text"]))
        spare = None
    cause.refresh_from_db(fields=["link_ids"])
    effects.lead_to(entry, cause, [link.pk for link in links])
    return links


def append_rows(
    entry: Entry, analysis: Analysis, lines: Sequence[dict[str, Any]], given: list[Given], *, actor: User
) -> list[Given]:
    """Returns `given` with the new rows' ratings added, all still to be set."""
    above, given = _last_row(analysis, given), list(given)
    for line in lines:
        values = {name: value for name, value in line.items() if value and name not in ("effects", *FACTORS)}
        starts = "cause" if above else "component"
        for name, width in zip(MODE_TEXTS, ("component", "function", "mode"), strict=True):
            if above and starts == "cause" and values.get(name, above.text(name)) != above.text(name):
                starts = width
            if starts == "cause":
                values.pop(name, None)
        after = above.cause.pk if above else None
        cause = rows.add_row(analysis, actor=actor, starts=starts, after=after, **values)

        wanted = [each for each in line.get("effects", ()) if each["text"] or each["severity"] is not None]
        if above and starts == "cause" and above.shares(wanted):
            above = _Above(cause, above.effects)
        else:
            if above and starts == "cause" and len(wanted) == len(above.effects) == 1:
                wanted = [{**wanted[0], "text": wanted[0]["text"] or above.effects[0][0].effect.text}]
            wanted = wanted or [{"text": "", "severity": None}]
            links = _own_effects(entry, cause, wanted, None if starts == "cause" else row_links(cause)[0])
            above = _Above(cause, [(link, each["severity"]) for link, each in zip(links, wanted, strict=True)])
            given += [Given("severity", link, severity) for link, severity in above.effects if severity is not None]
        given += [Given(factor, cause, line[factor]) for factor in FACTORS[1:] if line.get(factor) is not None]
    return given
