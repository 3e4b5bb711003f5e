"""A PostgreSQL, a Redis and a PgBouncer of the tests' own, to be killed."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

from tests.processes import free_port, wait_until


def _program(name):
    found = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or max(
        Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None
    )
    return found or (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed.")


class _Service:
    process = user = None

    def start(self):
        self.process = subprocess.Popen(
            self.command, user=self.user, cwd="/", stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT
        )
        wait_until(self.answers, 60)

    def crash(self):
        self.process.send_signal(self.abrupt)
        self.process.wait()


class Redis(_Service):
    abrupt = signal.SIGTERM

    def __init__(self, folder):
        self.url = f"redis://127.0.0.1:{(port := free_port())}/0"
        self.command = [
            _program("redis-server"),
            "--bind",
            "127.0.0.1",
            "--port",
            str(port),
            "--save",
            "",
            "--dir",
            folder,
        ]

    def answers(self):
        with suppress(redis.RedisError):
            return redis.Redis.from_url(self.url).ping()


class Postgres(_Service):
    def __init__(self, folder):
        initdb, port = _program("initdb"), free_port()
        # An immediate shutdown, which needs recovery as after a power cut.
        self.abrupt, self.url = signal.SIGQUIT, f"postgres://fmea@127.0.0.1:{port}/postgres"
        # It refuses to run as root.
        if os.geteuid() == 0:
            shutil.chown(folder, (user := "nobody"))
            self.user = user
        options = ["-D", folder, "-U", "fmea", "-A", "trust", "-E", "UTF8", "--locale", "C.UTF-8", "--no-sync"]
        subprocess.run([initdb, *options], user=self.user, cwd="/", check=True, capture_output=True)
        self.command = [_program("postgres"), "-D", folder, "-h", "127.0.0.1", "-p", str(port), "-k", ""]

    def answers(self):
        with suppress(psycopg.OperationalError):
            return self.query("SELECT 1")

    def query(self, sql):
        with psycopg.connect(self.url, autocommit=True) as connection:
            return (cursor := connection.execute(sql)).description and cursor.fetchall()


class PgBouncer(Postgres):
    """In front of a PostgreSQL, with fewer connections than a server wants, each lent for one transaction."""

    def __init__(self, folder, behind):
        self.abrupt, self.url = signal.SIGTERM, f"postgres://fmea@127.0.0.1:{(port := free_port())}/postgres"
        (settings := Path(folder, "pgbouncer.ini")).write_text(
            f"[databases]\npostgres = host=127.0.0.1 port={urlsplit(behind.url).port} user=fmea\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 4\nserver_round_robin = 1\n"
        )
        Path(folder).chmod(0o755)
        self.user, self.command = behind.user, [_program("pgbouncer"), settings]


@contextmanager
def started(kind, *more):
    with tempfile.TemporaryDirectory() as folder:
        (service := kind(folder, *more)).start()
        try:
            yield service
        finally:
            service.crash()
