from datetime import date, timedelta

from django.core.validators import MinValueValidator, URLValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.analyses.models import Analysis, Cause, Link
from apps.attachments.models import Attachment
from apps.base.fields import prose
from apps.teams.models import User

# How long before its due date an action is near.
NEAR = timedelta(days=7)


class ActionKind(models.TextChoices):
    REMOVE_MODE = "remove_mode", _("Remove the mode")
    REMOVE_CAUSE = "remove_cause", _("Remove the cause")
    MAKE_RARER = "make_rarer", _("Make it rarer")
    LIMIT_EFFECT = "limit_effect", _("Limit the effect")
    DETECT_BETTER = "detect_better", _("Detect it better")


class Status(models.TextChoices):
    OPEN = "open", _("Open")
    DECISION_PENDING = "decision_pending", _("Decision pending")
    IMPLEMENTATION_PENDING = "implementation_pending", _("Implementation pending")
    COMPLETED = "completed", _("Completed")
    NOT_IMPLEMENTED = "not_implemented", _("Not implemented")


UNFINISHED = (Status.OPEN, Status.DECISION_PENDING, Status.IMPLEMENTATION_PENDING)


class Stage(models.TextChoices):
    INITIAL = "initial", _("Initial")
    PREDICTED = "predicted", _("Predicted")
    VERIFIED = "verified", _("Verified")


def urgency(status: str, due_date: date | None) -> str | None:
    if status not in UNFINISHED or due_date is None:
        return None
    today = timezone.localdate()
    return "overdue" if due_date < today else "near" if due_date <= today + NEAR else None


class Action(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="actions")
    # Within its analysis, and never used twice.
    number = models.PositiveIntegerField()
    rows = models.ManyToManyField(Cause, related_name="actions", through="Target")
    description = prose(_("action"), blank=False)
    kind = models.CharField(_("kind"), max_length=20, choices=ActionKind, blank=True)
    status = models.CharField(_("status"), max_length=30, choices=Status, default=Status.OPEN)
    # A member, or else a plain name.
    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    owner_name = models.CharField(_("owner"), max_length=254, blank=True)
    due_date = models.DateField(_("due date"), null=True, blank=True)
    cost = models.DecimalField(
        _("cost"), max_digits=14, decimal_places=2, null=True, blank=True, validators=[MinValueValidator(0)]
    )
    notes = prose(_("notes"))
    reason = prose(_("why it is not implemented"))

    taken = prose(_("what was done"))
    completed_on = models.DateField(_("completed on"), null=True, blank=True)
    evidence = prose(_("evidence"))
    evidence_url = models.CharField(
        _("link to the evidence"), max_length=2000, blank=True, validators=[URLValidator(["http", "https"])]
    )
    attachments = models.ManyToManyField(Attachment, related_name="actions")
    measure = models.CharField(_("measure"), max_length=200, blank=True)
    measure_before = models.FloatField(_("measure before"), null=True, blank=True)
    measure_after = models.FloatField(_("measure after"), null=True, blank=True)
    design_change = prose(_("what changed in the design"))

    # Its owner has yet to open it; and yet to get it in a digest.
    unseen = models.BooleanField(default=False)
    unmailed = models.BooleanField(default=False)
    deleted = models.BooleanField(_("deleted"), default=False)

    counted = ngettext_lazy("%(count)d action", "%(count)d actions", "count")

    class Meta:
        ordering = ["analysis_id", "number"]
        constraints = [models.UniqueConstraint(fields=["analysis", "number"], name="one_action_per_number")]

    def __str__(self) -> str:
        return _("Action %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("action", args=[self.pk])

    @property
    def responsible(self) -> str:
        return str(self.owner or self.owner_name)

    @property
    def urgency(self) -> str | None:
        return urgency(self.status, self.due_date)

    def has_evidence(self) -> bool:
        return bool(self.evidence or self.evidence_url or self.attachments.exists())


class Target(models.Model):
    """That an action addresses a row."""

    action = models.ForeignKey(Action, models.CASCADE, related_name="targets", db_index=False)
    row = models.ForeignKey(Cause, models.CASCADE, related_name="targets")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["action", "row"], name="one_target_per_action_and_row")]


class Rerating(models.Model):
    """One of S', O' and D', predicted or verified."""

    target = models.ForeignKey(Target, models.CASCADE, related_name="reratings")
    stage = models.CharField(max_length=10, choices=Stage)
    factor = models.CharField(max_length=10)
    # For a severity: the effect.
    link = models.ForeignKey(Link, models.CASCADE, null=True, related_name="+")
    value = models.FloatField()
    # The factor's initial rating at the time. If that has risen since, the team knows something that this did not.
    initial = models.FloatField(null=True)
    version = models.PositiveIntegerField()


class Acceptance(models.Model):
    """Why a row gets no action, or no further one."""

    row = models.OneToOneField(Cause, models.CASCADE, related_name="acceptance")
    reason = prose(_("reason"), blank=False)
    by = models.CharField(max_length=254)
    on = models.DateField()
    # S, O and D as they stood. It lapses while any of them is higher.
    values = models.JSONField()
    # It is the reason why the row's actions are not implemented, and goes if one is taken up.
    declined = models.BooleanField(default=False)


class StoredStanding(models.Model):
    """Only ever a copy of what the ratings and actions give, so it may be deleted at any time."""

    analysis = models.OneToOneField(Analysis, models.CASCADE, primary_key=True, related_name="+")
    # The analysis's scored version, with the tables' layout.
    key = models.CharField(max_length=80)
    table = models.BinaryField()
    steps = models.BinaryField()
