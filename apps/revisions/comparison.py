"""Two snapshots of an analysis, cell by cell."""

from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.models import Action, ActionKind, Status
from apps.analyses.models import HEADER_FIELDS, RELIABILITY_FIELDS, SETTINGS_FIELDS, Analysis, EffectLevel
from apps.analyses.selectors import Row, joined, row_label
from apps.base.numbers import show_figure, show_number
from apps.criticality.assessment import Line
from apps.criticality.selectors import Fmeca, level_name
from apps.criticality.services import LABELS
from apps.ranking.methods.criticality import class_name
from apps.ranking.scenarios import chosen_parameters, spell
from apps.reliability import selectors as reliability
from apps.reliability.services import keeping
from apps.revisions.snapshots import Snapshot
from apps.scales.factors import FACTORS, factor_name

KINDS = ("added", "removed", "changed", "rank")
_CELLS = {
    "component": gettext_lazy("Component"),
    "function": gettext_lazy("Function"),
    "failure_mode": gettext_lazy("Failure mode"),
    "effect": gettext_lazy("Effects"),
    "severity": gettext_lazy("Severity"),
    "special_class": gettext_lazy("Class"),
    "cause": gettext_lazy("Cause"),
    "cause_component": gettext_lazy("Component of the cause"),
    "cause_function": gettext_lazy("Function of the cause"),
    "prevention_control": gettext_lazy("Prevention control"),
    "occurrence": gettext_lazy("Occurrence"),
    "detection_control": gettext_lazy("Detection control"),
    "detection": gettext_lazy("Detection"),
    "rpn": gettext_lazy("RPN"),
    "remarks": gettext_lazy("Remarks"),
}
_ACTION_FIELDS = (
    *("description", "kind", "status", "owner_name", "due_date", "cost", "notes", "reason", "taken", "completed_on"),
    *("evidence", "evidence_url", "measure", "measure_before", "measure_after", "design_change"),
)
# By field: its label and its value.
Cells = dict[str, tuple[Any, Any]]


def _effect(effect: dict[str, Any], several: bool) -> str | None:
    level = effect["level"] and str(EffectLevel(effect["level"]).label)
    details = ", ".join(filter(None, (level, effect["component"], effect["function"])))
    severity = f"[{show_number(effect['severity'], 4)}]" if several and effect["severity"] else ""
    return " ".join(filter(None, (effect["text"], details and f"({details})", severity))) or None


def _risk(risk: dict[str, Any] | None) -> str | None:
    numbers = ["–" if risk[name] is None else show_number(risk[name], 4) for name in (*FACTORS, "rpn")] if risk else []
    return f"{' × '.join(numbers[:3])} = {numbers[3]}" if numbers else None


def _fmeca_cells(lines: list[Line]) -> Cells:
    mode, cells = lines[0].mode, dict[str, tuple[Any, Any]]()

    def add(name: str, label: Any, value: float | str | None, phase: str = "") -> None:
        words = f"{capfirst(label)} ({phase})" if phase else capfirst(label)
        cells[f"{name}:{phase}" if phase else name] = (
            words,
            show_figure(value, 12) if isinstance(value, float) else value or None,
        )

    add("item_rate", _("Failure rate"), str(mode.rate))
    add("rate_source", _("Source of the failure rate"), mode.rate.source)
    for name in ("alpha", "detection_method", "compensating_provisions"):
        add(name, LABELS[name], getattr(mode.figures, name))
    for line in lines:
        phase = line.phase
        add(
            "severity_class",
            LABELS["severity_class"],
            phase.severity_class and class_name(phase.severity_class),
            phase.name,
        )
        add("level", LABELS["level"], phase.level and level_name(phase.level), phase.name)
        for name in ("beta", "operating_time", "failure_rate"):
            add(name, LABELS[name], getattr(phase, name), phase.name)
        add("cm", "Cm", line.cm, phase.name)
    add("phases", _("Mission phases"), joined(line.phase.name for line in lines))
    return cells


def _lines(row: Row, fmeca: Fmeca) -> list[Line]:
    return fmeca.lines[row["mode_id"]] if fmeca.stored.figures or fmeca.stored.rates else []


def _basis(row: Row, fmeca: Fmeca, deeper: dict[int, str]) -> tuple[Any, ...]:
    """All that a row's cells are spelt from."""
    return {**row, "order": None, "position": None}, _lines(row, fmeca), deeper.get(row["id"])


def _row_cells(row: Row, fmeca: Fmeca, deeper: dict[int, str]) -> Cells:
    effects = joined(_effect(effect, len(row["effects"]) > 1) for effect in row["effects"])
    actions = joined(f"{action['number']}. {action['description']}" for action in row["actions"])
    return {
        **{name: (label, effects if name == "effect" else row[name]) for name, label in _CELLS.items()},
        **{f"extra:{name}": (name, text) for name, text in row["extra"].items()},
        **(_fmeca_cells(lines) if (lines := _lines(row, fmeca)) else {}),
        "deeper": (_("Deeper causes"), deeper.get(row["id"]) or None),
        "actions": (_("Actions"), actions),
        "predicted": (_("Predicted"), _risk(row["predicted"])),
        "verified": (_("Verified"), _risk(row["verified"])),
        "no_action": (_("Reason for no action"), row["no_action"] and row["no_action"]["reason"]),
    }


def _action_cells(action: dict[str, Any]) -> Cells:
    labels = {field.name: capfirst(field.verbose_name) for field in Action._meta.fields}
    shown = {**action, "status": str(Status(action["status"]).label)}
    shown["kind"] = action["kind"] and str(ActionKind(action["kind"]).label)
    files = joined(each["name"] for each in action["attachments"])
    return {**{name: (labels[name], shown[name]) for name in _ACTION_FIELDS}, "files": (_("Files"), files)}


def _header_cells(snapshot: Snapshot) -> Cells:
    analysis, cells = snapshot.analysis, dict[str, tuple[Any, Any]]()
    for field in (
        each
        for each in Analysis._meta.fields
        if each.name in (*HEADER_FIELDS, *SETTINGS_FIELDS, *RELIABILITY_FIELDS, "scale_name")
    ):
        value = getattr(analysis, field.name)
        value = dict(field.flatchoices).get(value, value)
        value = (_("yes") if value else _("no")) if isinstance(value, bool) else value
        cells[field.name] = (
            capfirst(field.verbose_name),
            value if isinstance(value, float | None) else str(value) or None,
        )
    for factor, levels in analysis.scale_levels.items():
        for number, level in enumerate(levels, 1):
            words = joined([level["label"], level["description"]])
            cells[f"scale:{factor}:{number}"] = f"{factor_name(factor)} {number}", words
    cells["scenarios"] = _("Scenarios"), spell(analysis.scenarios) or None
    cells |= keeping.compared_cells(snapshot[reliability.PART])
    return {**cells, "system": (_("System"), snapshot["head"]["system"])}


def _differing(old: Cells, new: Cells) -> list[dict[str, Any]]:
    found = []
    for name, (label, _value) in (old | new).items():
        before, after = (cells.get(name, (None, None))[1] for cells in (old, new))
        if before != after:
            found.append({"field": name, "label": str(label), "old": before, "new": after})
    return found


def _ranks(snapshot: Snapshot, options: dict[str, Any]) -> dict[int, int | None]:
    table = snapshot.table(chosen_parameters(snapshot.analysis, **options)[0])
    return {key: rank or None for key, rank in table[["id", "rank"]].tolist()}


def _kind(old: Any, new: Any, cells: list[Any]) -> str:
    return "added" if old is None else "removed" if new is None else "changed" if cells else "rank"


def _rows(old: Snapshot, new: Snapshot, options: dict[str, Any]) -> list[dict[str, Any]]:
    old_ranks, new_ranks = _ranks(old, options), _ranks(new, options)
    found, fmecas = [], [(Fmeca(each), keeping.spelt_causes(each[reliability.PART])) for each in (old, new)]
    for key in new.by_id | old.by_id:
        before, after = old.by_id.get(key), new.by_id.get(key)
        sides = list(zip((before, after), fmecas, strict=True))
        # Spelling a row out is most of the work, and most rows are the same.
        same = before and after and _basis(before, *fmecas[0]) == _basis(after, *fmecas[1])
        cells = [] if same else _differing(*(_row_cells(row, *more) if row else {} for row, more in sides))
        if cells or not (before and after) or old_ranks[key] != new_ranks[key]:
            found.append(
                {
                    "id": key,
                    "kind": _kind(before, after, cells),
                    "about": row_label(after or before or {}),
                    "old_position": before and before["position"],
                    "new_position": after and after["position"],
                    "old_rank": old_ranks.get(key),
                    "new_rank": new_ranks.get(key),
                    "cells": cells,
                }
            )
    return sorted(found, key=lambda row: row["kind"] == "rank")


def _actions(old: Snapshot, new: Snapshot) -> list[dict[str, Any]]:
    before, after = ({action["id"]: action for action in each["actions"]} for each in (old, new))
    found = []
    for key, action in (before | after).items():
        if cells := _differing(*(_action_cells(each[key]) if key in each else {} for each in (before, after))):
            about = _("Action %(number)d") % action
            found.append(
                {"id": key, "kind": _kind(before.get(key), after.get(key), cells), "about": about, "cells": cells}
            )
    return found


def compare(old: Snapshot, new: Snapshot, **options: Any) -> dict[str, Any]:
    """`options` are a ranking's. Rows come in worksheet order, then those removed, then those only ranked anew."""
    rows = _rows(old, new, options)
    shared = [[key for key in one.by_id if key in other.by_id] for one, other in ((old, new), (new, old))]
    return {
        "header": _differing(_header_cells(old), _header_cells(new)),
        "summary": {kind: sum(row["kind"] == kind for row in rows) for kind in KINDS},
        "reordered": shared[0] != shared[1],
        "actions": _actions(old, new),
        "rows": rows,
    }
