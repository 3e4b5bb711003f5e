from django.urls import path

from apps.analyses.urls import ANALYSIS
from apps.meetings.api import rating
from apps.meetings.api import sessions as endpoints
from apps.meetings.views import rounds, sessions
from apps.ratings.urls import ROUND

SESSION = "sessions/<int:session_id>/"

pages = [
    path(ANALYSIS + "sessions/", sessions.sessions, name="sessions"),
    path(ANALYSIS + "sessions/new/", sessions.new_session, name="session-new"),
    path(SESSION, sessions.session, name="session"),
    path(SESSION + "edit/", sessions.edit_session, name="session-edit"),
    path(SESSION + "cancel/", sessions.cancel_session, name="session-cancel"),
    path(SESSION + "projector/", sessions.projector, name="projector"),
    path(ANALYSIS + "rounds/new/", rounds.new_round, name="round-new"),
    path(ROUND, rounds.round_page, name="round"),
    path(ROUND + "deadline/", rounds.deadline, name="round-deadline"),
    path(ANALYSIS + "rate/", rounds.queue, name="queue"),
    path(ANALYSIS + "discussion/", rounds.discussion, name="discussion"),
    path(ANALYSIS + "agreement/", rounds.agreement, name="agreement"),
]
api = [
    path("teams/<int:team_id>/waiting/", rating.Waiting.as_view(), name="waiting"),
    path(ANALYSIS + "queue/", rating.Queue.as_view(), name="queue"),
    path(ANALYSIS + "discussion/", rating.Discussion.as_view(), name="discussion"),
    path(ANALYSIS + "discussion/accept-rest/", rating.AcceptRest.as_view(), name="accept-rest"),
    path(ROUND + "results/", rating.Results.as_view(), name="round-results"),
    path(ANALYSIS + "sessions/", endpoints.Sessions.as_view(), name="sessions"),
    path(SESSION, endpoints.OneSession.as_view(), name="session"),
    path(SESSION + "start/", endpoints.Start.as_view(), name="session-start"),
    path(SESSION + "join/", endpoints.Join.as_view(), name="session-join"),
    path(SESSION + "stage/", endpoints.Stage.as_view(), name="stage"),
    path(SESSION + "rounds/", endpoints.SessionRounds.as_view(), name="session-rounds"),
    path(SESSION + "close/", endpoints.Close.as_view(), name="session-close"),
    path(SESSION + "minutes/", endpoints.Minutes.as_view(), name="minutes"),
    path(SESSION + "calendar/", endpoints.CalendarFile.as_view(), name="calendar"),
    path(SESSION + "qr-code/", endpoints.QrCode.as_view(), name="qr-code"),
]
