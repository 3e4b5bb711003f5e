"""What 10,000 rows of 8 raters cost, as a multiple of what 1,000 do.

The work runs inside one process, with no worker, so that its memory can be traced.
"""

import gc
import json
import statistics
import tempfile
import tracemalloc
from pathlib import Path

from tests.benchmarks.bench import seconds, worksheet
from tests.benchmarks.figures import Figure
from tests.processes import environment, fmea, fresh_database

SIZES, RATERS, MOST = (1000, 10_000), 8, 12


def _works(crew, sheet):
    from apps.jobs.services import run

    api, data = crew.owner, sheet.read_bytes()

    def done(job):
        run(job["id"])
        return api.get(f"jobs/{job['id']}/")["result"]

    def imported():
        return done(api.upload(crew.path + "imports/", sheet.name, data))["analysis"]

    path, thresholds = f"analyses/{imported()}/", iter(range(60, 99))

    def ranked():
        api.patch(path, {"rpn_threshold": next(thresholds)})
        api.get(path + "ranking/?method=grey")

    return {
        "Importing": imported,
        "Reading the whole worksheet": lambda: api.send("GET", path + "worksheet/"),
        "Ranking afresh": ranked,
        "Saving a revision": lambda: api.post(path + "revisions/", {}),
        "The check for gaps": lambda: api.get(path + "gaps/"),
        "Exporting XLSX": lambda: done(api.post(path + "exports/", {"type": "xlsx"}, 202))["url"],
    }


def _peak(work):
    gc.collect()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def inside(folder):
    """Run by `fmea shell`."""
    from django.db import connection

    from tests.crew import Crew

    # As in the server.
    gc.set_threshold(50_000)
    crew, found = Crew(), {}
    both = [_works(crew, worksheet(Path(folder), size, RATERS)) for size in SIZES]
    connection.cursor().execute("ANALYZE")
    gc.freeze()
    for name in both[0]:
        turns = [[seconds(works[name]) for works in both] for _ in range(3)]
        found[name] = [list(map(statistics.median, zip(*turns, strict=True))), [_peak(works[name]) for works in both]]
    print(json.dumps(found))


def measure():
    with tempfile.TemporaryDirectory() as folder, fresh_database() as url:
        env = environment(folder, DATABASE_URL=url, FMEA_ALLOWED_HOSTS="testserver")
        fmea("migrate", env=env)
        code = f"from tests.benchmarks.tenfold import inside; inside({folder!r})"
        done = fmea("shell", "--verbosity", "0", "--command", code, env=env, seconds=900)
    assert done.returncode == 0, done.stderr
    for name, (times, peaks) in json.loads(done.stdout).items():
        yield Figure(f"{name}: 10,000 rows take", times[1])
        yield Figure(f"{name}: time, against 1,000 rows", times[1] / times[0], "×", MOST)
        yield Figure(f"{name}: memory, against 1,000 rows", peaks[1] / peaks[0], "×", MOST)
