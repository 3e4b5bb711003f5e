"""What gives way first when clients save ratings as fast as they can."""

import os
import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg

from tests.benchmarks.bench import Client, Lasting, peak_memory, worksheet
from tests.benchmarks.figures import Figure
from tests.processes import running, site
from tests.remote import accounts

CLIENTS, SECONDS = 8, 10


def _busy(*pids):
    """Seconds of processor time so far."""
    fields = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in pids]
    return sum(int(each[11]) + int(each[12]) for each in fields) / os.sysconf("SC_CLK_TCK")


def _saves(servers, token, sheets):
    def save(number):
        (path, rows), chance, count = sheets[number % len(sheets)], random.Random(), 0
        with Lasting(servers[number % len(servers)].url, Authorization=f"Bearer {token}") as api:
            while time.monotonic() < end:
                api.call("PUT", f"{path}rows/{chance.choice(rows)}/my-rating/", {"occurrence": chance.uniform(1, 10)})
                count += 1
        return count

    # Until the worker has caught up with the run before.
    time.sleep(3)
    end = time.monotonic() + SECONDS
    with ThreadPoolExecutor(CLIENTS) as pool:
        return sum(pool.map(save, range(CLIENTS)))


def measure():
    with (
        tempfile.TemporaryDirectory() as name,
        site((folder := Path(name)) / "site") as first,
        running(["serve", "--port", "0"], first.env) as second,
        psycopg.connect(first.env["DATABASE_URL"], autocommit=True) as database,
    ):
        api = Client(first.url, token := accounts(first.env, 1)[0][0])
        team, sheet = api.call("POST", "teams/", {"name": "Bench"})["id"], worksheet(folder, 1000, 8)
        paths = [f"analyses/{api.imported(team, sheet)}/" for _ in range(CLIENTS)]
        sheets = [(path, [row["id"] for row in api.call("GET", path + "worksheet/")["rows"]]) for path in paths]
        database.execute("ANALYZE")
        both, own = [first, second.wait_for("Ctrl+C")], "datname = current_database() AND pid <> pg_backend_pid()"
        for label, servers in (("one server", both[:1]), ("two servers", both)):
            for where, chosen in (("eight analyses", sheets), ("one analysis", sheets[:1])):
                yield Figure(f"Ratings saved a second: {label}, {where}", _saves(servers, token, chosen) / SECONDS, "")
        query = f"SELECT pid FROM pg_stat_activity WHERE {own} AND backend_type = 'client backend'"
        backends = [pid for (pid,) in database.execute(query)]
        before = _busy(first.popen.pid), _busy(*backends)
        count = _saves([first], token, sheets)
        yield Figure("Processor time of a save, in the server", (_busy(first.popen.pid) - before[0]) / count)
        yield Figure("The same in PostgreSQL", (_busy(*backends) - before[1]) / count)
        yield Figure("Connections of the two servers and a worker", len(backends), "")
        yield Figure("A server's peak memory", peak_memory(second), "MB")
