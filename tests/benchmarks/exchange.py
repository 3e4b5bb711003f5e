"""Reading and printing at scale: python -m tests.benchmarks.exchange. It needs the `bench` extra, and Linux."""

import compileall
import csv
import io
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import Request, urlopen

import xlsxwriter

from tests.processes import COMMAND, ROOT, fmea, site, wait_until

HERE = Path(__file__).parent
RUNS = 7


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


def rank(folder):
    path = workbook(folder, 50_000)
    commands = {"pandas with calamine, CSV": [sys.executable, HERE / "rank_with_pandas.py", path]}
    for output in ("csv", "json", "table"):
        commands[f"fmea rank, {output}"] = [*COMMAND, "rank", path, "--method", "grey", "--format", output]
    # Installed packages have their bytecode compiled, and so must this checkout.
    compileall.compile_dir(ROOT / "apps", quiet=1)
    compileall.compile_dir(ROOT / "fmea_site", quiet=1)
    times = {name: [] for name in commands}
    for _ in range(RUNS):
        for name, command in commands.items():
            times[name].append(seconds(lambda c=command: subprocess.run(c, check=True, stdout=subprocess.DEVNULL)))
    for name, taken in times.items():
        print(f"| 50,000 rows ranked: {name} | {statistics.median(taken):.2f} s |")


class Client:
    def __init__(self, server):
        fmea("adduser", "owner@example.com", env=server.env)
        self.url = f"{server.url}/api/v1/"
        self.headers = {"Authorization": f"Bearer {fmea('token', 'owner@example.com', env=server.env).stdout.strip()}"}

    def call(self, path, data=None, kind="application/json"):
        return json.load(urlopen(Request(self.url + path, data, {**self.headers, "Content-Type": kind})))

    def result(self, job):
        def finished():
            time.sleep(0.08)
            return (now := self.call(f"jobs/{job['id']}/"))["status"] in ("done", "failed") and now

        done = wait_until(finished, 300)
        assert done["status"] == "done", done
        return done["result"]

    def imported(self, team, path):
        head = f'--cut\r\nContent-Disposition: form-data; name="file"; filename="{path.name}"\r\n\r\n'.encode()
        body = head + path.read_bytes() + b"\r\n--cut--\r\n"
        return self.result(self.call(f"teams/{team}/imports/", body, "multipart/form-data; boundary=cut"))["analysis"]


def serve(folder):
    small, large = workbook(folder, 2_000), workbook(folder, 10_000)
    with site(folder / "data") as server:
        client = Client(server)
        team = client.call("teams/", b'{"name": "Benchmark"}')["id"]
        exports = f"analyses/{client.imported(team, small)}/exports/"

        def median(work):
            # The pause lets the ranking that follows an import finish.
            return statistics.median(time.sleep(2) or seconds(work) for _ in range(3))

        taken = median(lambda: client.result(client.call(exports, b'{"type": "pdf"}')))
        print(f"| 2,000 rows as a PDF | {taken:.2f} s |")
        status = Path(f"/proc/{server.popen.pid}/status").read_text()
        print(f"| The server's peak memory up to then | {int(status.split('VmHWM:')[1].split()[0]) / 1024:.0f} MB |")
        print(f"| 10,000 rows imported | {median(lambda: client.imported(team, large)):.2f} s |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in (rank, serve):
            if benchmark.__name__ in (sys.argv[1:] or [benchmark.__name__]):
                benchmark(Path(scratch))
