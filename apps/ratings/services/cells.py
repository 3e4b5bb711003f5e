"""Finding the cells that a write means, and keeping their derived values true."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

from django.db.models import Max, Q, QuerySet
from django.utils.translation import gettext as _

from apps.analyses import subjects
from apps.analyses.models import Analysis, Cause, Link
from apps.analyses.services.effects import choose_link
from apps.base.bulk import update_rows
from apps.base.errors import RefusedError
from apps.base.numbers import show_number
from apps.history.recording import Entry, Subject
from apps.ratings.models import Cell
from apps.ratings.selectors.rounds import open_round
from apps.ratings.selectors.scores import weighted_ratings
from apps.scales.factors import FACTORS, check_rating

# The subject under which each factor is logged.
LOGGED_AS = dict(zip(FACTORS, ("effect", "row", "row"), strict=True))
DECISION = ("agreed", "reason", "challenged", "accepted")


@dataclass(frozen=True)
class Given:
    factor: str
    owner: Link | Cause
    value: float | None
    reason: str | None = None
    # The id of the round that it is meant for, if the rater named one.
    round: int | None = None

    @property
    def subject(self) -> Subject:
        return subject_of(self.owner)


def subject_of(owner: Link | Cause) -> Subject:
    return subjects.of_link(owner) if isinstance(owner, Link) else subjects.of_row(owner)


def with_subjects(cells: QuerySet[Cell]) -> list[tuple[Cell, Subject]]:
    found = cells.select_related("link__mode", "link__effect", "cause__mode").order_by("pk")
    return [(cell, subject_of(owner)) for cell in found if (owner := cell.link or cell.cause)]


def owners(
    analysis: Analysis, row_id: int, effect: int | str | None, factors: Container[str]
) -> dict[str, Link | Cause]:
    cause = analysis.causes.select_related("mode").get(pk=row_id, deleted=False)
    return {f: choose_link(cause, effect, "effect") if f == "severity" else cause for f in FACTORS if f in factors}


def require_ratings(analysis: Analysis) -> None:
    if analysis.qualitative:
        raise RefusedError(None, _("This analysis is qualitative. A facilitator can turn ratings on in its settings."))


def cells_for(analysis: Analysis, given: Sequence[Given]) -> list[Cell]:
    """Checks the values, and makes the cells that are still missing."""
    require_ratings(analysis)
    for each in given:
        check_rating(each.factor, each.value, analysis.scale_max)
    links, causes = ({each.owner.pk for each in given if isinstance(each.owner, kind)} for kind in (Link, Cause))
    stored = Cell.objects.filter(Q(link__in=links) | Q(cause__in=causes))
    found = {(cell.factor, cell.link_id or cell.cause_id or 0): cell for cell in stored}
    new = {
        (each.factor, each.owner.pk): Cell(
            analysis=analysis,
            factor=each.factor,
            **{"link_id" if each.factor == "severity" else "cause_id": each.owner.pk},
        )
        for each in given
        if (each.factor, each.owner.pk) not in found
    }
    Cell.objects.bulk_create(new.values())
    found.update(new)
    return [found[each.factor, each.owner.pk] for each in given]


def decide(entry: Entry, subject: Subject, cell: Cell, **values: object) -> None:
    """Change any of DECISION. `store` saves it."""
    for name, new in values.items():
        entry.note(subject, f"{name}.{cell.factor}", getattr(cell, name), new)
        setattr(cell, name, new)


def store(analysis: Analysis, cells: list[Cell], query: QuerySet[Cell] | None = None) -> None:
    """With the values that count brought up to date. `query` finds the same cells, where they are too many to list."""
    ratings = weighted_ratings(cells if query is None else query)
    for cell in cells:
        cell.derive(ratings[cell.pk], analysis.aggregation)
    update_rows(cells, (*DECISION, *Cell.DERIVED))


def recompute(analysis: Analysis, cells: QuerySet[Cell]) -> None:
    store(analysis, list(cells), cells)


def follow_settings(analysis: Analysis, changed: set[str]) -> None:
    # Whatever the ballots hold: a refusal that depended on them would give them away.
    if changed & {"scale_max", "qualitative"} and (round_ := open_round(analysis)):
        field = "scale" if "scale_max" in changed else "qualitative"
        raise RefusedError(field, _("%(round)s is open. Reveal or discard it first.") % {"round": round_})
    if "scale_max" in changed:
        tops = analysis.cells.aggregate(Max("imported"), Max("agreed"), Max("high"))
        highest = max(filter(None, tops.values()), default=0)
        if highest > analysis.scale_max:
            message = _("These scales end at %(top)d, and the analysis holds a rating of %(value)s.")
            raise RefusedError("scale", message % {"top": analysis.scale_max, "value": show_number(highest)})
    if "aggregation" in changed:
        recompute(analysis, analysis.cells.filter(count__gt=0))
