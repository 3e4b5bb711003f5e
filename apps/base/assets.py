import json
from functools import cache

from django.conf import settings


@cache
def asset_name(name: str) -> str:
    """The name of a built file in ASSETS_DIR, which carries a hash of its contents."""
    return json.loads((settings.ASSETS_DIR / "manifest.json").read_text(encoding="utf-8"))[name]
