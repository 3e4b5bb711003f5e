"""A form as a workbook. Users' words are always written as strings, so that none becomes a formula or a link."""

import io
from datetime import date
from itertools import accumulate
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_rowcol_to_cell

from apps.base.days import ISO_DAY, excel_day_format
from apps.base.errors import RefusedError
from apps.base.fonts import BOLD, REGULAR, Ruler
from apps.base.spreadsheets import TEXT_LIMIT, write_text
from apps.exchange.reader.mark import Mark
from apps.exchange.writer import paging
from apps.exchange.writer.form import DAY_FIELDS, Form
from apps.exchange.writer.paging import MARGIN, PAPERS, Measure, Strip
from apps.scales.built_in import Levels
from apps.scales.factors import FACTORS, factor_name
from apps.scales.selectors import side_by_side

SIZE = 9
TALLEST_ROW = 409
_PAPER_CODES = {"a4": 9, "a3": 8, "letter": 1}
_FOOTER_MARGIN = 40
_TYPED_RATINGS = (*FACTORS, "rating")


class _Workbook:
    def __init__(self, form: Form, paper: str, mark: Mark | None) -> None:
        self.form, self.paper, self.mark = form, paper, mark
        self.output = io.BytesIO()
        self.book = xlsxwriter.Workbook(
            self.output, {"in_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 10}}
        )
        self.sheet = self.book.add_worksheet("FMEA")
        widths = [width * SIZE * 0.58 for width in paging.natural_widths(form)]
        stretch = max(1, (PAPERS[paper][0] - 2 * MARGIN) / sum(widths))
        self.measure = Measure(SIZE, [width * stretch for width in widths])
        # The text is measured in DejaVu, which is wider than Arial by a little more than this.
        self.measure.regular, self.measure.bold = Ruler(REGULAR, SIZE * 0.93), Ruler(BOLD, SIZE * 0.9)
        self.index = {column.field: index for index, column in enumerate(form.columns)}
        self.text = self._style(num_format="@")
        # Excel shows a long text in a cell formatted as text as ####.
        self.long_text = self._style()
        self.whole, self.fraction = self._style(align="center"), self._style(align="center", num_format="0.00")
        self.figure = self._style(align="center", num_format="[=0]0;[<0.001]0.000E+00;General")
        self.day = self._style(align="left", num_format=excel_day_format(), text_wrap=False, shrink=True)
        self.heading = self._style(bold=True, bg_color="#EDEDED", align="center", valign="vcenter")
        self.label = self._style(bg_color="#EDEDED")

    def _style(self, **more: Any) -> Any:
        plain = {
            "font_name": "Arial",
            "font_size": SIZE,
            "text_wrap": True,
            "valign": "top",
            "border": 1,
            "border_color": "#8C8C8C",
        }
        return self.book.add_format(plain | more)

    def put(
        self, row: int, column: int, text: str, style: Any, rows: int = 1, columns: int = 1, sheet: Any = None
    ) -> None:
        sheet = sheet or self.sheet
        if len(text) > TEXT_LIMIT:
            message = _(
                "Cell %(cell)s would hold more than the 32,767 characters that Excel allows. Export CSV or PDF."
            )
            raise RefusedError(None, message % {"cell": xl_rowcol_to_cell(row, column)})
        style = self.long_text if style is self.text and len(text) > 255 else style
        if rows > 1 or columns > 1:
            sheet.merge_range(row, column, row + rows - 1, column + columns - 1, "", style)
        write_text(sheet, row, column, text, style)

    def as_day(self, row: int, column: int, field: str, text: Any) -> None:
        """Over its text, so that Excel shows and sorts it as a date. It has none before March 1900."""
        if field in DAY_FIELDS and ISO_DAY.fullmatch(text or "") and text >= "1900-03":
            self.sheet.write_datetime(row, column, date.fromisoformat(text), self.day)

    def _slots(self) -> list[tuple[int, int]]:
        """The first columns of each label and value of the header block, as evenly spread as the columns allow."""
        edges = list(accumulate(self.measure.widths, initial=0.0))
        across = min(paging.ENTRIES_ACROSS, max(1, len(self.measure.widths) // 3))
        slots, start = [], 0
        for place in range(across):
            value = next((at for at in range(start + 1, len(edges) - 1) if edges[at] - edges[start] >= 75), None)
            if value is None:
                break
            slots.append((start, value))
            start = max(
                value + 1, min(range(len(edges)), key=lambda at: abs(edges[at] - edges[-1] * (place + 1) / across))
            )
        return slots

    def title_block(self) -> tuple[int, float]:
        """Returns its rows and its height."""
        if not self.form.entries:
            return 0, 0
        self.put(0, 0, self.form.title, self.book.add_format({"font_name": "Arial", "font_size": 14, "bold": True}))
        heights = [24.0]
        slots, last = self._slots(), len(self.measure.widths)
        for entries in paging.entry_lines(self.form.entries, len(slots)):
            lines = 1
            for place, entry in enumerate(entries):
                start, value = slots[place]
                end = slots[place + 1][0] if place + 1 < len(entries) else last
                self.put(len(heights), start, f"{entry.label}:", self.label, columns=value - start)
                self.put(len(heights), value, entry.value, self.text, columns=end - value)
                self.as_day(len(heights), value, entry.field, entry.value)
                wrapped = (
                    self.measure.regular.wrap(entry.value, self.measure.room(value, end - value)),
                    self.measure.regular.wrap(entry.label, self.measure.room(start, value - start)),
                )
                lines = max(lines, *map(len, wrapped))
            heights.append(self.measure.height(min(lines, paging.MOST_ENTRY_LINES)))
        for row, height in enumerate([*heights, 6]):
            self.sheet.set_row(row, height)
        return len(heights) + 1, sum(heights) + 6

    def headings(self, top: int) -> tuple[int, float]:
        """Every column's own heading is in the last row, unmerged, beside the mark."""
        strips = paging.headings(self.form, self.measure)
        row = top + len(strips) - 1
        if row > top:
            for index in range(len(self.form.columns)):
                self.put(top, index, "", self._style(bg_color="#EDEDED", bottom=0))
            for group, first, count in self.form.groups():
                self.put(top, first, group, self.heading, columns=count)
        ungrouped = self._style(bold=True, bg_color="#EDEDED", align="center", valign="vcenter", top=int(row == top))
        for index, column in enumerate(self.form.columns):
            self.put(row, index, column.label, self.heading if column.group else ungrouped)
        tallest = max(len(cell.lines) for strip in strips for cell in strip.cells if cell.columns == 1)
        heights = [*(strip.height for strip in strips[:-1]), self.measure.height(tallest)]
        for offset, height in enumerate(heights):
            self.sheet.set_row(top + offset, height)
        return row + 1, sum(heights)

    def _product(self, field: str, tops: dict[int, int]) -> str:
        """Of a merged severity, only the first cell holds the value."""
        cells = {
            name: xl_rowcol_to_cell(tops[index], index)
            for name, index in self.index.items()
            if name.removeprefix("revised_") in FACTORS
        }
        first = [cells[factor] for factor in FACTORS]
        if field == "rpn":
            return f'=IF(COUNT({",".join(first)})=3,{"*".join(first)},"")'
        again = [cells[f"revised_{factor}"] for factor in FACTORS]
        product = "*".join(f"IF(ISNUMBER({new}),{new},N({old}))" for new, old in zip(again, first, strict=True))
        return f'=IF(AND(COUNT({",".join(again)})>0,{product}>0),{product},"")'

    def strip(self, row: int, strip: Strip, tops: dict[int, int]) -> None:
        line = self.form.lines[strip.line]
        self.sheet.set_row(row, strip.height)
        tops.update((cell.column, row) for cell in strip.cells)
        for cell in strip.cells:
            column = self.form.columns[cell.column]
            value = line.get(column.field)
            is_number = isinstance(value, int | float)
            style = self.text if not column.number else self.fraction if is_number and value % 1 else self.whole  # type: ignore[operator]
            style = self.figure if column.figure else style
            self.put(row, cell.column, "" if is_number else value or "", style, rows=cell.rows)
            self.as_day(row, cell.column, column.field, value)
            if column.field in ("rpn", "revised_rpn"):
                self.sheet.write_formula(
                    row, cell.column, self._product(column.field, tops), style, "" if value is None else value
                )
            elif is_number:
                self.sheet.write_number(row, cell.column, value, style)
            # Under the merge too, or deleting its first row in Excel would blank it for the others.
            for covered in range(row + 1, row + cell.rows):
                if is_number:
                    self.sheet.write_number(covered, cell.column, value, style)
                else:
                    self.put(covered, cell.column, value or "", style)
        if self.mark:
            self.sheet.write_string(row, len(self.form.columns), line["reference"])

    def scales(self, levels: Levels) -> None:
        sheet = self.book.add_worksheet(_("Scales"))
        sheet.set_column(0, 0, 7)
        sheet.set_column(1, 3, 42)
        sheet.set_landscape()
        sheet.set_paper(_PAPER_CODES[self.paper])
        sheet.fit_to_pages(1, 1)
        self.put(0, 0, _("Level"), self.heading, sheet=sheet)
        for column, factor in enumerate(FACTORS, 1):
            self.put(0, column, factor_name(factor), self.heading, sheet=sheet)
        for row, criteria in side_by_side(levels):
            texts = ["\n".join(filter(None, (level["label"], level["description"]))) for level in criteria]
            sheet.write_number(row, 0, row, self.whole)
            sheet.set_row(row, self.measure.height(max(len(self.measure.regular.wrap(text, 215)) for text in texts)))
            for column, text in enumerate(texts, 1):
                self.put(row, column, text, self.text, sheet=sheet)

    def set_up_printing(self, head_top: int, body_top: int, end: int, breaks: list[int]) -> None:
        sheet, form = self.sheet, self.form
        sheet.set_landscape()
        sheet.set_paper(_PAPER_CODES[self.paper])
        sheet.set_margins(*[MARGIN / 72] * 3, _FOOTER_MARGIN / 72)
        sheet.fit_to_pages(1, 0)
        sheet.print_area(0, 0, end - 1, len(form.columns) - 1)
        sheet.repeat_rows(head_top, body_top - 1)
        sheet.set_h_pagebreaks(breaks)
        # "&" starts a code here, and the whole may have 255 characters.
        words = " ".join(f"{form.name[:50]} · {form.revision[-45:]}".split()).replace("&", "&&")
        page = _("Page %(number)s of %(count)s") % {"number": "&P", "count": "&N"}
        sheet.set_footer(f"&L&8 {words}&R&8 {page}", {"margin": 0.25, "scale_with_doc": False})

    def write(self) -> bytes:
        form, sheet, widths = self.form, self.sheet, self.measure.widths
        for index, width in enumerate(widths):
            sheet.set_column_pixels(index, index, round(width * 4 / 3), None)
        head_top, block_height = self.title_block()
        body_top, head_height = self.headings(head_top)
        if self.mark:
            sheet.set_column(len(widths), len(widths), 30, None, {"hidden": True})
            self.put(body_top - 1, len(widths), self.mark.spell(), None)
        # Merged cells are cut at page breaks of our own, since Excel would print only their first part.
        paper_width, paper_height = PAPERS[self.paper]
        zoom = min(1, (paper_width - 2 * MARGIN) / sum(widths))
        room = (paper_height - MARGIN - _FOOTER_MARGIN) / zoom * 0.95 - head_height
        pages = paging.paginate(form, self.measure, room - block_height, room, TALLEST_ROW)
        tops: dict[int, int] = {}
        for row, strip in enumerate((strip for page in pages for strip in page), body_top):
            self.strip(row, strip, tops)
        end = body_top + len(form.lines)
        self.set_up_printing(head_top, body_top, end, list(accumulate(map(len, pages[:-1]), initial=body_top))[1:])
        sheet.freeze_panes(body_top, 0)
        sheet.hide_gridlines(2)
        if not any(column.shared_by for column in form.columns):
            sheet.autofilter(body_top - 1, 0, max(end - 1, body_top), len(widths) - (not self.mark))
        if form.scale:
            top = len(form.scale["severity"])
            rule = {"validate": "decimal", "criteria": "between", "minimum": 1, "maximum": top}
            rule["error_message"] = _("A rating is a number from 1 to %(top)d.") % {"top": top}
            for index in (self.index[field] for field in _TYPED_RATINGS if field in self.index):
                sheet.data_validation(body_top, index, end + 200, index, rule)
            self.scales(form.scale)
        self.book.set_properties({"title": form.name, "subject": form.title})
        self.book.close()
        return self.output.getvalue()


def as_xlsx(form: Form, paper: str, mark: Mark | None) -> bytes:
    return _Workbook(form, paper, mark).write()
