"""Links between analyses. Each is logged in, and belongs to, the analysis whose effect or cause it starts from."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis, FailureMode
from apps.base.errors import RefusedError
from apps.history import wording
from apps.history.models import NO_PART
from apps.history.recording import Entry, Subject, recording
from apps.reliability.causes import Worksheets
from apps.reliability.generation import causes_itself
from apps.reliability.models import Tie, TieKind
from apps.reliability.services.generated import choose_effect
from apps.teams.models import User

CHANGED = wording.action("diagram.link", gettext_lazy("changed a link to another analysis"))
wording.field("tie", "words", gettext_lazy("link"))


def spell(own_text: str, mode_text: str) -> str:
    return f"{own_text} = {mode_text}"


def note_tie(entry: Entry, key: int, old: Tie | None, new: Tie | None) -> None:
    was, now = (each and spell(each.own_text, each.mode_text) for each in (old, new))
    entry.note(Subject("tie", key, "", NO_PART), "words", was, now)


def add_tie(
    analysis: Analysis, *, actor: User, mode: int, effect: int | str | None = None, row: int | None = None
) -> Tie:
    with recording(analysis, CHANGED, actor=actor, rescores=False) as entry:
        sheets = Worksheets(analysis)
        others = FailureMode.objects.filter(analysis__team=analysis.team, causes__deleted=False).exclude(
            analysis=analysis
        )
        if (target := others.filter(pk=mode).first()) is None:
            raise RefusedError("mode", _("No other analysis of this team has such a failure mode."))
        if (effect is None) == (row is None):
            raise RefusedError("effect", _("Give an effect or a row, and not both."))
        if row is not None and row not in sheets.first.rows:
            raise RefusedError("row", _("This analysis has no such row."))
        kind = TieKind.EFFECT if row is None else TieKind.CAUSE
        own, text = (
            choose_effect(sheets.first, effect or "") if row is None else (row, sheets.first.rows[row]["cause"] or "")
        )
        same = (
            e
            for e in sheets.touching(analysis.pk)
            if (e.tie.analysis_id, e.tie.kind, e.tie.mode) == (analysis.pk, kind, mode)
        )
        if any(each.tie.own == own or (row is None and each.own_text == text) for each in same):
            raise RefusedError("mode", _("These two are linked already."))
        tie = analysis.ties.create(kind=kind, own=own, mode=mode, own_text=text, mode_text=target.text)
        sheets.ties.append(tie)
        sheets.owners[mode] = target.analysis_id
        if causes_itself(sheets, target.analysis_id, mode):
            raise RefusedError(
                "mode", _("With this link, “%(mode)s” would be a cause of itself.") % {"mode": target.text}
            )
        note_tie(entry, tie.pk, None, tie)
    return tie


def confirm_tie(analysis: Analysis, key: int, *, actor: User) -> Tie:
    """Says that its ends, as they are now worded, still mean the same."""
    with recording(analysis, CHANGED, actor=actor, rescores=False) as entry:
        old, tie = analysis.ties.get(pk=key), analysis.ties.get(pk=key)
        ends = Worksheets(analysis).ends(tie)
        if ends.own_text is None or ends.mode_text is None:
            raise RefusedError(None, _("One of its ends has been deleted. Bring that back, or remove the link."))
        tie.own_text, tie.mode_text = ends.own_text, ends.mode_text
        tie.save()
        note_tie(entry, key, old, tie)
    return tie


def remove_tie(analysis: Analysis, key: int, *, actor: User) -> None:
    with recording(analysis, CHANGED, actor=actor, rescores=False) as entry:
        note_tie(entry, key, tie := analysis.ties.get(pk=key), None)
        tie.delete()
