from django.apps import AppConfig


class RankingConfig(AppConfig):
    name = "apps.ranking"

    def ready(self) -> None:
        from apps.history.recording import after_rescoring
        from apps.ranking.tasks import schedule_refresh

        after_rescoring.append(schedule_refresh)
