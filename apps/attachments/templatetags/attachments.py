from collections import Counter

from django import template

from apps.attachments.models import Attachment
from apps.systems.models import System

register = template.Library()


@register.simple_tag
def file_counts(system: System) -> Counter[int | None]:
    """By component."""
    return Counter(Attachment.objects.filter(component__system=system).values_list("component", flat=True))
