from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from apps.base.sizes import check_size
from apps.exchange.models import Export, Upload
from apps.teams.access import Right, fetch
from apps.teams.models import Team, User

KEPT_FOR = timedelta(days=1)


def clear_old_files() -> None:
    for model in (Upload, Export):
        model.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()


def read_upload(file: UploadedFile) -> bytes:
    check_size(file.size or 0)
    return file.read()


def store_upload(team: Team, *, actor: User, name: str | None, data: bytes, **more: Any) -> Upload:
    clear_old_files()
    return Upload.objects.create(team=team, actor=actor, name=name or "", data=data, **more)


def get_upload(user: User, upload_id: int, *, to_merge: bool) -> Upload:
    """An upload is its sender's alone."""
    own = Upload.objects.filter(actor=user, analysis__isnull=not to_merge).select_related("team")
    return fetch(own, user, Right.CONTRIBUTE, pk=upload_id)
