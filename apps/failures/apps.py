from django.apps import AppConfig


class FailuresConfig(AppConfig):
    name = "apps.failures"

    def ready(self) -> None:
        from apps.exchange.writer.charts import of_the_present
        from apps.failures import importing, selectors, statistics
        from apps.jobs.services import KINDS
        from apps.systems.services import kept_with

        KINDS["failure-import"] = importing.IMPORT
        kept_with.append(selectors.kept_with)
        of_the_present.append(statistics.report_charts)
