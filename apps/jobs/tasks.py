from celery import shared_task

from apps.jobs import services


@shared_task
def run_job(job_id: int) -> None:
    services.run(job_id)
