"""How large a file may be. No Django here."""

from apps.base.errors import RefusedError
from apps.base.translation import gettext as _

MOST_BYTES = 25 * 2**20


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise RefusedError("file", _("The file is larger than 25 MB."))
    if not size:
        raise RefusedError("file", _("The file is empty."))
