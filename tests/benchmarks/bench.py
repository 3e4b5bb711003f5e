"""What the benchmarks share."""

import csv
import http.client
import json
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import xlsxwriter

from tests.processes import wait_until
from tests.remote import Remote

HERE = Path(__file__).parent


def worksheet(folder, rows, raters=0):
    command = [sys.executable, HERE / "make_worksheet.py", str(rows), str(raters)]
    (path := folder / f"{rows}.csv").write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    return path


def workbook(folder, rows):
    with xlsxwriter.Workbook(path := folder / f"{rows}.xlsx") as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(csv.reader(worksheet(folder, rows).read_text().splitlines())):
            sheet.write_row(number, 0, [int(cell) if cell.isdigit() else cell for cell in line])
    return path


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values, share):
    return sorted(values)[min(len(values) - 1, int(share * len(values)))]


def peak_memory(process):
    """Resident, in MB."""
    return int(Path(f"/proc/{process.popen.pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


class Lasting(closing):
    """A client that keeps its connection, as browsers and most programs do."""

    def __init__(self, url, **headers):
        super().__init__(http.client.HTTPConnection(urlsplit(url).netloc, timeout=120))
        self.headers, self.used = {**headers, "Content-Type": "application/json"}, 0

    def __enter__(self):
        return self

    def get(self, path, method="GET", body=None):
        # The server closes a connection that has been idle for five seconds.
        if time.monotonic() - self.used > 4:
            self.thing.close()
        self.thing.request(method, path, body, self.headers)
        answer = (response := self.thing.getresponse()).read()
        assert response.status == 200, (path, response.status, answer[:300])
        self.used = time.monotonic()
        return answer

    def call(self, method, path, body=None):
        return json.loads(self.get(f"/api/v1/{path}", method, body and json.dumps(body).encode()))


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
