"""Builds the tables as they were, fills them, and migrates them to the present: all of that, or nothing."""

import json
import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.base.errors import RefusedError
from fmea_site.backups.tables import Table, applied_migrations, converter, set_last_id, tables_after
from fmea_site.backups.writing import FORMAT, MANIFEST, PRODUCT, keep_backup

_ACCOUNTS = "teams_user"


def _manifest(archive: ZipFile) -> dict[str, Any]:
    found = json.loads(archive.read(MANIFEST)) if MANIFEST in archive.namelist() else None
    if not isinstance(found, dict) or found.get("product") != PRODUCT:
        raise RefusedError(None, f"{archive.filename} is no backup of Quorum FMEA.")
    if found["format"] > FORMAT:
        raise RefusedError(None, "The backup is of a later version of Quorum FMEA. Upgrade first.")
    return found


def _drop(names: list[str]) -> None:
    ending = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for name in names:
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)}{ending}")


def _set_constraints(when: str) -> None:
    if connection.vendor == "postgresql":
        connection.cursor().execute(f"SET CONSTRAINTS ALL {when}")


def _fill(archive: ZipFile, table: Table, about: dict[str, Any]) -> None:
    name, quote, count = table._meta.db_table, connection.ops.quote_name, 0
    fields = {field.column: field for field in table._meta.local_concrete_fields}
    converters = [converter(fields[column]) for column in about["columns"]]
    columns, places = ", ".join(map(quote, about["columns"])), ", ".join(["%s"] * len(converters))
    with connection.cursor() as cursor, archive.open(f"{name}.jsonl") as file:
        # A migration may have put rows there.
        cursor.execute(f"DELETE FROM {quote(name)}")
        for line in file:
            rows = [[take(each) for take, each in zip(converters, row, strict=True)] for row in json.loads(line)]
            try:
                cursor.executemany(f"INSERT INTO {quote(name)} ({columns}) VALUES ({places})", rows)
            except DataError as error:
                raise RefusedError(None, f"This database cannot hold {name}: {error}. Nothing was changed.") from None
            count += len(rows)
    if count != about["rows"]:
        raise ValueError(f"{name} has {count} of its {about['rows']} rows")
    if about["last_id"]:
        set_last_id(table, about["last_id"])


def _restore(archive: ZipFile, *, overwrite: bool) -> Path | None:
    manifest = _manifest(archive)
    migrations = [(app, name) for app, name in manifest["migrations"]]
    tables, present = tables_after(migrations, "The backup"), tables_after(applied_migrations(), "The database")
    in_use = _ACCOUNTS in present and present[_ACCOUNTS]._base_manager.exists()
    if in_use and not overwrite:
        message = "The database has data. Restore into an empty one, or replace all of it with --overwrite."
        raise RefusedError(None, message)
    kept = keep_backup("before-restore") if in_use else None
    # SQLite changes tables inside a transaction only while its checks are off.
    with connection.constraint_checks_disabled(), transaction.atomic():
        _drop([*present, "django_migrations"])
        executor = MigrationExecutor(connection)
        steps = dict.fromkeys(key for each in migrations for key in executor.loader.graph.forwards_plan(each))
        executor.migrate(migrations, [(executor.loader.graph.nodes[key], False) for key in steps])
        _set_constraints("DEFERRED")
        for name, about in manifest["tables"].items():
            _fill(archive, tables[name], about)
        connection.check_constraints()
        # PostgreSQL alters no table whose checks are pending.
        _set_constraints("IMMEDIATE")
        call_command("migrate", interactive=False, verbosity=0)
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")
    return kept


def restore_backup(path: Path, *, overwrite: bool) -> Path | None:
    """Returns the backup of what it replaced, if there was anything."""
    try:
        with ZipFile(path) as archive:
            return _restore(archive, overwrite=overwrite)
    except OSError as error:
        raise RefusedError(None, f"Cannot read {path}: {error.strerror}.") from None
    except (BadZipFile, zlib.error, EOFError, LookupError, ValueError, IntegrityError) as error:
        raise RefusedError(None, f"{path} is damaged, or no backup: {error}. Nothing was changed.") from None
