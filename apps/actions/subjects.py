"""How actions appear in the change log."""

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.actions.models import Action, Rerating
from apps.analyses.models import Cause
from apps.analyses.selectors import row_label
from apps.history import wording
from apps.history.models import NO_PART
from apps.history.recording import Entry, Subject

wording.model_fields("action", Action)
wording.field("action", "owner", _("owner"))
wording.hidden("action", "owner_id")
wording.hidden("action", "exists")
wording.hidden("action", "rerated")
wording.hidden("action", "rows")
wording.field("action", "deleted", _("action"), lambda deleted: _("deleted") if deleted else _("listed"))
wording.field("action", "file", _("file"))
wording.field("action", "addresses", _("addresses"))
wording.hidden("row", "action")
wording.hidden("effect", "action")
wording.field("row", "no_action", _("reason for no action"))
wording.hidden("row", "accepted_values")
for _field, _label in (
    ("predicted_severity", _("predicted severity")),
    ("predicted_occurrence", _("predicted occurrence")),
    ("predicted_detection", _("predicted detection")),
    ("verified_severity", _("verified severity")),
    ("verified_occurrence", _("verified occurrence")),
    ("verified_detection", _("verified detection")),
):
    wording.field("effect" if _field == "verified_severity" else "row", _field, _label)


def of_action(action: Action) -> Subject:
    return Subject("action", action.pk, f"{action}: {action.description}", NO_PART)


def touch_rows(entry: Entry, actions: list[Action]) -> None:
    """So that open worksheets fetch these actions' rows again, and those that share a re-rated effect."""
    for row in Cause.objects.filter(targets__action__in=actions).select_related("mode").distinct().order_by("pk"):
        entry.note(Subject("row", row.pk, "", row.mode_id), "action", None, True)
    shared = Rerating.objects.filter(target__action__in=actions, link__isnull=False)
    for link, mode in shared.values_list("link", "link__mode").distinct().order_by("link"):
        entry.note(Subject("effect", link, "", mode), "action", None, True)


def with_actions(about_row: Q, row: Cause) -> Q:
    """The items of a row's history, with those of its actions, and without the marks left by `touch_rows`."""
    of_actions = Q(subject="action", subject_id__in=row.targets.values("action"))
    return (about_row | of_actions) & ~Q(field__in=["action", "rerated"])


def of_target(row: Cause) -> Subject:
    """With its component, since one action often addresses rows that differ in nothing else."""
    words = {"component": row.mode.component and row.mode.component.name, "failure_mode": row.mode.text}
    return Subject("row", row.pk, row_label({**words, "cause": row.text}), row.mode_id)


def about_action(action: Action) -> Q:
    of_rows = Q(subject="row", subject_id__in=action.targets.values("row")) | Q(subject="effect")
    rerated = Q(field__regex="^(predicted|verified)_", qualifier__regex=rf"\D{action.number}$")
    return Q(subject="action", subject_id=action.pk) | of_rows & rerated
