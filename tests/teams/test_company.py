"""A real server, set up from the environment, and a provider beside it."""

import html
import re
from urllib.parse import urljoin

import pytest
import requests

from tests.processes import site
from tests.remote import Remote, accounts
from tests.teams.provider import CLIENT, SECRET, running_provider

pytestmark = pytest.mark.thorough


@pytest.fixture(scope="module")
def provider():
    with running_provider() as running:
        yield running


@pytest.fixture(scope="module")
def server(provider, tmp_path_factory):
    given = {
        "URL": provider.url,
        "CLIENT_ID": CLIENT,
        "CLIENT_SECRET": SECRET,
        "NAME": "Works",
        "DOMAINS": "works.test",
    }
    with site(
        tmp_path_factory.mktemp("company"), **{f"FMEA_OIDC_{name}": each for name, each in given.items()}
    ) as running:
        running.owner, running.member = (Remote(running.url, token) for token, _session in accounts(running.env, 2))
        yield running


@pytest.fixture
def sign_in(provider, server):
    """Returns who is then signed in, and the page that they see."""

    def sign_in(email, start="/sign-in/", **claims):
        provider.claims, browser = {"sub": email, "email": email, **claims}, requests.Session()
        browser.trust_env = False
        link = re.search(r'href="([^"]+)">Sign in with Works', browser.get(urljoin(server.url, start)).text)[1]
        page = browser.get(urljoin(server.url, html.unescape(link)))
        return browser.get(f"{server.url}/api/v1/me/").json().get("email"), page.text

    return sign_in


def test_an_invited_address_joins_its_team(server, sign_in):
    team = server.owner.call("POST", "teams/", {"name": "Hydraulics"})["id"]
    link = server.owner.call("POST", f"teams/{team}/members/", {"email": "new@partner.test", "role": "expert"})["url"]
    who, page = sign_in("New@partner.test", link, email_verified=True)
    assert (who, "Hydraulics" in page) == ("new@partner.test", True)


def test_the_companys_own_domain_gets_an_account_and_no_team(sign_in):
    who, page = sign_in("clerk@works.test")
    assert (who, "Hydraulics" in page) == ("clerk@works.test", False)
    assert sign_in("renamed@works.test", sub="clerk@works.test")[0] == "clerk@works.test"


def test_an_account_is_taken_over_by_the_owner_of_its_address_from_whoever_made_it(server, sign_in):
    assert sign_in("user1@example.com", email_verified=True)[0] == "user1@example.com"
    assert server.member.send("GET", "me/")[0] == 401


@pytest.mark.parametrize(
    ("email", "claims", "said"),
    [
        ("stranger@elsewhere.test", {"email_verified": True}, "has no account here"),
        ("user0@example.com", {}, "no verified e-mail address"),
        ("boss@works.test", {"email_verified": False}, "no verified e-mail address"),
        ("boss@works.test", {"aud": "another program"}, "did not succeed"),
        ("boss@works.test", {"exp": 1}, "did not succeed"),
    ],
)
def test_anyone_else_is_turned_back_with_the_reason(sign_in, email, claims, said):
    who, page = sign_in(email, **claims)
    assert (who, said in page) == (None, True)
