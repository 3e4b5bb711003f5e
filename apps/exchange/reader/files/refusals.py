from collections.abc import Iterator
from contextlib import contextmanager

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _


def encrypted() -> RefusedError:
    return RefusedError("file", _("The workbook is encrypted. Save a copy without the password."))


@contextmanager
def damage_refused() -> Iterator[None]:
    """Parsers fail on a damaged file in every way there is, and calamine's panics are not even Exceptions."""
    try:
        yield
    except (RefusedError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        message = _("The file is damaged, or is not a workbook (%(error)s).")
        raise RefusedError("file", message % {"error": str(error)[:100] or type(error).__name__}) from None
