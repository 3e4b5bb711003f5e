import io

import openpyxl


class Excel:
    """An export, edited by another library than the one that wrote it."""

    def __init__(self, sheet, by="facilitator", layout="classic"):
        self.sheet, self.api = sheet, getattr(sheet.crew, by)
        self.book = openpyxl.load_workbook(io.BytesIO(sheet.exported("xlsx", by, layout=layout)))
        self.page = self.book["FMEA"]
        self.top = int(self.page.freeze_panes[1:])
        self.columns = {cell.value: cell.column for cell in self.page[self.top - 1]}

    def put(self, index, **cells):
        for name, value in cells.items():
            self.page.cell(self.top + index, self.columns[name.replace("_", " ")]).value = value
        return self

    def upload(self, status=201, api=None):
        self.book.save(output := io.BytesIO())
        return (api or self.api).upload(self.sheet.path + "merges/", "edited.xlsx", output.getvalue(), status)

    def apply(self, preview=None, **options):
        job = self.api.finished(self.api.post(f"merges/{(preview or self.upload())['id']}/apply/", options, 202))
        assert job["status"] == "done", job
        return job["result"]
