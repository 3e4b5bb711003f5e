"""What a column can hold, and what each is called."""

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.exchange.reader.grid import column_name
from apps.scales.factors import FACTORS

EFFECT_LEVELS = {"local_effect": "local", "next_effect": "next", "effect": "", "end_effect": "end"}
ROW_TEXTS = ("prevention_control", "detection_control", "special_class", "remarks")
REVISED = tuple(f"revised_{factor}" for factor in FACTORS)
DATES = ("due_date", "completed_on")
# Several columns may have these roles.
REPEATABLE = frozenset({"parent", "extra", "ignore", *EFFECT_LEVELS})

_STRUCTURE = {
    "parent": gettext_noop("Higher-level component"),
    "component": gettext_noop("Component"),
    "cause_component": gettext_noop("Lower-level component"),
    "effect_function": gettext_noop("Higher-level function"),
    "function": gettext_noop("Function"),
    "cause_function": gettext_noop("Lower-level function"),
    "failure_mode": gettext_noop("Failure mode"),
    "effect": gettext_noop("Effect"),
    "local_effect": gettext_noop("Local effect"),
    "next_effect": gettext_noop("Next-level effect"),
    "end_effect": gettext_noop("End effect"),
    "cause": gettext_noop("Cause"),
    "prevention_control": gettext_noop("Prevention control"),
    "detection_control": gettext_noop("Detection control"),
    "special_class": gettext_noop("Class"),
    "remarks": gettext_noop("Remarks"),
    "severity": gettext_noop("Severity (S)"),
    "occurrence": gettext_noop("Occurrence (O)"),
    "detection": gettext_noop("Detection (D)"),
    "rpn": gettext_noop("RPN (only checked)"),
    "expert": gettext_noop("Expert's name"),
}
# These become actions.
ACTION_ROLES = {
    "action": gettext_noop("Recommended action"),
    "prevention_action": gettext_noop("Prevention action"),
    "detection_action": gettext_noop("Detection action"),
    "owner": gettext_noop("Responsible"),
    "due_date": gettext_noop("Due date"),
    "status": gettext_noop("Status"),
    "action_taken": gettext_noop("Action taken"),
    "completed_on": gettext_noop("Completed on"),
    "revised_severity": gettext_noop("S'"),
    "revised_occurrence": gettext_noop("O'"),
    "revised_detection": gettext_noop("D'"),
    "stage": gettext_noop("Basis"),
    "no_action": gettext_noop("Reason for no action"),
}
# These become FMECA data. Until then they keep the sheet's own labels, which hold their units.
CRITICALITY_ROLES = {
    "severity_class": gettext_noop("Severity class"),
    "mission_phase": gettext_noop("Mission phase"),
    "compensating_provisions": gettext_noop("Compensating provisions"),
    "beta": gettext_noop("Effect probability (β)"),
    "alpha": gettext_noop("Mode ratio (α)"),
    "failure_rate": gettext_noop("Failure rate (λp)"),
    "operating_time": gettext_noop("Operating time (t)"),
    "rate_source": gettext_noop("Source of the failure rate"),
    "probability_level": gettext_noop("Probability level (A to E)"),
    "detection_method": gettext_noop("Failure detection method"),
    "mode_criticality": gettext_noop("Cm (only checked)"),
    "item_criticality": gettext_noop("Cr (worked out anew)"),
}
ROLES = {
    **_STRUCTURE,
    **ACTION_ROLES,
    "owner_and_date": gettext_noop("Responsible and due date"),
    "revised_rpn": gettext_noop("RPN' (only checked)"),
    "action_priority": gettext_noop("Action Priority (only checked)"),
    **CRITICALITY_ROLES,
    "extra": gettext_noop("Keep as an extra column"),
    "ignore": gettext_noop("Leave out"),
}


def role_name(role: str) -> str:
    """One expert's rating column has a role such as "severity:Design"."""
    base, _colon, expert = role.partition(":")
    return f"{_(ROLES[base])}: {expert}" if expert else _(ROLES[base])


def parse_corrections(text: str) -> dict[str, str]:
    """Roles by column letter, from "F=severity,H=ignore"."""
    pairs = [[side.strip() for side in pair.split("=", 1)] for pair in text.split(",") if pair.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise RefusedError("columns", _("Give each column's letter and role, as in F=severity,H=ignore."))
    return {pair[0]: pair[1] for pair in pairs}


def free_name(heading: str, column: int) -> str:
    """A name for an extra column that none of our exports' own columns has."""
    name = heading[:100] or _("Column %(letter)s") % {"letter": column_name(column)}
    ours = {"#", _("S"), _("O"), _("D"), _("RPN"), _("RPN'"), _("Effects"), *map(_, ROLES.values())}
    return f"{name} ({column_name(column)})" if name in ours else name
