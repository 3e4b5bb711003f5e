"""Who is responsible for an action: a member, or a plain name."""

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.actions.subjects import of_action
from apps.base.errors import RefusedError
from apps.base.letters import fold
from apps.history.recording import Entry
from apps.teams.models import Membership, User


def members_of(team_id: int) -> list[Membership]:
    return list(Membership.objects.filter(team=team_id).select_related("user"))


def members_called(members: list[Membership], name: str) -> list[User]:
    users = [member.user for member in members]
    by_address = [user for user in users if user.email == name.lower()]
    return by_address or [user for user in users if name and fold(user.name) == fold(name)]


def _owner(action: Action, given: User | int | str | None) -> tuple[User | None, str]:
    """A member by their id, address or name. Any other words are a plain name."""
    if given is None or isinstance(given, User):
        return given, ""
    members = members_of(action.analysis.team_id)
    if isinstance(given, int):
        for member in (member for member in members if member.pk == given):
            return member.user, ""
        raise RefusedError("owner", _("This team has no member with the id %(id)d.") % {"id": given})
    if action.owner and given.lower() == action.owner.email:
        return action.owner, ""
    found = members_called(members, given)
    if found[1:]:
        message = _("Several members have this name. Give one of: %(addresses)s.")
        raise RefusedError("owner", message % {"addresses": ", ".join(user.email for user in found)})
    if len(given) > 254:
        raise RefusedError("owner", _("A name has at most 254 characters."))
    return (found[0], "") if found else (None, given)


def set_owner(entry: Entry, action: Action, given: User | int | str | None, actor: User) -> None:
    owner, name = _owner(action, given)
    before, before_id = action.responsible, action.owner_id
    action.owner, action.owner_name = owner, name
    if action.owner_id != before_id:
        action.unseen = action.unmailed = owner not in (None, actor)
    action.save(update_fields=["owner", "owner_name", "unseen", "unmailed"])
    entry.note(of_action(action), "owner_id", before_id, action.owner_id)
    entry.note(of_action(action), "owner", before, action.responsible)
