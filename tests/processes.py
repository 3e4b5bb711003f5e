"""Real processes of the fmea command."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, str(ROOT / "manage.py")]


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(folder, **more):
    """A user's own environment: the real settings, and data in `folder`."""
    dropped = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL")
    return {**{k: v for k, v in os.environ.items() if k not in dropped}, "FMEA_DATA_DIR": str(folder), **more}


def fmea(*arguments, env=None, seconds=120):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", env=env, timeout=seconds
    )


class Process:
    def __init__(self, popen, log, env):
        self.popen, self.log, self.env = popen, log, env

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    def wait_for(self, text):
        wait_until(lambda: text in self.output or self.popen.poll() is not None, 120)
        assert text in self.output, self.output
        return self

    def find(self, pattern):
        return re.search(pattern, self.output)[1]

    @property
    def url(self):
        return self.find(r"is at (\S+)/")


@contextmanager
def running(arguments, env, command=COMMAND, group=None):
    """With `group=0` it leads a process group, and can be killed with its children."""
    env = {name: value for name, value in env.items() if name != "DJANGO_SETTINGS_MODULE"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder) / "output"
        with log.open("wb") as file:
            popen = subprocess.Popen(
                [*command, *arguments], stdout=file, stderr=file, env=env, cwd=folder, process_group=group
            )
        try:
            yield Process(popen, log, env)
        finally:
            popen.terminate()
            try:
                popen.wait(20)
            except subprocess.TimeoutExpired:
                popen.kill()
                raise


@contextmanager
def fresh_database():
    url, name = os.environ["TEST_DATABASE_URL"], f"fmea_test_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def site(folder, *options, **variables):
    """A new installation: embedded, or with its own database and worker if the tests have PostgreSQL and Redis."""
    with ExitStack() as stack:
        env = environment(folder, **variables)
        if os.environ.get("TEST_DATABASE_URL") and "--demo" not in options:
            env.update(DATABASE_URL=stack.enter_context(fresh_database()), REDIS_URL=os.environ["TEST_REDIS_URL"])
            stack.enter_context(running(["worker"], env)).wait_for("ready.")
        server = stack.enter_context(running(["serve", "--port", "0", *options], env)).wait_for("Ctrl+C")
        yield server
        assert "Traceback" not in server.output, server.output
