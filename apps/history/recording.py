"""Every write to a document happens inside `recording`, which locks it, counts its version and logs it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.db import models, transaction
from django.utils import timezone

from apps.base.fields import update
from apps.history import bus, wording
from apps.history.models import Change, Document, Item
from apps.teams.models import User

# Called with the document's id and version, after a change that may have altered scores is committed.
after_rescoring: list[Callable[[int, int], None]] = []


@dataclass(frozen=True)
class Subject:
    kind: str
    id: int
    label: str = ""
    part: int | None = None


@dataclass
class Entry:
    version: int
    rescores: bool
    action: str
    # Shown in place of the actor's name, where that must stay unknown.
    alias: str = ""
    # The client's own name for the request, by which a repeat of it is known.
    key: str = ""
    news: str = bus.DATA
    items: list[Item] = field(default_factory=list)

    def note(self, subject: Subject, field: str, old: Any, new: Any, qualifier: str = "") -> None:
        if old != new:
            self.items.append(
                Item(
                    subject=subject.kind,
                    subject_id=subject.id,
                    label=subject.label[:200],
                    part=subject.part,
                    field=field,
                    qualifier=qualifier,
                    old=old,
                    new=new,
                )
            )

    def update(self, subject: Subject, instance: models.Model, values: dict[str, Any]) -> None:
        """Validate, save and note whichever of the values differ."""
        old = {name: getattr(instance, name) for name, value in values.items() if getattr(instance, name) != value}
        update(instance, {name: values[name] for name in old})
        for name, before in old.items():
            self.note(subject, name, before, getattr(instance, name))


def lock(document: Document) -> None:
    """Until the transaction ends. The document is read again."""
    document.refresh_from_db(from_queryset=type(document)._default_manager.select_for_update(no_key=True))


@contextmanager
def recording(
    document: Document, action: str, *, actor: User, reason: str = "", rescores: bool = True
) -> Iterator[Entry]:
    """The document is read again under the lock. If nothing is noted, its version stays.

    Services called inside, on the same instance, add to this entry instead of making their own.
    """
    if outer := vars(document).get("open_entry"):
        yield (inner := Entry(outer.version, rescores, action))
        outer.items += inner.items
        outer.rescores |= inner.rescores
        return
    with transaction.atomic():
        lock(document)
        entry = Entry(document.version + 1, rescores, action)
        vars(document)["open_entry"] = entry
        try:
            yield entry
        finally:
            del vars(document)["open_entry"]
        if not entry.items:
            return
        document.version, document.changed_at = entry.version, timezone.now()
        bus.announce_on_commit(document.pk, entry.news)
        if entry.action not in wording.ASIDE:
            document.content_version = entry.version
        if entry.rescores:
            document.scored_version = entry.version
            for listener in after_rescoring:
                transaction.on_commit(partial(listener, document.pk, entry.version))
        document.save(update_fields=["version", "scored_version", "content_version", "changed_at"])
        change = Change.objects.create(
            document_id=document.pk,
            version=entry.version,
            actor=actor,
            actor_name=entry.alias or str(actor),
            at=document.changed_at,
            action=entry.action,
            key=entry.key,
            reason=reason,
        )
        for item in entry.items:
            item.change = change
        Item.objects.bulk_create(entry.items)
        vars(document)["recorded"] = entry.version


def recorded_version(document: Document) -> int | None:
    """That of the last entry made through this instance."""
    return vars(document).get("recorded")
