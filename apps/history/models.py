from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.translation import ngettext_lazy

from apps.teams.models import User

# The `part` of an item that changes nothing in the document's own body, such as the start of a session.
NO_PART = 0


class Document(models.Model):
    """Anything with a change log. An analysis is one."""

    # Counted under a row lock. An id is no cursor: PostgreSQL can commit 2 before 1.
    version = models.PositiveIntegerField(default=0)
    # The last version that could have changed a score, so that rewording a row keeps the stored rankings.
    scored_version = models.PositiveIntegerField(default=0)
    # The last version that changed anything that a revision holds.
    content_version = models.PositiveIntegerField(default=0)
    changed_at = models.DateTimeField(default=timezone.now)


class Change(models.Model):
    document = models.ForeignKey(Document, models.CASCADE, related_name="changes", db_index=False)
    version = models.PositiveIntegerField()
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    actor_name = models.CharField(max_length=254)
    at = models.DateTimeField()
    action = models.CharField(max_length=40)
    reason = models.TextField(blank=True)
    key = models.CharField(max_length=40, blank=True)

    counted = ngettext_lazy("%(count)d history entry", "%(count)d history entries", "count")

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["document", "version"], name="one_change_per_version")]


class Item(models.Model):
    """One value, before and after."""

    change = models.ForeignKey(Change, models.CASCADE, related_name="items")
    subject = models.CharField(max_length=20)
    subject_id = models.BigIntegerField()
    # What the subject was called at the time.
    label = models.TextField(blank=True)
    field = models.CharField(max_length=40)
    # Which of several the field means, such as whose rating.
    qualifier = models.TextField(blank=True)
    old = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    new = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    # The one part of the document that a reader must fetch again. None means all of it.
    part = models.BigIntegerField(null=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["subject_id", "subject"])]
