"""Reads what is new for all the streams of an analysis at once."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from django.utils import translation
from knox.models import AuthToken

from apps.analyses.models import Analysis
from apps.base.transactions import snapshot
from apps.history import bus
from apps.live.topics import CHANGES, DELTAS, STATES, change_events, event
from apps.teams.models import Membership

# The changes and the deltas share a lane, and so one version. Each state has a lane of its own name.
LOG = "log"


@dataclass(eq=False)
class Reader:
    user: int
    topics: list[str]
    version: int
    language: str | None
    # The id of its token, if it came with one.
    token: str | None = None
    states: dict[str, str] = field(default_factory=dict)

    @property
    def lanes(self) -> list[str]:
        return list(dict.fromkeys(topic if topic in STATES else LOG for topic in self.topics))


@dataclass
class News:
    texts: dict[Reader, str] = field(default_factory=dict)
    # Those who have left the team, whose token has been revoked, or whose analysis has been deleted.
    shut_out: list[Reader] = field(default_factory=list)
    more: bool = False


def _read_log(analysis: Analysis, since: int, readers: list[Reader], news: News) -> None:
    def wanting(topic: str) -> set[int]:
        return {reader.user for reader in readers if topic in reader.topics}

    deltas = {name: read(analysis, since, users) for name, read in DELTAS.items() if (users := wanting(name))}
    log = change_events(analysis, since) if wanting(CHANGES) else ("", analysis.version)
    for reader in readers:
        # The ids come last, so that a stream cut anywhere resumes from before what it has missed.
        text = "".join(event(name, deltas[name][reader.user]) for name in reader.topics if name in deltas)
        ending, reader.version = log if CHANGES in reader.topics else ("", analysis.version)
        news.texts[reader] = text + (ending or f"id: {reader.version}\n\n")
        news.more |= reader.version < analysis.version


def _allowed(analysis: Analysis, readers: Collection[Reader]) -> dict[Reader, None]:
    members = set(Membership.objects.filter(team=analysis.team_id).order_by().values_list("user", flat=True))
    tokens = {reader.token for reader in readers if reader.token}
    valid = {None, *AuthToken.objects.filter(pk__in=tokens).values_list("pk", flat=True)} if tokens else {None}
    return {reader: None for reader in readers if reader.user in members and reader.token in valid}


def check_readers(teams: Iterable[Any]) -> None:
    """A stream is checked whenever it is read."""
    for key in Analysis.objects.filter(team__in=teams).values_list("pk", flat=True):
        for news in (bus.DATA, bus.PRESENCE):
            bus.announce_on_commit(key, news)


def _read(analysis: Analysis, lane: str, readers: list[Reader], news: News) -> None:
    if lane == LOG:
        behind = defaultdict(list)
        for reader in (reader for reader in readers if reader.version != analysis.version):
            behind[reader.version].append(reader)
        for since, group in behind.items():
            _read_log(analysis, since, group, news)
        return
    texts = STATES[lane].read(analysis, {reader.user for reader in readers})
    for reader in readers:
        if texts[reader.user] != reader.states.get(lane):
            reader.states[lane] = texts[reader.user]
            news.texts[reader] = event(lane, texts[reader.user])


def read_lane(analysis_id: int, lane: str, readers: Collection[Reader]) -> News:
    with snapshot():
        analysis = Analysis.objects.defer("scale_levels").filter(pk=analysis_id).first()
        if analysis is None:
            return News(shut_out=list(readers))
        allowed = _allowed(analysis, readers)
        news = News(shut_out=[reader for reader in readers if reader not in allowed])
        for language in {reader.language for reader in allowed}:
            with translation.override(language):
                _read(analysis, lane, [reader for reader in allowed if reader.language == language], news)
    return news
