from typing import Any


class RefusedError(Exception):
    """Bad input. Pages show the message at its field, the API under its name, the command on standard error."""

    def __init__(self, field: str | None, message: str) -> None:
        super().__init__(message)
        self.field = field
        self.message = message


class ConflictError(Exception):
    """Someone else changed these fields first. `current` holds their values."""

    def __init__(self, message: str, current: dict[str, Any], version: int) -> None:
        super().__init__(message)
        self.message = message
        self.current = current
        self.version = version


class TooOftenError(Exception):
    pass
