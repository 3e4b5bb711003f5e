"""Clients of a server that runs in a process of its own, for tests and benchmarks."""

import http.client
import json
import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from tests.processes import fmea


def _connect(url):
    return http.client.HTTPConnection(urlsplit(url).netloc, timeout=120)


class Remote:
    def __init__(self, url, token):
        self.url, self.headers = url, {"Authorization": f"Bearer {token}"}

    def send(self, method, path, body=None):
        """The status, and the JSON."""
        connection = _connect(self.url)
        try:
            data = None if body is None else json.dumps(body)
            connection.request(method, f"/api/v1/{path}", data, {**self.headers, "Content-Type": "application/json"})
            response = connection.getresponse()
            return response.status, json.loads(response.read() or "null")
        finally:
            connection.close()

    def call(self, method, path, body=None):
        status, answer = self.send(method, path, body)
        assert status < 300, (method, path, status, answer)
        return answer

    def upload(self, path, name, data):
        head = f'--cut\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'.encode()
        headers = {**self.headers, "Content-Type": "multipart/form-data; boundary=cut"}
        return json.load(urlopen(Request(f"{self.url}/api/v1/{path}", head + data + b"\r\n--cut--\r\n", headers)))

    def download(self, path):
        return urlopen(Request(f"{self.url}/api/v1/{path}", headers=self.headers)).read()


def parse_events(lines):
    """As a browser does: (name, data, the last id), with None for the name of a block that only has an id."""
    fields, last_id = {}, None
    for line in lines:
        if name := line.partition(":")[0].strip():
            fields[name] = line.partition(": ")[2].rstrip("\n")
        elif fields and line in ("\n", ""):
            last_id = fields.get("id", last_id)
            yield fields.get("event"), json.loads(fields.get("data", "null")), last_id
            fields = {}


def apply_rows(snapshot, delta):
    assert delta["since"] <= snapshot["version"], "the feed has a gap"
    if delta["version"] <= snapshot["version"]:
        return snapshot
    kept = [] if delta["modes"] is None else [row for row in snapshot["rows"] if row["mode_id"] not in delta["modes"]]
    return {
        "version": delta["version"],
        "modes": None,
        "rows": sorted(kept + delta["rows"], key=lambda row: row["order"]),
    }


class Stream:
    """Gathers a feed's events in a thread, until either side ends it."""

    def __init__(self, remote, path, last_id=None):
        self.events, self.last_id = [], last_id
        self.connection = _connect(remote.url)
        resume = {"Last-Event-ID": last_id} if last_id else {}
        self.connection.request(
            "GET", f"/api/v1/{path}", headers={**remote.headers, "Accept": "text/event-stream", **resume}
        )
        self.socket, response = self.connection.sock, self.connection.getresponse()
        assert (response.status, response.headers["Content-Type"]) == (200, "text/event-stream")
        self.thread = threading.Thread(target=self._read, args=[response], daemon=True)
        self.thread.start()

    def _read(self, response):
        with suppress(OSError, http.client.HTTPException):
            for name, data, last_id in parse_events(line.decode() for line in response if line.endswith(b"\n")):
                self.events += [(name, data)] if name else []
                self.last_id = last_id

    def named(self, name):
        return [data for each, data in self.events if each == name]

    def close(self):
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)
        self.thread.join()
        self.connection.close()


def accounts(env, count):
    """As many new accounts, user0@example.com and so on, made in one process: each one's token and session key."""
    code = f"""
from django.test import Client
from apps.teams.models import User
from apps.teams.tokens import create_token
for n in range({count}):
    user, browser = User.objects.create(email=f"user{{n}}@example.com", name=f"User {{n}}"), Client()
    browser.force_login(user)
    print(create_token(user, name="test")[1], browser.session.session_key)
"""
    done = fmea("shell", "--verbosity", "0", "--command", code, env=env)
    assert done.returncode == 0, done.stderr
    return [line.split() for line in done.stdout.splitlines()]
