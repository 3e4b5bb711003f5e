from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.scales.built_in import Scale
from apps.teams.models import Team


class TeamScale(models.Model):
    team = models.ForeignKey(Team, models.CASCADE, related_name="scales")
    name = models.CharField(_("name"), max_length=150)
    levels = models.JSONField()

    counted = ngettext_lazy("%(count)d set of scales", "%(count)d sets of scales", "count")

    class Meta:
        ordering = ["name", "id"]

    def get_absolute_url(self) -> str:
        return reverse("scale", args=[self.team_id, self.pk])

    def as_scale(self) -> Scale:
        return {"key": str(self.pk), "name": self.name, "levels": self.levels}
