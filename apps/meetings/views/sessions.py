from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analyses.selectors import analysis_page, get_analysis, positions
from apps.base.pages import delete_page, form_page, is_local, site_of
from apps.history.selectors import in_words
from apps.meetings import services
from apps.meetings.forms import SessionForm
from apps.meetings.minutes import changes_during
from apps.meetings.models import Session, SessionStatus
from apps.meetings.row_choice import choose_rows, spell_numbers
from apps.meetings.selectors import get_session, row_labels, scope_of
from apps.meetings.views.rounds import initial_scope
from apps.teams.access import Right, SignedInRequest
from apps.worksheet.views import rating_config

MOST_LISTED = 200


def sessions(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id)
    places = positions(analysis)
    rounds = [
        (each, each.row_ids and spell_numbers(places[row] for row in each.row_ids if row in places))
        for each in analysis.rounds.filter(sessions=None)[:MOST_LISTED]
    ]
    found = analysis.sessions.defer("record")[:MOST_LISTED]
    context = analysis_page(analysis, "sessions", sessions=found, rounds=rounds)
    return render(request, "meetings/sessions.html", context)


def new_session(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = get_analysis(request.user, analysis_id, Right.FACILITATE)

    def save(data: dict[str, Any]) -> str:
        rows = choose_rows(analysis, data.pop("scope"), data.pop("numbers"))
        return services.schedule(analysis, actor=request.user, rows=rows, **data).get_absolute_url()

    next_hour = timezone.now().replace(minute=0, second=0, microsecond=0) + timedelta(hours=1)
    initial = {"title": _("Rating session"), "starts_at": next_hour, "duration": 60, **request.GET.dict()}
    back = reverse("sessions", args=[analysis_id])
    context = analysis_page(
        analysis, "sessions", title=_("Schedule a session"), submit=_("Schedule"), back=back, wide=True
    )
    return form_page(request, SessionForm, save, context, initial=initial)


def edit_session(request: SignedInRequest, session_id: int) -> HttpResponse:
    session = get_session(request.user, session_id, Right.FACILITATE)
    back = session.get_absolute_url()

    def save(data: dict[str, Any]) -> str:
        rows = choose_rows(session.analysis, data.pop("scope"), data.pop("numbers"))
        services.change_session(session, actor=request.user, rows=rows, **data)
        return back

    context = analysis_page(session.analysis, "sessions", title=_("Change the session"), back=back, wide=True)
    if session.status == SessionStatus.SCHEDULED:
        context.update(delete=reverse("session-cancel", args=[session_id]), delete_label=_("Cancel the session…"))
    initial = {**vars(session), **initial_scope(session.analysis, session.row_ids)}
    return form_page(request, SessionForm, save, context, initial=initial, done=_("Saved."))


def cancel_session(request: SignedInRequest, session_id: int) -> HttpResponse:
    session = get_session(request.user, session_id, Right.FACILITATE)
    title = _("Cancel the session “%(title)s”?") % {"title": session}
    return delete_page(
        request,
        services.cancellation(),
        lambda: services.cancel_session(session, actor=request.user),
        analysis_page(session.analysis, "sessions", title=title, back=session.get_absolute_url()),
        then=reverse("sessions", args=[session.analysis_id]),
    )


def _context(request: SignedInRequest, session: Session) -> dict[str, Any]:
    link = site_of(request) + session.get_absolute_url()
    config = {
        **rating_config(session.analysis),
        "session": session.pk,
        "sessionApi": reverse("api:session", args=[session.pk]),
    }
    return analysis_page(session.analysis, "sessions", session=session, link=link, local=is_local(link), config=config)


def _agenda_rows(session: Session) -> dict[str, Any]:
    """Of a long scope, those around the current row."""
    places = positions(session.analysis)
    scope = scope_of(session, places)
    here = scope.index(session.current_row_id) if session.current_row_id in scope else 0
    shown = scope[(first := here // MOST_LISTED * MOST_LISTED) : first + MOST_LISTED + 1]
    labels = row_labels(session.analysis, shown)
    return {"rows": [(key, places[key], labels[key]) for key in shown], "row_count": len(scope)}


def session(request: SignedInRequest, session_id: int) -> HttpResponse:
    found = get_session(request.user, session_id)
    context = _context(request, found)
    if found.record is None:
        template = "meetings/room.html" if found.status == SessionStatus.LIVE else "meetings/scheduled.html"
        return render(request, template, context | _agenda_rows(found))
    changes = changes_during(found)
    context.update(found.record, history=in_words(changes[:MOST_LISTED]), more=max(0, changes.count() - MOST_LISTED))
    for kind in ("unrated", "not_reached"):
        context[kind] = [point["position"] for point in found.record["open_points"] if point["kind"] == kind]
    differing = (each for each in found.record["decisions"] if each["how"] == "rated" and each["low"] != each["high"])
    context["unsettled"] = sorted({each["position"] for each in differing})
    return render(request, "meetings/minutes.html", context)


def projector(request: SignedInRequest, session_id: int) -> HttpResponse:
    found = get_session(request.user, session_id)
    return redirect(found) if found.record else render(request, "meetings/projector.html", _context(request, found))
