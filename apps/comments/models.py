from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.analyses.models import Analysis, Cause
from apps.base.fields import prose
from apps.teams.models import User


class Thread(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="threads")
    row = models.ForeignKey(Cause, models.CASCADE, related_name="threads")
    resolved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    resolved_at = models.DateTimeField(null=True)

    counted = ngettext_lazy("%(count)d comment thread", "%(count)d comment threads", "count")

    class Meta:
        ordering = ["id"]


class Comment(models.Model):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = prose(_("comment"), blank=False)
    at = models.DateTimeField(auto_now_add=True)
    mentioned = models.ManyToManyField(User, related_name="mentions")

    class Meta:
        ordering = ["id"]
