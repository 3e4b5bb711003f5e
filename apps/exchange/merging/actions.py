"""What an edited export says of its rows' actions. Plans merge; results need evidence, and so their action's page."""

from datetime import date
from difflib import SequenceMatcher
from typing import Any

from django.utils.translation import gettext as _

from apps.actions.models import Status
from apps.actions.services.rules import YEARS
from apps.analyses.selectors import Row
from apps.base.numbers import parse_number
from apps.exchange.action_cells import action_cells, in_form_order, texts_of
from apps.exchange.languages import in_any_language
from apps.exchange.merging.plan import Key
from apps.exchange.reader.action_lists import reason_for_none, share_out, split
from apps.exchange.reader.own import Line, Table, same
from apps.exchange.reader.roles import ACTION_ROLES, DATES, REVISED, role_name
from apps.exchange.reader.values import Dates

# By a column's role: the field of the action that it changes.
MERGED = {"action": "description", "owner": "owner", "due_date": "due_date", "action_taken": "taken"}
# Words of ours, which the exporter may have had in another language.
_LABELS = ("status", "stage")


def _similarity(old: str, new: str) -> float:
    return SequenceMatcher(None, old[:300], new[:300]).ratio()


class ActionColumns:
    def __init__(self, table: Table, lines: list[Line], warnings: list[str]) -> None:
        """Takes the actions' cells out of the lines' extra columns."""
        roles = {name: role for name, (_index, role) in table.extras.items() if role in ACTION_ROLES}
        self.cells = {line.number: {role: line.extra.pop(name) for name, role in roles.items()} for line in lines}
        # A lone action has no bullet, and the text's own are escaped, so a bare one below it starts another.
        for cells in self.cells.values():
            cells |= {role: f"• {text}" for role, text in cells.items() if "\n•" in text and not text.startswith("•")}
        self.dates = Dates([text for cells in self.cells.values() for role in DATES if (text := cells.get(role))])
        self.warnings = warnings

    def _leave_out(self, line: Line, role: str, why: str) -> None:
        message = _("Line %(line)d: “%(field)s” was left out. %(why)s")
        self.warnings.append(message % {"line": line.number, "field": role_name(role), "why": why})

    def _date(self, text: str, exported: str) -> str | None:
        """None if it cannot be told. Excel respells the dates of a CSV, which changes none of them."""
        if text in ("", exported):
            return text
        doubts = len(self.dates.unsure)
        found, rest = self.dates.split(text, "")
        if not found or rest or date.fromisoformat(found).year not in YEARS:
            return None
        if len(self.dates.unsure) == doubts:
            return found
        return exported if exported in (found, f"{found[:4]}-{found[8:]}-{found[5:7]}") else None

    def _unchanged(self, role: str, text: str, exported: Any) -> bool:
        if role in REVISED:
            return same(parse_number(text) if text else None, exported) and bool(text) == bool(exported)
        return self._date(text, exported or "") == (exported or "") if role in DATES else text == (exported or "")

    def _parts(self, line: Line, role: str, known: list[dict[str, Any] | None]) -> list[str] | None:
        """One for each of the line's actions. `known` has those that were exported, in their places."""
        cell = self.cells[line.number][role]
        parts = split(cell) if cell.startswith("•") else share_out(cell, len(known))
        # Several actions may have one owner or date, but not one result.
        shared = role == "action_taken" and len(known) > 1 and parts[0] == cell != ""
        # New actions at the end need no bullet of their own.
        if shared or len(parts) > len(known) or any(known[len(parts) :]):
            self._leave_out(line, role, _("It needs one bullet for each action of the line."))
            return None
        if role in DATES:
            dates = [self._date(part, (old and old[role]) or "") for part, old in zip(parts, known, strict=False)]
            if None in dates:
                self._leave_out(line, role, _("Write one date that cannot be read two ways, as in 2031-04-30."))
                return None
            parts = [each or "" for each in dates]
        return parts

    def _match(
        self, line: Line, descriptions: list[str], exported: list[dict[str, Any]]
    ) -> list[dict[str, Any] | None]:
        """Each description's action: the one with those words, or else one reworded in its place."""
        unused, known = list(exported), list[dict[str, Any] | None]()
        for description in descriptions:
            known.append(found := next((each for each in unused if each["description"] == description), None))
            unused = [each for each in unused if each is not found]
        for at, (action, description) in enumerate(zip(exported, descriptions, strict=False)):
            alike = len(exported) == len(descriptions) or _similarity(action["description"], description) > 0.55
            if known[at] is None and action in unused and description and alike:
                known[at] = action
                unused.remove(action)
        if unused:
            self._leave_out(line, "action", _("An action is deleted, or set to “Not implemented”, on its own page."))
        return known

    def read(self, line: Line, row: Row | None) -> tuple[dict[Key, str], list[dict[str, str]]]:
        """New values for the actions that the row was exported with, and the actions that the line adds."""
        before = in_form_order(row) if row else []
        cells, words = self.cells[line.number], [each["description"] for each in before]
        changed = list(cells)
        for exported in in_any_language(lambda: action_cells(row) if row else {}):
            if not (
                changed := [role for role in changed if not self._unchanged(role, cells[role], exported.get(role))]
            ):
                break
        for role in (role for role in changed if role not in MERGED and (row or role not in _LABELS)):
            self._leave_out(line, role, _("Statuses, results and re-ratings are recorded on the action's own page."))
        descriptions = split(cells["action"]) if "action" in cells else words
        if any(text not in words and reason_for_none(text) for text in descriptions):
            self._leave_out(line, "action", _("A reason for no action is recorded on the row's page."))
        descriptions = [text if text in words or reason_for_none(text) is None else "" for text in descriptions]
        known = self._match(line, descriptions, before)
        actions = [{"action": description} for description in descriptions]
        for role in (role for role in changed if role in MERGED and role != "action"):
            if not any(descriptions) and not before:
                self._leave_out(line, role, _("The line names no action."))
            for texts, part in zip(actions, (actions and self._parts(line, role, known)) or (), strict=False):
                texts[role] = part
        values: dict[Key, str] = {}
        for old, new in ((old, new) for old, new in zip(known, actions, strict=True) if old):
            for role, text in new.items():
                if old["status"] == Status.COMPLETED and text != (texts_of(old)[role] or ""):
                    self._leave_out(line, role, _("A completed action is changed on its own page."))
                else:
                    values["action", old["id"], role] = text
        return values, [new for old, new in zip(known, actions, strict=True) if new["action"] and not old]
