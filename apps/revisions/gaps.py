"""What an auditor would ask about, found before the approvers sign."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.actions.models import UNFINISHED, Status
from apps.analyses.selectors import Row, row_label
from apps.base.letters import fold
from apps.base.numbers import plain_number, show_number
from apps.revisions.snapshots import Snapshot

KINDS = {
    "function_without_mode": _("Functions with no failure mode"),
    "unnamed_mode": _("Failure modes with no name"),
    "no_effect": _("Failure modes with no effect"),
    "no_cause": _("Rows with no cause"),
    "unrated": _("Unrated rows"),
    "disputed": _("Rows that the raters still dispute"),
    "severities_differ": _("Effects with different severities"),
    "no_action": _("High risks with no action, and no reason for none"),
    "still_high": _("Risks that are still high after their actions, and not accepted"),
    "outdated": _("Rows rated higher since their ratings were verified"),
    "unplanned": _("Actions with no owner or due date"),
    "overdue": _("Overdue actions"),
    "no_evidence": _("Completed actions with no evidence"),
    "no_design_change": _("Severities lowered with no change of design"),
    "not_rerated": _("Completed actions that were never re-rated"),
}
KEYS = list(KINDS)
Gap = dict[str, Any]


def _gap(kind: str, about: str, rows: list[int] | None = None, action: int | None = None) -> Gap:
    return {"kind": kind, "about": about, "rows": rows or [], "action": action}


def _functions(snapshot: Snapshot) -> Iterator[Gap]:
    rows = snapshot["rows"]
    # One that a row names as where its cause lies, or its effect is felt, belongs to another level's analysis.
    elsewhere = {(row["cause_component"], row["cause_function"]) for row in rows}
    elsewhere |= {(effect["component"], effect["function"]) for row in rows for effect in row["effects"]}
    used = {row["function_id"] for row in rows}
    for key, component, text in snapshot["head"]["functions"]:
        if key not in used and (component, text) not in elsewhere:
            yield _gap("function_without_mode", " › ".join(filter(None, (component, text))))


def _modes(rows: list[Row]) -> Iterator[Gap]:
    modes = defaultdict(list)
    for row in rows:
        modes[row["mode_id"]].append(row)
    for own in modes.values():
        first = own[0]
        about = row_label({**first, "cause": None, "failure_mode": first["failure_mode"] or first["function"]})
        if not first["failure_mode"]:
            yield _gap("function_without_mode" if first["function"] else "unnamed_mode", about, [first["id"]])
        if bare := [row["id"] for row in own if not row["effect"]]:
            yield _gap("no_effect", about, bare)


def _severities(rows: list[Row]) -> Iterator[Gap]:
    by_effect: dict[str, dict[str, dict[int, str]]] = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        for effect in (each for each in row["effects"] if each["text"] and each["severity"]):
            words = " ".join(fold(effect["text"]).split()).rstrip(".")
            by_effect[words][plain_number(effect["severity"], 9)][row["id"]] = effect["text"]
    for by_value in (each for each in by_effect.values() if len(each) > 1):
        values = sorted(by_value, key=float)
        texts = {row: text for value in values for row, text in by_value[value].items()}
        about = f"{next(iter(texts.values()))}: {'; '.join(show_number(float(value), 4) for value in values)}"
        yield _gap("severities_differ", about, list(texts))


def _of_row(row: Row, rated: bool) -> Iterator[str]:
    statuses = {action["status"] for action in row["actions"]}
    accepted = row["no_action"] and not row["no_action"]["lapsed"]
    if not row["cause"]:
        yield "no_cause"
    if rated and (row["rpn"] is None or any(effect["severity"] is None for effect in row["effects"])):
        yield "unrated"
    if row["outdated"]:
        yield "outdated"
    if row["disputed"]:
        yield "disputed"
    if row["need"] and (row["verified"] or row)["need"] and not (accepted or statuses - {Status.NOT_IMPLEMENTED}):
        yield "no_action"
    elif row["verified"] and row["verified"]["need"] and not (accepted or statuses & set(UNFINISHED)):
        yield "still_high"


def _of_action(action: dict[str, Any], rated: bool) -> Iterator[str]:
    if action["status"] in UNFINISHED and not (action["owner"] and action["due_date"]):
        yield "unplanned"
    if action["overdue"]:
        yield "overdue"
    if action["status"] == Status.COMPLETED:
        if not (action["evidence"] or action["evidence_url"] or action["attachments"]):
            yield "no_evidence"
        severities = [
            (row["verified"]["severity"], row["risk"]["initial"]["severity"])
            for row in action["rows"]
            if row["verified"]
        ]
        if not action["design_change"] and any(new and old and new < old for new, old in severities):
            yield "no_design_change"
        if rated and any(not (row["verified"] or row["deleted"]) for row in action["rows"]):
            yield "not_rerated"


def find_gaps(snapshot: Snapshot) -> list[Gap]:
    rows, rated = snapshot["rows"], not snapshot.analysis.qualitative
    gaps = [*_functions(snapshot), *_modes(rows), *_severities(rows)]
    gaps += [_gap(kind, row_label(row), [row["id"]]) for row in rows for kind in _of_row(row, rated)]
    gaps += [
        _gap(kind, f"{action['number']}. {action['description']}", action=action["id"])
        for action in snapshot["actions"]
        for kind in _of_action(action, rated)
    ]
    for gap in gaps:
        gap["positions"] = [snapshot.by_id[key]["position"] for key in gap["rows"]]
    return sorted(gaps, key=lambda gap: KEYS.index(gap["kind"]))


def by_kind(gaps: list[Gap]) -> list[tuple[str, list[Gap]]]:
    return [(str(label), own) for kind, label in KINDS.items() if (own := [g for g in gaps if g["kind"] == kind])]
