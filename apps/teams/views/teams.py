from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.base.pages import delete_page, form_page, is_local, site_of
from apps.teams import services
from apps.teams.access import Right, SignedInRequest, get_membership, get_membership_to_end, get_team, rights, team_page
from apps.teams.forms import InvitationForm, MemberForm, TeamForm
from apps.teams.limits import count_attempt
from apps.teams.models import Invitation


def home(request: SignedInRequest) -> HttpResponse:
    memberships = request.user.memberships.select_related("team")[:2]
    return redirect(memberships[0].team if len(memberships) == 1 else "teams")


def teams(request: SignedInRequest) -> HttpResponse:
    memberships = request.user.memberships.select_related("team").annotate(size=Count("team__memberships"))
    return render(request, "teams/teams.html", {"memberships": memberships.order_by("team__name")})


def new_team(request: SignedInRequest) -> HttpResponse:
    context = {
        "title": _("Create a team"),
        "lead": _("A team holds its own systems, scales and analyses. Other teams see none of it."),
        "submit": _("Create team"),
        "back": reverse("teams"),
    }
    return form_page(
        request, TeamForm, lambda data: services.create_team(actor=request.user, **data).get_absolute_url(), context
    )


def team_settings(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.ADMINISTER)

    def save(data: dict[str, Any]) -> str:
        services.rename_team(team, **data)
        return request.path

    context = team_page(team, team, "settings", title=_("Team settings"), delete=reverse("team-delete", args=[team.pk]))
    context["delete_label"] = _("Delete the team…")
    return form_page(request, TeamForm, save, context, initial={"name": team.name}, done=_("Saved."))


def delete_team(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.ADMINISTER)
    title = _("Delete the team “%(name)s”?") % {"name": team}
    context = team_page(team, team, "settings", title=title, back=reverse("team-settings", args=[team.pk]))
    return delete_page(
        request, services.team_deletion(team), lambda: services.delete_team(team), context, then=reverse("teams")
    )


def members(request: SignedInRequest, team_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.ADMINISTER if request.method == "POST" else Right.READ)

    def tell(invitation: Invitation) -> None:
        link = site_of(request) + invitation.get_absolute_url()
        if services.mail_invitation(invitation, actor=request.user, link=link):
            messages.success(request, _("The invitation was sent to %(email)s.") % {"email": invitation.email})
        else:
            messages.success(request, _("No e-mail was sent. Copy the invitation's link below and pass it on."))

    def save(data: dict[str, Any]) -> str:
        count_attempt(request, "invite")
        added = services.add_member(team, **data)
        if isinstance(added, Invitation):
            # After the commit, so that a slow mail server holds no lock.
            transaction.on_commit(lambda: tell(added))
        else:
            messages.success(request, _("%(name)s already had an account, and is now a member.") % {"name": added.user})
        return request.path

    invitations = services.open_invitations().filter(team=team) if rights(team).administer else []
    context = team_page(
        team,
        team,
        "members",
        memberships=team.memberships.select_related("user"),
        invitations=[(each, site_of(request) + each.get_absolute_url()) for each in invitations],
        local=is_local(site_of(request)),
    )
    return form_page(request, InvitationForm, save, context, template="teams/members.html")


def edit_member(request: SignedInRequest, team_id: int, member_id: int) -> HttpResponse:
    membership = get_membership(request.user, team_id, member_id, Right.ADMINISTER)
    back = reverse("members", args=[team_id])

    def save(data: dict[str, Any]) -> str:
        services.change_member(membership, **data)
        return back

    context = team_page(membership.team, membership, "members", title=str(membership.user), back=back)
    initial = {"role": membership.role, "discipline": membership.discipline}
    return form_page(request, MemberForm, save, context, initial=initial, done=_("Saved."))


def remove_member(request: SignedInRequest, team_id: int, member_id: int) -> HttpResponse:
    membership = get_membership_to_end(request.user, team_id, member_id)
    back = reverse("members", args=[team_id])
    if membership.user == request.user:
        title, submit, then = _("Leave this team?"), _("Leave"), reverse("teams")
    else:
        title, submit, then = _("Remove %(name)s?") % {"name": membership.user}, _("Remove"), back
    context = team_page(membership.team, membership, "members", title=title, submit=submit, back=back)
    return delete_page(
        request, services.removal(membership), lambda: services.remove_member(membership), context, then=then
    )


def withdraw_invitation(request: SignedInRequest, team_id: int, invitation_id: int) -> HttpResponse:
    team = get_team(request.user, team_id, Right.ADMINISTER)
    invitation = get_object_or_404(team.invitations, pk=invitation_id)
    context = team_page(team, team, "members", title=_("Withdraw this invitation?"), submit=_("Withdraw"))
    then = reverse("members", args=[team_id])
    return delete_page(
        request, services.withdrawal(), lambda: services.withdraw_invitation(invitation), context, then=then
    )
