from django.apps import AppConfig


class CriticalityConfig(AppConfig):
    name = "apps.criticality"

    def ready(self) -> None:
        from apps.criticality.selectors import analyses_rating, figures_of_rows
        from apps.ranking.services import row_figures
        from apps.systems.services import usage

        row_figures.append(figures_of_rows)
        usage.append(analyses_rating)
