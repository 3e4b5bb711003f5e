from functools import cached_property

from django.db import models
from django.db.models import Q
from django.urls import reverse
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
    # A facilitator has accepted the aggregate of the ratings as they now stand.
    accepted = models.BooleanField(default=False)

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
    reason = prose(_("reason"))
    # Its rater was absent from the cell's latest round.
    older = models.BooleanField(default=False)
    # From an anonymous round: it has a weight of 1, and its rater is never shown.
    anonymous = models.BooleanField(default=False)

    counted = ngettext_lazy("%(count)d individual rating", "%(count)d individual ratings", "count")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cell", "rater"], name="one_rating_per_rater_and_cell")]


class RoundStatus(models.TextChoices):
    OPEN = "open", _("Open")
    REVEALED = "revealed", _("Revealed")
    CANCELLED = "cancelled", _("Discarded")


class Round(models.Model):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=RoundStatus, default=RoundStatus.OPEN)
    blind = models.BooleanField()
    anonymous = models.BooleanField()
    factors = models.JSONField()
    # The rows, and the links that they led to when it opened. None means all, whenever they are added.
    row_ids = models.JSONField(null=True)
    link_ids = models.JSONField(null=True)
    # A link with a higher id was added later, and is covered if its mode's were.
    newest_link = models.BigIntegerField()
    # The round whose spread and reasons its raters are shown.
    follows = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    deadline = models.DateTimeField(null=True)
    reveal_at_deadline = models.BooleanField(default=False)
    # The address that links in its reminders start with.
    site = models.TextField(blank=True)
    opened_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    opened_at = models.DateTimeField(auto_now_add=True)
    opened_version = models.PositiveIntegerField()
    ended_at = models.DateTimeField(null=True)
    ended_version = models.PositiveIntegerField(null=True)
    # Worked out at the reveal, per factor.
    agreement = models.JSONField(default=list)

    counted = ngettext_lazy("%(count)d round", "%(count)d rounds", "count")

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["analysis", "number"], name="one_round_per_number"),
            models.UniqueConstraint(fields=["analysis"], condition=Q(status="open"), name="one_open_round"),
        ]

    def __str__(self) -> str:
        return _("Round %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])

    @cached_property
    def _rows(self) -> set[int]:
        return set(self.row_ids or ())

    @cached_property
    def _links(self) -> set[int]:
        links = set(self.link_ids or ())
        later = Link.objects.filter(mode__analysis=self.analysis_id, pk__gt=self.newest_link)
        return links | {link for link, sibling in later.values_list("pk", "mode__links") if sibling in links}

    def covers(self, factor: str, owner_id: int) -> bool:
        if factor not in self.factors:
            return False
        return self.row_ids is None or owner_id in (self._links if factor == "severity" else self._rows)


class Ballot(models.Model):
    """An answer in a round. Nothing that counts reads this table: the reveal copies it to the ratings."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="ballots", db_index=False)
    cell = models.ForeignKey(Cell, models.CASCADE, related_name="ballots")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    # None is an abstention.
    value = models.FloatField(null=True)
    reason = prose(_("reason"))
    example = models.BooleanField(default=False)
    # In an anonymous round, its cell got fewer than two values: one alone would name its rater.
    withheld = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "cell", "user"], name="one_ballot_per_user_and_cell")]


class Reminder(models.Model):
    """That one was sent, so that it never is again."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="reminders", db_index=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    occasion = models.CharField(max_length=60)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "user", "occasion"], name="one_reminder_per_occasion")]
