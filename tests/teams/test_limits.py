import uuid

import pytest
from django.test import Client

from tests.crew import PASSWORD


@pytest.fixture(autouse=True)
def _own_counts(settings):
    settings.CACHES = {"default": {**settings.CACHES["default"], "KEY_PREFIX": uuid.uuid4().hex}}


def test_guessing_a_password_locks_that_account_for_a_while_and_no_other(crew):
    def sign_in(role, password):
        return Client().post("/sign-in/", {"login": f"{role}@example.com", "password": password})

    assert {sign_in("expert", "a wrong guess").status_code for _ in range(5)} == {200}
    assert b"Too many failed login attempts" in sign_in("expert", PASSWORD).content
    assert sign_in("owner", PASSWORD).status_code == 302


def test_guessing_the_current_password_with_a_token_is_stopped(crew):
    for status in [400] * 5 + [429]:
        crew.expert.post("me/password/", {"current_password": "a wrong guess", "new_password": PASSWORD}, status)


def test_nobody_is_flooded_with_reset_mail(crew, client, mailoutbox):
    statuses = [client.post("/password/reset/", {"email": "expert@example.com"}).status_code for _ in range(6)]
    assert (statuses, len(mailoutbox)) == ([302] * 5 + [429], 5)


def test_invitations_and_guesses_at_their_links_are_limited_in_pages_and_the_api(crew, client, settings):
    settings.ACCOUNT_RATE_LIMITS = {name: "2" + settings.ACCOUNT_RATE_LIMITS[name][3:] for name in ("invite", "join")}
    for status in (201, 201, 429):
        crew.owner.post(crew.path + "members/", {"role": "viewer"}, status)
    page = crew.browser("owner").post(f"/{crew.path}members/", {"role": "viewer"})
    assert (page.status_code, b"Wait a few minutes" in page.content, crew.team.invitations.count()) == (429, True, 2)
    assert [client.get(f"/join/guess-{n}/").status_code for n in range(3)] == [404, 404, 429]
    crew.outsider.post("invitations/guess/accept/", status=429)
