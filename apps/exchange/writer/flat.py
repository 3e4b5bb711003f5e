"""A form as CSV: every cell filled, numbers unrounded, and no text that a spreadsheet would run."""

import csv
import io

from apps.base.spreadsheets import guard
from apps.exchange.reader.own import Mark
from apps.exchange.writer.form import Form


def as_csv(form: Form, mark: Mark | None) -> bytes:
    def field(value: object) -> object:
        return guard(value) if isinstance(value, str) else f"{value:.15g}" if isinstance(value, float) else value

    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow([*(guard(column.label) for column in form.columns), *([mark.spell()] if mark else [])])
    for line in form.lines:
        writer.writerow(
            [*(field(line.get(column.field)) for column in form.columns), *([line["reference"]] if mark else [])]
        )
    # The byte-order mark makes Excel read it as UTF-8.
    return output.getvalue().encode("utf-8-sig")
