from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.base.fields import prose
from apps.systems.models import Component, System


class Failure(models.Model):
    """An entry of a system's log. Its mode and cause are words, since no row may have foreseen them."""

    system = models.ForeignKey(System, models.CASCADE, related_name="failures")
    # None is the system as a whole.
    component = models.ForeignKey(Component, models.CASCADE, null=True, related_name="+")
    date = models.DateField(_("date"))
    failure_mode = prose(_("failure mode"))
    cause = prose(_("cause"))
    count = models.PositiveIntegerField(_("count"), default=1)
    # Of all its failures together.
    repair_time = models.FloatField(_("repair time (h)"), null=True, blank=True)
    left_out = models.BooleanField(_("left out"), default=False)
    note = prose(_("note"))
    entered_by = models.CharField(max_length=254)
    # The name of the file that it was imported from.
    file = models.CharField(max_length=255, blank=True)
    # A digest of its line there, by which it is known again however it has been corrected since.
    imported_as = models.CharField(max_length=32, blank=True)

    counted = ngettext_lazy("%(count)d entry of the failure log", "%(count)d entries of the failure log", "count")

    class Meta:
        ordering = ["-date", "-pk"]


class Period(models.Model):
    """How much a system ran or made. A component's own periods take the place of those of what it is part of."""

    system = models.ForeignKey(System, models.CASCADE, related_name="periods")
    component = models.ForeignKey(Component, models.CASCADE, null=True, related_name="+")
    first_day = models.DateField(_("from"), null=True, blank=True)
    last_day = models.DateField(_("to"), null=True, blank=True)
    hours = models.FloatField(_("operating hours"), null=True, blank=True)
    units = models.FloatField(_("units produced"), null=True, blank=True)
    note = prose(_("note"))

    counted = ngettext_lazy("%(count)d period of operation", "%(count)d periods of operation", "count")

    class Meta:
        ordering = ["first_day", "pk"]

    def covers(self, day: date) -> bool:
        return (self.first_day or date.min) <= day <= (self.last_day or date.max)
