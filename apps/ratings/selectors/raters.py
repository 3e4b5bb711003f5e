from django.db.models import Count, Q, QuerySet

from apps.analyses.models import Analysis
from apps.ratings.models import Rater


def raters(analysis: Analysis) -> QuerySet[Rater]:
    """Anonymous ratings are not counted, or the counts would tell who abstained."""
    named = Q(ratings__anonymous=False)
    counts = {
        "rating_count": Count("ratings", filter=named),
        "example_count": Count("ratings", filter=named & Q(ratings__example=True)),
    }
    return analysis.raters.select_related("user").annotate(**counts).order_by("id")
