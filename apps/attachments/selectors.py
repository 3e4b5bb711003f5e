from typing import Any

from apps.attachments.models import Attachment
from apps.systems.models import Component
from apps.systems.selectors import get_system
from apps.teams.access import Right
from apps.teams.models import User


def get_component(user: User, system_id: int, component_id: int, right: Right) -> Component:
    """Its system carries the user's rights."""
    return get_system(user, system_id, right).components.get(pk=component_id)


def describe(attachment: Attachment) -> dict[str, Any]:
    return {
        "id": attachment.pk,
        **{name: getattr(attachment, name) for name in ("name", "size", "sha256", "added_by")},
        "added_at": attachment.added_at.isoformat(),
        "picture": bool(attachment.picture),
        "url": attachment.get_absolute_url(),
    }
