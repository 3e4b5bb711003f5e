from celery import shared_task

from apps.overview.digest import send_due_digests


@shared_task
def send_digests() -> None:
    send_due_digests()
