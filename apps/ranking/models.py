from django.db import models

from apps.analyses.models import Analysis


class StoredRanking(models.Model):
    """Only ever a copy of what the ratings give, so it may be deleted at any time."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="rankings", db_index=False)
    key = models.CharField(max_length=64)
    parameters = models.JSONField()
    scored_version = models.PositiveIntegerField()
    table = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["analysis", "key"], name="one_ranking_per_parameters")]


class StoredRobustness(models.Model):
    """The draws are seeded, so this too is only a copy."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="robustness_runs")
    key = models.CharField(max_length=64)
    top = models.PositiveIntegerField()
    version = models.PositiveIntegerField()
    scored_version = models.PositiveIntegerField()
    varying_cells = models.PositiveIntegerField()
    table = models.BinaryField()
