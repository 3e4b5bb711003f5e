from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.analyses.models import Analysis, Cause

# A diagram's "settings", and its "parts" by name: a tree's nodes, a fishbone's branches or a network's blocks.
Content = dict[str, dict[str, Any]]


class DiagramKind(models.TextChoices):
    TREE = "tree", _("Fault tree")
    FISHBONE = "fishbone", _("Fishbone")
    NETWORK = "network", _("Reliability network")


class Diagram(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="diagrams")
    kind = models.CharField(max_length=10, choices=DiagramKind)
    name = models.CharField(_("name"), max_length=200)
    content = models.JSONField()
    deleted = models.BooleanField(default=False)

    counted = ngettext_lazy("%(count)d diagram", "%(count)d diagrams", "count")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("diagram", args=[self.pk])

    @property
    def parts(self) -> dict[str, Any]:
        return self.content["parts"]

    @property
    def settings(self) -> dict[str, Any]:
        return self.content["settings"]


class Breakdown(models.Model):
    """The deeper causes of a row's cause."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="breakdowns")
    row = models.OneToOneField(Cause, models.CASCADE, related_name="+")
    # Each has an "id", a "text" and a "parent", which is None just below the row. A parent comes before its own.
    causes = models.JSONField(default=list)


class TieKind(models.TextChoices):
    EFFECT = "effect", _("An effect here is a failure mode one level up")
    CAUSE = "cause", _("A cause here is a failure mode one level down")


class Tie(models.Model):
    """Says that an effect or a cause of its analysis is a failure mode of another."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="ties")
    kind = models.CharField(max_length=10, choices=TieKind)
    # The id of the effect's link or of the row, and that of the mode. A tie outlives the other analysis, to say so.
    own = models.BigIntegerField()
    mode = models.BigIntegerField(db_index=True)
    # What its two ends said when they were last known to mean the same.
    own_text = models.TextField()
    mode_text = models.TextField()

    class Meta:
        ordering = ["id"]


class Solved(models.Model):
    """Only ever a copy of what a diagram gives. The key is a digest of all that bears on it."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="solutions")
    key = models.CharField(max_length=64)
    result = models.JSONField()
