"""What goes with a deletion, told before it happens."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

from django.db import models


@dataclass
class Consequences:
    removed: list[str] = field(default_factory=list)
    note: str = ""


def cascade(instance: models.Model) -> list[str]:
    """Count what the database would delete too, for each model with a `counted` phrase. Its `among` may add one."""
    phrases = []
    seen = {type(instance)}
    queue: deque[models.QuerySet[Any]] = deque([type(instance)._default_manager.filter(pk=instance.pk)])
    while queue:
        parents = queue.popleft()
        for relation in parents.model._meta.related_objects:
            model = relation.related_model
            if relation.on_delete is not models.CASCADE or model in seen:
                continue
            seen.add(model)
            children = model._default_manager.filter(**{f"{relation.field.name}__in": parents})
            queue.append(children)
            if hasattr(model, "counted"):
                visible = children.filter(deleted=False) if hasattr(model, "deleted") else children
                if count := visible.count():
                    phrases.append(model.counted % {"count": count})
                    phrases += model.among(children) if hasattr(model, "among") else []
    return phrases
