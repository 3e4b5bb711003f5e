"""What the benchmarks share."""

import csv
import io
import subprocess
import sys
import time
from pathlib import Path

import xlsxwriter

from tests.processes import wait_until
from tests.remote import Remote

HERE = Path(__file__).parent


def workbook(folder, rows):
    text = subprocess.run(
        [sys.executable, HERE / "make_worksheet.py", str(rows)], capture_output=True, text=True
    ).stdout
    with xlsxwriter.Workbook(path := folder / f"{rows}.xlsx") as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(csv.reader(io.StringIO(text))):
            sheet.write_row(number, 0, [int(cell) if cell.isdigit() else cell for cell in line])
    return path


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values, share):
    return sorted(values)[min(len(values) - 1, int(share * len(values)))]


class Client(Remote):
    def result(self, job):
        def finished():
            time.sleep(0.08)
            return (now := self.call("GET", f"jobs/{job['id']}/"))["status"] in ("done", "failed") and now

        done = wait_until(finished, 300)
        assert done["status"] == "done", done
        return done["result"]

    def imported(self, team, path):
        return self.result(self.upload(f"teams/{team}/imports/", path.name, path.read_bytes()))["analysis"]
