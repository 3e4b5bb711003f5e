import json
import re

import jsonschema
import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.validation import validate_schema

from tests.site.routes import EVERYONE, MEMBERS, ROUTES, Use
from tests.site.world import PATTERNS, make_world, patterns, send


def test_every_route_and_every_api_method_is_in_the_table():
    assert sorted(name for name, _pattern in patterns()) == sorted(ROUTES)
    for name in (name for name in ROUTES if name.startswith("api:")):
        view = PATTERNS[name].callback.view_class
        assert {m.upper() for m in ("get", "post", "put", "patch", "delete") if hasattr(view, m)} == set(
            ROUTES[name]
        ), name


@pytest.fixture(scope="module")
def schema():
    def plain(node):
        """JSON Schema has no "nullable"."""
        return {"anyOf": [node, {"type": "null"}]} if node.get("nullable") is True else node

    return json.loads(
        OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={}), object_hook=plain
    )


@pytest.mark.django_db
def test_the_served_schema_is_valid_and_complete(client):
    GENERATOR_STATS.reset()
    validate_schema(client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json())
    assert not GENERATOR_STATS


@pytest.fixture
def world(crew, sheet, settings):
    settings.MAIL_SERVER = True
    return make_world(crew, sheet)


def _check_against_schema(schema, name, method, response):
    path = "/api/v1/" + re.sub(r"<\w+:(\w+)>", r"{\1}", str(PATTERNS[name].pattern))
    documented = schema["paths"][path][method.lower()]["responses"][str(response.status_code)]
    if response.content and "json" in response["Content-Type"]:
        shape = documented["content"]["application/json"]["schema"]
        jsonschema.Draft202012Validator({**shape, "components": schema["components"]}).validate(response.json())


def _expected(name, use, person):
    if person in use.allowed:
        return use.status
    if person == "nobody":
        return 401 if name.startswith("api:") else 302
    return use.refusal or (403 if person in MEMBERS else 404)


@pytest.mark.parametrize("person", sorted(EVERYONE))
def test_each_route_answers_each_person_as_the_table_says(crew, world, schema, person):
    for name, uses in ROUTES.items():
        for method, use in uses.items():
            with transaction.atomic():
                if person == "nobody":
                    client = Client()
                else:
                    client = getattr(crew, person).client if name.startswith("api:") else crew.browser(person)
                with CaptureQueriesContext(connection) as queries:
                    response = send(client, name, method, use, world)
                transaction.set_rollback(True)

            where = f"{method} {name}"
            assert response.status_code == _expected(name, use, person), (where, response.content[-1500:])
            if name.startswith("api:"):
                _check_against_schema(schema, name, method, response)
            elif "html" in response.get("Content-Type", ""):
                assert b"<img src=x" not in response.content, where
                assert "default-src 'none'" in response["Content-Security-Policy"], where
            if person not in use.allowed and response.status_code != 400:
                assert not [q for q in queries if q["sql"].startswith(("INSERT", "UPDATE", "DELETE"))], where
            if person == "nobody" and person not in use.allowed and name not in ("account_logout",):
                assert response.get("Location", "/sign-in/").startswith("/sign-in/"), where
            if person not in MEMBERS and name not in ("join", "api:acceptance"):
                assert b"onerror" not in response.content, f"{where} shows the team's words"


def test_a_read_only_token_reads_everything_and_changes_nothing(crew, world):
    token = crew.owner.post("me/tokens/", {"name": "Dashboard", "read_only": True})["token"]
    client = Client(headers={"Authorization": f"Bearer {token}"})
    for name, uses in ROUTES.items():
        for method, use in uses.items() if name.startswith("api:") else ():
            expected = _expected(name, use, "owner") if method == "GET" else 403
            assert send(client, name, method, use, world).status_code == expected, (method, name)


def test_a_session_cannot_write_to_the_api_without_its_csrf_token(crew):
    client = Client(enforce_csrf_checks=True)
    client.force_login(crew.users["owner"])
    assert client.post("/api/v1/teams/", {"name": "Forged"}, "application/json").status_code == 403


def test_users_words_stay_text_in_every_view_of_a_revision(crew, sheet, world):
    views = [f"revisions/2/?show={show}" for show in ("rows", "actions", "gaps", "header")]
    for path in (
        *views,
        "ranking/?revision=2&stage=verified",
        "print/?layout=classic&revision=1",
        "comparison/?old=1&new=2",
    ):
        page = crew.browser("viewer").get(f"/{sheet.path}{path}")
        assert (page.status_code, page.content.count(b"&lt;img") > 5, b"<img src=x" in page.content) == (
            200,
            True,
            False,
        ), path


def test_users_words_stay_text_in_every_state_of_a_session_and_a_round(crew, world):
    states = [("session", "live"), ("session", "closed"), ("projector", "live"), ("round", "open")]
    for name, state in states:
        part = "round_id" if name == "round" else "session_id"
        page = send(crew.browser("facilitator"), name, "GET", Use(MEMBERS, on={part: f"{state}_{part}"}), world)
        assert page.status_code == 200
        assert b"&lt;img src=x" in page.content, (name, state)
        assert b"<img src=x" not in page.content, (name, state)


def test_users_words_stay_text_in_every_kind_of_diagram(crew, world):
    for kind in ("diagram", "fishbone", "network"):
        for path in ("/diagrams/{}/", "/diagrams/{}/?revision=1", "/api/v1/diagrams/{}/drawing/"):
            page = crew.browser("expert").get(path.format(world[f"{kind}_id"]))
            assert (page.status_code, b"&lt;img" in page.content, b"<img src=x" in page.content) == (200, True, False)


def test_a_write_without_its_final_slash_is_refused_rather_than_redirected_to_a_read(crew):
    assert "ends in a slash" in crew.owner.post("teams", {"name": "Seals"}, 404)["detail"]
    assert crew.owner.send("GET", "teams").status_code == 301


def test_a_wrong_choice_is_answered_with_the_right_ones(crew):
    (error,) = crew.owner.post(crew.path + "members/", {"email": "a@example.com", "role": "boss"}, 400)["role"]
    assert error.endswith("Use: owner, facilitator, expert, manager, viewer.")
