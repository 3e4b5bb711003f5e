"""What a facilitator makes of the ratings: an agreed value, the highest, or the aggregate as it stands."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis
from apps.analyses.selectors import get_row, row_links
from apps.analyses.services.effects import choose_link
from apps.base.bulk import update_rows
from apps.base.errors import ConflictError, RefusedError
from apps.base.numbers import show_number
from apps.history import wording
from apps.history.recording import Entry, recording
from apps.ratings.bounds import Skeleton
from apps.ratings.selectors.rounds import open_round
from apps.ratings.selectors.scores import Disagreement, decisive, skeletons
from apps.ratings.services.cells import (
    LOGGED_AS,
    Given,
    cells_for,
    decide,
    owners,
    require_ratings,
    store,
    with_subjects,
)
from apps.scales.factors import factor_name
from apps.teams.models import User

TAKES = ("aggregate", "highest")

AGREED = wording.action("rating.agree", gettext_lazy("changed an agreed value"), undoable=True)
SETTLED = wording.action("rating.settle", gettext_lazy("settled ratings"), undoable=True)
REST_ACCEPTED = wording.action(
    "rating.accept_rest", gettext_lazy("accepted all that needed no discussion"), undoable=True, bulk=True
)
for _factor, _agreed, _accepted in (
    ("severity", gettext_lazy("agreed severity"), gettext_lazy("aggregate severity")),
    ("occurrence", gettext_lazy("agreed occurrence"), gettext_lazy("aggregate occurrence")),
    ("detection", gettext_lazy("agreed detection"), gettext_lazy("aggregate detection")),
):
    wording.field(LOGGED_AS[_factor], f"agreed.{_factor}", _agreed)
    wording.field(LOGGED_AS[_factor], f"accepted.{_factor}", _accepted, lambda yes: _("accepted") if yes else _("open"))
    for _field in ("reason", "challenged"):
        wording.hidden(LOGGED_AS[_factor], f"{_field}.{_factor}")


def set_agreed(entry: Entry, analysis: Analysis, given: Sequence[Given]) -> None:
    cells = cells_for(analysis, given)
    for each, cell in zip(given, cells, strict=True):
        if each.value is not None and not each.reason and cell.count and not cell.low == cell.high == each.value:
            message = _("Give a reason: this overrides %(factor)s ratings that differ from it.")
            raise RefusedError("reason", message % {"factor": factor_name(each.factor).lower()})
        reason = "" if each.value is None else each.reason or ""
        decide(entry, each.subject, cell, agreed=each.value, reason=reason, challenged=False, accepted=False)
    entry.rescores = True
    store(analysis, cells)


def agree(
    analysis: Analysis, row_id: int, *, actor: User, effect: int | str | None = None, reason: str = "", **values: Any
) -> None:
    """Set the values that count, whatever the ratings. None goes back to the ratings."""
    with recording(analysis, AGREED, actor=actor, reason=reason) as entry:
        found = owners(analysis, row_id, effect, values)
        set_agreed(entry, analysis, [Given(factor, owner, values[factor], reason) for factor, owner in found.items()])


def settle(
    analysis: Analysis,
    row_id: int,
    *,
    actor: User,
    take: str,
    factor: str | None = None,
    effect: int | str | None = None,
) -> None:
    """Accept the aggregate or take the highest: of one factor, or of all that are rated and still unsettled."""
    with recording(analysis, SETTLED, actor=actor) as entry:
        require_ratings(analysis)
        if effect is not None and factor is None:
            raise RefusedError("effect", _("An effect is named only with the factor “severity”."))
        cause = get_row(analysis, row_id)
        links = [choose_link(cause, effect, "effect")] if factor == "severity" else row_links(cause)
        cells = analysis.cells.filter(Q(cause=cause) | Q(link__in=links), count__gt=0)
        if not (cells.filter(factor=factor) if factor else cells).exists():
            raise RefusedError("factor", _("Nobody has rated this yet."))
        unsettled = Q(agreed=None, accepted=False) | Q(challenged=True)
        found = with_subjects(cells.filter(Q(factor=factor) if factor else unsettled))
        for cell, subject in found:
            if take == "highest":
                reason = "" if cell.low == cell.high else _("The highest rating was taken.")
                decide(entry, subject, cell, agreed=cell.high, reason=reason, challenged=False, accepted=False)
            elif cell.factor == "severity" and analysis.rule.straddled(cell.low, cell.high):
                message = _(
                    "Some rate this severity %(threshold)s or more and some lower, which must not be averaged away. "
                    "Take the highest, or agree a value."
                )
                raise RefusedError("take", message % {"threshold": show_number(analysis.rule.severity_from)})
            else:
                decide(entry, subject, cell, agreed=None, reason="", challenged=False, accepted=True)
        store(analysis, [cell for cell, _subject in found])


def undisputed_cells(
    analysis: Analysis, rows: list[Skeleton], disputes: list[Disagreement], row_ids: Collection[int] | None
) -> list[int]:
    """Those that are rated and unsettled, on no row with a decisive disagreement, and in no open round.

    `rows` and `disputes` are all of the analysis's.
    """
    round_, rule = open_round(analysis), analysis.rule
    disputed, scope = {each.row for each in disputes}, None if row_ids is None else set(row_ids)
    calm = [row for row in rows if row[0] not in disputed and (scope is None or row[0] in scope)]
    causes, links = {row for row, _links in calm}, {link for _row, own in calm for link in own}
    # A severity may be shared with a disputed row, even with one outside the scope.
    links -= {link for row, own in rows if row in disputed for link in own}
    unsettled = analysis.cells.filter(count__gt=0, agreed=None, accepted=False)
    return [
        key
        for key, factor, link, cause, low, high in unsettled.values_list("pk", "factor", "link", "cause", "low", "high")
        if (link in links or cause in causes)
        and not (round_ and round_.covers(factor, link or cause))
        and not (factor == "severity" and rule.straddled(low, high))
    ]


def accept_the_rest(
    analysis: Analysis, *, actor: User, rows: Collection[int] | None = None, base_version: int | None = None
) -> int:
    """Returns how many cells were accepted."""
    with recording(analysis, REST_ACCEPTED, actor=actor) as entry:
        require_ratings(analysis)
        if base_version is not None and analysis.scored_version > base_version:
            raise ConflictError(_("The ratings have changed meanwhile. Look again first."), {}, analysis.version)
        every = skeletons(analysis)
        wanted = set(undisputed_cells(analysis, every, decisive(analysis, every), rows))
        found = [
            each for each in with_subjects(analysis.cells.filter(count__gt=0, accepted=False)) if each[0].pk in wanted
        ]
        for cell, subject in found:
            decide(entry, subject, cell, accepted=True)
        update_rows([cell for cell, _subject in found], ["accepted"])
        return len(found)
