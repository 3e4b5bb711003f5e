from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "apps.exchange"

    def ready(self) -> None:
        from apps.exchange.services import IMPORT
        from apps.jobs.services import KINDS

        KINDS["import"] = IMPORT
