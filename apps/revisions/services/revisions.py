"""Freezing a revision, and taking it through review. Once approved, nothing here or elsewhere writes to it."""

import math
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from apps.actions.models import UNFINISHED
from apps.analyses.models import Analysis
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.criticality import selectors as criticality
from apps.history import wording
from apps.history.models import NO_PART
from apps.history.recording import Entry, Subject, recording
from apps.revisions.gaps import find_gaps
from apps.revisions.models import Decision, Part, Revision, RevisionStatus
from apps.revisions.selectors import possible_approvers
from apps.revisions.snapshots import PARTS, Snapshot, pack
from apps.teams.models import User

SAVED = wording.action("revision.save", gettext_lazy("saved a revision"), aside=True)
SUBMITTED = wording.action("revision.submit", gettext_lazy("sent a revision for approval"), aside=True)
WITHDRAWN = wording.action("revision.withdraw", gettext_lazy("withdrew a revision from review"), aside=True)
SIGNED = {
    "approved": wording.action("revision.approve", gettext_lazy("signed a revision"), aside=True),
    "returned": wording.action("revision.return", gettext_lazy("returned a revision"), aside=True),
}
wording.hidden("revision", "exists")
wording.field("revision", "status", gettext_lazy("status"), lambda status: RevisionStatus(status).label)
wording.field("revision", "approvers", gettext_lazy("approvers"))
wording.field("revision", "decision", gettext_lazy("decision"), lambda decision: Decision(decision).label)


def _subject(revision: Revision) -> Subject:
    return Subject("revision", revision.number, " · ".join(filter(None, (str(revision), revision.label))), NO_PART)


def _figures(snapshot: Snapshot) -> dict[str, Any]:
    rows = snapshot["rows"]
    now = [row["verified"] or row for row in rows]
    return {
        "rows": len(rows),
        "needing": sum(bool(risk["need"]) for risk in now),
        "rpn": round(math.fsum(risk["rpn"] or 0 for risk in now), 9),
        "unfinished_actions": sum(action["status"] in UNFINISHED for action in snapshot["actions"]),
        "gaps": len(find_gaps(snapshot)),
    }


def save_revision(analysis: Analysis, *, actor: User, label: str = "", note: str = "") -> Revision:
    with recording(analysis, SAVED, actor=actor, reason=note, rescores=False) as entry:
        number = (analysis.revisions.aggregate(last=Max("number"))["last"] or 0) + 1
        revision = Revision(
            analysis=analysis, number=number, label=label, note=note, version=analysis.version, created_by=str(actor)
        )
        validate(revision, ["label", "note"])
        snapshot = Snapshot(analysis)
        revision.figures = _figures(snapshot)
        revision.save()
        Part.objects.bulk_create(Part(revision=revision, name=name, data=pack(snapshot[name])) for name in PARTS)
        located = [each for table in snapshot["structure"] for each in snapshot.records("structure", table)]
        rated = snapshot[criticality.PART]["items"]
        revision.components.add(*{each["component_id"] for each in (*located, *rated)} - {None})
        revision.functions.add(*{each["function_id"] for each in located} - {None})
        analysis.attachments.filter(actions__deleted=False).update(kept=True)
        entry.note(_subject(revision), "exists", None, True)
        return revision


def _approvers(analysis: Analysis, named: Sequence[int | str]) -> list[User]:
    members = list(possible_approvers(analysis))
    known: dict[int | str, User] = {key: m.user for m in members for key in (m.pk, m.user.email)}
    wanted = [each.lower() if isinstance(each, str) else each for each in named]
    if not wanted or set(wanted) - known.keys():
        message = _("Name at least one approver, from the team's owners and managers: %(choices)s.")
        raise RefusedError("approvers", message % {"choices": ", ".join(member.user.email for member in members)})
    return list(dict.fromkeys(known[each] for each in wanted))


def _set_status(entry: Entry, revision: Revision, status: str) -> None:
    entry.note(_subject(revision), "status", revision.status, status)
    revision.status = status
    revision.save()


def _read_again(revision: Revision, status: str, refusal: str) -> None:
    analysis = revision.analysis
    revision.refresh_from_db()
    revision.analysis = analysis
    if revision.status != status:
        raise RefusedError(None, refusal % {"revision": revision})


def submit(revision: Revision, *, actor: User, approvers: Sequence[int | str], gaps_reason: str = "") -> None:
    """`approvers` are members, by id or address."""
    analysis = revision.analysis
    with recording(analysis, SUBMITTED, actor=actor, reason=gaps_reason, rescores=False) as entry:
        _read_again(revision, RevisionStatus.DRAFT, _("%(revision)s has been submitted before. Save a new one."))
        if other := analysis.revisions.filter(status=RevisionStatus.IN_REVIEW).first():
            raise RefusedError(None, _("%(revision)s is in review. Wait for it, or withdraw it.") % {"revision": other})
        if other := analysis.revisions.filter(status=RevisionStatus.APPROVED, number__gt=revision.number).first():
            message = _("%(revision)s is later, and approved. Restore this one and save it anew.")
            raise RefusedError(None, message % {"revision": other})
        users = _approvers(analysis, approvers)
        if (gaps := revision.figures["gaps"]) and not gaps_reason:
            message = ngettext(
                "The check finds %(count)d gap. Close it, or say why the approvers can sign regardless.",
                "The check finds %(count)d gaps. Close them, or say why the approvers can sign regardless.",
                gaps,
            )
            raise RefusedError("gaps_reason", message % {"count": gaps})
        revision.submitter, revision.gaps_reason = actor, gaps_reason
        validate(revision, ["gaps_reason"])
        for user in users:
            revision.signatures.create(user=user, name=str(user))
        entry.note(_subject(revision), "approvers", None, [str(user) for user in users])
        _set_status(entry, revision, RevisionStatus.IN_REVIEW)


@transaction.atomic
def save_and_submit(analysis: Analysis, *, actor: User, label: str = "", note: str = "", **review: Any) -> Revision:
    revision = save_revision(analysis, actor=actor, label=label, note=note)
    submit(revision, actor=actor, **review)
    return revision


def withdraw(revision: Revision, *, actor: User) -> None:
    with recording(revision.analysis, WITHDRAWN, actor=actor, rescores=False) as entry:
        _read_again(revision, RevisionStatus.IN_REVIEW, _("%(revision)s is not in review."))
        revision.signatures.all().delete()
        revision.submitter, revision.gaps_reason = None, ""
        _set_status(entry, revision, RevisionStatus.DRAFT)


def sign(revision: Revision, decision: str, *, actor: User, comment: str = "") -> None:
    """The last approval approves it; one return ends its review."""
    with recording(revision.analysis, SIGNED[decision], actor=actor, reason=comment, rescores=False) as entry:
        _read_again(revision, RevisionStatus.IN_REVIEW, _("%(revision)s is not in review."))
        signature = revision.signatures.filter(user=actor).first()
        if signature is None:
            raise PermissionDenied(_("You are not one of this revision's approvers."))
        if signature.decision != Decision.PENDING:
            raise RefusedError(None, _("You have signed this revision already."))
        if decision == Decision.RETURNED and not comment:
            raise RefusedError("comment", _("Say what must change before you can approve it."))
        signature.decision, signature.comment = decision, comment
        signature.name, signature.signed_at = str(actor), timezone.now()
        validate(signature)
        signature.save()
        entry.note(_subject(revision), "decision", None, decision)
        if decision == Decision.RETURNED:
            _set_status(entry, revision, RevisionStatus.RETURNED)
        elif not revision.signatures.exclude(decision=Decision.APPROVED).exists():
            revision.approved_on = timezone.localdate()
            _set_status(entry, revision, RevisionStatus.APPROVED)
