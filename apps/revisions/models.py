from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext, ngettext_lazy

from apps.analyses.models import Analysis
from apps.base.fields import prose
from apps.systems.models import Component, Function
from apps.teams.models import User


class RevisionStatus(models.TextChoices):
    DRAFT = "draft", _("Draft")
    IN_REVIEW = "in_review", _("In review")
    RETURNED = "returned", _("Returned")
    APPROVED = "approved", _("Approved")


class Revision(models.Model):
    """Names are stored as they were, so that nothing here follows a later change."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    label = models.CharField(_("label"), max_length=200, blank=True)
    note = prose(_("what changed, and why"))
    # The analysis's, when it was frozen.
    version = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=RevisionStatus, default=RevisionStatus.DRAFT)
    created_by = models.CharField(max_length=254)
    created_at = models.DateTimeField(auto_now_add=True)
    submitter = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    gaps_reason = prose(_("why it can be approved with gaps"))
    approved_on = models.DateField(null=True)
    figures = models.JSONField(default=dict)
    # What its rows refer to, which the system must therefore keep.
    components = models.ManyToManyField(Component, related_name="revisions")
    functions = models.ManyToManyField(Function, related_name="revisions")

    counted = ngettext_lazy("%(count)d revision", "%(count)d revisions", "count")

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["analysis", "number"], name="one_revision_per_number"),
            models.UniqueConstraint(fields=["analysis"], condition=models.Q(status="in_review"), name="one_in_review"),
        ]

    def __str__(self) -> str:
        return _("Revision %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.analysis_id, self.number])

    @staticmethod
    def among(revisions: "models.QuerySet[Revision]") -> list[str]:
        count = revisions.filter(status=RevisionStatus.APPROVED).count()
        words = ngettext("%(count)d approval, with its signatures", "%(count)d approvals, with their signatures", count)
        return [words % {"count": count}] if count else []


class Part(models.Model):
    """A piece of a revision's snapshot, as compressed JSON. Written once, and read only when it is needed."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="parts", db_index=False)
    name = models.CharField(max_length=20)
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["revision", "name"], name="one_part_per_name")]


class Decision(models.TextChoices):
    PENDING = "pending", _("Not signed")
    APPROVED = "approved", _("Approved")
    RETURNED = "returned", _("Returned")


class Signature(models.Model):
    revision = models.ForeignKey(Revision, models.CASCADE, related_name="signatures")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=254)
    decision = models.CharField(max_length=10, choices=Decision, default=Decision.PENDING)
    comment = prose(_("comment"))
    signed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["revision", "user"], name="one_signature_per_approver")]
