"""The folder that holds the embedded database and the secret key."""

import os
import secrets
import time
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    chosen = os.environ.get("FMEA_DATA_DIR")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("quorum-fmea", appauthor=False)


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    try:
        with open(path, "x", encoding="ascii", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(secrets.token_urlsafe(50))
    except FileExistsError:
        # A server and a worker that start together race for the file; the loser waits for its contents.
        if not path.stat().st_size:
            time.sleep(1)
    key = path.read_text(encoding="ascii").strip()
    if not key:
        raise OSError(f"{path} is empty. Delete it, and a new key is made.")
    return key
