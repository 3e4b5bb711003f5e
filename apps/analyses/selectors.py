from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection
from django.db.models import Count, Q, QuerySet
from django.http import Http404
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analyses.models import HEADER_FIELDS, Analysis, Cause, FailureMode, Link
from apps.base.errors import RefusedError
from apps.base.transactions import snapshot
from apps.history.models import Document
from apps.history.selectors import parts_changed_since
from apps.teams.access import Owned, Right, fetch, rights
from apps.teams.models import Membership, User

# A row as the API gives it. Plain dictionaries, because a worksheet may have tens of thousands.
Row = dict[str, Any]

# Above this many ids, reading the whole analysis is quicker than listing them in the query.
FEW = 1000
MODE_TEXTS = ("component", "function", "failure_mode")
CAUSE_TEXTS = ("prevention_control", "detection_control", "special_class", "remarks")


def get_analysis(user: User, analysis_id: int, right: Right = Right.READ) -> Analysis:
    return fetch(Analysis.objects.select_related("team", "system"), user, right, pk=analysis_id)


def fetch_part(parts: QuerySet[Owned], user: User, right: Right, key: int) -> Owned:
    """Something that belongs to an analysis. Its analysis carries the user's rights too."""
    part: Any = fetch(parts.select_related("analysis__team"), user, right, "analysis__team", pk=key)
    vars(part.analysis)["viewer_role"] = rights(part).role
    return part


def check_member(user: User, analysis_id: int) -> None:
    """For frequent requests that need nothing of the analysis itself."""
    if not Membership.objects.filter(user=user, team__analyses=analysis_id).exists():
        raise Http404


@contextmanager
def reading(analysis: Analysis) -> Iterator[None]:
    """Inside, the analysis, its rows and its rankings are all of one version."""
    with snapshot():
        with connection.cursor() as cursor:
            # Nearly every request asks, and the ORM would take longer to build this than the database to answer.
            cursor.execute(f"SELECT version FROM {Document._meta.db_table} WHERE id = %s", [analysis.pk])
            now = cursor.fetchone()
        if now != (analysis.version,):
            analysis.refresh_from_db()
        yield


def analysis_page(analysis: Analysis, section: str, **context: Any) -> dict[str, Any]:
    """The context of a page under an analysis's tabs."""
    frame = {"frame": "analyses/frame.html", "section": section, "team": analysis.team, "analysis": analysis}
    return {**frame, "can": rights(analysis), **context}


def header_facts(analysis: Analysis) -> list[tuple[Any, Any]]:
    shown = {**vars(analysis), "kind": analysis.get_kind_display()}
    labels = {field.name: capfirst(field.verbose_name) for field in Analysis._meta.fields}
    return [(labels[name], shown[name]) for name in HEADER_FIELDS]


def with_row_counts(analyses: QuerySet[Analysis]) -> QuerySet[Analysis]:
    return analyses.annotate(row_count=Count("causes", filter=Q(causes__deleted=False))).order_by("name", "pk")


def analyses_using(component_ids: list[int], function_id: int | None) -> QuerySet[Analysis]:
    """Deleted rows count, since they can be restored."""
    part = Q(function=function_id) if function_id else Q(component__in=component_ids)
    return Analysis.objects.filter(
        Q(pk__in=FailureMode.objects.filter(part).values("analysis"))
        | Q(pk__in=Cause.objects.filter(part).values("analysis"))
        | Q(pk__in=Link.objects.filter(part).values("mode__analysis"))
    )


def live_rows(analysis: Analysis) -> QuerySet[Cause]:
    # Naming the modes' analysis too keeps the database from passing over those of every other.
    return analysis.causes.filter(deleted=False, mode__analysis=analysis).order_by("mode__order", "order")


def rows_of_modes(mode_ids: Collection[int]) -> QuerySet[Cause]:
    # Not through the analysis, whose index would make the database pass over all its rows.
    return Cause.objects.filter(mode__in=mode_ids, deleted=False).order_by("mode__order", "order")


def changed_modes(analysis: Analysis, since: int) -> set[int] | None:
    """After a version. None if any may have changed, or so many that reading all is quicker."""
    modes = parts_changed_since(analysis, since)
    return None if modes is None or len(modes) > FEW else modes


def get_row(analysis: Analysis, row_id: int) -> Cause:
    return analysis.causes.select_related("mode__component", "mode__function").get(pk=row_id, deleted=False)


def chosen_rows(analysis: Analysis, row_ids: Collection[int] | None) -> list[int] | None:
    """Checks a choice of rows, and sorts it by id. None means all."""
    if row_ids is None:
        return None
    if not row_ids:
        raise RefusedError("rows", _("Choose at least one row."))
    if unknown := set(row_ids) - set(analysis.causes.filter(deleted=False).values_list("pk", flat=True)):
        raise RefusedError("rows", _("This analysis has no row with the id %(id)d.") % {"id": min(unknown)})
    return sorted(set(row_ids))


def positions(analysis: Analysis) -> dict[int, int]:
    """Each row's place in the worksheet, from 1, in that order."""
    return {key: at for at, key in enumerate(live_rows(analysis).values_list("pk", flat=True), 1)}


def position_at(analysis_id: int, mode_id: int, mode_order: float, order: int) -> int:
    earlier = Q(mode__order__lt=mode_order) | Q(mode=mode_id, order__lt=order)
    return Cause.objects.filter(earlier, analysis=analysis_id, mode__analysis=analysis_id, deleted=False).count() + 1


def position_of(cause: Cause) -> int:
    return position_at(cause.analysis_id, cause.mode_id, cause.mode.order, cause.order)


def led_to(link_ids: Collection[int] | None, of_mode: list[int]) -> list[int]:
    """A restored row whose own effects have gone meanwhile leads to all of its mode's."""
    return of_mode if link_ids is None else [link for link in of_mode if link in link_ids] or of_mode


def mode_links(mode: FailureMode) -> list[Link]:
    return list(mode.links.filter(deleted=False).select_related("effect"))


def row_links(cause: Cause) -> list[Link]:
    links = {link.pk: link for link in mode_links(cause.mode)}
    return [links[key] for key in led_to(cause.link_ids, list(links))]


def live_links(analysis: Analysis | None, mode_ids: Collection[int]) -> QuerySet[Link]:
    """At least those of these modes. With no analysis, they may be of several."""
    links = Link.objects.filter(deleted=False)
    return (
        links.filter(mode__analysis=analysis) if analysis and len(mode_ids) > FEW else links.filter(mode__in=mode_ids)
    )


def joined(texts: Iterable[str | None]) -> str | None:
    return "\n".join(filter(None, texts)) or None


def row_label(row: Row) -> str:
    return " › ".join(filter(None, (row["component"], row["failure_mode"], row["cause"]))) or _("Unnamed row")


def read_rows(analysis: Analysis | None, causes: QuerySet[Cause]) -> list[Row]:
    """The rows' texts, in two queries however many there are. Empty text is None."""
    found = list(
        causes.values_list(
            *("pk", "mode", "mode__order", "order", "link_ids", "extra", "mode__component", "mode__function"),
            *("mode__component__name", "mode__function__text", "mode__text", "text", *CAUSE_TEXTS),
            *("component__name", "function__text"),
        )
    )
    effects: dict[int, dict[str, Any]] = {}
    of_mode = defaultdict(list)
    links = live_links(analysis, {line[1] for line in found})
    columns = ("pk", "mode", "effect__text", "level", "component__name", "function__text")
    for key, mode, text, level, component, function in links.values_list(*columns):
        effects[key] = {
            "id": key,
            "text": text or None,
            "level": level or None,
            "component": component,
            "function": function,
        }
        of_mode[mode].append(key)

    names = ("component", "function", "failure_mode", "cause", *CAUSE_TEXTS, "cause_component", "cause_function")
    rows = []
    for key, mode, mode_order, order, link_ids, extra, component, function, *texts in found:
        own = [effects[link] for link in led_to(link_ids, of_mode[mode])]
        rows.append(
            {
                "id": key,
                "mode_id": mode,
                "component_id": component,
                "function_id": function,
                "order": (mode_order, order),
                **{name: text or None for name, text in zip(names, texts, strict=True)},
                "effect": joined(effect["text"] for effect in own),
                "effects": own,
                "extra": extra,
            }
        )
    return rows
