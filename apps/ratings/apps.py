from django.apps import AppConfig


class RatingsConfig(AppConfig):
    name = "apps.ratings"

    def ready(self) -> None:
        from apps.analyses.services.analyses import after_settings_change
        from apps.ratings.services import follow_settings

        after_settings_change.append(follow_settings)
