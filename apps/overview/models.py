from django.db import models

from apps.teams.models import User


class Digest(models.Model):
    """That someone has had a day's digest, so that it is never sent again."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "day"], name="one_digest_a_day")]
