"""The subcommands of fmea that need Django."""

import gc
import ipaddress
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import uvicorn
from django.conf import settings
from django.core.management import call_command
from django.db import OperationalError, connection, connections
from django.db.migrations.executor import MigrationExecutor
from django.urls import get_resolver, reverse

from apps.base.errors import RefusedError
from apps.demo.loading import load_demo
from apps.jobs.clock import running_clock
from apps.live.hub import end_streams
from apps.teams import accounts, tokens
from apps.teams.models import User
from fmea_site.backups.restoring import restore_backup
from fmea_site.backups.writing import keep_backup, write_backup
from fmea_site.celery import app, embedded_worker

_MIGRATION_LOCK = 0x464D4541


def _connect() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise RefusedError(None, f"Cannot open the database: {error}") from None


@contextmanager
def _in_turn() -> Iterator[None]:
    """Servers that start together take turns. The lock is a transaction's: behind a pooler, a session's would stay."""
    with closing(connections.create_connection("default")) as holder:
        if holder.vendor == "postgresql":
            holder.set_autocommit(False)
            holder.cursor().execute("SELECT pg_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
        yield


def _migrate() -> None:
    _connect()
    with _in_turn():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if connection.vendor == "sqlite" and executor.loader.applied_migrations:
                print(
                    f"Upgrading the database. It is kept as it was in {keep_backup('before-upgrade')}", file=sys.stderr
                )
            call_command("migrate", interactive=False, verbosity=0)
    connection.close()


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise RefusedError(None, f"Cannot listen on {host}, port {port}: {error}. Try another --port.") from None
    # asyncio sets this only on sockets of its own making. Without it, an answer's body waits 40 ms behind its head.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _own_names(host: str) -> list[str]:
    """The names by which browsers can reach a server that listens on `host`."""
    with suppress(ValueError):
        address = ipaddress.ip_address(host)
        if not address.is_unspecified:
            return [f"[{host}]" if address.version == 6 else host]
        return [name := socket.gethostname(), f"{name}.local", socket.getfqdn()]
    return [host]


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        end_streams()
        await super().shutdown(sockets)


def serve(host: str, port: int, demo: bool) -> None:
    from fmea_site.asgi import application

    listener = _listen(host, port)
    names = _own_names(host)
    settings.ALLOWED_HOSTS += names
    address = settings.PUBLIC_URL or f"http://{names[0]}:{listener.getsockname()[1]}"
    _migrate()

    lines = [f"Quorum FMEA is at {address}/", f"Data folder: {settings.DATA_DIR}", ""]
    if demo:
        emails, password = load_demo()
        lines += ["Sign in as any of:", *(f"  {email}" for email in emails), f"Password: {password}", ""]
    elif not User.objects.exists():
        link = address + reverse("setup", args=[accounts.setup_key()])
        lines += ["Create the first account with this one-time link:", f"  {link}", ""]
    connection.close()

    with ExitStack() as stack:
        if not settings.REDIS_URL:
            stack.enter_context(embedded_worker())
            stack.enter_context(running_clock(alone=True))
        print("\n".join([*lines, "Press Ctrl+C to stop."]), flush=True)
        config = uvicorn.Config(
            application, lifespan="off", log_config=None, access_log=False, timeout_graceful_shutdown=5
        )
        # What has been loaded stays for good, and a full collection that walks it stalls every request.
        get_resolver().url_patterns  # noqa: B018
        gc.freeze()
        _Server(config).run(sockets=[listener])


def worker(concurrency: int) -> None:
    if not settings.REDIS_URL:
        raise RefusedError(None, "A worker needs REDIS_URL. Without it, fmea serve runs its own.")
    _migrate()
    with running_clock(alone=False):
        app.worker_main(
            ["worker", f"--concurrency={concurrency}", "--loglevel=INFO", "--without-gossip", "--without-mingle"]
        )


def adduser(email: str, password: str | None, name: str) -> None:
    _migrate()
    chosen = password or accounts.random_password()
    user = accounts.create_account(email=email, name=name, password=chosen, judge_password=False)
    print(f"Created {user.email}" + ("" if password else f" with the password {chosen}"))


def backup(file: Path, overwrite: bool) -> None:
    if file.exists() and not overwrite:
        raise RefusedError(None, f"{file} exists. Choose another name, or replace it with --overwrite.")
    _connect()
    write_backup(file)
    print(f"Backed up {settings.DATABASES['default']['NAME']} to {file}")


def restore(file: Path, overwrite: bool) -> None:
    _connect()
    kept = restore_backup(file, overwrite=overwrite)
    print(f"Restored {file} into {settings.DATABASES['default']['NAME']}")
    if kept:
        print(f"What was there before is kept in {kept}")


def token(email: str, read_only: bool = False) -> None:
    _migrate()
    user = User.objects.filter(email=email.strip().lower()).first()
    if user is None:
        raise RefusedError(None, f"No account has the address {email} in {settings.DATABASES['default']['NAME']}.")
    print(tokens.create_token(user, name="Command line", read_only=read_only)[1])
