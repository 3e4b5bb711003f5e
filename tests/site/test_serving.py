"""What stands between the network and the pages."""

import http.client
import json
import socket
import sys
from urllib.parse import urlsplit

import pytest

from fmea_site.commands import _listen
from tests.processes import environment, fmea, free_port, running
from tests.remote import accounts


def _ask(address, path="/sign-in/", method="GET", body=None, **headers):
    connection = http.client.HTTPConnection(address, timeout=30)
    connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
    return connection.getresponse()


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with running(
        ["serve", "--host", "0.0.0.0", "--port", "0"], environment(tmp_path_factory.mktemp("office"))
    ) as server:
        server.port = urlsplit(server.wait_for("Ctrl+C").url).port
        yield server


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a second loopback address.")
def test_it_answers_at_any_address_of_its_own_and_under_no_strange_name(office):
    assert _ask(f"127.0.0.2:{office.port}").status == 200
    refused = _ask(f"127.0.0.2:{office.port}", Host="strange.example")
    assert (refused.status, b"FMEA_ALLOWED_HOSTS" in refused.read()) == (400, True)


def test_a_request_that_is_too_large_or_deep_is_refused_at_once(office):
    ((token, _session),) = accounts(office.env, 1)
    address, usual = (
        f"127.0.0.1:{office.port}",
        {"Authorization": f"Bearer {token}", "Content_Type": "application/json"},
    )
    # No body is sent: it is not waited for.
    unsent = _ask(address, "/api/v1/teams/1/imports/", "POST", Content_Length=str(2**31))
    assert (unsent.status, "25 MB" in json.load(unsent)["detail"]) == (413, True)
    assert _ask(address, "/api/v1/teams/", "POST", b"[" * 100_000, **usual).status == 400
    assert _ask(address, "/api/v1/teams/", "POST", json.dumps({"name": "a" * 2**22}), **usual).status == 413


@pytest.mark.thorough
def test_behind_an_https_proxy_the_deployment_check_is_clean_and_plain_http_is_sent_on(tmp_path):
    env = environment(tmp_path, FMEA_URL="https://fmea.example")
    checked = fmea("check", "--deploy", "--fail-level", "WARNING", env=env)
    assert checked.returncode == 0, checked.stderr
    with running(["serve", "--port", str(port := free_port())], env) as server:
        server.wait_for("Ctrl+C")
        address = f"127.0.0.1:{port}"
        assert (_ask(address).headers["Location"], _ask(address, "/healthz").status) == (
            "https://fmea.example/sign-in/",
            200,
        )
        page = _ask(address, Host="fmea.example", X_Forwarded_Proto="https")
        assert (page.status, "Secure" in page.headers["Set-Cookie"]) == (200, True)
        assert page.headers["Strict-Transport-Security"].startswith("max-age=")


def test_a_connection_sends_each_piece_of_an_answer_at_once():
    with (
        _listen("127.0.0.1", 0) as listener,
        socket.create_connection(listener.getsockname()),
        listener.accept()[0] as own,
    ):
        assert own.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
