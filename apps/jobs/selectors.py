from apps.jobs.models import Job
from apps.teams.access import Right, fetch
from apps.teams.models import User


def get_job(user: User, job_id: int) -> Job:
    return fetch(Job.objects.defer("upload").select_related("team"), user, Right.READ, pk=job_id)
