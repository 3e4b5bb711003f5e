from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "apps.exchange"

    def ready(self) -> None:
        from apps.exchange.services import exports, imports, merges
        from apps.jobs.services import KINDS

        KINDS.update({"import": imports.IMPORT, "export": exports.EXPORT, "merge": merges.MERGE})
