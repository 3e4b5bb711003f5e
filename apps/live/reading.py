"""Reads what is new for all the streams of an analysis at once."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from apps.analyses.models import Analysis
from apps.base.transactions import snapshot
from apps.live.topics import CHANGES, DELTAS, STATES, change_events, event
from apps.teams.models import Membership

# The changes and the deltas share a lane, and so one version. Each state has a lane of its own name.
LOG = "log"


@dataclass(eq=False)
class Reader:
    user: int
    topics: list[str]
    version: int
    states: dict[str, str] = field(default_factory=dict)

    @property
    def lanes(self) -> list[str]:
        return list(dict.fromkeys(topic if topic in STATES else LOG for topic in self.topics))


@dataclass
class News:
    texts: dict[Reader, str] = field(default_factory=dict)
    # Those who have left the team, or whose analysis has been deleted.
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


def read_lane(analysis_id: int, lane: str, readers: Collection[Reader]) -> News:
    news = News()
    with snapshot():
        analysis = Analysis.objects.defer("scale_levels").filter(pk=analysis_id).first()
        if analysis is None:
            return News(shut_out=list(readers))
        members = set(Membership.objects.filter(team=analysis.team_id).order_by().values_list("user", flat=True))
        news.shut_out = [reader for reader in readers if reader.user not in members]
        readers = [reader for reader in readers if reader.user in members]
        if lane == LOG:
            behind = defaultdict(list)
            for reader in readers:
                if reader.version != analysis.version:
                    behind[reader.version].append(reader)
            for since, group in behind.items():
                _read_log(analysis, since, group, news)
            return news
        texts = STATES[lane].read(analysis, {reader.user for reader in readers})
    for reader in readers:
        if texts[reader.user] != reader.states.get(lane):
            reader.states[lane] = texts[reader.user]
            news.texts[reader] = event(lane, texts[reader.user])
    return news
