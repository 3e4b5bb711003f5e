from django.apps import AppConfig


class RatingsConfig(AppConfig):
    name = "apps.ratings"

    def ready(self) -> None:
        from apps.analyses.services.analyses import after_settings_change
        from apps.jobs.clock import EVERY_MINUTE
        from apps.ratings.services.cells import follow_settings
        from apps.ratings.services.reminders import WATCH_DEADLINES

        after_settings_change.append(follow_settings)
        EVERY_MINUTE.append(WATCH_DEADLINES)
