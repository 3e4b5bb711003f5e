from django.apps import AppConfig


class AnalysesConfig(AppConfig):
    name = "apps.analyses"

    def ready(self) -> None:
        from apps.analyses.selectors import analyses_using
        from apps.systems.services import usage

        usage.append(analyses_using)
