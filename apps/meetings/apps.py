from django.apps import AppConfig


class MeetingsConfig(AppConfig):
    name = "apps.meetings"

    def ready(self) -> None:
        from apps.live.topics import STATES, State
        from apps.meetings.stage import session_topic

        STATES["session"] = State(session_topic, pause=0.05)
