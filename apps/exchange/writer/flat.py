"""A form as CSV: every cell filled, numbers unrounded, and no text that a spreadsheet would run."""

from apps.base.spreadsheets import csv_field
from apps.exchange.reader.mark import Mark
from apps.exchange.writer.form import Form


def as_csv(form: Form, mark: Mark | None) -> bytes:
    headings = {column.field: column.label for column in form.columns} | ({"reference": mark.spell()} if mark else {})
    lines = (",".join(csv_field(line.get(field)) for field in headings) + "\r\n" for line in (headings, *form.lines))
    # The byte-order mark makes Excel read it as UTF-8.
    return "".join(lines).encode("utf-8-sig")
