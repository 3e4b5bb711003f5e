from django.apps import AppConfig


class ReliabilityConfig(AppConfig):
    name = "apps.reliability"

    def ready(self) -> None:
        from apps.jobs.services import KINDS
        from apps.reliability.services.results import SOLVING

        KINDS["solving"] = SOLVING
