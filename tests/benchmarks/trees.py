"""`fmea tree` beside SCRAM, on a folder of Open-PSA files with their results in expected.csv.

python -m tests.benchmarks.trees FOLDER [SECONDS]
"""

import csv
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

# SCRAM lists every cut set, and some trees have billions.
SCRAM_BYTES = 4 * 2**30


def timed(command, limit):
    """Its time, and its output. A run that is stopped, or runs out of memory, gives None and the time that it took."""
    start = time.perf_counter()
    try:
        ran = subprocess.run(command, capture_output=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return limit, None
    return time.perf_counter() - start, None if ran.returncode else ran.stdout


def ours(file, expected, limit, *, cut_sets):
    command = [sys.executable, "manage.py", "tree", file, "--format", "json", "--cut-sets", str(10 * cut_sets)]
    seconds, output = timed([*command, "--time-limit", str(limit)], limit + 10)
    found = json.loads(output)
    assert math.isclose(found["probability"], float(expected["probability"]), rel_tol=1e-5), (
        file,
        found["probability"],
    )
    assert not cut_sets or found["cut_set_count"] == float(expected["minimal_cut_sets"]), (file, found["cut_set_count"])
    return seconds, True


def scram(file, limit, *, cut_sets):
    """It always finds cut sets. For the probability alone, it is asked for only those of one event."""
    command = ["scram", "--bdd", "--probability", "true", "-l", "1000" if cut_sets else "1", "-o", os.devnull, file]
    seconds, output = timed(["prlimit", f"--as={SCRAM_BYTES}", *command], limit)
    return seconds, output is not None


def main(folder, limit="60"):
    folder, limit, runs = Path(folder), float(limit), []
    print("| Tree | Probability | SCRAM | With cut sets | SCRAM |\n| --- | --- | --- | --- | --- |")
    for expected in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        file, run = folder / expected["file"], []
        for cut_sets in (False, True):
            run += [ours(file, expected, limit, cut_sets=cut_sets), scram(file, limit, cut_sets=cut_sets)]
        cells = (f"{seconds:.1f} s{'' if done else ', unfinished'}" for seconds, done in run)
        print(f"| {file.stem} | {' | '.join(cells)} |", flush=True)
        runs.append([seconds for seconds, _done in run])
    totals = list(map(sum, zip(*runs, strict=True)))
    print(f"| Total | {' | '.join(f'{each:.1f} s' for each in totals)} |")
    print(f"Shares of SCRAM's time: {totals[0] / totals[1]:.2f} (target below 1), {totals[2] / totals[3]:.2f} (0.2)")


if __name__ == "__main__":
    main(*sys.argv[1:])
