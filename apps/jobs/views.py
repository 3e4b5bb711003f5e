from django.http import HttpResponse
from django.shortcuts import render

from apps.jobs.selectors import get_job
from apps.jobs.services import KINDS
from apps.teams.access import SignedInRequest, team_page


def job(request: SignedInRequest, job_id: int) -> HttpResponse:
    job = get_job(request.user, job_id)
    context = team_page(job.team, job, "analyses", job=job, outcome=KINDS[job.kind].template)
    return render(request, "jobs/job.html", context)
