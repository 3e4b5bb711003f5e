from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.base.deletion import Consequences, cascade
from apps.base.errors import RefusedError
from apps.base.fields import update, validate
from apps.teams import accounts
from apps.teams.access import access_ended
from apps.teams.mail import mail
from apps.teams.models import Invitation, Membership, Role, Team, User


def _lock(team: Team) -> None:
    # Two owners who step down together must not leave the team with none.
    Team.objects.select_for_update(no_key=True).get(pk=team.pk)


@transaction.atomic
def create_team(*, actor: User, name: str) -> Team:
    team = Team(name=name)
    validate(team)
    team.save()
    Membership.objects.create(team=team, user=actor, role=Role.OWNER)
    return team


def rename_team(team: Team, *, name: str) -> None:
    update(team, {"name": name})


def team_deletion(team: Team) -> Consequences:
    return Consequences(cascade(team), _("This cannot be undone. The members keep their accounts."))


def delete_team(team: Team) -> None:
    team.delete()


@transaction.atomic
def add_member(team: Team, *, email: str = "", role: str, discipline: str = "") -> Membership | Invitation:
    """Add the account that has this address, or else invite. With no address, the link is for whoever gets it."""
    invitation = Invitation(team=team, email=email.strip().lower(), role=role, discipline=discipline)
    validate(invitation)
    _lock(team)
    if invitation.email:
        team.invitations.filter(email=invitation.email).delete()
        if user := User.objects.filter(email=invitation.email).first():
            return _seat(invitation, user, "email")
    invitation.save()
    return invitation


def _seat(invitation: Invitation, user: User, field: str | None) -> Membership:
    if invitation.team.memberships.filter(user=user).exists():
        raise RefusedError(field, _("%(email)s is already a member of this team.") % {"email": user.email})
    return invitation.team.memberships.create(user=user, role=invitation.role, discipline=invitation.discipline)


def mail_invitation(invitation: Invitation, *, actor: User, link: str) -> bool:
    """Whether it went. The link can always be passed on by hand."""
    subject = _("Join %(team)s on Quorum FMEA") % {"team": invitation.team.name}
    return mail(
        invitation.email, subject, "teams/invitation.txt", {"invitation": invitation, "actor": actor, "link": link}
    )


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires_at__gt=timezone.now()).select_related("team")


def withdrawal() -> Consequences:
    return Consequences(note=_("The invitation's link stops working."))


def withdraw_invitation(invitation: Invitation) -> None:
    invitation.delete()


@transaction.atomic
def accept_invitation(invitation: Invitation, *, actor: User) -> Membership:
    _lock(invitation.team)
    if invitation.email and invitation.email != actor.email:
        message = _("This invitation is for %(invited)s, and you are signed in as %(email)s.")
        raise RefusedError(None, message % {"invited": invitation.email, "email": actor.email})
    if not open_invitations().filter(pk=invitation.pk).delete()[0]:
        raise RefusedError(None, _("This invitation has been used or has expired."))
    return _seat(invitation, actor, None)


@transaction.atomic
def join_with_new_account(invitation: Invitation, *, email: str, name: str, password: str) -> User:
    user = accounts.create_account(email=invitation.email or email, name=name, password=password)
    accept_invitation(invitation, actor=user)
    return user


def _keep_an_owner(membership: Membership, field: str | None) -> None:
    if not membership.team.memberships.filter(role=Role.OWNER).exclude(pk=membership.pk).exists():
        raise RefusedError(field, _("A team needs an owner. Make someone else an owner first."))


@transaction.atomic
def change_member(membership: Membership, **values: Any) -> None:
    _lock(membership.team)
    if values.get("role", Role.OWNER) != Role.OWNER:
        _keep_an_owner(membership, "role")
    update(membership, values)


def removal(membership: Membership) -> Consequences:
    note = _("%(name)s loses access to this team. Their ratings still count, and the history keeps their changes.")
    return Consequences(note=note % {"name": membership.user})


@transaction.atomic
def remove_member(membership: Membership) -> None:
    _lock(membership.team)
    _keep_an_owner(membership, None)
    membership.delete()
    access_ended([membership.team_id])
