import socket
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from fmea_site.celery import app


class Command(BaseCommand):
    help = "Fail unless a worker on this machine answers. For health checks."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if not app.control.ping([f"celery@{socket.gethostname()}"], timeout=5):
            raise CommandError("No worker on this machine answered.")
