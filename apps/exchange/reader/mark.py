"""Our own exports: the mark that they carry, and how they spell a row's effects and ids.

The last column's heading is the mark. Below it, each line refers to its row, its failure mode and its effects.
"""

import json
import re
from dataclasses import asdict, dataclass, field
from typing import Any

from apps.base.errors import RefusedError
from apps.base.numbers import plain_number
from apps.base.translation import gettext as _
from apps.exchange.reader.grid import Grid, cell_name

PREFIX = "quorum-fmea/1 "
_BULLET = re.compile(r"^(\\*•)", re.M)


@dataclass
class Mark:
    # Finds, in the site that made the file, what the analysis held then.
    token: str
    version: int
    scale_max: int
    # Each column's heading, with its field. An extra column's is "extra:" and its role; a computed one's is "".
    columns: dict[str, str]
    # Each label of the title block, with its field.
    labels: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    personal: bool = False
    # Where it was found.
    line: int = 0
    column: int = 0

    def spell(self) -> str:
        written = {name: value for name, value in asdict(self).items() if value and name not in ("line", "column")}
        return PREFIX + json.dumps(written, ensure_ascii=False, separators=(",", ":"))


def find_mark(grid: Grid) -> Mark | None:
    for line, row in enumerate(grid.rows[:40]):
        for column, value in enumerate(row):
            if isinstance(value, str) and value.startswith(PREFIX):
                try:
                    mark = Mark(**{**json.loads(value.removeprefix(PREFIX)), "line": line, "column": column})
                    texts = [mark.token, *mark.columns.values(), *mark.labels.values()]
                    if (
                        all(isinstance(text, str) for text in texts)
                        and isinstance(mark.scale_max, int)
                        and isinstance(mark.settings, dict)
                    ):
                        return mark
                except (ValueError, TypeError, AttributeError, RecursionError):
                    pass
                raise RefusedError("file", damaged(line, column))
    return None


def damaged(line: int, column: int) -> str:
    message = _(
        "%(cell)s, by which this export is recognised, has been changed. Undo that, or delete its whole column."
    )
    return message % {"cell": cell_name(line, column)}


def escape_bullets(text: str) -> str:
    return _BULLET.sub(r"\\\1", text)


def unescape_bullets(text: str) -> str:
    return re.sub(r"^\\(\\*•)", r"\1", text, flags=re.M)


def spell_effects(effects: list[dict[str, Any]], *, rated: bool) -> str:
    """One effect is its text. Several are bullets, each with its severity. A text's own bullets get a backslash."""
    texts = [escape_bullets(effect["text"] or "") for effect in effects]
    if len(effects) == 1:
        return texts[0]
    marks = ["–" if effect["severity"] is None else plain_number(effect["severity"]) for effect in effects]
    return "\n".join(f"• {text} [{mark}]" if rated else f"• {text}" for text, mark in zip(texts, marks, strict=True))


def spell_reference(row: dict[str, Any], *, rated: bool) -> str:
    """With the effects' exact severities, which the bullets round."""
    parts = [f"r{row['id']}", f"m{row['mode_id']}"]
    for effect in row["effects"]:
        level = f":{effect['level']}" if effect["level"] else ""
        parts.append(f"e{effect['id']}{level}" + (f"={effect['severity']!r}" if rated and effect["severity"] else ""))
    return " ".join(parts)


def spell_rating_reference(factor: str, key: int) -> str:
    return f"{factor} {key}"
