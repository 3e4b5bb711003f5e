"""Small workbooks drawn as text: "|" parts cells, "^" merges a cell with the one above and "<" with the one left."""

import datetime
import io
import re
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt


def _cells(drawing):
    def value(text):
        if re.fullmatch(r"@\d{4}-\d\d-\d\d", text):
            return datetime.datetime.fromisoformat(text[1:])
        return float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else text.replace("\\n", "\n")

    lines = [[value(text.strip()) for text in line.split("|")] for line in drawing.strip().splitlines()]
    width = max(map(len, lines))
    lines = [line + [""] * (width - len(line)) for line in lines]
    for top, line in enumerate(lines):
        for left, cell in enumerate(line):
            bottom, right = top, left
            while bottom + 1 < len(lines) and lines[bottom + 1][left] == "^":
                bottom += 1
            while right + 1 < width and line[right + 1] == "<":
                right += 1
            if cell not in ("^", "<"):
                yield top, left, bottom, right, cell


def xlsx(*drawings, names=(), hidden_columns=(), hidden_rows=()):
    book = xlsxwriter.Workbook(output := io.BytesIO(), {"default_date_format": "d-mmm"})
    for number, drawing in enumerate(drawings):
        sheet = book.add_worksheet(names[number] if names else None)
        for top, left, bottom, right, cell in _cells(drawing):
            if (top, left) != (bottom, right):
                sheet.merge_range(top, left, bottom, right, "", book.add_format())
            sheet.write(top, left, cell)
        for column in hidden_columns:
            sheet.set_column(column, column, None, None, {"hidden": True})
        for row in hidden_rows:
            sheet.set_row(row, None, None, {"hidden": True})
    book.close()
    return output.getvalue()


def xls(drawing, hidden_columns=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for top, left, bottom, right, cell in _cells(drawing):
        style = xlwt.easyxf(num_format_str="D-MMM" if isinstance(cell, datetime.datetime) else "General")
        sheet.write_merge(top, bottom, left, right, cell, style)
    for column in hidden_columns:
        sheet.col(column).hidden = True
    book.save(output := io.BytesIO())
    return output.getvalue()


def ods_with(table, manifest=""):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f'<office:body><office:spreadsheet><table:table table:name="Sheet1">{table}</table:table></office:spreadsheet></office:body>'
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest>{manifest}</manifest>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return output.getvalue()


def ods(drawing, hidden_columns=()):
    def spelt(top, left, bottom, right, cell):
        spans = f'table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        if isinstance(cell, str):
            lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in cell.split("\n"))
            return f'<table:table-cell {spans} office:value-type="string">{lines}</table:table-cell>'
        kind, name, value = ("float", "value", cell) if isinstance(cell, float) else ("date", "date-value", cell.date())
        return f'<table:table-cell {spans} office:value-type="{kind}" office:{name}="{value}"/>'

    found = list(_cells(drawing))
    cells = {cell[:2]: spelt(*cell) for cell in found}
    height, width = (max(cell[index] for cell in found) + 1 for index in (2, 3))
    columns = (
        f'<table:table-column table:visibility="{"collapse" if c in hidden_columns else "visible"}"/>'
        for c in range(width)
    )
    rows = ("".join(cells.get((r, c), "<table:covered-table-cell/>") for c in range(width)) for r in range(height))
    return ods_with("".join([*columns, *(f"<table:table-row>{row}</table:table-row>" for row in rows)]))


def text(drawing, separator=",", encoding="utf-8"):
    """As a spreadsheet saves it: merged cells become blanks."""
    lines = ([cell.strip() for cell in line.split("|")] for line in drawing.strip().splitlines())
    quoted = (
        separator.join("" if c in "^<" else '"' + c.replace("\\n", "\n").replace('"', '""') + '"' for c in line)
        for line in lines
    )
    return "\r\n".join(quoted).encode(encoding)


def rewritten(data, change):
    """An XLSX with `change` applied to each part's text."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name).decode()))
    return output.getvalue()
