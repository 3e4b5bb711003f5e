from django.apps import AppConfig


class LiveConfig(AppConfig):
    name = "apps.live"

    def ready(self) -> None:
        from apps.history.bus import listeners
        from apps.live.hub import wake
        from apps.live.reading import check_readers
        from apps.teams.access import on_access_ended

        listeners.append(wake)
        on_access_ended.append(check_readers)
