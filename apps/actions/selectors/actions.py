"""Finding actions, and spelling them out."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.http import Http404
from django.utils import timezone

from apps.actions.models import NEAR, UNFINISHED, Action, Rerating, Stage, Status, Target
from apps.actions.selectors.standing import read_basis
from apps.analyses.models import Cause
from apps.analyses.selectors import fetch_part
from apps.attachments.selectors import describe
from apps.base.searching import containing
from apps.scales.factors import FACTORS
from apps.teams.access import Right, rights, visible
from apps.teams.models import Membership, User

DUES = ("overdue", "near", "later", "none")
# Beside the statuses themselves.
STATUS_GROUPS = ("unfinished", "unverified")
TEXTS = ("description", "notes", "reason", "taken", "evidence", "measure", "design_change", "owner_name")
_PLAIN = ("kind", "status", "due_date", "completed_on", "evidence_url", *TEXTS[:-1])


def live_actions() -> QuerySet[Action]:
    return Action.objects.filter(deleted=False)


def get_action(user: User, action_id: int, right: Right = Right.READ) -> Action:
    return fetch_part(live_actions().select_related("owner"), user, right, action_id)


def chosen_actions(user: User, keys: Collection[int]) -> list[Action]:
    """To be changed together."""
    found = list(visible(live_actions(), user, "analysis__team").filter(pk__in=keys))
    if len(found) != len(set(keys)):
        raise Http404
    for action in found:
        rights(action).require(Right.ACT)
    return found


def falling_due(when: str) -> Q:
    today = timezone.localdate()
    dates = {
        "overdue": Q(due_date__lt=today),
        "near": Q(due_date__range=(today, today + NEAR)),
        "later": Q(due_date__gt=today + NEAR),
        "none": Q(due_date=None),
    }
    return Q(status__in=UNFINISHED) & dates[when]


def unverified_targets() -> QuerySet[Target]:
    """Rows that have not been rated since an action of theirs was completed."""
    verified = Rerating.objects.filter(target=OuterRef("pk"), stage=Stage.VERIFIED)
    completed = Q(action__status=Status.COMPLETED, action__deleted=False, action__analysis__qualitative=False)
    return Target.objects.filter(completed, ~Exists(verified), row__deleted=False)


def unverified() -> Q:
    return Q(Exists(unverified_targets().filter(action=OuterRef("pk"))))


def _owned_by(owner: str, user: User) -> Q:
    if owner in ("me", "nobody"):
        return Q(owner=user) if owner == "me" else Q(owner=None, owner_name="")
    named = Q(owner__email=owner.lower()) | Q(owner__name=owner) | Q(owner_name=owner)
    if owner.isascii() and owner.isdigit() and len(owner) < 16:
        member = Membership.objects.filter(pk=owner, user=OuterRef("owner"), team=OuterRef("analysis__team"))
        return named | Q(Exists(member))
    return named


def filtered(
    actions: QuerySet[Action],
    user: User,
    *,
    team: int | None = None,
    analysis: int | None = None,
    row: int | None = None,
    owner: str = "",
    status: str = "",
    kind: str = "",
    due: str = "",
    overdue: bool | None = None,
    text: str = "",
) -> QuerySet[Action]:
    """The most pressing first."""
    exact = {"analysis__team": team, "analysis": analysis, "rows": row, "kind": kind or None}
    actions = actions.filter(**{name: value for name, value in exact.items() if value is not None})
    groups = {"unfinished": Q(status__in=UNFINISHED), "unverified": unverified()}
    for wanted, condition in (
        (owner, lambda: _owned_by(owner, user)),
        (status, lambda: groups.get(status, Q(status=status))),
        (due, lambda: falling_due(due)),
        (overdue is not None, lambda: falling_due("overdue") if overdue else ~falling_due("overdue")),
    ):
        actions = actions.filter(condition()) if wanted else actions
    actions = containing(actions, text, [*TEXTS, "owner__name"])
    return actions.alias(finished=~Q(status__in=UNFINISHED)).order_by(
        "finished", F("due_date").asc(nulls_last=True), "analysis_id", "number"
    )


def _given(reratings: list[tuple[Any, ...]], stage: str) -> dict[str, Any] | None:
    own = [each[1:] for each in reratings if each[0] == stage]
    if not own:
        return None
    highest = {f: max((value for factor, _link, value in own if factor == f), default=None) for f in FACTORS}
    return {**highest, "effects": [{"id": link, "severity": value} for _factor, link, value in own if link]}


def _rows(keys: list[int]) -> dict[int, list[dict[str, Any]]]:
    targets = Target.objects.filter(action__in=keys)
    basis = read_basis(Cause.objects.filter(pk__in=targets.values("row")))
    skeletons = {row[0]: row for rows in basis.rows.values() for row in rows}
    reratings, found = defaultdict(list), defaultdict(list)
    given = Rerating.objects.filter(target__action__in=keys).order_by("link")
    for target, *rest in given.values_list("target", "stage", "factor", "link", "value"):
        reratings[target].append(tuple(rest))
    columns = ("row__deleted", "row__mode__component__name", "row__mode__text", "row__text")
    ordered = targets.order_by("row__mode__order", "row__order")
    for target, action, row, deleted, *texts in ordered.values_list("pk", "action", "row", *columns):
        found[action].append(
            {
                "id": row,
                "deleted": deleted,
                **dict(zip(("component", "failure_mode", "cause"), (text or None for text in texts), strict=True)),
                "risk": {stage: basis.risk(skeletons[row], stage) for stage in Stage.values},
                **{stage: _given(reratings[target], stage) for stage in Stage.values[1:]},
            }
        )
    return found


def read_actions(actions: Iterable[Action]) -> list[dict[str, Any]]:
    """As the API gives them, in the same number of queries however many there are."""
    keys = [action.pk for action in actions]
    rows = _rows(keys)
    found = Action.objects.select_related("owner", "analysis").defer("analysis__scale_levels")
    spelt = []
    for action in map(found.prefetch_related("attachments").in_bulk(keys).__getitem__, keys):
        plain = {name: getattr(action, name) for name in _PLAIN}
        spelt.append(
            {
                "id": action.pk,
                "number": action.number,
                "team": action.analysis.team_id,
                "analysis": action.analysis_id,
                "analysis_name": action.analysis.name,
                "row": next((row["id"] for row in rows[action.pk]), None),
                "rows": rows[action.pk],
                **{name: v.isoformat() if isinstance(v, date) else v or None for name, v in plain.items()},
                "owner": action.owner.email if action.owner else action.owner_name or None,
                "owner_name": action.responsible or None,
                "owner_is_member": action.owner is not None,
                "cost": None if action.cost is None else float(action.cost),
                "measure_before": action.measure_before,
                "measure_after": action.measure_after,
                "urgency": action.urgency,
                "overdue": action.urgency == "overdue",
                "attachments": [describe(each) for each in action.attachments.all()],
            }
        )
    return spelt
