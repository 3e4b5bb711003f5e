"""A row's actions as the cells of a form."""

from typing import Any

from django.utils.translation import gettext as _

from apps.actions.models import ActionKind, Status
from apps.analyses.selectors import Row
from apps.exchange.reader.action_lists import DESCRIPTIONS, spell
from apps.scales.factors import FACTORS

# By a column's role: the action's field.
_FIELDS = {
    "owner": "owner_name",
    "due_date": "due_date",
    "status": "status",
    "action_taken": "taken",
    "completed_on": "completed_on",
}


def _column(action: dict[str, Any]) -> str:
    """On the AIAG-VDA form."""
    return DESCRIPTIONS[0 if not action["kind"] else 2 if action["kind"] == ActionKind.DETECT_BETTER else 1]


def in_form_order(row: Row) -> list[dict[str, Any]]:
    return sorted(row["actions"], key=lambda action: DESCRIPTIONS.index(_column(action)))


def texts_of(action: dict[str, Any]) -> dict[str, str | None]:
    texts = {role: action[field] for role, field in _FIELDS.items()}
    if action["status"] != Status.COMPLETED:
        texts["completed_on"] = None
    return {**texts, "action": action["description"], "status": str(Status(action["status"]).label)}


def action_cells(row: Row, *, by_kind: bool = False) -> dict[str, Any]:
    """By role. S', O' and D' are the verified values if there are any, and "stage" says which they are."""
    actions = in_form_order(row)
    texts, several = [texts_of(action) for action in actions], len(actions) > 1
    cells: dict[str, Any] = {
        role: spell([each[role] for each in texts], several=several) or None for role in ("action", *_FIELDS)
    }
    for role in DESCRIPTIONS if by_kind else ():
        cells[role] = spell([each["description"] for each in actions if _column(each) == role], several=several) or None
    verified = _("Verified, S by another row's action on this effect") if row["verified_by"] else _("Verified")
    risk = row["verified"] or row["predicted"] or {}
    return {
        **cells,
        **{f"revised_{name}": risk.get(name) for name in (*FACTORS, "rpn")},
        "stage": verified if row["verified"] else _("Predicted") if risk else None,
        "no_action": row["no_action"]["reason"] if row["no_action"] and not row["no_action"]["lapsed"] else None,
    }
