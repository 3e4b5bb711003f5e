from django.db.models import Count, Q

from apps.analyses.models import Analysis
from apps.ratings.models import Rater, Rating
from apps.ratings.selectors.rounds import on_the_worksheet


def raters(analysis: Analysis, **only: int) -> list[Rater]:
    """Ratings of deleted rows are not counted; nor are anonymous ones, or the counts would tell who abstained."""
    found = list(analysis.raters.filter(**only).select_related("user"))
    named = on_the_worksheet(Rating.objects.filter(rater__in=found, anonymous=False), analysis)
    counts = named.values("rater").annotate(rating_count=Count("*"), example_count=Count("pk", filter=Q(example=True)))
    by_rater = {each.pop("rater"): each for each in counts}
    for rater in found:
        vars(rater).update(by_rater.get(rater.pk, {"rating_count": 0, "example_count": 0}))
    return found
