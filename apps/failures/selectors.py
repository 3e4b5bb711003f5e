from datetime import date

from django.db.models import QuerySet

from apps.base.searching import containing
from apps.failures.models import Failure, Period
from apps.systems.models import System

# In a filter, the system as a whole.
NO_COMPONENT = 0


def failures(
    system: System,
    *,
    component: int | None = None,
    text: str = "",
    file: str = "",
    left_out: bool | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
) -> QuerySet[Failure]:
    exact = {"file": file or None, "left_out": left_out, "date__gte": first_day, "date__lte": last_day}
    found = system.failures.filter(**{name: value for name, value in exact.items() if value is not None})
    if component is not None:
        found = found.filter(component=None if component == NO_COMPONENT else component)
    return containing(found, text, ("failure_mode", "cause", "note")).select_related("component")


def kept_with(component_ids: list[int]) -> list[str]:
    counts = ((model, model.objects.filter(component__in=component_ids).count()) for model in (Failure, Period))
    return [model.counted % {"count": count} for model, count in counts if count]
