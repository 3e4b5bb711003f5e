from django.urls import reverse
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import Endpoint, operation
from apps.jobs.models import Job
from apps.jobs.selectors import get_job


class JobSerializer(serializers.ModelSerializer):
    result = serializers.DictField(allow_null=True)
    error = serializers.SerializerMethodField()

    class Meta:
        model = Job
        fields = ["id", "kind", "status", "progress", "result", "error"]

    def get_error(self, job: Job) -> str | None:
        return job.error or None


class OneJob(Endpoint):
    @operation("A job's progress and result", JobSerializer)
    def get(self, request: Request, job_id: int) -> Response:
        return self.one(JobSerializer, get_job(self.user, job_id))


def accepted(job: Job) -> Response:
    return Response(JobSerializer(job).data, status=202, headers={"Location": reverse("api:job", args=[job.pk])})
