from django.apps import AppConfig


class RankingConfig(AppConfig):
    name = "apps.ranking"

    def ready(self) -> None:
        from apps.analyses.services.analyses import after_settings_change
        from apps.history.recording import after_rescoring
        from apps.jobs.services import KINDS
        from apps.ranking.robustness import ROBUSTNESS
        from apps.ranking.scenarios import check_scenarios
        from apps.ranking.tasks import schedule_refresh

        after_rescoring.append(schedule_refresh)
        after_settings_change.append(check_scenarios)
        KINDS["robustness"] = ROBUSTNESS
