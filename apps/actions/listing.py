"""The action list as a file."""

import io
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.actions.models import Action, ActionKind, Stage, Status
from apps.actions.selectors.actions import read_actions
from apps.analyses.selectors import FEW, row_label
from apps.base.days import excel_day_format
from apps.base.spreadsheets import TEXT_LIMIT, csv_field, write_text

_PLAN = ("description", "kind", "status", "owner_name", "due_date", "cost", "notes", "reason")
_RESULT = (
    *("taken", "completed_on", "evidence", "evidence_url"),
    *("measure", "measure_before", "measure_after", "design_change"),
)


def _headings() -> list[str]:
    labels = {field.name: str(capfirst(field.verbose_name)) for field in Action._meta.fields}
    return [
        *(_("Analysis"), _("No."), *(labels[name] for name in _PLAN), _("Overdue"), _("Rows")),
        *(_("Highest initial RPN"), _("Highest predicted RPN"), _("Highest verified RPN")),
        *(labels[name] for name in _RESULT),
        _("Files"),
    ]


def _line(action: dict[str, Any]) -> list[Any]:
    shown = {
        **action,
        "kind": action["kind"] and str(ActionKind(action["kind"]).label),
        "status": str(Status(action["status"]).label),
        **{name: date.fromisoformat(action[name]) for name in ("due_date", "completed_on") if action[name]},
    }
    if action["status"] != Status.COMPLETED:
        shown["completed_on"] = None
    rows = [row for row in action["rows"] if not row["deleted"]]
    rpns = [[risk["rpn"] for row in rows if (risk := row["risk"][stage]) and risk["rpn"]] for stage in Stage.values]
    return [
        *(action["analysis_name"], action["number"], *(shown[name] for name in _PLAN)),
        _("yes") if action["overdue"] else None,
        _clip([row_label(row) for row in rows]),
        *(max(each, default=None) for each in rpns),
        *(shown[name] for name in _RESULT),
        _clip([each["name"] for each in action["attachments"]]),
    ]


def _clip(lines: list[str]) -> str:
    text = "\n".join(lines)
    return text if len(text) <= TEXT_LIMIT else text[: TEXT_LIMIT - 1] + "…"


def _lines(actions: QuerySet[Action]) -> Iterator[list[Any]]:
    yield _headings()
    found = list(actions.only("pk"))
    for start in range(0, len(found), FEW):
        yield from map(_line, read_actions(found[start : start + FEW]))


def as_csv(actions: QuerySet[Action]) -> bytes:
    return "".join(",".join(map(csv_field, line)) + "\r\n" for line in _lines(actions)).encode("utf-8-sig")


def as_xlsx(actions: QuerySet[Action]) -> bytes:
    import xlsxwriter

    with xlsxwriter.Workbook(output := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet(_("Actions"))
        plain, day, bold = (
            book.add_format({"text_wrap": True, "valign": "top", **more})
            for more in ({}, {"num_format": excel_day_format()}, {"bold": True, "bg_color": "#EDEDED"})
        )
        widths = [12] * len(_headings())
        for row, line in enumerate(_lines(actions)):
            for column, value in enumerate(line):
                if isinstance(value, str):
                    write_text(sheet, row, column, value, plain if row else bold)
                    widths[column] = max(widths[column], min(45, len(value) + 3) if row else 0)
                elif value is not None:
                    sheet.write(row, column, value, day if isinstance(value, date) else plain)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, row, len(widths) - 1)
    return output.getvalue()
