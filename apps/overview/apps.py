from django.apps import AppConfig


class OverviewConfig(AppConfig):
    name = "apps.overview"

    def ready(self) -> None:
        from apps.jobs.clock import EVERY_MINUTE
        from apps.overview.digest import SEND_DIGESTS

        EVERY_MINUTE.append(SEND_DIGESTS)
