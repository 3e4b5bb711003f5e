"""Writes the actions that a sheet plans, in a fixed number of queries."""

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import UNFINISHED, Acceptance, Action, Rerating, Target
from apps.actions.services.acceptance import present_values
from apps.actions.services.owners import members_called, members_of
from apps.analyses.models import Analysis
from apps.base.bulk import update_rows
from apps.base.letters import fold
from apps.base.spreadsheets import TEXT_LIMIT
from apps.exchange.action_plans import Plan, Plans, initial_value
from apps.exchange.reader.sheet import Effect, Row, listed
from apps.teams.models import Membership, User

# The ids of a sheet's rows and effects.
Ids = dict[Row | Effect, int]


def _action(analysis: Analysis, number: int, plan: Plan, members: list[Membership], actor: User) -> Action:
    found = members_called(members, plan.values["owner"])
    owner = found[0] if len(found) == 1 else None
    told = owner not in (None, actor) and plan.values["status"] in UNFINISHED
    values = plan.values | {"owner": owner, "owner_name": "" if owner else plan.values["owner"]}
    return Action(analysis=analysis, number=number, unseen=told, unmailed=told, **values)


def _accept(analysis: Analysis, plans: Plans, ids: Ids, actor: User) -> None:
    by, values = _("Imported by %(name)s") % {"name": str(actor)[:200]}, present_values(analysis.causes.all())
    declined = {row for plan in plans.actions.values() if plan.values["reason"] for row in plan.rows}
    Acceptance.objects.bulk_create(
        Acceptance(
            row_id=ids[row],
            reason=reason,
            by=by,
            on=timezone.localdate(),
            values=values[ids[row]],
            declined=row in declined,
        )
        for row, reason in plans.reasons.items()
    )


def _keep_strays(analysis: Analysis, strays: dict[int, list[str]]) -> None:
    rows = [row for row in analysis.causes.only("remarks", "analysis") if row.pk in strays]
    for row in rows:
        row.remarks = "\n".join(filter(None, (row.remarks, *strays[row.pk])))[:TEXT_LIMIT]
    update_rows(rows, ["remarks"])


def _near_misses(actions: list[Action], members: list[Membership]) -> list[str]:
    """Most plain names are meant so, as a department's is. An address or a part of a member's name is not."""
    known = [set(fold(member.user.name).split()) for member in members]
    plain = dict.fromkeys(each.owner_name for each in actions if each.owner_name and each.status in UNFINISHED)
    names = [name for name in plain if "@" in name or any(set(fold(name).split()) <= words for words in known)]
    message = _("These owners match no one member, so nobody reminds them: %(names)s. Change that on their actions.")
    return [message % {"names": listed(names)}] if names else []


def import_actions(analysis: Analysis, plans: Plans, ids: Ids, actor: User, version: int) -> list[str]:
    """The rows have their ratings already. Returns warnings."""
    members = members_of(analysis.team_id)
    actions = [_action(analysis, at, plan, members, actor) for at, plan in enumerate(plans.actions.values(), 1)]
    Action.objects.bulk_create(actions)
    targets = [
        (Target(action=action, row_id=ids[row]), own)
        for action, plan in zip(actions, plans.actions.values(), strict=True)
        for row, own in plan.rows.items()
    ]
    Target.objects.bulk_create(target for target, _own in targets)
    Rerating.objects.bulk_create(
        Rerating(
            target=target,
            stage=stage,
            factor=spot[0],
            link_id=ids[spot[1]] if spot[0] == "severity" else None,
            value=value,
            initial=initial_value(spot),
            version=version,
        )
        for target, own in targets
        for (stage, spot), value in own.items()
    )
    if strays := {ids[row]: lines for row, lines in plans.strays.items() if lines}:
        _keep_strays(analysis, strays)
    if plans.reasons:
        _accept(analysis, plans, ids, actor)
    return _near_misses(actions, members)
