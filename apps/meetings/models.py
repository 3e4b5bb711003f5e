import uuid
from datetime import datetime, timedelta

from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.analyses.models import Analysis, Cause
from apps.base.fields import prose
from apps.ratings.models import Round
from apps.teams.models import User


class SessionStatus(models.TextChoices):
    SCHEDULED = "scheduled", _("Scheduled")
    LIVE = "live", _("Live")
    CLOSED = "closed", _("Closed")


class Session(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="sessions")
    title = models.CharField(_("title"), max_length=200)
    starts_at = models.DateTimeField(_("start"))
    duration = models.PositiveIntegerField(
        _("length in minutes"), default=60, validators=[MinValueValidator(5), MaxValueValidator(24 * 60)]
    )
    place = models.CharField(_("place or call link"), max_length=500, blank=True)
    agenda = prose(_("agenda"))
    # None means all.
    row_ids = models.JSONField(null=True, blank=True)
    notes = prose(_("notes"))
    # By these two, a calendar knows a newer file of the same event.
    uid = models.UUIDField(default=uuid.uuid4)
    sequence = models.PositiveIntegerField(default=0)

    status = models.CharField(_("session"), max_length=10, choices=SessionStatus, default=SessionStatus.SCHEDULED)
    facilitator = models.ForeignKey(User, models.PROTECT, related_name="+")
    current_row = models.ForeignKey(Cause, models.SET_NULL, null=True, related_name="+")
    rounds = models.ManyToManyField(Round, related_name="sessions")
    started_at = models.DateTimeField(null=True)
    started_version = models.PositiveIntegerField(null=True)
    closed_at = models.DateTimeField(null=True)
    closed_version = models.PositiveIntegerField(null=True)
    # What stood at the close and may change later. The changes are read from the log, which does not.
    record = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    counted = ngettext_lazy("%(count)d session", "%(count)d sessions", "count")

    class Meta:
        ordering = ["-starts_at", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["analysis"], condition=Q(status="live"), name="one_live_session")
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("session", args=[self.pk])

    @property
    def ends_at(self) -> datetime:
        return self.starts_at + timedelta(minutes=self.duration)


class Attendance(models.Model):
    session = models.ForeignKey(Session, models.CASCADE, related_name="attendances", db_index=False)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    joined_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["session", "user"], name="one_attendance_per_user")]
