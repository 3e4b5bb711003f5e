"""A ranking's results as JSON, as CSV or as a table for a terminal. No Django here."""

import json
from collections.abc import Callable
from json.encoder import encode_basestring
from typing import Any

from apps.base.letters import printable
from apps.base.numbers import show_number
from apps.base.spreadsheets import csv_field
from apps.base.translation import gettext as _
from apps.ranking.methods.table import Columns, nested


def _each(spell: Callable[[Any], str], values: list[Any]) -> list[str]:
    """Most values repeat down a column, so each is spelt once."""
    spelt = {value: spell(value) for value in set(values)}
    return list(map(spelt.__getitem__, values))


def as_csv(columns: Columns) -> str:
    lines = zip(*(_each(csv_field, values) for values in columns.values()), strict=True)
    return "\r\n".join([",".join(columns).replace(".", "_"), *map(",".join, lines), ""])


def _json_value(value: object) -> str:
    if isinstance(value, str):
        return encode_basestring(value)
    return json.dumps(value) if value is None or isinstance(value, bool) else repr(value)


def as_json(heading: dict[str, Any], columns: Columns) -> str:
    """Spelt by column, which is quicker than making a dictionary of each row for json.dumps."""
    spelt = {name: _each(_json_value, values) for name, values in columns.items() if "." not in name}
    inner = nested({name: values for name, values in columns.items() if "." in name})
    spelt |= {name: list(map(json.dumps, values)) for name, values in inner.items()}
    shape = "{" + ", ".join(f'"{name}": %s' for name in spelt) + "}"
    rows = [shape % values for values in zip(*spelt.values(), strict=True)]
    return f'{json.dumps(heading, ensure_ascii=False)[:-1]}, "results": [{", ".join(rows)}]}}'


def _clip(text: str | None) -> str:
    words = printable(text or "")
    return words if len(words) <= 32 else words[:31] + "…"


def as_table(columns: Columns, own: dict[str, list[str]]) -> str:
    """`own` are the columns that the method adds."""

    def numbers(name: str, places: int = 2) -> list[str]:
        return _each(lambda value: "-" if value is None else show_number(value, places), columns[name])

    right = {_("Rank"): numbers("rank", 0), _("Row"): list(map(str, columns["position"]))}
    # What ranks stands beside the rank.
    right |= {label: [] for label in list(own)[-1:]}
    rated = {_("RPN"): "rpn", _("S"): "severity", _("O"): "occurrence", _("D"): "detection"}
    right |= {label: numbers(name) for label, name in rated.items() if not own or any(columns[name])}
    right |= {label: [text or "-" for text in texts] for label, texts in own.items()}
    labels = {"need": _("Needs"), "component": _("Component"), "failure_mode": _("Failure mode"), "cause": _("Cause")}
    left = {label: _each(_clip, columns[name]) for name, label in labels.items()}
    left[_("Disputed")] = _each(lambda disputed: _("yes") if disputed else "", columns["disputed"])
    shown = {label: [label, *cells] for label, cells in (right | left).items() if any(cells)}
    line = "  ".join(f"%{'' if label in right else '-'}{max(map(len, cells))}s" for label, cells in shown.items())
    return "".join([(line % cells).rstrip() + "\n" for cells in zip(*shown.values(), strict=True)])
