"""`fmea tree` beside SCRAM, on a folder of Open-PSA files with their results in expected.csv."""

import csv
import json
import math
import os
import subprocess
import time

from tests.benchmarks.figures import Figure
from tests.processes import COMMAND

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
    command = [*COMMAND, "tree", file, "--format", "json", "--cut-sets", str(10 * cut_sets)]
    seconds, output = timed([*command, "--time-limit", str(limit)], limit + 10)
    found = json.loads(output)
    assert math.isclose(found["probability"], float(expected["probability"]), rel_tol=1e-5), (
        file,
        found["probability"],
    )
    assert not cut_sets or found["cut_set_count"] == float(expected["minimal_cut_sets"]), (file, found["cut_set_count"])
    return seconds


def scram(file, limit, *, cut_sets):
    """It always finds cut sets. For the probability alone, it is asked for only those of one event."""
    command = ["scram", "--bdd", "--probability", "true", "-l", "1000" if cut_sets else "1", "-o", os.devnull, file]
    seconds, output = timed(["prlimit", f"--as={SCRAM_BYTES}", *command], limit)
    return seconds, output is not None


def measure(folder, limit=60):
    trees = [
        (folder / each["file"], each) for each in csv.DictReader((folder / "expected.csv").read_text().splitlines())
    ]
    for work, cut_sets, target in (("Top probabilities", False, 1), ("Minimal cut sets counted", True, 0.2)):
        runs = [
            (ours(file, each, limit, cut_sets=cut_sets), *scram(file, limit, cut_sets=cut_sets)) for file, each in trees
        ]
        own, theirs, finished = map(sum, zip(*runs, strict=True))
        yield Figure(f"{work}, of {len(trees)} trees, by `fmea tree`", own)
        yield Figure(f"The same by SCRAM, which finished {finished}", theirs)
        yield Figure("Our share of SCRAM's time", own / theirs, "", target)
