"""Tables as a database's own migrations describe them, whatever the code now says, and their values as JSON."""

import base64
import json
from collections.abc import Callable, Collection
from typing import Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Field, Model

from apps.base.errors import RefusedError

Migrations = Collection[tuple[str, str]]
Table = type[Model]


def applied_migrations() -> list[tuple[str, str]]:
    return sorted(MigrationLoader(connection).applied_migrations)


def tables_after(migrations: Migrations, what: str) -> dict[str, Table]:
    loader = MigrationLoader(None)
    if unknown := sorted(set(migrations) - loader.graph.nodes.keys()):
        message = f"{what} is of a later version of Quorum FMEA, which has {'.'.join(unknown[0])}. Upgrade first."
        raise RefusedError(None, message)
    models = loader.project_state(list(migrations)).apps.get_models(include_auto_created=True) if migrations else []
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def has_bytes(table: Table) -> bool:
    return any(field.get_internal_type() == "BinaryField" for field in table._meta.local_concrete_fields)


def _plain(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def as_line(rows: list[tuple[Any, ...]]) -> bytes:
    return json.dumps(rows, default=_plain, separators=(",", ":")).encode() + b"\n"


def converter(field: Field) -> Callable[[Any], Any]:
    """From JSON to what the database takes."""
    if field.get_internal_type() == "JSONField":
        # A column that cannot be NULL holds JSON's null.
        adapt = connection.ops.adapt_json_value
        return lambda value: None if value is None and field.null else adapt(value, None)
    if field.get_internal_type().endswith(("IntegerField", "AutoField", "CharField", "TextField", "FloatField")):
        return lambda value: value
    database = connection.cursor().db
    return lambda value: field.get_db_prep_save(field.to_python(value), database)


def _sequence(table: Table) -> str | None:
    with connection.cursor() as cursor:
        names = [connection.ops.quote_name(table._meta.db_table), table._meta.pk.column]
        cursor.execute("SELECT pg_get_serial_sequence(%s, %s)", names)
        return cursor.fetchone()[0]


def last_id(table: Table) -> int:
    """The highest ever given. Revisions and links hold the ids of deleted rows, which must never be given again."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table._meta.db_table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(%s::regclass)", [_sequence(table)])
        return cursor.fetchone()[0] or 0


def set_last_id(table: Table, last: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table._meta.db_table, last])
        else:
            cursor.execute("SELECT setval(%s::regclass, %s)", [_sequence(table), last])
