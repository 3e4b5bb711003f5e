import logging

from celery import shared_task
from django.conf import settings
from django.core.cache import cache

from apps.analyses.models import Analysis
from apps.jobs.services import BROKER_ERRORS
from apps.ranking.services import refresh_rankings

logger = logging.getLogger(__name__)

# If the task's message is lost, a change after this many seconds sends another.
PENDING_FOR = 60


def pending_key(analysis_id: int) -> str:
    return f"ranking-refresh-{analysis_id}"


def schedule_refresh(analysis_id: int, version: int) -> None:
    try:
        if cache.add(pending_key(analysis_id), True, PENDING_FOR):
            refresh.apply_async((analysis_id, version), countdown=settings.RANKING_REFRESH_DELAY)
    except BROKER_ERRORS as error:
        logger.warning("Analysis %d will be ranked when it is next asked for: %s", analysis_id, error)


@shared_task
def refresh(analysis_id: int, seen_version: int) -> None:
    """Waits for a burst of changes to end, and then ranks once."""
    analyses = Analysis.objects.filter(pk=analysis_id)
    analysis = analyses.first()
    if analysis and analysis.scored_version > seen_version:
        cache.touch(pending_key(analysis_id), PENDING_FOR)
        refresh.apply_async((analysis_id, analysis.scored_version), countdown=settings.RANKING_REFRESH_DELAY)
        return
    try:
        if analysis:
            refresh_rankings(analysis)
    finally:
        cache.delete(pending_key(analysis_id))
    # A change made while this ran found the key taken, and scheduled nothing.
    if analysis and (newer := analyses.filter(scored_version__gt=analysis.scored_version).first()):
        schedule_refresh(analysis_id, newer.scored_version)
