from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.base.fields import prose
from apps.teams.models import Team


class System(models.Model):
    team = models.ForeignKey(Team, models.CASCADE, related_name="systems")
    name = models.CharField(_("name"), max_length=200)
    description = prose(_("description"))

    counted = ngettext_lazy("%(count)d system", "%(count)d systems", "count")

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("system", args=[self.pk])


class ComponentKind(models.TextChoices):
    SUBSYSTEM = "subsystem", _("Subsystem")
    PART = "part", _("Part")
    STEP = "step", _("Process step")


class Part(models.Model):
    archived = models.BooleanField(_("archived"), default=False)
    # Only ever typed into a worksheet, so it goes again when no row names it: typing errors do not pile up.
    provisional = models.BooleanField(default=False)

    class Meta:
        abstract = True


class Component(Part):
    system = models.ForeignKey(System, models.CASCADE, related_name="components")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children", verbose_name=_("part of"))
    name = prose(_("name"), blank=False)
    kind = models.CharField(_("kind"), max_length=20, choices=ComponentKind, default=ComponentKind.PART)
    order = models.PositiveIntegerField(default=0)
    counted = ngettext_lazy("%(count)d component", "%(count)d components", "count")

    class Meta:
        ordering = ["order", "id"]

    def __str__(self) -> str:
        return self.name


class Function(Part):
    system = models.ForeignKey(System, models.CASCADE, related_name="functions")
    # None for a function of the system as a whole.
    component = models.ForeignKey(Component, models.CASCADE, null=True, related_name="functions")
    text = prose(_("function"), blank=False)
    counted = ngettext_lazy("%(count)d function", "%(count)d functions", "count")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text
