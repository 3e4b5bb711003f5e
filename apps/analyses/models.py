from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.analyses.action_rule import ActionRule
from apps.base.fields import prose
from apps.history.models import Document
from apps.systems.models import Component, Function, System
from apps.teams.models import Team

USUAL_COVERAGE = 95.0


class Kind(models.TextChoices):
    SYSTEM = "system", _("System FMEA")
    DESIGN = "design", _("Design FMEA")
    PROCESS = "process", _("Process FMEA")
    SERVICE = "service", _("Service FMEA")


class Aggregation(models.TextChoices):
    MEAN = "mean", _("Mean")
    MEDIAN = "median", _("Median")
    MAX = "max", _("Highest")
    GEOMETRIC = "geometric", _("Geometric mean")


class RuleKind(models.TextChoices):
    RPN = "rpn", _("RPN and severity thresholds")
    ACTION_PRIORITY = "ap", _("Action Priority (AIAG-VDA, for scales of 1-10)")


class ProbabilityScale(models.TextChoices):
    SHARE = "1629a", _("MIL-STD-1629A: share of the overall failure probability")
    LIFE = "882d", _("MIL-STD-882D: probability in the item's life")


class Analysis(Document):
    team = models.ForeignKey(Team, models.CASCADE, related_name="analyses")
    system = models.ForeignKey(System, models.CASCADE, related_name="analyses")

    name = models.CharField(_("title"), max_length=200)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.DESIGN)
    number = models.CharField(_("FMEA number"), max_length=200, blank=True)
    product = models.CharField(_("product or process"), max_length=200, blank=True)
    department = models.CharField(_("department"), max_length=200, blank=True)
    responsible = models.CharField(_("responsible"), max_length=200, blank=True)
    participants = prose(_("core team"))
    scope = prose(_("scope"))
    started_on = models.DateField(_("start date"), null=True, blank=True)
    due_on = models.DateField(_("key date"), null=True, blank=True)

    qualitative = models.BooleanField(_("qualitative: no ratings"), default=False)
    # Its own copy, so that later edits of the team's scales do not change what its ratings meant.
    scale_name = models.CharField(_("scales"), max_length=150)
    scale_levels = models.JSONField(_("criteria"))
    scale_max = models.PositiveSmallIntegerField(_("top level"))
    aggregation = models.CharField(_("aggregation"), max_length=20, choices=Aggregation, default=Aggregation.MEAN)
    action_rule = models.CharField(_("what needs action"), max_length=10, choices=RuleKind, default=RuleKind.RPN)
    # None means the usual value for the scale.
    rpn_threshold = models.FloatField(_("RPN threshold"), null=True, blank=True)
    severity_threshold = models.FloatField(_("severity threshold"), null=True, blank=True)
    coverage_target = models.FloatField(_("coverage target (%)"), null=True, blank=True)
    review_interval = models.PositiveSmallIntegerField(_("review interval (months)"), null=True, blank=True, default=12)
    # The analysis and revision that it began as a copy of, with their names at the time.
    copied_from = models.JSONField(null=True, blank=True)
    extra_columns = models.JSONField(_("extra columns"), default=list, blank=True)
    # Saved ranking methods, as `ranking.scenarios` keeps them.
    scenarios = models.JSONField(default=list, blank=True)
    probability_scale = models.CharField(
        _("probability scale"), max_length=10, choices=ProbabilityScale, default=ProbabilityScale.SHARE
    )
    service_life = models.FloatField(_("service life (h)"), null=True, blank=True)

    counted = ngettext_lazy("%(count)d analysis", "%(count)d analyses", "count")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])

    @property
    def rule(self) -> ActionRule:
        usual = ActionRule.usual(self.scale_max)
        return ActionRule(
            usual.rpn_above if self.rpn_threshold is None else self.rpn_threshold,
            usual.severity_from if self.severity_threshold is None else self.severity_threshold,
            self.action_rule == RuleKind.ACTION_PRIORITY,
        )

    @property
    def origin(self) -> str:
        return _("%(name)s, revision %(revision)d") % self.copied_from if self.copied_from else ""

    @property
    def coverage_wanted(self) -> float:
        return USUAL_COVERAGE if self.coverage_target is None else self.coverage_target


HEADER_FIELDS = [
    *("name", "kind", "number", "product", "department", "responsible"),
    *("started_on", "due_on", "participants", "scope"),
]
SETTINGS_FIELDS = [
    *("qualitative", "aggregation", "action_rule", "rpn_threshold", "severity_threshold"),
    *("coverage_target", "review_interval"),
]
RELIABILITY_FIELDS = ["probability_scale", "service_life"]
SCALE_FIELDS = ["scale_name", "scale_levels", "scale_max"]


class Located(models.Model):
    """Where in the system something happens. The AIAG-VDA form asks that of modes, effects and causes."""

    component = models.ForeignKey(Component, models.RESTRICT, null=True, related_name="+")
    function = models.ForeignKey(Function, models.RESTRICT, null=True, related_name="+")

    class Meta:
        abstract = True


class FailureMode(Located):
    """On the worksheet for as long as one of its causes is."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="modes")
    text = prose(_("failure mode"))
    # A float, so that a mode fits between two others without renumbering the rest.
    order = models.FloatField()


class Effect(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="effects")
    text = prose(_("effect"))


class EffectLevel(models.TextChoices):
    LOCAL = "local", _("Local")
    NEXT = "next", _("Next level")
    END = "end", _("End")


class Link(Located):
    """An effect as it follows from one mode. Severity is rated here."""

    mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="links")
    effect = models.ForeignKey(Effect, models.CASCADE, related_name="links")
    level = models.CharField(_("effect level"), max_length=10, choices=EffectLevel, blank=True)
    deleted = models.BooleanField(_("deleted"), default=False)

    class Meta:
        ordering = ["id"]


class Cause(Located):
    """A row of the worksheet. Occurrence and detection are rated here."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="causes")
    mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="causes")
    order = models.PositiveIntegerField()
    text = prose(_("cause"))
    prevention_control = prose(_("prevention control"))
    detection_control = prose(_("detection control"))
    special_class = prose(_("class"))
    remarks = prose(_("remarks"))
    extra = models.JSONField(default=dict, blank=True)
    # The links that it leads to. None means all of its mode's.
    link_ids = models.JSONField(null=True, blank=True)
    created_version = models.PositiveIntegerField()
    deleted = models.BooleanField(_("deleted"), default=False)

    counted = ngettext_lazy("%(count)d row", "%(count)d rows", "count")
