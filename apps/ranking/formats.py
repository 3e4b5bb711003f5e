"""A ranking's results as CSV or as a table for a terminal. No Django here."""

import csv
import io
from typing import Any

from apps.base.numbers import show_number
from apps.base.spreadsheets import guard
from apps.base.translation import gettext as _
from apps.ranking.methods import METHODS
from apps.ranking.methods.table import TEXTS
from apps.scales.factors import FACTORS

_COLUMNS = ("position", "rank", "score", "rpn", *TEXTS, *FACTORS, "need", "disputed")


def as_csv(results: list[dict[str, Any]]) -> str:
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(_COLUMNS)
    for result in results:
        writer.writerow([guard(value) if isinstance(value := result[name], str) else value for name in _COLUMNS])
    return output.getvalue()


def printable(text: str) -> str:
    """On one line, and without the control characters by which a sheet could drive the terminal."""
    words = " ".join(text.split())
    return words if words.isprintable() else "".join(each if each.isprintable() else "?" for each in words)


def _clip(text: str | None) -> str:
    words = printable(text or "")
    return words if len(words) <= 32 else words[:31] + "…"


def as_table(results: list[dict[str, Any]], method: str) -> str:
    def numbers(name: str, places: int = 2) -> list[str]:
        return ["-" if result[name] is None else show_number(result[name], places) for result in results]

    right = {_("Rank"): numbers("rank"), _("Row"): numbers("position")}
    if method != "rpn":
        right[_("Score")] = numbers("score", METHODS[method].places + 1)
    right |= {_("RPN"): numbers("rpn"), _("S"): numbers("severity")}
    right |= {_("O"): numbers("occurrence"), _("D"): numbers("detection")}
    labels = {"need": _("Needs"), "component": _("Component"), "failure_mode": _("Failure mode"), "cause": _("Cause")}
    left = {label: [_clip(result[name]) for result in results] for name, label in labels.items()}
    left[_("Disputed")] = [_("yes") if result["disputed"] else "" for result in results]
    columns = []
    for label, cells in (right | left).items():
        if any(cells):
            width = max(map(len, [label, *cells]))
            columns.append([cell.rjust(width) if label in right else cell.ljust(width) for cell in [label, *cells]])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))
