"""Scheduling and leading a session. Joining and moving to a row are announced, but are no part of the history."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis
from apps.analyses.selectors import chosen_rows, live_rows
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.base.fields import validate
from apps.history import bus, wording
from apps.history.models import NO_PART
from apps.history.recording import Entry, Subject, lock, recording
from apps.meetings.minutes import write_record
from apps.meetings.models import Session, SessionStatus
from apps.meetings.selectors import scope_of
from apps.ratings.models import Round, RoundStatus
from apps.ratings.services.rounds import open_round
from apps.teams.models import User

PLAN = ("title", "starts_at", "duration", "place", "agenda")

SCHEDULED = wording.action("session.schedule", gettext_lazy("scheduled a session"), aside=True)
CHANGED = wording.action("session.change", gettext_lazy("changed a session"), aside=True)
STARTED = wording.action("session.start", gettext_lazy("started a session"), aside=True)
CLOSED = wording.action("session.close", gettext_lazy("closed a session"), aside=True)
CANCELLED = wording.action("session.cancel", gettext_lazy("cancelled a session"), aside=True)
wording.model_fields("session", Session)
wording.field("session", "starts_at", gettext_lazy("start"), wording.show_moment)
wording.field("session", "row_ids", gettext_lazy("rows in scope"), len)


def _subject(session: Session) -> Subject:
    return Subject("session", session.pk, session.title, NO_PART)


def _require(session: Session, *statuses: SessionStatus) -> None:
    """Call under a lock that closing takes too."""
    session.refresh_from_db(fields=["status", "row_ids", "current_row", "sequence"])
    if session.status not in statuses:
        messages: dict[str, str] = {
            SessionStatus.SCHEDULED: _("This session has not started yet."),
            SessionStatus.LIVE: _("This session has started."),
            SessionStatus.CLOSED: _("This session is closed."),
        }
        raise RefusedError(None, messages[session.status])


def _check_start(values: dict[str, Any]) -> None:
    if "starts_at" in values and not 2000 <= values["starts_at"].year < 3000:
        raise RefusedError("starts_at", _("Check the year."))


def schedule(analysis: Analysis, *, actor: User, rows: Collection[int] | None = None, **plan: Any) -> Session:
    with recording(analysis, SCHEDULED, actor=actor, rescores=False) as entry:
        plan.setdefault("starts_at", timezone.now())
        _check_start(plan)
        session = Session(analysis=analysis, facilitator=actor, row_ids=chosen_rows(analysis, rows), **plan)
        validate(session, PLAN)
        session.save()
        entry.note(_subject(session), "starts_at", None, session.starts_at)
        return session


def change_session(session: Session, *, actor: User, **values: Any) -> None:
    with recording(session.analysis, CHANGED, actor=actor, rescores=False) as entry:
        _require(session, SessionStatus.SCHEDULED, SessionStatus.LIVE)
        _check_start(values)
        if "rows" in values:
            values["row_ids"] = chosen_rows(session.analysis, values.pop("rows"))
        entry.update(_subject(session), session, values)
        session.sequence += bool(entry.items)
        session.save(update_fields=["sequence"])


def cancellation() -> Consequences:
    return Consequences(note=_("Calendars that hold it are not told."))


def cancel_session(session: Session, *, actor: User) -> None:
    with recording(session.analysis, CANCELLED, actor=actor, rescores=False) as entry:
        _require(session, SessionStatus.SCHEDULED)
        entry.note(_subject(session), "starts_at", session.starts_at, None)
        session.delete()


def _move_on(entry: Entry, session: Session, status: SessionStatus) -> None:
    entry.note(_subject(session), "status", session.status, status)
    session.status = status


def start_session(session: Session, *, actor: User) -> None:
    with recording(session.analysis, STARTED, actor=actor, rescores=False) as entry:
        _require(session, SessionStatus.SCHEDULED)
        if other := session.analysis.sessions.filter(status=SessionStatus.LIVE).first():
            raise RefusedError(None, _("The session “%(title)s” is still live. Close it first.") % {"title": other})
        _move_on(entry, session, SessionStatus.LIVE)
        session.facilitator, session.started_at, session.started_version = actor, timezone.now(), entry.version
        session.current_row_id = next(iter(scope_of(session)), None)
        session.save(update_fields=["status", "facilitator", "started_at", "started_version", "current_row"])
        session.attendances.create(user=actor)


def _hold(session: Session) -> None:
    Session.objects.select_for_update(no_key=True).values_list("pk").get(pk=session.pk)
    _require(session, SessionStatus.LIVE)


@transaction.atomic
def join_session(session: Session, *, actor: User) -> None:
    _hold(session)
    if session.attendances.get_or_create(user=actor)[1]:
        bus.announce_on_commit(session.analysis_id)


@transaction.atomic
def go_to_row(session: Session, row: int) -> None:
    """Any row will do: a discussion may well stray from the agenda."""
    _hold(session)
    if not live_rows(session.analysis).filter(pk=row).exists():
        raise RefusedError("row", _("This analysis has no such row."))
    session.current_row_id = row
    session.save(update_fields=["current_row"])
    bus.announce_on_commit(session.analysis_id)


@transaction.atomic
def open_session_round(session: Session, *, actor: User, whole_scope: bool = False, **options: Any) -> Round:
    """On the current row, unless rows are named. It follows this session's latest round on the first of them."""
    lock(session.analysis)
    _require(session, SessionStatus.LIVE)
    if whole_scope:
        options["rows"] = None if session.row_ids is None else scope_of(session)
    elif "rows" not in options:
        options["rows"] = (
            live_rows(session.analysis).filter(pk=session.current_row_id or 0).values_list("pk", flat=True)
        )
    row, factor = next(iter(options["rows"] or ()), None), options.get("factor")
    revealed = list(session.rounds.filter(status=RoundStatus.REVEALED))
    earlier = [
        each.pk
        for each in revealed
        if (each.row_ids is None or row in each.row_ids) and factor in (None, *each.factors)
    ]
    options.setdefault("follows", next(iter(earlier), None))
    if not earlier and not factor and not whole_scope:
        # The causes of one mode share its severities, which are not asked for again with each of them.
        options["spared_links"] = {
            link for each in revealed if "severity" in each.factors for link in each.link_ids or ()
        }
    session.rounds.add(opened := open_round(session.analysis, actor=actor, **options))
    return opened


def close_session(session: Session, *, actor: User, notes: str | None = None) -> None:
    """Writes the minutes. A round that has a deadline may stay open, to go on without the meeting."""
    with recording(session.analysis, CLOSED, actor=actor, rescores=False) as entry:
        _hold(session)
        if unfinished := session.rounds.filter(status=RoundStatus.OPEN, deadline=None).first():
            raise RefusedError(None, _("%(round)s is open. Reveal or discard it first.") % {"round": unfinished})
        if notes is not None:
            entry.update(_subject(session), session, {"notes": notes})
        _move_on(entry, session, SessionStatus.CLOSED)
        session.closed_at, session.closed_version = timezone.now(), entry.version
        session.record = write_record(session)
        session.save(update_fields=["status", "closed_at", "closed_version", "record"])
