from django.apps import AppConfig


class LiveConfig(AppConfig):
    name = "apps.live"

    def ready(self) -> None:
        from apps.history.bus import listeners
        from apps.live.hub import wake

        listeners.append(wake)
