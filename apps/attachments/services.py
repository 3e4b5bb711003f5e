import hashlib
import re
from pathlib import PurePosixPath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from apps.attachments.models import Attachment, Content
from apps.base.deletion import Consequences
from apps.base.errors import RefusedError
from apps.base.sizes import MOST_BYTES
from apps.systems import services as systems
from apps.systems.models import Component
from apps.teams.models import User

_PICTURES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
}


def _safe_name(name: str) -> str:
    """Without what could hide its true ending, which it keeps however long it is."""
    path = PurePosixPath("".join(each for each in name if each.isprintable()).strip() or "file")
    return path.name if len(path.name) <= 200 else path.name[:180] + path.suffix[:20]


def store(file: UploadedFile, *, actor: User, **owner: Any) -> Attachment:
    if not file.size or file.size > MOST_BYTES:
        message = _("“%(name)s” is larger than 25 MB. Link to it instead.") if file.size else _("“%(name)s” is empty.")
        raise RefusedError("file", message % {"name": file.name})
    data = file.read()
    attachment = Attachment.objects.create(
        name=_safe_name(file.name or ""),
        size=len(data),
        sha256=hashlib.sha256(data).hexdigest(),
        picture=next((kind for kind, start in _PICTURES.items() if re.match(start, data, re.S)), ""),
        added_by=str(actor),
        **owner,
    )
    Content.objects.create(attachment=attachment, data=data)
    return attachment


@transaction.atomic
def attach_to_component(component: Component, file: UploadedFile, *, actor: User) -> Attachment:
    systems.lock(component.system)
    component.refresh_from_db()
    # A provisional component would go, with its files, when no row names it.
    Component.objects.filter(pk=component.pk).update(provisional=False)
    return store(file, actor=actor, team_id=component.system.team_id, component=component)


def removal(attachment: Attachment) -> Consequences:
    kept = _("Revisions that refer to this file keep it.")
    return Consequences(note=kept if attachment.kept else _("This cannot be undone."))


def discard(attachment: Attachment) -> None:
    Attachment.objects.filter(pk=attachment.pk, kept=False).delete()


def files_of(component_ids: list[int]) -> list[str]:
    count = Attachment.objects.filter(component__in=component_ids).count()
    return [Attachment.counted % {"count": count}] if count else []
