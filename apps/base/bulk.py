"""Reads and writes of many rows, where the ORM's cost for each would be most of the time."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from django.core.exceptions import EmptyResultSet
from django.db import connection, models
from numpy.typing import NDArray


def read_numbers(found: "models.QuerySet[Any]", *names: str) -> NDArray[np.float64]:
    """A line for each, of fields that are never null."""
    with connection.cursor() as cursor:
        try:
            cursor.execute(*found.values_list(*names).query.sql_with_params())
        except EmptyResultSet:
            return np.zeros((0, len(names)))
        return np.fromiter(chain.from_iterable(cursor.fetchall()), float).reshape(-1, len(names))


def update_rows(instances: Sequence[models.Model], names: Sequence[str]) -> None:
    """For plain values. bulk_update builds a CASE per field and row, which takes far longer than the writing."""
    if not instances:
        return
    meta, quote = instances[0]._meta, connection.ops.quote_name
    assignments = ", ".join(f"{quote(name)} = %s" for name in names)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(meta.db_table)} SET {assignments} WHERE id = %s",
            [[*(getattr(instance, name) for name in names), instance.pk] for instance in instances],
        )


def insert_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]], **same: Any) -> None:
    """Insert plain values, several times quicker than bulk_create. Their ids ascend in this order.

    `same` holds the values that all rows share; other fields get their defaults. JSON must be given as text.
    """
    meta, quote = model._meta, connection.ops.quote_name
    others = [field for field in meta.concrete_fields if not field.primary_key and field.attname not in names]
    shared = tuple(field.get_db_prep_save(same.get(field.attname, field.get_default()), connection) for field in others)
    columns = [*names, *(field.attname for field in others)]
    target = f"{quote(meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row((*row, *shared))
        else:
            cursor.executemany(
                f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", [(*row, *shared) for row in rows]
            )
