from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from apps.analyses.models import Analysis, Cause, Link
from apps.base.fields import prose
from apps.ratings.aggregation import aggregate, spread, value_that_counts
from apps.teams.models import User


class Rater(models.Model):
    """A member, or a name from an imported sheet. It outlives the membership, and so do its ratings."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="raters")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    name = prose(_("name"))
    weight = models.FloatField(_("weight"), default=1.0)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["analysis", "user"], name="one_rater_per_member")]

    def __str__(self) -> str:
        return str(self.user or self.name)


class Cell(models.Model):
    """Where one factor is rated: S on a link, O or D on a cause."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="cells")
    factor = models.CharField(max_length=10)
    link = models.ForeignKey(Link, models.CASCADE, null=True, related_name="cells", db_index=False)
    cause = models.ForeignKey(Cause, models.CASCADE, null=True, related_name="cells", db_index=False)
    imported = models.FloatField(null=True)
    agreed = models.FloatField(null=True)
    reason = prose(_("reason"))
    # Someone has rated it otherwise since, so the agreement has not heard everyone.
    challenged = models.BooleanField(default=False)

    # All derived, and stored so that ranking reads one number per cell.
    value = models.FloatField(null=True)
    aggregate = models.FloatField(null=True)
    count = models.PositiveIntegerField(default=0)
    low = models.FloatField(null=True)
    high = models.FloatField(null=True)
    deviation = models.FloatField(null=True)

    DERIVED = ("value", "aggregate", "count", "low", "high", "deviation")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["link"], name="one_cell_per_link"),
            models.UniqueConstraint(fields=["cause", "factor"], name="one_cell_per_cause_and_factor"),
            models.CheckConstraint(
                condition=Q(factor="severity", link__isnull=False, cause=None)
                | Q(factor__in=["occurrence", "detection"], link=None, cause__isnull=False),
                name="cell_is_where_its_factor_is_rated",
            ),
        ]

    def derive(self, ratings: list[tuple[float, float]], aggregation: str) -> None:
        """`ratings` are values with their raters' weights."""
        self.aggregate = aggregate(ratings, aggregation)
        self.value = value_that_counts(self.agreed, self.aggregate, self.imported)
        self.count = len(ratings)
        found = spread([value for value, _weight in ratings])
        self.low, self.high, self.deviation = found.low, found.high, found.deviation


class Rating(models.Model):
    cell = models.ForeignKey(Cell, models.CASCADE, related_name="ratings", db_index=False)
    rater = models.ForeignKey(Rater, models.CASCADE, related_name="ratings")
    value = models.FloatField()
    # Made up for the demo, and nobody's judgement.
    example = models.BooleanField(default=False)

    counted = ngettext_lazy("%(count)d individual rating", "%(count)d individual ratings", "count")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cell", "rater"], name="one_rating_per_rater_and_cell")]
