from django.apps import AppConfig


class RevisionsConfig(AppConfig):
    name = "apps.revisions"

    def ready(self) -> None:
        from apps.ranking.sources import revision_sources
        from apps.revisions.selectors import analyses_keeping
        from apps.revisions.snapshots import snapshot_of
        from apps.systems.services import usage

        revision_sources.append(snapshot_of)
        usage.append(analyses_keeping)
