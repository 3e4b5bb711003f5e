"""What a sheet's action columns mean, for the preview and the import alike.

Whatever is doubtful stays open and uncounted, with its words in the action's notes or the row's remarks.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import ActionKind, Stage, Status
from apps.actions.services.rules import YEARS
from apps.base.numbers import parse_number
from apps.exchange.languages import in_any_language
from apps.exchange.reader.action_lists import (
    DESCRIPTIONS,
    DETAILS,
    Slot,
    meaning,
    reason_for_none,
    slots,
    sounds_unfinished,
    words_of,
)
from apps.exchange.reader.roles import ACTION_ROLES, REVISED, role_name
from apps.exchange.reader.sheet import Effect, Row, Sheet, listed
from apps.scales.factors import FACTORS

_KINDS = dict(zip(DESCRIPTIONS, ("", ActionKind.MAKE_RARER, ActionKind.DETECT_BETTER), strict=True))
_RESULTS = ("action_taken", "completed_on")
# A factor, with the effect or the row on which it is rated.
Spot = tuple[str, Effect | Row]


@cache
def _own_labels() -> dict[str, str]:
    spellings = in_any_language(lambda: {words_of(str(each.label)): each.value for each in (*Status, *Stage)})
    return {words: value for spelling in spellings for words, value in spelling.items()}


def _meaning(text: str) -> str | None:
    return _own_labels().get(words_of(text)) or meaning(text)


def _day(text: str) -> date | None:
    try:
        day = date.fromisoformat(text) if len(text) == 10 else None
    except ValueError:
        return None
    return day if day and day.year in YEARS else None


def initial_value(spot: Spot) -> float | None:
    return getattr(spot[1], spot[0]).counting


@dataclass
class Plan:
    # The action's fields, with its owner as the sheet names them.
    values: dict[str, Any]
    # By row: its re-ratings, by stage and spot.
    rows: dict[Row, dict[tuple[str, Spot], float]] = field(default_factory=dict)


class Plans:
    def __init__(self, sheet: Sheet) -> None:
        self.scale_max = sheet.scale_max
        self.actions: dict[tuple[str, ...], Plan] = {}
        # By row: its reason for no action; and what it says of an action that it does not name.
        self.reasons: dict[Row, str] = {}
        self.strays: dict[Row, list[str]] = defaultdict(list)
        self._doubts: dict[str, dict[int, None]] = defaultdict(dict)
        # By effect, and then by a row's line in the file: the verified severity that the row gives it.
        self._severities: dict[Effect | Row, dict[int, float]] = defaultdict(dict)
        roles = {at: role for at, role in enumerate(sheet.extra_columns.values()) if role in ACTION_ROLES}
        rows = (row for mode in sheet.modes for row in mode.rows) if roles else ()
        lines = [
            (row, dict.fromkeys(ACTION_ROLES, "") | cells)
            for row in rows
            if (cells := {role: row.extra[at] for at, role in roles.items() if row.extra[at]})
        ]
        # A row with no action may show the S' that another's gave to the effect that they share.
        self._shared = {
            (("severity", effect), value)
            for row, cells in lines
            if any(cells[role] for role in DESCRIPTIONS) and (value := parse_number(cells[REVISED[0]]))
            for effect in row.effects
        }
        for row, cells in lines:
            self._line = row.line
            self._add(row, cells)

    def _doubt(self, message: str) -> None:
        self._doubts[message][self._line] = None

    def _status(self, slot: Slot, completed_on: date | None) -> str | None:
        """None for a status that is not known."""
        said, taken = _meaning(slot["status"]), _meaning(slot["action_taken"])
        if said != "none":
            return said if said in Status.values else None
        dated = completed_on or _meaning(slot["completed_on"]) == Status.COMPLETED
        if not dated and taken != Status.COMPLETED and (taken or sounds_unfinished(slot["action_taken"])):
            return taken if taken in Status.values else Status.OPEN
        if set(_RESULTS) & set(slot["shared"].split()):
            self._doubt(
                _("Lines %(lines)s give one result for several actions. They stay open, with it in their notes.")
            )
            return Status.OPEN
        if not (dated or taken):
            message = _(
                "The actions on lines %(lines)s have no status, and were read as completed because they say what was "
                "done. Their revised ratings count as verified. Reopen any that is not done."
            )
            self._doubt(message)
        return Status.COMPLETED

    def _values(self, slot: Slot, reason: str) -> dict[str, Any]:
        slot = slot | {role: "" for role in DETAILS if slot[role] and meaning(slot[role]) == "none"}
        done = _day(slot["completed_on"])
        if done and done > timezone.localdate():
            # A completion date that is still to come is a target.
            slot, done = slot | ({} if slot["due_date"] else {"due_date": str(done), "completed_on": ""}), None
        due, status = _day(slot["due_date"]), self._status(slot, done)
        if status is None:
            self._doubt(
                _("The statuses on lines %(lines)s are not known, so those actions are open, with them in their notes.")
            )
        fitted = {"owner": len(slot["owner"]) <= 254, "due_date": due, "status": status, "action_taken": True}
        fitted["completed_on"] = done
        if status != Status.COMPLETED:
            fitted |= {role: False for role in _RESULTS if role in slot["shared"].split()}
        return {
            "description": slot["description"] or slot["action_taken"] or _("Not described in the imported sheet"),
            "kind": _KINDS[slot["column"]],
            "status": status or Status.OPEN,
            "owner": slot["owner"][:254],
            "due_date": due,
            "taken": slot["action_taken"] if fitted["action_taken"] else "",
            "completed_on": fitted["completed_on"] or None,
            "reason": reason if status == Status.NOT_IMPLEMENTED else "",
            "notes": "\n".join(f"{role_name(r)}: {slot[r]}" for r, fits in fitted.items() if slot[r] and not fits),
        }

    def _plan(self, slot: Slot, row: Row, *, rerated: bool) -> Plan | None:
        """Equal cells on several lines are one action."""
        if (reason := reason_for_none(slot["description"])) is not None:
            if sounds_unfinished(reason):
                self.strays[row].append(f"{role_name(slot['column'])}: {slot['description']}")
            elif reason and self.reasons.setdefault(row, reason) == reason:
                self._doubt(_("Lines %(lines)s say why they have no action, and so count as accepted risk."))
            if not (rerated or meaning(slot["action_taken"]) != "none"):
                self.strays[row] += [f"{role_name(r)}: {slot[r]}" for r in DETAILS if meaning(slot[r]) != "none"]
                return None
            slot = {**slot, "description": ""}
        if (key := tuple(slot[name] for name in ("column", "description", *DETAILS))) not in self.actions:
            self.actions[key] = Plan(self._values(slot, self.reasons.get(row, "")))
        self.actions[key].rows.setdefault(row, {})
        return self.actions[key]

    def _reratings(self, row: Row, cells: dict[str, str]) -> tuple[dict[Spot, float], dict[Spot, float]]:
        """Those that differ from the initial ratings, and those that repeat them."""
        given = [parse_number(cells.get(role, "")) for role in REVISED]
        severity, *others = (value if value and 1 <= value <= self.scale_max else None for value in given)
        values: dict[Spot, float] = {}
        if severity:
            # S' is the row's highest, so it brings down each effect that was above it.
            effects = sorted(row.effects, key=lambda effect: -(effect.severity.counting or 0))
            above = [effect for effect in effects if (effect.severity.counting or 0) > severity]
            values = {("severity", effect): severity for effect in above or effects[:1]}
        values |= {(factor, row): value for factor, value in zip(FACTORS[1:], others, strict=True) if value}
        same = {spot: value for spot, value in values.items() if initial_value(spot) == value}
        return {spot: value for spot, value in values.items() if spot not in same}, same

    def _rerate(self, plans: list[Plan], row: Row, cells: dict[str, str]) -> None:
        new, same = self._reratings(row, cells)
        completed = [each for each in plans if each.values["status"] == Status.COMPLETED]
        verified = completed and _meaning(cells["stage"]) != Stage.PREDICTED
        counting = [each for each in plans if each.values["status"] != Status.NOT_IMPLEMENTED]
        # A severity that merely repeats its initial value would undo what another row verified for their effect.
        repeated = {spot: value for spot, value in same.items() if spot[0] != "severity"}
        values, stage = new | (repeated or ({} if new else same)), Stage.VERIFIED if verified else Stage.PREDICTED
        for each in completed if verified else (counting or plans)[-1:]:
            each.rows[row] = {(stage.value, spot): value for spot, value in values.items()}
        for (factor, effect), value in (new | same).items() if verified else ():
            if factor == "severity":
                self._severities[effect].setdefault(self._line, value)

    def _add(self, row: Row, cells: dict[str, str]) -> None:
        if cells["no_action"]:
            self.reasons[row] = cells["no_action"]
        found, plans = slots(cells), []
        for slot in found:
            own = {**cells, **slot} if any(role in slot for role in REVISED) else None
            new = self._reratings(row, own or (cells if len(found) == 1 else {}))[0]
            if plan := self._plan(slot, row, rerated=bool(new.items() - self._shared)):
                plans.append(plan)
                if own:
                    self._rerate([plan], row, own)
        if not any(role in found[0] for role in REVISED):
            self._rerate(plans, row, cells)

    def warnings(self) -> list[str]:
        differing = _(
            "Lines %(lines)s share an effect and give it different S'. A verified severity holds for all of them."
        )
        found: list[tuple[str, Any]] = [*self._doubts.items()]
        found += [(differing, given) for given in self._severities.values() if len(set(given.values())) > 1]
        return [message % {"lines": listed(list(map(str, lines)))} for message, lines in found]
