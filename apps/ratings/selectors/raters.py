from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from apps.analyses.models import Analysis
from apps.ratings.models import Rater, Rating
from apps.ratings.selectors.rounds import on_the_worksheet


def raters(analysis: Analysis) -> QuerySet[Rater]:
    """Ratings of deleted rows are not counted; nor are anonymous ones, or the counts would tell who abstained."""
    named = on_the_worksheet(Rating.objects.filter(rater=OuterRef("pk"), anonymous=False))

    def counted(ratings: QuerySet[Rating]) -> Coalesce:
        return Coalesce(Subquery(ratings.order_by().values("rater").annotate(count=Count("pk")).values("count")), 0)

    counts = {"rating_count": counted(named), "example_count": counted(named.filter(example=True))}
    return analysis.raters.select_related("user").annotate(**counts).order_by("id")
