"""A three-way comparison: the export as it left, the file as it came back, and the analysis as it is now."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import MODE_TEXTS, Row
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.base.numbers import show_number
from apps.exchange.action_cells import texts_of
from apps.exchange.merging.actions import MERGED, ActionColumns
from apps.exchange.merging.baselines import ROW_FIELDS, content_of
from apps.exchange.merging.criticality import set_figures_aside
from apps.exchange.merging.plan import Difference, Key, Plan, label_of
from apps.exchange.merging.ratings import compare_ratings
from apps.exchange.reader.own import Line, Table, same
from apps.exchange.reader.sheet import listed
from apps.scales.factors import FACTORS


def _where(key: Key, row: Row | None) -> str:
    if row is None:
        return _("Form header")
    effects = {effect["id"]: effect["text"] for effect in row["effects"]}
    actions = {action["id"]: action["description"] for action in row["actions"]}
    narrow = {"row": row["cause"], "effect": effects.get(key[1]), "action": actions.get(key[1])}
    return label_of(row["failure_mode"], narrow.get(key[0]))


def _facts_of(row: Row) -> dict[Key, Any]:
    facts: dict[Key, Any] = {("mode", row["mode_id"], name): row[name] for name in MODE_TEXTS}
    facts |= {("row", row["id"], name): row[name] for name in ROW_FIELDS}
    facts |= {("row", row["id"], f"extra:{name}"): text for name, text in row["extra"].items()}
    for effect in row["effects"]:
        facts |= {
            ("effect", effect["id"], "effect"): effect["text"],
            ("effect", effect["id"], "severity"): effect["severity"],
        }
    for action in row["actions"]:
        facts |= {("action", action["id"], role): text for role, text in texts_of(action).items() if role in MERGED}
    return facts


def _match_effects(line: Line, exported: list[dict[str, Any]]) -> None:
    """Give the line's effects their ids: first those with the same words, then those reworded in their place."""
    unused = list(exported)
    for effect in line.effects:
        known = next((each for each in unused if (each["text"] or "") == effect.text), None)
        effect.id = known["id"] if known else None
        if known:
            unused.remove(known)
            rounded = (
                known["severity"] and effect.severity and show_number(known["severity"]) == show_number(effect.severity)
            )
            if len(exported) > 1 and rounded:
                effect.severity = known["severity"]
    for effect, known in zip(line.effects, exported, strict=False):
        if effect.id is None and known in unused:
            effect.id = known["id"]


def _words(failure_mode: str | None, effects: list[str | None], cause: str | None) -> tuple[str, ...]:
    return tuple(text or "" for text in (failure_mode, cause, *effects))


def _is_blank(line: Line) -> bool:
    return not any([*line.values.values(), *line.extra.values(), *(e.text or e.severity for e in line.effects)])


class _Comparison:
    def __init__(
        self, plan: Plan, base: dict[str, Any], now: dict[str, Any], rows: list[Row], actions: ActionColumns
    ) -> None:
        self.plan, self.actions = plan, actions
        self.before = {row["id"]: row for row in base["rows"]}
        self.now = {row["id"]: row for row in now["rows"]}
        self.old: dict[Key, Any] = {("header", 0, name): value or None for name, value in base["header"].items()}
        self.current: dict[Key, Any] = {("header", 0, name): value or None for name, value in now["header"].items()}
        self.holder: dict[tuple[str, int], Row] = {}
        self.sharing: Counter[tuple[str, int]] = Counter()
        for row in self.before.values():
            self.old |= _facts_of(row)
        for row in rows:
            facts = _facts_of(row)
            self.current |= facts
            for owner in {key[:2] for key in facts}:
                self.holder.setdefault(owner, row)
                self.sharing[owner] += 1
        self.completed = {each["id"] for row in rows for each in row["actions"] if each["status"] == "completed"}
        self.proposed: dict[Key, Difference] = {}
        self.blanked: dict[int | None, None] = {}

    def _cell(self, key: Key) -> dict[str, Any]:
        row = self.holder[key[:2]]
        return (
            row["ratings"][key[2]]
            if key[0] == "row"
            else next(e["rating"] for e in row["effects"] if e["id"] == key[1])
        )

    def propose(self, key: Key, value: Any, line: Line | None = None) -> None:
        value = value or None
        if same(value, self.old.get(key)):
            return
        number = line.number if line else None
        if value is None and key[0] in ("mode", "effect"):
            # Deleting the first of merged rows, or unmerging them, leaves such blanks.
            self.blanked[number] = None
            return
        if earlier := self.proposed.get(key):
            if not same(earlier.new, value):
                message = _(
                    "Lines %(first)d and %(second)d share one “%(field)s”, and change it in different ways. "
                    "Make them agree."
                )
                raise RefusedError("file", message % {"first": earlier.line, "second": number, "field": earlier.label})
            return
        row = self.before[line.row_id] if line else None
        about = _where(key, row)
        difference = self.proposed[key] = Difference(
            "changed", key, about, number, self.old.get(key), value, rows=self.sharing[key[:2]]
        )
        theirs, gone = self.current.get(key), bool(row) and key[:2] not in self.holder
        is_own_rating = key[2] in FACTORS and not self.plan.agrees
        difference.row_id = row["id"] if row and gone else self.holder.get(key[:2], {"id": 0})["id"]
        if key[0] == "action" and (gone or key[1] in self.completed):
            message = _("Line %(line)d: “%(field)s” was left out: its action has been completed or deleted meanwhile.")
            self.plan.warnings.append(message % {"line": number, "field": difference.label})
            return
        if gone:
            difference.conflict, difference.theirs = True, _("Deleted")
        elif key[2] in FACTORS and same(value, self._cell(key)["mine" if is_own_rating else "agreed"]):
            if value is None:
                message = _(
                    "Line %(line)d: “%(field)s” was cleared, but its value comes from the raters or an "
                    "import, and stays."
                )
                self.plan.warnings.append(message % {"line": number, "field": difference.label})
            return
        elif not is_own_rating and same(value, theirs):
            return
        elif not is_own_rating and not same(theirs, difference.old):
            difference.conflict, difference.theirs = True, theirs
        elif is_own_rating:
            difference.old = self._cell(key)["mine"]
        self.plan.differences.append(difference)

    def existing(self, line: Line, row: Row) -> None:
        for name, value in line.values.items():
            self.propose(
                ("mode", row["mode_id"], name) if name in MODE_TEXTS else ("row", row["id"], name), value, line
            )
        for name, text in line.extra.items():
            self.propose(("row", row["id"], f"extra:{name}"), text, line)
        of_actions, added = self.actions.read(line, row)
        for key, value in of_actions.items():
            self.propose(key, value, line)
        self._add_actions(line, row, added)
        if not line.effects:
            return
        _match_effects(line, row["effects"])
        for effect in (effect for effect in line.effects if effect.id):
            self.propose(("effect", effect.id or 0, "effect"), effect.text, line)
            if not effect.unstated:
                self.propose(("effect", effect.id or 0, "severity"), effect.severity, line)
        if {effect.id for effect in line.effects} != {effect["id"] for effect in row["effects"]}:
            old, theirs = (
                [e["text"] or "" for e in each["effects"]] for each in (row, self.now.get(row["id"], {"effects": []}))
            )
            if sorted(theirs) != sorted(effect.text for effect in line.effects):
                about = label_of(row["failure_mode"], row["cause"])
                changed = Difference(
                    "changed", ("row", row["id"], "effects"), about, line.number, old, line.effects, row_id=row["id"]
                )
                if len(theirs) != len(old):
                    changed.conflict, changed.theirs = True, theirs or _("Deleted")
                self.plan.differences.append(changed)

    def _add_actions(self, line: Line, row: Row, added: list[dict[str, str]]) -> None:
        # So that merging a file twice does not add them twice.
        there = {action["description"] for action in self.now.get(row["id"], row)["actions"]}
        if new := [each for each in added if each["action"] not in there]:
            about = label_of(row["failure_mode"], row["cause"])
            difference = Difference(
                "changed", ("row", row["id"], "action"), about, line.number, None, new, row_id=row["id"]
            )
            if row["id"] not in self.now:
                difference.conflict, difference.theirs = True, _("Deleted")
            self.plan.differences.append(difference)

    def _check_ids(self, lines: list[Line]) -> None:
        """Sorting only the visible columns leaves each line with another row's ids."""
        exported = {
            key: _words(row["failure_mode"], [e["text"] for e in row["effects"]], row["cause"])
            for key, row in self.before.items()
        }
        found = {
            line.number: (
                exported.get(line.row_id),
                _words(line.values.get("failure_mode"), [e.text for e in line.effects], line.values.get("cause")),
            )
            for line in lines
        }
        displaced = {own for own, words in found.values() if own != words}
        moved = [str(number) for number, (own, words) in found.items() if own and own != words and words in displaced]
        if len(moved) >= 2:
            message = _(
                "Lines %(lines)s have other rows' words. Were they sorted or moved without the hidden last "
                "column? Move whole lines."
            )
            raise RefusedError("file", message % {"lines": listed(moved)})

    def header(self, values: dict[str, str]) -> None:
        for name, value in values.items():
            if ("header", 0, name) in self.old:
                try:
                    validate(Analysis(**{name: value or (None if name.endswith("_on") else "")}), [name])
                except RefusedError as refusal:
                    label = Difference("changed", ("header", 0, name), "").label
                    self.plan.warnings.append(
                        _("The header's “%(field)s” was left out. %(why)s") % {"field": label, "why": refusal.message}
                    )
                else:
                    self.propose(("header", 0, name), value)

    def lines(self, lines: list[Line]) -> None:
        self._check_ids(lines)
        # A line that was cleared is a row removed.
        lines[:] = [
            line
            for line in lines
            if not _is_blank(line)
            or any(self.actions.cells[line.number].get(role) for role in MERGED)
            or (line.row_id in self.before and not any(_facts_of(self.before[line.row_id]).values()))
        ]
        # Of a line that was copied, the one that still says the same is the row itself.
        chosen: dict[int | None, Line] = {}
        for line in sorted(
            lines, key=lambda line: (self.before.get(line.row_id, {}).get("cause") or "") != line.values.get("cause")
        ):
            chosen.setdefault(line.row_id, line)
        # So that merging a file twice does not add its new rows twice.
        arrived = Counter(
            tuple(row[name] or "" for name in (*MODE_TEXTS, "cause"))
            for key, row in self.now.items()
            if key not in self.before
        )
        for line in lines:
            if line.row_id in self.before and chosen[line.row_id] is line:
                self.existing(line, self.before[line.row_id])
                continue
            line.row_id = None
            self.plan.new_actions[line.number] = self.actions.read(line, None)[1]
            words = tuple(line.values.get(name, "") for name in (*MODE_TEXTS, "cause"))
            if arrived[words]:
                arrived[words] -= 1
            else:
                if not line.values.get("failure_mode"):
                    message = _(
                        "Line %(line)d names no failure mode, so it starts an unnamed one. To add a cause, "
                        "repeat the mode's cells."
                    )
                    self.plan.warnings.append(message % {"line": line.number})
                self.plan.differences.append(
                    Difference("added", ("row", -line.number, ""), label_of(*words), line.number)
                )
        if self.blanked:
            message = _(
                "Lines %(lines)s have a blank component, function, failure mode, effect or S. Those stay as they are."
            )
            self.plan.warnings.append(message % {"lines": listed(list(map(str, self.blanked)))})
        for key in (key for key in self.before if key not in chosen and key in self.now):
            row = self.before[key]
            removed = Difference(
                "removed", ("row", key, ""), label_of(row["component"], row["failure_mode"], row["cause"]), row_id=key
            )
            if _facts_of(row) != _facts_of(self.now[key]):
                removed.conflict, removed.theirs = True, _("Changed since the export")
            self.plan.differences.append(removed)

    def meanwhile(self) -> None:
        # One's own rating contests nothing, so a new team value is still news.
        contested = {key for key in self.proposed if self.plan.agrees or key[2] not in FACTORS}
        for key in dict.fromkeys([*self.old, *self.current]):
            row = self.holder.get(key[:2])
            was_there = key in self.old or (key[0] == "row" and key[1] in self.before)
            if (
                was_there
                and (row or key[0] == "header")
                and key not in contested
                and not same(self.old.get(key), self.current.get(key))
            ):
                about = _where(key, row)
                self.plan.meanwhile.append(
                    Difference("changed", key, about, None, self.old.get(key), self.current.get(key))
                )
        for kind, here, there in (("added", self.now, self.before), ("removed", self.before, self.now)):
            self.plan.meanwhile += [
                Difference(kind, ("row", key, ""), label_of(row["component"], row["failure_mode"], row["cause"]))
                for key, row in here.items()
                if key not in there
            ]


def compare(analysis: Analysis, table: Table, base: dict[str, Any], rows: list[Row], *, agrees: bool) -> Plan:
    plan = Plan(analysis.version, table.mark.personal, agrees and not table.mark.personal)
    if plan.personal:
        compare_ratings(plan, table, base, rows)
    else:
        plan.lines = table.lines()
        plan.warnings += set_figures_aside(analysis, table, plan.lines)
        actions = ActionColumns(table, plan.lines, plan.warnings)
        comparison = _Comparison(plan, base, content_of(analysis, rows, personal=False), rows, actions)
        comparison.header(table.header())
        comparison.lines(plan.lines)
        comparison.meanwhile()
        used = {name for line in plan.lines for name, text in line.extra.items() if text}
        plan.new_columns = [name for name in table.extras if name in used and name not in analysis.extra_columns]
    plan.warnings[:0] = [*table.grid.warnings, *table.warnings]
    return plan
