from django.apps import AppConfig


class ActionsConfig(AppConfig):
    name = "apps.actions"

    def ready(self) -> None:
        from apps.actions.services.actions import left_open
        from apps.actions.services.reratings import check_scale
        from apps.analyses.services.analyses import after_settings_change
        from apps.analyses.services.rows import deletion_notes

        after_settings_change.append(check_scale)
        deletion_notes.append(left_open)
