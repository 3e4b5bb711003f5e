"""The fault tree that the worksheets imply for an effect, and what has changed in it since it was last taken.

Its nodes are known by their source: "effect", "mode:7", "row:12", or "row:12:3" for a deeper cause.
"""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from apps.analyses.selectors import Row
from apps.reliability.causes import Worksheet, Worksheets
from apps.reliability.models import Content
from apps.reliability.services.diagrams import next_name
from apps.reliability.solver.tree import GATES, below
from apps.reliability.words import distinct_labels, figure_of

# By source: a "label", a "rate" and the sources of its "inputs".
Implied = dict[str, dict[str, Any]]
TOP = "effect"
# Of analyses that are tied one below the other.
MOST_LEVELS = 50


class _Walk:
    def __init__(self, sheets: Worksheets) -> None:
        self.sheets, self.found = sheets, Implied()
        self.path: list[str] = []
        self.looped = set[str]()

    def _add(self, source: str, label: str, rate: float | None, inputs: list[str]) -> str:
        rate = None if inputs or rate is None else float(f"{rate:.12g}")
        self.found[source] = {
            "label": " ".join(label.split())[:1000],
            "rate": rate,
            "inputs": list(dict.fromkeys(inputs)),
        }
        return source

    def _deeper(self, row: str, causes: list[dict[str, Any]], parent: int | None, rate: float | None) -> list[str]:
        own = [each for each in causes if each["parent"] == parent]
        share = rate and rate / max(len(own), 1)
        return [self._add(f"{row}:{e['id']}", e["text"], share, self._deeper(row, causes, e["id"], share)) for e in own]

    def _below(self, sheet: Worksheet, row: Row, rate: float | None) -> list[str]:
        lower = [each for other, key in self.sheets.lower_modes(row["id"]) for each in self.mode(other, key)]
        return [
            *lower,
            *self._deeper(f"row:{row['id']}", sheet.deeper.get(row["id"], []), None, None if lower else rate),
        ]

    def mode(self, sheet: Worksheet, key: int, rows: list[Row] | None = None) -> list[str]:
        """Nothing, if ties lead round to it again. A mode's rate is shared equally among its causes."""
        if (source := f"mode:{key}") in self.path or len(self.path) > MOST_LEVELS:
            self.looped.add(source)
            return []
        if source in self.found:
            return [source]
        self.path.append(source)
        every, rate, inputs = sheet.fmeca.rows[key], sheet.rate(key), []
        share = rate and rate / len(every)
        for row in rows or every:
            lower = self._below(sheet, row, share)
            if len(every) == 1 and not row["cause"]:
                inputs += lower
            else:
                inputs.append(self._add(f"row:{row['id']}", row["cause"] or _("Unnamed cause"), share, lower))
        reached = (
            set(below({name: each["inputs"] for name, each in self.found.items()}, inputs))
            if self.sheets.ties
            else set()
        )
        for other, effect in self.sheets.lower_effects(key):
            inputs += [each for each in self.effect(other, effect) if each not in reached]
        self.path.pop()
        return [self._add(source, str(sheet.modes[key]), rate, inputs)]

    def effect(self, sheet: Worksheet, text: str) -> list[str]:
        return [each for key, rows in sheet.leading_to(text).items() for each in self.mode(sheet, key, rows)]


def implied(sheets: Worksheets, effect: str) -> Implied:
    walk = _Walk(sheets)
    inputs = walk.effect(sheets.first, effect)
    return {TOP: {"label": " ".join(effect.split())[:1000], "rate": None, "inputs": inputs}, **walk.found}


def causes_itself(sheets: Worksheets, analysis_id: int, mode: int) -> bool:
    (walk := _Walk(sheets)).mode(sheets[analysis_id], mode)
    return f"mode:{mode}" in walk.looped


def _has_own_figure(part: dict[str, Any], rate: float | None) -> bool:
    """`rate` is the worksheet's."""
    return part["kind"] in ("house", "transfer") or "probability" in part or part.get("rate", rate) != rate


class Update:
    """Lays the worksheet's changes, from `base` to `fresh`, over a tree that its users have changed too."""

    def __init__(
        self, content: Content, base: Implied, fresh: Implied, elsewhere: dict[str, str], taken: set[str]
    ) -> None:
        """`elsewhere` has the names that sources have in the analysis's other trees, and `taken` all names."""
        self.parts, self.base, self.fresh, self.elsewhere = content["parts"], base, fresh, elsewhere
        self.names = {part["source"]: name for name, part in self.parts.items() if "source" in part}
        self.labels = distinct_labels(self.parts)
        self.last = {prefix: int(next_name(prefix, taken)[1:]) - 1 for prefix in "GE"}

    def node(self, source: str) -> str:
        """Its name. If the tree lacks it, it is added with all below it."""
        if source not in self.names:
            own = self.fresh[source]
            if (name := self.elsewhere.get(source, "")) in ("", *self.parts) or own["inputs"]:
                self.last[prefix := "G" if own["inputs"] or source == TOP else "E"] += 1
                name = f"{prefix}{self.last[prefix]}"
            self.names[source] = name
            self.parts[name] = part = {"kind": "basic", "label": own["label"], "source": source}
            part |= {"rate": own["rate"]} if own["rate"] is not None else {}
            part |= {"kind": "or", "inputs": [self.node(each) for each in own["inputs"]]} if own["inputs"] else {}
        return self.names[source]

    def _holders(self, name: str, under: str) -> list[dict[str, Any]]:
        """Also the users' own gates, into which it may have been moved."""
        gates = [under]
        for gate in gates:
            own = (each for each in self.parts[gate].get("inputs", ()) if "source" not in self.parts[each])
            gates += [each for each in own if each not in gates]
        return [self.parts[gate] for gate in gates if name in self.parts[gate].get("inputs", ())]

    def _take_out(self, name: str, under: str) -> str:
        """Only from OR gates: any other would come to mean something else, as an AND would of its other input."""
        holders = self._holders(name, under)
        for gate in (each for each in holders if each["kind"] == "or"):
            gate["inputs"] = [each for each in gate["inputs"] if each != name]
        return "removed" if all(each["kind"] == "or" for each in holders) else "kept"

    def _change(self, source: str, part: dict[str, Any]) -> Iterator[tuple[str, str]]:
        old, new = self.base[source], self.fresh[source]
        if old["label"] != new["label"] and part.get("label") == old["label"]:
            part["label"] = new["label"]
            yield "reworded", f"{old['label']} → {new['label']}"
        for each in (each for each in old["inputs"] if each not in new["inputs"] and each in self.names):
            yield self._take_out(self.names[each], self.names[source]), self.base[each]["label"]
        if new["inputs"] and part["kind"] not in GATES and _has_own_figure(part, old["rate"]):
            # It stays an event, and its causes are offered again once it has no figure of its own.
            new |= {"inputs": old["inputs"], "rate": old["rate"]}
        for each in (each for each in new["inputs"] if each not in old["inputs"]):
            if self._holders(self.names.get(each, ""), self.names[source]):
                continue
            if part["kind"] not in GATES:
                part.pop("rate", None)
                part["kind"] = "or"
            part.setdefault("inputs", []).append(self.node(each))
            yield "added", f"{new['label']} › {self.fresh[each]['label']}"
        if old["inputs"] and not (new["inputs"] or part.get("inputs") or source == TOP):
            part.pop("k", None)
            part["kind"] = "basic"
        untouched = (
            part["kind"] in ("basic", "undeveloped") and "probability" not in part and part.get("rate") == old["rate"]
        )
        if old["rate"] != new["rate"] and untouched:
            part.pop("rate", None)
            part |= {} if new["rate"] is None else {"rate": new["rate"]}
            was, now = (figure_of(each) or "–" for each in (old, new))
            yield "rate", f"{self.labels[self.names[source]]}: {was} → {now}"

    def apply(self) -> list[dict[str, str]]:
        """Says what it changed."""
        known = [source for source in self.fresh if source in self.base and source in self.names]
        changes = [each for source in known for each in self._change(source, self.parts[self.names[source]])]
        gone = {name for source, name in self.names.items() if source not in self.fresh}
        for part in (
            part for part in self.parts.values() if part.get("source", TOP) in self.fresh and part["kind"] == "or"
        ):
            changes += [
                ("removed", self.parts[each].get("label", each)) for each in gone.intersection(part.get("inputs", ()))
            ]
            part |= {"inputs": [each for each in part["inputs"] if each not in gone]} if "inputs" in part else {}
        return [{"kind": kind, "about": about} for kind, about in dict.fromkeys(changes)]
