from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.analyses.models import Analysis, FailureMode
from apps.base.fields import prose
from apps.systems.models import Component


class ItemRate(models.Model):
    """The analysis's own, so that two analyses of a system may assume different rates."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="item_rates", db_index=False)
    component = models.ForeignKey(Component, models.RESTRICT, related_name="+")
    per_hour = models.FloatField(null=True, blank=True)
    unit = models.CharField(max_length=20, default="per_hour")
    source = prose(_("source of the failure rate"))

    class Meta:
        constraints = [models.UniqueConstraint(fields=["analysis", "component"], name="one_rate_per_component")]


class ModeFigures(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="mode_figures")
    mode = models.OneToOneField(FailureMode, models.CASCADE, related_name="+")
    alpha = models.FloatField(_("mode ratio (α)"), null=True, blank=True)
    detection_method = prose(_("detection method"))
    compensating_provisions = prose(_("compensating provisions"))
    # Each as an `assessment.Phase`.
    phases = models.JSONField(default=list, blank=True)
