"""Risk that the team decides to live with: outright, or by turning down a row's every action."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy

from apps.actions.models import Acceptance, Stage, Status, Target
from apps.actions.selectors.standing import read_basis
from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause
from apps.analyses.selectors import get_row
from apps.base.fields import validate
from apps.base.numbers import without_noise
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.teams.models import User

ACCEPTED = wording.action("action.accept", gettext_lazy("accepted a risk"))
WITHDRAWN = wording.action("action.unaccept", gettext_lazy("withdrew the acceptance of a risk"))


def present_values(rows: QuerySet[Cause]) -> dict[int, list[float | None]]:
    """By row: S, O and D after what has been verified."""
    basis = read_basis(rows)
    return {
        row[0]: [without_noise(value) for value in basis.overlay.values(row, basis.initial, Stage.VERIFIED)]
        for own in basis.rows.values()
        for row in own
    }


def _set(entry: Entry, row: Cause, reason: str | None, actor: User, *, declined: bool = False) -> None:
    old = Acceptance.objects.filter(row=row).first() or Acceptance()
    new = Acceptance(row=row, reason=reason or "", by=str(actor), on=timezone.localdate(), declined=declined)
    if reason is not None:
        validate(new, ["reason"])
        new.values = present_values(Cause.objects.filter(pk=row.pk))[row.pk]
    if (old.values, old.reason) != (new.values, new.reason):
        entry.note(subjects.of_row(row), "accepted_values", old.values, new.values)
        entry.note(subjects.of_row(row), "no_action", old.reason, new.reason)
        entry.rescores = True
        Acceptance.objects.filter(row=row).delete()
        if reason is not None:
            new.save()


def accept_risk(analysis: Analysis, row_id: int, *, actor: User, reason: str | None) -> None:
    """At the row's risk as it now stands. None withdraws the reason."""
    with recording(analysis, WITHDRAWN if reason is None else ACCEPTED, actor=actor) as entry:
        _set(entry, get_row(analysis, row_id), reason, actor)


def follow_actions(entry: Entry, row_ids: Collection[int], actor: User) -> None:
    """The reason for turning down all of a row's actions is its reason for none, for as long as that is so."""
    actions = defaultdict(list)
    targets = Target.objects.filter(row__in=row_ids, action__deleted=False).order_by("action__number")
    for row, status, reason in targets.values_list("row", "action__status", "action__reason"):
        actions[row].append(reason if status == Status.NOT_IMPLEMENTED else None)
    wanted = {row: reasons[-1] for row, reasons in actions.items() if all(reasons)}
    had = {each.row_id: each for each in Acceptance.objects.filter(row__in=row_ids)}
    differing = [key for key in wanted if key not in had]
    differing += [key for key, each in had.items() if each.declined and each.reason != wanted.get(key)]
    for cause in Cause.objects.filter(pk__in=differing).select_related("mode").order_by("pk"):
        _set(entry, cause, wanted.get(cause.pk), actor, declined=True)
