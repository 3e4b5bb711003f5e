from django.db import models

from apps.analyses.models import Analysis
from apps.teams.models import Team, User


class StoredFile(models.Model):
    """In the database, so that servers and workers share it. Old ones are cleared when a new one is stored."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="+")
    actor = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.TextField()
    data = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        abstract = True


class Upload(StoredFile):
    """A file that is being previewed: to import, or to merge into `analysis`."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, null=True, related_name="+")


class Export(StoredFile):
    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="+")
    # Holds its maker's own ratings, and is for them alone.
    personal = models.BooleanField()


class Baseline(models.Model):
    """What an export held, so that a merge can tell the file's changes from those made here meanwhile."""

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="baselines")
    token = models.CharField(max_length=32, db_index=True)
    version = models.PositiveIntegerField()
    # Whose ratings, for a personal sheet.
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    # Compressed JSON.
    content = models.BinaryField()
