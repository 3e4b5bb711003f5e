from django.db import models
from django.urls import reverse
from django.utils.translation import ngettext_lazy

from apps.analyses.models import Analysis
from apps.systems.models import Component
from apps.teams.models import Team


class Attachment(models.Model):
    """A file of a component, or of an action in an analysis."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="+")
    component = models.ForeignKey(Component, models.CASCADE, null=True, related_name="attachments")
    analysis = models.ForeignKey(Analysis, models.CASCADE, null=True, related_name="attachments")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    # The media type, if its first bytes are those of a picture that can run nothing.
    picture = models.CharField(max_length=20, blank=True)
    added_by = models.CharField(max_length=254)
    added_at = models.DateTimeField(auto_now_add=True)
    # A revision refers to it, so it outlives its removal.
    kept = models.BooleanField(default=False)

    counted = ngettext_lazy("%(count)d attached file", "%(count)d attached files", "count")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("api:attachment", args=[self.pk])


class Content(models.Model):
    """In the database, so that servers share it. Apart, so that no list of files reads their bytes."""

    attachment = models.OneToOneField(Attachment, models.CASCADE, primary_key=True, related_name="content")
    data = models.BinaryField()
