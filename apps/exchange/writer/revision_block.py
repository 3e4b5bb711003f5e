"""What a form says of its revision. An approved revision's block holds nothing that can change afterwards."""

from dataclasses import dataclass

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.base.days import show_day
from apps.revisions.models import Decision, Revision, RevisionStatus
from apps.revisions.selectors import next_review, state_of
from apps.revisions.snapshots import Snapshot

EARLIER_SHOWN = 5


@dataclass(frozen=True)
class RevisionBlock:
    name: str
    footer: str
    # Each with its label, its value, and whether it takes a whole line.
    entries: list[tuple[str, str, bool]]


def _name(revision: Revision) -> str:
    return " · ".join(filter(None, (str(revision.number), revision.label)))


def _signed(revision: Revision) -> str:
    signatures = revision.signatures.filter(decision=Decision.APPROVED)
    return "; ".join(f"{each.name}, {show_day(timezone.localdate(each.signed_at))}" for each in signatures)


def _earlier(snapshot: Snapshot, before: Revision | None) -> str:
    approved = snapshot.live.revisions.filter(status=RevisionStatus.APPROVED)
    found = list(approved.filter(number__lt=before.number) if before else approved)
    lines = [f"{_name(each)} ({show_day(each.approved_on)})" for each in found[:EARLIER_SHOWN]]
    return "; ".join([*lines, *(["…"] if found[EARLIER_SHOWN:] else [])])


def revision_block(snapshot: Snapshot) -> RevisionBlock:
    analysis, revision = snapshot.analysis, snapshot.revision
    if revision is None:
        version = _("Version %(version)d") % {"version": analysis.version}
        draft = [_("Draft")] if state_of(analysis).changed else []
        name, footer, entries = " · ".join([*draft, version]), " · ".join([version, *draft]), []
    else:
        status = revision.get_status_display()
        name, footer = _name(revision), f"{revision} · {status}"
        entries = [
            (_("Status"), status, False),
            (_("Prepared by"), revision.created_by, False),
            (_("Approved on"), show_day(revision.approved_on), False),
            (_("Next review"), show_day(next_review(analysis, revision)), False),
        ]
    wide = {
        _("Approved by"): _signed(revision) if revision else "",
        _("What changed"): revision.note if revision else "",
        _("Approved earlier"): _earlier(snapshot, revision),
        _("Copied from"): analysis.origin,
    }
    return RevisionBlock(name, footer, entries + [(label, value, True) for label, value in wide.items() if value])
