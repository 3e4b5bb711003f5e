from allauth.account import views as allauth
from allauth.socialaccount.providers.openid_connect import views as openid
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.urls import path, re_path

from apps.teams.api import accounts as accounts_api
from apps.teams.api import teams as teams_api
from apps.teams.company import guarded
from apps.teams.views import accounts, teams

_mail = {"mail_server": settings.MAIL_SERVER}

pages = [
    path("", teams.home, name="home"),
    path("setup/<slug:key>/", accounts.setup, name="setup"),
    path("join/<slug:key>/", accounts.join, name="join"),
    path("sign-in/", allauth.login, name="account_login"),
    path("sign-in/<slug:provider_id>/", guarded(openid.login), name="openid_connect_login"),
    path("sign-in/<slug:provider_id>/callback/", guarded(openid.callback), name="openid_connect_callback"),
    path("sign-out/", allauth.logout, name="account_logout"),
    path("inactive/", login_not_required(allauth.account_inactive), name="account_inactive"),
    path("password/", allauth.password_change, name="account_change_password"),
    path("password/reset/", allauth.password_reset, name="account_reset_password"),
    path(
        "password/reset/sent/",
        login_not_required(allauth.PasswordResetDoneView.as_view(extra_context=_mail)),
        name="account_reset_password_done",
    ),
    path("password/reset/done/", allauth.password_reset_from_key_done, name="account_reset_password_from_key_done"),
    re_path(
        r"^password/reset/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>[-\w]+)/$",
        allauth.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("account/", accounts.account, name="account"),
    path("account/tokens/new/", accounts.new_token, name="token-new"),
    path("account/tokens/<int:token_id>/revoke/", accounts.revoke_token, name="token-revoke"),
    path("accounts/", accounts.site_accounts, name="site-accounts"),
    path("accounts/<int:user_id>/reset-link/", accounts.reset_link, name="reset-link"),
    path("teams/", teams.teams, name="teams"),
    path("teams/new/", teams.new_team, name="team-new"),
    path("teams/<int:team_id>/settings/", teams.team_settings, name="team-settings"),
    path("teams/<int:team_id>/delete/", teams.delete_team, name="team-delete"),
    path("teams/<int:team_id>/members/", teams.members, name="members"),
    path("teams/<int:team_id>/members/<int:member_id>/", teams.edit_member, name="member-edit"),
    path("teams/<int:team_id>/members/<int:member_id>/remove/", teams.remove_member, name="member-remove"),
    path("teams/<int:team_id>/invitations/<int:invitation_id>/", teams.withdraw_invitation, name="invitation-withdraw"),
]

api = [
    path("me/", accounts_api.Me.as_view(), name="me"),
    path("me/password/", accounts_api.Password.as_view(), name="password"),
    path("me/tokens/", accounts_api.Tokens.as_view(), name="tokens"),
    path("me/tokens/<int:token_id>/", accounts_api.Token.as_view(), name="token"),
    path("accounts/", accounts_api.Accounts.as_view(), name="accounts"),
    path("accounts/<int:user_id>/reset-link/", accounts_api.ResetLink.as_view(), name="reset-link"),
    path("invitations/<slug:key>/accept/", teams_api.Acceptance.as_view(), name="acceptance"),
    path("teams/", teams_api.Teams.as_view(), name="teams"),
    path("teams/<int:team_id>/", teams_api.OneTeam.as_view(), name="team"),
    path("teams/<int:team_id>/members/", teams_api.Members.as_view(), name="members"),
    path("teams/<int:team_id>/members/<int:member_id>/", teams_api.Member.as_view(), name="member"),
    path("teams/<int:team_id>/invitations/", teams_api.Invitations.as_view(), name="invitations"),
    path("teams/<int:team_id>/invitations/<int:invitation_id>/", teams_api.OneInvitation.as_view(), name="invitation"),
]
