"""Surveys an ODS file, before calamine expands its repeated rows and cells."""

import zipfile

from apps.exchange.reader.files.refusals import encrypted
from apps.exchange.reader.files.survey import Survey, walk
from apps.exchange.reader.grid import MOST_ROWS, Span, check_extent


class _Walker:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._start_sheet("")

    def _start_sheet(self, name: str) -> None:
        self.name, self.sheet = name, Survey()
        self.surveys[name] = self.sheet
        self.row = self.next_row = self.column = self.declared = self.last_column = 0

    def __call__(self, tag: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return int(attributes.get(f"table:number-{name}", 1))

        hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag in ("table:table-cell", "table:covered-table-cell"):
            column = self.column
            self.column += count("columns-repeated")
            if any(name.startswith("office:") for name in attributes):
                self.last_column = max(self.last_column, self.column - 1)
                check_extent(self.name, self.next_row - 1, self.last_column)
            if (size := (count("rows-spanned"), count("columns-spanned"))) != (1, 1):
                self.sheet.spans.append(Span(self.row, column, self.row + size[0] - 1, column + size[1] - 1))
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += count("rows-repeated")
            if hidden:
                self.sheet.hidden_rows.update(range(self.row, min(self.next_row, 2 * MOST_ROWS)))
        elif tag == "table:table-column":
            first = self.declared
            self.declared += count("columns-repeated")
            if hidden:
                self.sheet.hidden_columns.update(range(first, min(self.declared, 16_384)))
        elif tag == "table:table":
            self._start_sheet(attributes.get("table:name", ""))


def survey(archive: zipfile.ZipFile) -> dict[str, Survey]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise encrypted()
    walker = _Walker()
    walk(archive.open("content.xml"), walker)
    return walker.surveys
