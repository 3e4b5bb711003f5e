"""Reading and printing at scale: python -m tests.benchmarks.exchange. It needs the `bench` extra, and Linux."""

import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.bench import HERE, Client, seconds, workbook
from tests.processes import COMMAND, ROOT, site
from tests.remote import accounts

RUNS = 7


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
        print(f"| 2,000 rows as a PDF | {taken:.2f} s |")
        status = Path(f"/proc/{server.popen.pid}/status").read_text()
        print(f"| The server's peak memory up to then | {int(status.split('VmHWM:')[1].split()[0]) / 1024:.0f} MB |")
        print(f"| 10,000 rows imported | {median(lambda: client.imported(team, large)):.2f} s |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in (rank, serve):
            if benchmark.__name__ in (sys.argv[1:] or [benchmark.__name__]):
                benchmark(Path(scratch))
