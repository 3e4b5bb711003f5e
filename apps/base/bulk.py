from collections.abc import Sequence

from django.db import connection, models


def update_rows(instances: Sequence[models.Model], names: Sequence[str]) -> None:
    """For number columns. bulk_update builds a CASE per field and row, which takes far longer than the writing."""
    if not instances:
        return
    meta, quote = instances[0]._meta, connection.ops.quote_name
    assignments = ", ".join(f"{quote(name)} = %s" for name in names)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(meta.db_table)} SET {assignments} WHERE id = %s",
            [[*(getattr(instance, name) for name in names), instance.pk] for instance in instances],
        )
