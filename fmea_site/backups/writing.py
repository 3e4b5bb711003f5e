"""A backup is a ZIP file: a manifest, and for each table its rows as lines of JSON. It depends on no database."""

import json
import os
import tempfile
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.utils import timezone

from apps.base.errors import RefusedError
from apps.base.transactions import snapshot
from fmea_site.backups.tables import Table, applied_migrations, as_line, has_bytes, last_id, tables_after

MANIFEST, PRODUCT, FORMAT = "manifest.json", "quorum-fmea", 1
# Whoever has the file must not thereby be signed in.
LEFT_OUT = {"django_session"}


def _write_table(archive: ZipFile, name: str, table: Table) -> dict[str, Any]:
    fields, size, count = table._meta.local_concrete_fields, 1 if has_bytes(table) else 500, 0
    rows = table._base_manager.order_by("pk").values_list(*(each.attname for each in fields)).iterator(size)
    with archive.open(f"{name}.jsonl", "w", force_zip64=True) as file:
        while chunk := list(islice(rows, size)):
            file.write(as_line(chunk))
            count += len(chunk)
    return {"columns": [each.column for each in fields], "rows": count, "last_id": last_id(table)}


def _write(archive: ZipFile) -> None:
    with snapshot():
        if not (migrations := applied_migrations()):
            raise RefusedError(None, f"There is nothing to back up in {settings.DATABASES['default']['NAME']}.")
        tables = tables_after(migrations, "The database")
        written = {name: _write_table(archive, name, tables[name]) for name in sorted(tables.keys() - LEFT_OUT)}
    about = {"product": PRODUCT, "format": FORMAT, "made_at": timezone.now().isoformat()}
    archive.writestr(MANIFEST, json.dumps({**about, "migrations": migrations, "tables": written}, indent=1))


def write_backup(path: Path) -> None:
    """Of one moment, without holding up writers. The file appears only when it is whole."""
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".fmea-") as folder:
            (partial := Path(folder) / "backup").touch(0o600)
            with partial.open("wb") as file:
                with ZipFile(file, "w", ZIP_DEFLATED) as archive:
                    _write(archive)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    except OSError as error:
        raise RefusedError(None, f"Cannot write {path}: {error.strerror}.") from None


def keep_backup(reason: str) -> Path:
    """In the data folder, before something that cannot be undone."""
    (folder := settings.DATA_DIR / "backups").mkdir(exist_ok=True)
    write_backup(path := folder / f"{reason}-{timezone.now():%Y%m%d-%H%M%S-%f}.zip")
    return path
