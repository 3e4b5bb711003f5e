from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.db import transaction


@contextmanager
def snapshot() -> Iterator[None]:
    """Make several reads see one moment, without holding up writers."""
    connection = transaction.get_connection()
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        with ExitStack() as stack:
            # Transactions normally begin by taking SQLite's one write lock.
            connection.ensure_connection()
            state = vars(connection)
            usual, state["transaction_mode"] = state["transaction_mode"], "DEFERRED"
            try:
                stack.enter_context(transaction.atomic())
            finally:
                state["transaction_mode"] = usual
            yield
