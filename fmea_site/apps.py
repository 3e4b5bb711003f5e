from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "fmea_site"

    def ready(self) -> None:
        # Not in __init__.py, where it would load Django and Celery for `fmea rank` too.
        import_module("fmea_site.celery")
