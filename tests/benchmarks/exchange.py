"""Reading and printing at scale."""

import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.bench import HERE, Client, peak_memory, seconds, workbook
from tests.benchmarks.figures import Figure
from tests.processes import COMMAND, ROOT, site
from tests.remote import accounts

RUNS = 7


def rank(folder):
    path = workbook(folder, 50_000)
    commands = {"pandas": [sys.executable, HERE / "rank_with_pandas.py", path]}
    for output in ("csv", "json", "table"):
        commands[output] = [*COMMAND, "rank", path, "--method", "grey", "--format", output]
    # Installed packages have their bytecode compiled, and so must this checkout.
    compileall.compile_dir(ROOT / "apps", quiet=1)
    compileall.compile_dir(ROOT / "fmea_site", quiet=1)
    times = {name: [] for name in commands}
    for _ in range(RUNS):
        for name, command in commands.items():
            times[name].append(seconds(lambda c=command: subprocess.run(c, check=True, stdout=subprocess.DEVNULL)))
    yield Figure("50,000 rows of XLSX ranked by a pandas script", pandas := statistics.median(times.pop("pandas")))
    for output, taken in times.items():
        yield Figure(f"The same by `fmea rank --format {output}`", statistics.median(taken), target=pandas)


def serve(folder):
    small, large = workbook(folder, 2_000), workbook(folder, 10_000)
    with site(folder / "data") as server:
        client = Client(server.url, accounts(server.env, 1)[0][0])
        team = client.call("POST", "teams/", {"name": "Benchmark"})["id"]
        exports = f"analyses/{client.imported(team, small)}/exports/"

        def median(work):
            # The pause lets the ranking that follows an import finish.
            return statistics.median(time.sleep(2) or seconds(work) for _ in range(3))

        taken = median(lambda: client.result(client.call("POST", exports, {"type": "pdf"})))
        yield Figure("A 2,000-row form as a PDF", taken, target=5)
        yield Figure("The server's peak memory up to then", peak_memory(server), "MB", 300)
        yield Figure("A 10,000-row XLSX imported", median(lambda: client.imported(team, large)), target=5)


def measure():
    with tempfile.TemporaryDirectory() as scratch:
        yield from rank(Path(scratch))
        yield from serve(Path(scratch))
