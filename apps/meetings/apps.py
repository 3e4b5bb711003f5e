from django.apps import AppConfig


class MeetingsConfig(AppConfig):
    name = "apps.meetings"

    def ready(self) -> None:
        from apps.history.bus import BALLOTS, DATA
        from apps.live.topics import STATES, State
        from apps.meetings.stage import answers_topic, session_topic

        STATES["session"] = State(session_topic, pause=0.05)
        STATES["answers"] = State(answers_topic, pause=0.04, news=(DATA, BALLOTS))
