from django.urls import path

from apps.jobs import views
from apps.jobs.api import OneJob

pages = [path("jobs/<int:job_id>/", views.job, name="job")]
api = [path("jobs/<int:job_id>/", OneJob.as_view(), name="job")]
