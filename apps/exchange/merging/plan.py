"""What a merge would do."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.base.numbers import show_number
from apps.exchange.reader.own import Line, LineEffect
from apps.exchange.reader.roles import role_name

# A stored fact: its subject (header, mode, effect, row or action), that subject's id, and its field.
Key = tuple[str, int, str]


@dataclass
class Difference:
    kind: str
    key: Key
    about: str
    line: int | None = None
    old: Any = None
    new: Any = None
    # What it is here now, if someone has changed it too.
    theirs: Any = None
    conflict: bool = False
    rows: int = 1
    # A row through which it can be written.
    row_id: int = 0

    @property
    def id(self) -> str:
        """With their value, so that choosing to overwrite it does not hold for a still newer one."""
        return hashlib.sha256(repr((self.kind, self.key, self.theirs)).encode()).hexdigest()[:12]

    @property
    def label(self) -> str:
        subject, _key, name = self.key
        if subject == "header":
            return next(str(capfirst(each.verbose_name)) for each in Analysis._meta.fields if each.name == name)
        if name.startswith("extra:") or not name:
            return name.removeprefix("extra:")
        return _("Effects") if name == "effects" else role_name(name)


@dataclass
class Plan:
    version: int
    personal: bool
    # Whether changed ratings become agreed values, and not the uploader's own.
    agrees: bool
    differences: list[Difference] = field(default_factory=list)
    # What others changed that the file leaves alone.
    meanwhile: list[Difference] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    # For each added line: its actions' texts, by role.
    new_actions: dict[int, list[dict[str, str]]] = field(default_factory=dict)
    new_columns: list[str] = field(default_factory=list)


def show(value: Any) -> str:
    if isinstance(value, list):
        return "\n".join(map(show, value))
    if isinstance(value, dict):
        return " · ".join(filter(None, value.values()))
    if isinstance(value, LineEffect):
        return value.text if value.severity is None else f"{value.text} [{show_number(value.severity)}]"
    return show_number(value, 4) if isinstance(value, float) else value or ""


def label_of(*texts: str | None) -> str:
    return " › ".join(filter(None, texts))[:200]
