from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.base.api import Endpoint, delete_operation, operation
from apps.base.pages import site_of
from apps.teams import services
from apps.teams.access import Right, get_membership, get_membership_to_end, get_team, visible
from apps.teams.limits import count_attempt
from apps.teams.models import Invitation, Membership, Role, Team


class TeamSerializer(serializers.ModelSerializer):
    role = serializers.ChoiceField(Role.choices, source="viewer_role", read_only=True, help_text="Your own.")

    class Meta:
        model = Team
        fields = ["id", "name", "role"]


class MemberSerializer(serializers.ModelSerializer):
    email = serializers.EmailField(source="user.email", read_only=True)
    name = serializers.CharField(source="user.name", read_only=True)

    class Meta:
        model = Membership
        fields = ["id", "team", "email", "name", "role", "discipline"]
        read_only_fields = ["team"]


class InvitationSerializer(serializers.ModelSerializer):
    email = serializers.CharField(required=False, allow_blank=True, help_text="None makes a link for any one person.")
    role = serializers.ChoiceField(Role.choices)
    url = serializers.SerializerMethodField()

    class Meta:
        model = Invitation
        fields = ["id", "email", "role", "discipline", "url", "expires_at"]
        read_only_fields = ["expires_at"]

    def get_url(self, invitation: Invitation) -> str:
        return site_of(self.context["request"]) + invitation.get_absolute_url()


class AddedSerializer(serializers.Serializer):
    status = serializers.ChoiceField(["added", "invited"])
    id = serializers.IntegerField(help_text="The member's, or the invitation's.")
    email = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)
    discipline = serializers.CharField()
    url = serializers.CharField(required=False, help_text="The invitation's link.")
    mailed = serializers.BooleanField(required=False)


class Teams(Endpoint):
    @operation("Your teams", TeamSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.many(TeamSerializer, visible(Team.objects.all(), self.user, "pk"))

    @operation("Create a team that you own", TeamSerializer, body=TeamSerializer, status=201)
    def post(self, request: Request) -> Response:
        team = services.create_team(actor=self.user, **self.body(TeamSerializer))
        return self.one(TeamSerializer, get_team(self.user, team.pk), 201)


class OneTeam(Endpoint):
    @operation("A team", TeamSerializer)
    def get(self, request: Request, team_id: int) -> Response:
        return self.one(TeamSerializer, get_team(self.user, team_id))

    @operation("Rename a team", TeamSerializer, body=TeamSerializer)
    def patch(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.ADMINISTER)
        services.rename_team(team, name=self.body(TeamSerializer, partial=True).get("name", team.name))
        return self.one(TeamSerializer, team)

    @delete_operation("Delete a team and all its work")
    def delete(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.ADMINISTER)
        return self.deletion(services.team_deletion(team), lambda: services.delete_team(team))


class Members(Endpoint):
    @operation("A team's members", MemberSerializer(many=True))
    def get(self, request: Request, team_id: int) -> Response:
        return self.many(MemberSerializer, get_team(self.user, team_id).memberships.select_related("user"))

    @operation("Add an existing account, or else invite", AddedSerializer, body=InvitationSerializer, status=201)
    def post(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.ADMINISTER)
        count_attempt(request, "invite")
        added = services.add_member(team, **self.body(InvitationSerializer))
        if isinstance(added, Membership):
            return self.one(AddedSerializer, {"status": "added", **MemberSerializer(added).data}, 201)
        data = InvitationSerializer(added, context={"request": request}).data
        mailed = services.mail_invitation(added, actor=self.user, link=data["url"])
        return self.one(AddedSerializer, {"status": "invited", "mailed": mailed, **data}, 201)


class Member(Endpoint):
    @operation("Change a member's role or discipline", MemberSerializer, body=MemberSerializer)
    def patch(self, request: Request, team_id: int, member_id: int) -> Response:
        membership = get_membership(self.user, team_id, member_id, Right.ADMINISTER)
        services.change_member(membership, **self.body(MemberSerializer, partial=True))
        return self.one(MemberSerializer, membership)

    @delete_operation("Remove a member, or leave")
    def delete(self, request: Request, team_id: int, member_id: int) -> Response:
        membership = get_membership_to_end(self.user, team_id, member_id)
        return self.deletion(services.removal(membership), lambda: services.remove_member(membership))


class Invitations(Endpoint):
    @operation("A team's open invitations", InvitationSerializer(many=True))
    def get(self, request: Request, team_id: int) -> Response:
        team = get_team(self.user, team_id, Right.ADMINISTER)
        return self.many(InvitationSerializer, services.open_invitations().filter(team=team))


class OneInvitation(Endpoint):
    @delete_operation("Withdraw an invitation")
    def delete(self, request: Request, team_id: int, invitation_id: int) -> Response:
        invitation = get_object_or_404(get_team(self.user, team_id, Right.ADMINISTER).invitations, pk=invitation_id)
        return self.deletion(services.withdrawal(), lambda: services.withdraw_invitation(invitation))


class Acceptance(Endpoint):
    @operation("Accept an invitation, by the key that ends its link", MemberSerializer, status=201)
    def post(self, request: Request, key: str) -> Response:
        count_attempt(request, "join")
        invitation = get_object_or_404(services.open_invitations(), key=key)
        return self.one(MemberSerializer, services.accept_invitation(invitation, actor=self.user), 201)
