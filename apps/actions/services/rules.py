"""What an auditor would fault in an action, and so is refused."""

from datetime import timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import Action, Rerating, Status
from apps.actions.services.reratings import lowers_severity
from apps.analyses.models import Analysis
from apps.base.errors import ConflictError, RefusedError
from apps.history import wording
from apps.history.selectors import items_since

YEARS = range(1950, 2200)


def check_action(action: Action, changed: set[str]) -> None:
    """Only what has changed, so that an action imported with gaps can be mended one at a time."""
    for name in changed & {"due_date", "completed_on"}:
        if (day := getattr(action, name)) and day.year not in YEARS:
            raise RefusedError(name, _("%(date)s is no likely date. Give the year in full.") % {"date": day})
    # A day's grace, for those in a time zone ahead of the site's.
    latest = timezone.localdate() + timedelta(days=1)
    if "completed_on" in changed and action.completed_on and action.completed_on > latest:
        raise RefusedError("completed_on", _("This date is still to come."))
    if action.status == Status.NOT_IMPLEMENTED and changed & {"status", "reason"} and not action.reason:
        raise RefusedError("reason", _("Say why the action is not implemented."))
    if action.status == Status.COMPLETED:
        if changed & {"status", "taken"} and not action.taken:
            raise RefusedError("taken", _("A completed action says what was done."))
        if changed & {"status", "completed_on"} and not action.completed_on:
            raise RefusedError("completed_on", _("A completed action has the date on which it was done."))
        if changed & {"status", "evidence", "evidence_url", "file"} and not action.has_evidence():
            raise RefusedError("evidence", _("A completed action needs evidence: a note, a link or a file."))
    if not action.measure and (action.measure_before, action.measure_after) != (None, None):
        raise RefusedError("measure", _("Say what was measured, and in which unit."))
    if "design_change" in changed and not action.design_change:
        severities = Rerating.objects.filter(target__action=action, link__isnull=False)
        if lowers_severity(dict(severities.order_by("-value").values_list("link", "value"))):
            raise RefusedError("design_change", _("This action lowers a severity, so this cannot be left empty."))


def check_unchanged(action: Action, values: dict[str, Any], base_version: int) -> None:
    since = items_since(action.analysis, base_version).filter(subject="action", subject_id=action.pk, field__in=values)
    theirs = {
        item.field: item
        for item in since
        if item.field == "owner" or getattr(action, item.field, None) != values[item.field]
    }
    theirs.pop("file", None)
    if theirs:
        now = [
            f"{words.label}: “{words.new[:200]}”" for item in theirs.values() if (words := wording.describe_item(item))
        ]
        message = _("Someone has changed this action meanwhile. %(values)s.") % {"values": "; ".join(now)}
        raise ConflictError(message, {name: item.new for name, item in theirs.items()}, action.analysis.version)


def check_nothing_since(analysis: Analysis, base_version: int | None, about: Q) -> None:
    """Under the analysis's lock, for a form whose values someone else may have given meanwhile."""
    latest = None if base_version is None else items_since(analysis, base_version).filter(about).last()
    if latest and (words := wording.describe_item(latest)):
        message = _("%(name)s has changed this meanwhile. %(field)s: “%(value)s”.")
        said = {"name": latest.change.actor_name, "field": words.label, "value": words.new[:200]}
        raise ConflictError(message % said, {}, analysis.version)
