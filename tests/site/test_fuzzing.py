"""Schemathesis against our own schema, with the ids of real things, so that its requests get past the 404s."""

import re

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from tests.site.routes import ROUTES
from tests.site.world import PATTERNS, make_world

pytestmark = pytest.mark.thorough
CHECKS = [not_a_server_error, checks.status_code_conformance, checks.response_schema_conformance]
EXAMPLES, SHARES = 20, 2


@pytest.fixture
def world(crew, sheet):
    return make_world(crew, sheet)


@pytest.fixture
def application(world):
    """In the test's transaction, which its requests must not close."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def _try(operation, parts, headers, faults):
    modes = (schemathesis.GenerationMode.POSITIVE, schemathesis.GenerationMode.NEGATIVE)
    usual, bad = (operation.as_strategy(mode) for mode in modes)

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=HealthCheck,
    )
    @given(usual | bad)
    def attempt(case):
        case.path_parameters = parts
        with transaction.atomic():
            try:
                case.call_and_validate(headers=headers, checks=CHECKS)
            except (Exception, FailureGroup) as error:
                found = getattr(error, "exceptions", [error])[0]
                faults[operation.label] = f"{found!s:.300} for {case.query!r:.150} {case.body!r:.300}"
            transaction.set_rollback(True)

    attempt()


@pytest.mark.parametrize("share", range(SHARES))
def test_no_request_gets_a_server_error_or_an_answer_that_the_schema_does_not_describe(crew, world, application, share):
    faults = {}
    headers = {"Authorization": crew.owner.client.defaults["HTTP_AUTHORIZATION"], "Accept-Encoding": "identity"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    # The feed is a stream without end.
    names = [name for name in ROUTES if name.startswith("api:") and name != "api:events"]
    for name in names[share::SHARES]:
        pattern = PATTERNS[name].pattern
        path = "/api/v1/" + re.sub(r"<\w+:(\w+)>", r"{\1}", str(pattern))
        own = {**world, "key": world["scale_id" if name.endswith("scale") else "invitation_key"]}
        for method, use in ROUTES[name].items():
            parts = {part: own[use.on.get(part, part)] for part in pattern.regex.groupindex}
            _try(schema[path][method], parts, headers, faults)
    assert not faults, "\n".join(f"{label}: {fault}" for label, fault in faults.items())
