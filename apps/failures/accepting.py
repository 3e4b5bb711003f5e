"""Takes one figure that the field data offer into an analysis. Nothing else ever does."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses import subjects
from apps.analyses.models import Analysis
from apps.analyses.selectors import get_row
from apps.base.errors import ConflictError, RefusedError
from apps.base.numbers import show_figure
from apps.criticality import services as criticality
from apps.criticality.assessment import UNITS
from apps.failures.findings import Findings, differs
from apps.history import wording
from apps.history.recording import recording
from apps.ratings.services.decisions import agree
from apps.systems import services as systems
from apps.teams.models import User

ACCEPTED = wording.action("criticality.accept", gettext_lazy("accepted a figure from the field data"))
# Of a component, a mode and a row.
FIGURES = ("failure_rate", "alpha", "occurrence")


def _offers(findings: Findings, figure: str) -> dict[int, tuple[dict[str, Any], dict[str, Any]]]:
    """By id: what the figure is of, and its component."""
    if figure == "failure_rate":
        return {item["component_id"]: (item, item) for item in findings.items}
    modes = [(mode, item) for item in findings.items for mode in item["modes"]]
    found = modes if figure == "alpha" else [(row, item) for mode, item in modes for row in mode["rows"]]
    return {each["id"]: (each, item) for each, item in found}


def _evidence(failures: int, item: dict[str, Any]) -> str:
    amounts = [
        words % {"amount": show_figure(item[measure], 6)}
        for measure, words in (("hours", _("%(amount)s operating hours")), ("units", _("%(amount)s units")))
        if item[measure]
    ]
    return "; ".join([_("Field data. Failures: %(count)d") % {"count": failures}, *amounts]) + "."


def accept(analysis: Analysis, *, actor: User, figure: str, of: int, value: float | None = None) -> float:
    """`value` is the offer as its user saw it. Returns what was taken."""
    with systems.locked(analysis.system), recording(analysis, ACCEPTED, actor=actor) as entry:
        found = _offers(Findings(analysis), figure).get(of)
        if found is None or found[0]["offer"] is None:
            raise RefusedError("of", _("The field data offer nothing new for this."))
        (target, item), offer = found, found[0]["offer"]
        if differs(offer, value):
            message = _("The field data have changed since, and now offer %(value)s.") % {"value": show_figure(offer)}
            raise ConflictError(message, {"value": offer}, analysis.version)
        evidence = _evidence(target["failures"], item)
        if figure == "failure_rate":
            unit = item["estimate"]["unit"] if item["estimate"] else "per_million_hours"
            criticality.set_rate(
                analysis, of, actor=actor, failure_rate=offer * UNITS[unit][1], unit=unit, source=evidence
            )
        elif figure == "alpha":
            criticality.change_mode(analysis, of, actor=actor, alpha=offer)
        else:
            entry.note(subjects.of_row(get_row(analysis, of)), "value.occurrence", target["occurrence"], float(offer))
            agree(analysis, of, actor=actor, occurrence=float(offer), reason=evidence)
    return offer
