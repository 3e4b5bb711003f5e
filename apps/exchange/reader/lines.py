"""Reads the lines below the header, and says what is doubtful in them."""

import datetime
from dataclasses import dataclass
from typing import Any

from apps.base.errors import RefusedError
from apps.base.numbers import parse_number, show_number
from apps.base.spreadsheets import TEXT_LIMIT
from apps.base.translation import gettext as _
from apps.exchange.reader.columns import Header
from apps.exchange.reader.files import Grid, cell_name
from apps.scales.factors import FACTORS, factor_name

MOST_ROWS = 100_000
# From the widest to the narrowest. A blank means "as above" until one of them changes.
_LEVELS = ("component", "function", "failure_mode", "effect")


@dataclass(slots=True)
class Line:
    texts: dict[str, str]
    extra: dict[str, str]
    ratings: list[float | None]


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\r\n", "\n").replace("\r", "\n").strip()
    if isinstance(value, float):
        return f"{value:.15g}"
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _rating(text: str, factor: str, cell: str, scale_max: int, warnings: list[str]) -> float | None:
    value = parse_number(text)
    if value is not None and 1 <= value <= scale_max:
        return value
    if text:
        message = _("%(cell)s: “%(text)s” is not a rating from 1 to %(top)d, so this row has no %(factor)s.")
        warnings.append(
            message % {"cell": cell, "text": text[:40], "top": scale_max, "factor": factor_name(factor).lower()}
        )
    return None


def _continue(line: Line, above: Line, header: Header, severity_blank: bool) -> None:
    continued = False
    for name in (name for name in _LEVELS if name in header.columns):
        if not line.texts[name] and (name != "effect" or continued):
            line.texts[name], continued = above.texts[name], True
        elif line.texts[name] == above.texts[name]:
            continued = False
        else:
            return
    if continued and severity_blank:
        line.ratings[0] = above.ratings[0]


def read_lines(grid: Grid, header: Header, scale_max: int, warnings: list[str]) -> list[Line]:
    labels = grid.rows[header.row]
    lines: list[Line] = []
    for number in range(header.row + 1, len(grid.rows)):
        cells = [_text(value) for value in grid.rows[number]]
        if not any(cells) or grid.rows[number] == labels:
            continue
        if any(cells[len(labels) :]):
            message = _(
                "Line %(line)d has more fields than the header. Put quotes around text that holds the separator."
            )
            raise RefusedError("file", message % {"line": number + 1})
        if (longest := max(cells, key=len)) and len(longest) > TEXT_LIMIT:
            message = _("%(cell)s holds more than 32,767 characters.")
            raise RefusedError("file", message % {"cell": cell_name(number, cells.index(longest))})
        cells += [""] * (len(labels) - len(cells))
        texts = {role: cells[column] for role, column in header.columns.items()}
        typed = {factor: texts.pop(factor, "") for factor in (*FACTORS, "rpn")}
        ratings = [
            _rating(typed[factor], factor, cell_name(number, header.columns.get(factor, 0)), scale_max, warnings)
            for factor in FACTORS
        ]
        line = Line(texts, {name: cells[column] for name, column in header.extras.items() if cells[column]}, ratings)
        if lines:
            _continue(line, lines[-1], header, not typed["severity"])
        severity, occurrence, detection = line.ratings
        rpn = parse_number(typed["rpn"])
        if rpn and severity and occurrence and detection and abs(rpn - severity * occurrence * detection) > 0.5:
            message = _("%(cell)s: the RPN is typed as %(typed)s, but S × O × D is %(product)s, which is used.")
            product = show_number(severity * occurrence * detection)
            warnings.append(
                message % {"cell": cell_name(number, header.columns["rpn"]), "typed": typed["rpn"], "product": product}
            )
        lines.append(line)
    if len(lines) > MOST_ROWS:
        raise RefusedError("file", _("The sheet has more than 100,000 rows."))
    return lines
