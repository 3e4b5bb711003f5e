"""Narrowing an analysis's change log."""

from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from apps.analyses.models import Analysis, Cause
from apps.base.searching import JsonText, in_any, word_patterns
from apps.history.models import Change, Item
from apps.history.selectors import changes
from apps.worksheet.selectors import row_history

# Each with how its actions' keys start.
KINDS = {
    "rows": (_("Rows"), ("row.", "effect.", "cells.", "system.", "undo")),
    "ratings": (_("Ratings and rounds"), ("rating.", "rater.", "round.")),
    "actions": (_("Actions"), ("action.",)),
    "criticality": (_("Criticality data"), ("criticality.",)),
    "diagrams": (_("Diagrams and links"), ("diagram.",)),
    "revisions": (_("Revisions"), ("revision.",)),
    "files": (_("Imports, merges and pastes"), ("import", "merge", "cells.paste")),
    "settings": (_("Header and settings"), ("analysis.",)),
    "meetings": (_("Sessions and comments"), ("session.", "comment.")),
}


def filtered_changes(
    analysis: Analysis,
    *,
    row: int | None = None,
    since: int = 0,
    actor: str = "",
    kind: str = "",
    first_day: date | None = None,
    last_day: date | None = None,
    text: str = "",
) -> QuerySet[Change]:
    """`actor` is the name that the log shows, so that no filter unmasks an anonymous rater."""
    found = (changes(analysis) if row is None else row_history(analysis, row)).filter(version__gt=since)
    exact = {"actor_name": actor, "at__date__gte": first_day, "at__date__lte": last_day}
    found = found.filter(**{name: value for name, value in exact.items() if value})
    if kind:
        found = found.filter(Q(*(("action__startswith", start) for start in KINDS[kind][1]), _connector=Q.OR))
    items = Item.objects.filter(change=OuterRef("pk")).alias(was=JsonText("old"), now=JsonText("new"))
    for pattern in word_patterns(text):
        found = found.filter(
            in_any(["reason"], pattern) | Exists(items.filter(in_any(["label", "was", "now"], pattern)))
        )
    return found


def deleted_rows(analysis: Analysis) -> QuerySet[Cause]:
    return analysis.causes.filter(deleted=True).order_by("mode__order", "order")
