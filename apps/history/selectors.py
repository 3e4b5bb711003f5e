from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Prefetch, Q, QuerySet

from apps.history import wording
from apps.history.models import NO_PART, Change, Document, Item


def changes(document: Document, about: Q | None = None, also: int | None = None) -> QuerySet[Change]:
    """Newest first. With `about`, only the items that match and their changes, and the version `also`."""
    found = Change.objects.filter(document_id=document.pk)
    if about is None:
        return found.prefetch_related("items")
    items = Item.objects.filter(about)
    return found.filter(Q(pk__in=items.values("change")) | Q(version=also)).prefetch_related(Prefetch("items", items))


def items_since(document: Document, version: int) -> QuerySet[Item]:
    return Item.objects.filter(change__document_id=document.pk, change__version__gt=version)


def parts_changed_since(document: Document, version: int) -> set[int] | None:
    """None when the whole document must be fetched again."""
    parts = set(items_since(document, version).order_by().values_list("part", flat=True).distinct())
    return (
        None if None in parts or version > document.version else {part for part in parts if part not in (None, NO_PART)}
    )


MOST_TOLD = 12


@dataclass(frozen=True)
class Told:
    change: Change
    action: str
    # Empty for a change that is about many things at once.
    about: str
    differences: list[wording.Difference]
    untold: int
    bulk: bool
    undoable: bool
    itemised: bool


def in_words(page: Iterable[Change]) -> list[Told]:
    told = []
    for change in page:
        items = list(change.items.all())
        differences = [words for item in items if (words := wording.describe_item(item))]
        bulk = change.action in wording.BULK or len(differences) > 4 * MOST_TOLD
        # The last item is about the narrowest subject, under its newest name.
        about = "" if bulk else next((item.label for item in reversed(items) if item.label), "")
        shown = differences[:MOST_TOLD] if bulk else differences
        action = wording.describe_action(change.action)
        undoable = bulk and change.action in wording.UNDOABLE
        if itemised := change.action in wording.ITEMISED and not bulk:
            about = next((item.label for item in items if item.part == NO_PART), "")
        told.append(Told(change, action, about, shown, len(differences) - len(shown), bulk, undoable, itemised))
    return told
