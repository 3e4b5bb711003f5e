import json
import re

import jsonschema
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, reverse
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.validation import validate_schema

from apps.jobs.services import run
from apps.teams import services
from apps.teams.accounts import create_account
from tests.crew import PASSWORD, pluck
from tests.site.routes import EVERYONE, MEMBERS, ROUTES

MARKUP = '<img src=x onerror="alert(1)">'
CSV = b"Failure mode,S,O,D\nBent,2,3,4\n"


def _patterns(resolver=None, prefix=""):
    for pattern in (resolver or get_resolver()).url_patterns:
        if isinstance(pattern, URLResolver):
            yield from _patterns(pattern, f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix)
        else:
            yield f"{prefix}{pattern.name}", pattern


PATTERNS = dict(_patterns())


def test_every_route_and_every_api_method_is_in_the_table():
    assert sorted(name for name, _pattern in _patterns()) == sorted(ROUTES)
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
def world(crew, sheet):
    """One of everything, with markup wherever a user can type."""
    crew.owner.patch(crew.path, {"name": MARKUP})
    crew.expert.patch("me/", {"name": MARKUP})
    sheet.configure(name=MARKUP, scope=MARKUP)
    row = sheet.add(**dict.fromkeys(("component", "function", "failure_mode", "effect", "cause", "remarks"), MARKUP))
    for rater in ("owner", "facilitator", "expert"):
        sheet.rate(row, rater, severity=5, occurrence=4, detection=3)
    sheet.agree(row, detection=2, reason=MARKUP)
    effect = crew.expert.post(sheet.at(row, "effects/"), {"text": "Noise"})["effects"][1]
    spare = create_account(email="spare@example.com", name=MARKUP, password=PASSWORD)
    invitation = services.add_member(crew.team, role="viewer")
    scale = crew.owner.post(crew.path + "scales/", {"name": MARKUP, "size": 3})["key"]
    job = crew.expert.upload(crew.path + "imports/", f"{MARKUP}.csv", CSV)
    run(job["id"])
    other_row = sheet.add()
    run(exporting := crew.expert.post(sheet.path + "exports/", {"type": "csv"}, 202)["id"])
    url = crew.expert.get(f"jobs/{exporting}/")["result"]["url"]
    exported = crew.expert.client.get(url).content.replace(b",,,,,,,,,,,,,", b",,,,,,,,,,,,,Merged")
    merge = crew.expert.upload(sheet.path + "merges/", f"{MARKUP}.csv", exported, 201)["id"]
    run(crew.expert.post(f"merges/{merge}/apply/", {}, 202)["id"])
    raters = pluck(crew.owner.get(sheet.path + "raters/")["results"], "id")
    return {
        "team_id": crew.team.pk,
        "member_id": services.add_member(crew.team, email=spare.email, role="viewer", discipline=MARKUP).pk,
        "expert_member_id": crew.member_id("expert"),
        "user_id": spare.pk,
        "token_id": crew.owner.post("me/tokens/", {"name": MARKUP})["id"],
        "invitation_id": invitation.pk,
        "invitation_key": invitation.key,
        "job_id": job["id"],
        "scale_id": scale,
        "system_id": sheet.header()["system"],
        "component_id": row["component_id"],
        "function_id": row["function_id"],
        "analysis_id": sheet.id,
        "row_id": row["id"],
        "other_row_id": other_row["id"],
        "upload_id": crew.expert.upload(
            crew.path + "uploads/", "sheet.csv", CSV.replace(b"Bent", MARKUP.encode()), 201
        )["id"],
        "export_id": url.split("/")[-2],
        "merge_id": merge,
        "number": sheet.header()["version"],
        "files": {"<file>": CSV, "<export>": exported},
        "effect_id": effect["id"],
        "rater_id": raters[0],
        **{f"rater_id_{number}": key for number, key in enumerate(raters)},
        "uidb36": "0",
        "password": PASSWORD,
    }


def _send(client, name, method, use, world):
    world = {**world, "key": world["scale_id" if name.endswith("scale") else "invitation_key"]}
    url = reverse(name, kwargs={part: world[part] for part in PATTERNS[name].pattern.regex.groupindex})
    body = json.loads(re.sub(r"<(\w+)>", lambda found: str(world.get(found[1], found[0])), json.dumps(use.body)))
    if "file" in body:
        return client.post(url, {**body, "file": SimpleUploadedFile("sheet.csv", world["files"][body["file"]])})
    if method == "POST" and not name.startswith("api:"):
        return client.post(url, body)
    return client.generic(method, f"{url}?{use.query}", json.dumps(body) if body else "", "application/json")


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
                    response = _send(client, name, method, use, world)
                transaction.set_rollback(True)

            where = f"{method} {name}"
            assert response.status_code == _expected(name, use, person), (where, response.content[-1500:])
            if name.startswith("api:"):
                _check_against_schema(schema, name, method, response)
            elif "html" in response.get("Content-Type", ""):
                assert b"<img src=x" not in response.content, where
            if person not in use.allowed and response.status_code != 400:
                assert not [q for q in queries if q["sql"].startswith(("INSERT", "UPDATE", "DELETE"))], where
            if person == "nobody" and person not in use.allowed and name not in ("account_logout",):
                assert response.get("Location", "/sign-in/").startswith("/sign-in/"), where
            if person not in MEMBERS and name not in ("join", "api:acceptance"):
                assert b"onerror" not in response.content, f"{where} shows the team's words"


def test_a_session_cannot_write_to_the_api_without_its_csrf_token(crew):
    client = Client(enforce_csrf_checks=True)
    client.force_login(crew.users["owner"])
    assert client.post("/api/v1/teams/", {"name": "Forged"}, "application/json").status_code == 403
