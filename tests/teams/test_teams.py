import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from apps.teams.accounts import setup_key
from apps.teams.models import Invitation, User
from tests.crew import PASSWORD, Api, pluck

NEWCOMER = {"name": "New member", "email": "new@example.com", "password": PASSWORD}


@pytest.mark.django_db
def test_the_setup_link_makes_one_administrator_and_then_dies(client):
    assert client.post("/setup/guess/", NEWCOMER).status_code == 404
    assert client.post(f"/setup/{setup_key()}/", NEWCOMER).status_code == 302
    assert Client().post(f"/setup/{setup_key()}/", {**NEWCOMER, "email": "second@example.com"}).status_code == 404
    assert list(User.objects.values_list("email", "is_admin")) == [("new@example.com", True)]


@pytest.mark.django_db
def test_a_weak_password_is_refused_at_its_field(client):
    response = client.post(f"/setup/{setup_key()}/", {**NEWCOMER, "password": "short"})
    assert list(response.context["form"].errors) == ["password"]
    assert not User.objects.exists()


def test_an_existing_account_is_added_whatever_the_case_of_its_address(crew):
    added = crew.owner.post(crew.path + "members/", {"email": "Outsider@Example.com", "role": "expert"})
    assert added["status"] == "added"
    assert crew.outsider.get(crew.path)["role"] == "expert"
    assert (
        "already a member"
        in crew.owner.post(crew.path + "members/", {"email": added["email"], "role": "viewer"}, 400)["email"][0]
    )


@pytest.mark.parametrize("email", ["", "new@example.com"])
def test_an_invitation_link_works_once_without_a_mail_server(crew, mailoutbox, email):
    invited = crew.owner.post(crew.path + "members/", {"email": email, "role": "manager", "discipline": "Sales"})
    assert (invited["status"], invited["mailed"], mailoutbox) == ("invited", False, [])
    assert Client().post(invited["url"], NEWCOMER).status_code == 302
    members = pluck(crew.owner.get(crew.path + "members/")["results"], "email", "role", "discipline")
    assert members[-1] == ("new@example.com", "manager", "Sales")
    assert Client().get(invited["url"]).status_code == 404


def test_an_invitation_is_mailed_with_the_teams_name_as_plain_text(crew, mailoutbox, settings):
    settings.MAIL_SERVER = True
    crew.owner.patch(crew.path, {"name": "R&D <1>\nBcc: x@example.com"})
    invited = crew.owner.post(crew.path + "members/", {"email": "new@example.com", "role": "expert"})
    (mail,) = mailoutbox
    assert mail.recipients() == ["new@example.com"]
    assert mail.subject == "Join R&D <1> Bcc: x@example.com on Quorum FMEA"
    assert invited["url"] in mail.body
    assert "R&D <1>" in mail.body


def test_an_invitation_is_only_for_its_address_and_expires(crew):
    url = crew.owner.post(crew.path + "members/", {"email": "new@example.com", "role": "owner"})["url"]
    refusal = crew.outsider.post(f"invitations/{url.split('/')[-2]}/accept/", status=400)
    assert "is for new@example.com" in refusal["non_field_errors"][0]
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert Client().post(url, NEWCOMER).status_code == 404


def test_a_team_keeps_an_owner(crew):
    own = f"{crew.path}members/{crew.member_id('owner')}/"
    assert "role" in crew.owner.patch(own, {"role": "viewer"}, 400)
    crew.owner.delete(own, 400)
    crew.owner.patch(f"{crew.path}members/{crew.member_id('expert')}/", {"role": "owner"})
    crew.owner.delete(own)
    crew.owner.get(crew.path, 404)


def test_a_member_can_leave(crew):
    crew.viewer.delete(f"{crew.path}members/{crew.member_id('viewer')}/")
    assert crew.viewer.get("teams/")["count"] == 0


def test_removing_a_member_keeps_their_ratings_and_history(crew, sheet):
    row = sheet.add_rated(8, 4, 2)
    crew.owner.delete(f"{crew.path}members/{crew.member_id('expert')}/")
    crew.expert.get(sheet.path, 404)
    assert pluck(sheet.row(row)["ratings"]["occurrence"]["raters"], "name", "value") == [("The expert", 4)]
    assert pluck(sheet.ranking()["results"], "score") == [64]
    assert pluck(crew.owner.get(sheet.at(row, "changes/"))["results"], "actor") == ["The expert"] * 2


def test_deleting_a_team_says_what_goes_and_takes_only_that(crew, sheet):
    sheet.add_rated(8, 4, 2, component="Shaft", function="Turn")
    told = crew.owner.delete(crew.path + "?dry_run=true")["removed"]
    expected = ["5 memberships", "1 system", "1 analysis", "1 component", "1 function", "1 row"]
    assert sorted(told) == sorted([*expected, "3 individual ratings", "3 history entries"])
    assert sheet.rows("rpn") == [64]
    crew.owner.delete(crew.path)
    crew.owner.get(sheet.path, 404)
    assert pluck(crew.outsider.get("teams/")["results"], "name") == ["Valves"]


def test_a_revoked_token_stops_working_and_is_never_listed(crew):
    created = crew.expert.post("me/tokens/", {"name": "Dashboard"})
    client = Client(headers={"Authorization": f"Bearer {created['token']}"})
    assert client.get("/api/v1/me/").json()["email"] == "expert@example.com"
    assert created["token"] not in str(crew.expert.get("me/tokens/"))
    crew.expert.delete(f"me/tokens/{created['id']}/")
    assert client.get("/api/v1/me/").status_code == 401


@pytest.mark.parametrize("token", ["wrong", "\xff\xfe", "two words"])
def test_a_bad_token_is_unauthorised(crew, token):
    assert Client(headers={"Authorization": f"Bearer {token}"}).get("/api/v1/me/").status_code == 401


def _reset(link, password):
    client = Client()
    form = client.get(link, follow=True)
    client.post(form.request["PATH_INFO"], {"password1": password, "password2": password})
    return client.post("/sign-in/", {"login": "expert@example.com", "password": password}).status_code == 302


def test_a_password_is_reset_by_the_mailed_link_once(crew, client, mailoutbox):
    client.post("/password/reset/", {"email": "expert@example.com"})
    link = re.search(r"http://\S+", mailoutbox[0].body)[0]
    assert _reset(link, "another long phrase")
    assert not _reset(link, "yet another long phrase")


def test_the_administrator_can_make_a_reset_link(crew):
    assert _reset(
        crew.owner.post(f"accounts/{crew.users['expert'].pk}/reset-link/", status=200)["url"], "another long phrase"
    )


def test_changing_a_password_needs_the_current_one(crew):
    api = Api(crew.users["expert"])
    assert "current_password" in api.post(
        "me/password/", {"current_password": "no", "new_password": "new long phrase"}, 400
    )
    api.post("me/password/", {"current_password": PASSWORD, "new_password": "new long phrase"}, 204)
    assert User.objects.get(email="expert@example.com").check_password("new long phrase")
