"""Carries out a plan through the ordinary services, inside one entry of the change log."""

from collections.abc import Collection
from typing import Any

from django.utils.translation import gettext as _

from apps.actions.models import UNFINISHED, Action
from apps.actions.services.actions import add_action, change_action
from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, Link
from apps.analyses.selectors import MODE_TEXTS, get_row, live_rows, row_links
from apps.analyses.services import effects, rows, texts
from apps.analyses.services.analyses import change_analysis
from apps.base.errors import RefusedError
from apps.exchange.merging.actions import MERGED
from apps.exchange.merging.plan import Difference, Plan
from apps.exchange.reader.own import Line, LineEffect
from apps.history.recording import Entry
from apps.ratings.services.cells import Given
from apps.ratings.services.decisions import set_agreed
from apps.ratings.services.ratings import set_ratings
from apps.scales.factors import FACTORS
from apps.teams.models import User


class _Merger:
    def __init__(self, entry: Entry, analysis: Analysis, plan: Plan, actor: User, source: str) -> None:
        self.entry, self.analysis, self.plan, self.actor = entry, analysis, plan, actor
        self.reason = _("Merged from %(file)s") % {"file": source}
        # Within a mode, effects that the file gives the same words and severity are one.
        self.links: dict[tuple[Any, ...], int] = {}
        unfinished = analysis.actions.filter(deleted=False, status__in=UNFINISHED).select_related("owner")
        self.planned: dict[tuple[Any, ...], Action] = {
            (each.description, each.responsible or None, each.due_date and each.due_date.isoformat()): each
            for each in unfinished
        }
        modes = dict(Link.objects.filter(mode__analysis=analysis, deleted=False).values_list("pk", "mode"))
        for effect in (effect for line in plan.lines if line.row_id for effect in line.effects if effect.id in modes):
            self.links[modes[effect.id or 0], effect.text, effect.severity] = effect.id or 0

    def rate(self, factor: str, owner: Link | Cause, value: float | None) -> None:
        if self.plan.agrees:
            set_agreed(self.entry, self.analysis, [Given(factor, owner, value, self.reason)])
        else:
            set_ratings(self.entry, self.analysis, [Given(factor, owner, value)], user=self.actor)

    def lead_to(self, cause: Cause, wanted: list[LineEffect], spare: Link | None = None) -> None:
        """`spare` is a new mode's blank effect."""
        link_ids = []
        for effect in wanted:
            key = (cause.mode_id, effect.text, effect.severity)
            if key not in self.links:
                link = spare or effects.new_link_apart(self.entry, cause.mode, effect.text)
                if spare:
                    effects.reword(self.entry, spare, effect.text)
                if effect.severity:
                    self.rate("severity", link, effect.severity)
                self.links[key], spare = link.pk, None
            link_ids.append(self.links[key])
        cause.refresh_from_db(fields=["link_ids"])
        effects.lead_to(self.entry, cause, link_ids)

    def plan_actions(self, cause: Cause, wanted: list[dict[str, str]]) -> None:
        """The same words, owner and date on several lines are one action."""
        for cells in wanted:
            key = tuple(cells.get(role) or None for role in ("action", "owner", "due_date"))
            if known := self.planned.get(key):
                change_action(known, actor=self.actor, add_rows=[cause.pk])
            else:
                values: dict[str, Any] = {MERGED[role]: text for role, text in cells.items() if text}
                self.planned[key] = add_action(self.analysis, actor=self.actor, rows=[cause.pk], **values)

    def change(self, difference: Difference) -> None:
        analysis, (subject, key, name), value = self.analysis, difference.key, difference.new
        if subject == "header":
            values: dict[str, Any] = {name: value or (None if name.endswith("_on") else "")}
            change_analysis(analysis, actor=self.actor, **values)
            return
        if subject == "action":
            change_action(analysis.actions.get(pk=key), actor=self.actor, **{MERGED[name]: value})
            return
        if difference.conflict:
            rows.restore_row(analysis, difference.row_id, actor=self.actor)
            if subject == "effect":
                effects.restore_effect(analysis, key, actor=self.actor)
        cause = get_row(analysis, difference.row_id)
        if name in FACTORS:
            self.rate(name, Link.objects.get(pk=key) if subject == "effect" else cause, value)
        elif name == "action":
            self.plan_actions(cause, value)
        elif name == "effects":
            self.lead_to(cause, value)
        elif name.startswith("extra:"):
            texts.set_extra(self.entry, cause, name.removeprefix("extra:"), value)
        else:
            texts.write(
                self.entry, analysis, cause, {name: value, **({"effect_id": key} if subject == "effect" else {})}
            )

    def add(self, line: Line, above: tuple[Line, int] | None, below: tuple[Line, int] | None) -> Cause:
        """It joins the failure mode of a neighbouring line that has the same words."""

        def joins(other: tuple[Line, int] | None) -> bool:
            named = line.values.get("failure_mode") or (other and line.mode_id and line.mode_id == other[0].mode_id)
            return bool(
                other and named and all(line.values.get(name) == other[0].values.get(name) for name in MODE_TEXTS)
            )

        values = {name: value for name, value in line.values.items() if name not in FACTORS}
        neighbour = above if joins(above) or not (joins(below) or above is None) else below
        place = {"after" if neighbour is above else "before": neighbour[1]} if neighbour else {}
        if joins(neighbour):
            values = {name: value for name, value in values.items() if name not in MODE_TEXTS}
        starts = "cause" if joins(neighbour) else "component"
        cause = rows.add_row(self.analysis, actor=self.actor, starts=starts, **place, **values)
        for name, text in line.extra.items():
            if text:
                texts.set_extra(self.entry, cause, name, text)
        if line.effects:
            self.lead_to(cause, line.effects, None if joins(neighbour) else row_links(cause)[0])
        for factor in FACTORS[1:]:
            if line.values.get(factor):
                self.rate(factor, cause, line.values[factor])
        self.plan_actions(cause, self.plan.new_actions[line.number])
        return cause

    def add_lines(self, numbers: set[int | None]) -> None:
        live = set(live_rows(self.analysis).values_list("pk", flat=True))
        known = [(line, line.row_id) for line in self.plan.lines if line.row_id and line.row_id in live]
        following = iter([*known, None])
        above, below = None, next(following)
        for line in self.plan.lines:
            if below and below[0] is line:
                above, below = below, next(following)
            elif line.number in numbers:
                above = line, self.add(line, above, below).pk


def apply_plan(
    entry: Entry,
    analysis: Analysis,
    plan: Plan,
    *,
    actor: User,
    source: str,
    overwrite: Collection[str],
    keep_removed: bool,
) -> dict[str, int]:
    """A conflict keeps what is here, unless its id is in `overwrite`. Returns how many of each kind there were."""
    merger = _Merger(entry, analysis, plan, actor, source)
    wanted = [
        d
        for d in plan.differences
        if (not d.conflict or d.id in overwrite) and not (keep_removed and d.kind == "removed")
    ]
    by_kind = {kind: [each for each in wanted if each.kind == kind] for kind in ("changed", "added", "removed")}
    columns = {"extra_columns": [*analysis.extra_columns, *plan.new_columns]}
    entry.update(subjects.of_analysis(analysis), analysis, columns)
    for difference in by_kind["changed"]:
        try:
            merger.change(difference)
        except RefusedError as error:
            raise RefusedError("file", f"{difference.about}, {difference.label}: {error.message}") from None
    merger.add_lines({each.line for each in by_kind["added"]})
    for difference in by_kind["removed"]:
        rows.delete_row(analysis, difference.row_id, actor=actor)
    return {**{kind: len(found) for kind, found in by_kind.items()}, "left": len(plan.differences) - len(wanted)}
