from django.apps import AppConfig


class WorksheetConfig(AppConfig):
    name = "apps.worksheet"

    def ready(self) -> None:
        from apps.live.topics import DELTAS
        from apps.worksheet.selectors import rows_topic

        DELTAS["rows"] = rows_topic
