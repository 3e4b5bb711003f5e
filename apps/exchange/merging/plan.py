"""A three-way comparison: the export as it left, the file as it came back, and the analysis as it is now."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import Row
from apps.base.errors import RefusedError
from apps.base.numbers import show_number
from apps.exchange.merging.baselines import MODE_FIELDS, ROW_FIELDS, content_of
from apps.exchange.reader.own import Line, LineEffect, Table, same, spell_rating_reference
from apps.exchange.reader.roles import role_name
from apps.exchange.writer.lines import own_ratings
from apps.scales.factors import FACTORS

# A stored fact: its subject (header, mode, effect or row), that subject's id, and its field.
Key = tuple[str, int, str]


@dataclass
class Difference:
    kind: str
    key: Key
    about: str
    line: int | None = None
    old: Any = None
    new: Any = None
    # What it is here now, if someone has changed it too.
    theirs: Any = None
    conflict: bool = False
    rows: int = 1
    # A row through which it can be written.
    row_id: int = 0

    @property
    def id(self) -> str:
        """With their value, so that choosing to overwrite it does not hold for a still newer one."""
        return hashlib.sha256(repr((self.kind, self.key, self.theirs)).encode()).hexdigest()[:12]

    @property
    def label(self) -> str:
        subject, _key, name = self.key
        if subject == "header":
            return next(str(capfirst(each.verbose_name)) for each in Analysis._meta.fields if each.name == name)
        if name.startswith("extra:") or not name:
            return name.removeprefix("extra:")
        return _("Effects") if name == "effects" else role_name(name)


@dataclass
class Plan:
    version: int
    personal: bool
    # Whether changed ratings become agreed values, and not the uploader's own.
    agrees: bool
    differences: list[Difference] = field(default_factory=list)
    # What others changed that the file leaves alone.
    meanwhile: list[Difference] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    new_columns: dict[str, str] = field(default_factory=dict)


def show(value: Any) -> str:
    if isinstance(value, list):
        return "\n".join(each.text if isinstance(each, LineEffect) else each for each in value)
    return show_number(value, 4) if isinstance(value, float) else value or ""


def _about(*texts: str | None) -> str:
    return " › ".join(filter(None, texts))[:200]


def _facts_of(row: Row) -> dict[Key, Any]:
    facts: dict[Key, Any] = {("mode", row["mode_id"], name): row[name] for name in MODE_FIELDS}
    facts |= {("row", row["id"], name): row[name] for name in ROW_FIELDS}
    facts |= {("row", row["id"], f"extra:{name}"): text for name, text in row["extra"].items()}
    for effect in row["effects"]:
        facts |= {
            ("effect", effect["id"], "effect"): effect["text"],
            ("effect", effect["id"], "severity"): effect["severity"],
        }
    return facts


def _match_effects(line: Line, exported: list[dict[str, Any]]) -> None:
    """Give the line's effects their ids: first those with the same words, then the others in order."""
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
    for effect, known in zip((effect for effect in line.effects if effect.id is None), unused, strict=False):
        effect.id = known["id"]


class _Comparison:
    def __init__(self, plan: Plan, base: dict[str, Any], now: dict[str, Any], rows: list[Row]) -> None:
        self.plan = plan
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
        self.proposed: dict[Key, Difference] = {}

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
        if earlier := self.proposed.get(key):
            if not same(earlier.new, value):
                message = _(
                    "Lines %(first)d and %(second)d share one “%(field)s”, and change it in different ways. "
                    "Make them agree."
                )
                raise RefusedError("file", message % {"first": earlier.line, "second": number, "field": earlier.label})
            return
        row = self.before[line.row_id] if line else None
        about = _about(row["failure_mode"], row["cause"] if key[0] == "row" else None) if row else _("Form header")
        difference = self.proposed[key] = Difference(
            "changed", key, about, number, self.old.get(key), value, rows=self.sharing[key[:2]]
        )
        theirs, gone = self.current.get(key), bool(row) and key[:2] not in self.holder
        is_own_rating = key[2] in FACTORS and not self.plan.agrees
        difference.row_id = row["id"] if row and gone else self.holder.get(key[:2], {"id": 0})["id"]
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
        self.plan.differences.append(difference)

    def existing(self, line: Line, row: Row) -> None:
        for name, value in line.values.items():
            self.propose(
                ("mode", row["mode_id"], name) if name in MODE_FIELDS else ("row", row["id"], name), value, line
            )
        for name, text in line.extra.items():
            self.propose(("row", row["id"], f"extra:{name}"), text, line)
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
                about = _about(row["failure_mode"], row["cause"])
                changed = Difference(
                    "changed", ("row", row["id"], "effects"), about, line.number, old, line.effects, row_id=row["id"]
                )
                if len(theirs) != len(old):
                    changed.conflict, changed.theirs = True, theirs or _("Deleted")
                self.plan.differences.append(changed)

    def lines(self, lines: list[Line]) -> None:
        # Of a line that was copied, the one that still says the same is the row itself.
        chosen: dict[int | None, Line] = {}
        for line in sorted(
            lines, key=lambda line: (self.before.get(line.row_id, {}).get("cause") or "") != line.values.get("cause")
        ):
            chosen.setdefault(line.row_id, line)
        # So that merging a file twice does not add its new rows twice.
        arrived = Counter(
            tuple(row[name] or "" for name in (*MODE_FIELDS, "cause"))
            for key, row in self.now.items()
            if key not in self.before
        )
        for line in lines:
            if line.row_id in self.before and chosen[line.row_id] is line:
                self.existing(line, self.before[line.row_id])
                continue
            line.row_id = None
            words = tuple(line.values.get(name, "") for name in (*MODE_FIELDS, "cause"))
            if arrived[words]:
                arrived[words] -= 1
            else:
                self.plan.differences.append(
                    Difference("added", ("row", -line.number, ""), _about(*words), line.number)
                )
        for key in (key for key in self.before if key not in chosen and key in self.now):
            row = self.before[key]
            removed = Difference(
                "removed", ("row", key, ""), _about(row["component"], row["failure_mode"], row["cause"]), row_id=key
            )
            if _facts_of(row) != _facts_of(self.now[key]):
                removed.conflict, removed.theirs = True, _("Changed since the export")
            self.plan.differences.append(removed)

    def meanwhile(self) -> None:
        for key in dict.fromkeys([*self.old, *self.current]):
            row = self.holder.get(key[:2])
            was_there = key in self.old or (key[0] == "row" and key[1] in self.before)
            if (
                was_there
                and (row or key[0] == "header")
                and key not in self.proposed
                and not same(self.old.get(key), self.current.get(key))
            ):
                about = (
                    _about(row["failure_mode"], row["cause"] if key[0] == "row" else None) if row else _("Form header")
                )
                self.plan.meanwhile.append(
                    Difference("changed", key, about, None, self.old.get(key), self.current.get(key))
                )
        for kind, here, there in (("added", self.now, self.before), ("removed", self.before, self.now)):
            self.plan.meanwhile += [
                Difference(kind, ("row", key, ""), _about(row["component"], row["failure_mode"], row["cause"]))
                for key, row in here.items()
                if key not in there
            ]


def _compare_ratings(plan: Plan, table: Table, base: dict[str, Any], rows: list[Row]) -> None:
    cells = {
        spell_rating_reference(factor, key): (row, factor, key, text, mine)
        for row, factor, key, text, mine in own_ratings(rows)
    }
    seen: dict[str, int] = {}
    for number, reference, value in table.own_ratings():
        if same(value, base.get(reference)):
            continue
        if reference not in cells or reference not in base or seen.setdefault(reference, number) != number:
            plan.warnings.append(
                _("Line %(line)d was left out: it is new or a copy, or its row has been deleted.") % {"line": number}
            )
            continue
        row, factor, key, text, mine = cells[reference]
        if not same(value, mine):
            subject = "effect" if factor == "severity" else "row"
            rated = Difference(
                "changed",
                (subject, key, factor),
                _about(row["failure_mode"], text),
                number,
                base[reference],
                value,
                row_id=row["id"],
            )
            if not same(mine, base[reference]):
                rated.conflict, rated.theirs = True, mine
            plan.differences.append(rated)


def compare(analysis: Analysis, table: Table, base: dict[str, Any], rows: list[Row], *, agrees: bool) -> Plan:
    plan = Plan(analysis.version, table.mark.personal, agrees and not table.mark.personal)
    if plan.personal:
        _compare_ratings(plan, table, base, rows)
    else:
        plan.lines = table.lines()
        comparison = _Comparison(plan, base, content_of(analysis, rows, personal=False), rows)
        for name, value in table.header().items():
            if name in base["header"]:
                comparison.propose(("header", 0, name), value)
        comparison.lines(plan.lines)
        comparison.meanwhile()
        used = {name for line in plan.lines for name, text in line.extra.items() if text}
        plan.new_columns = {
            name: role
            for name, (_index, role) in table.extras.items()
            if name in used and name not in analysis.extra_columns
        }
    plan.warnings[:0] = [*table.grid.warnings, *table.warnings]
    return plan
