"""A 10,000-row analysis of 8 raters, in a team that has stored a million ratings."""

import random
import statistics
import tempfile
import time
from pathlib import Path

import psycopg

from tests.benchmarks.bench import Client, Lasting, percentile, seconds, worksheet
from tests.benchmarks.figures import Figure
from tests.processes import site
from tests.remote import accounts

ROWS, RATERS, ANALYSES, ACTIONS, FAILURES = 10_000, 8, 6, 300, 1000
PAGE = 0.3
# `@` is the analysis. A page that fetches its rows afterwards is listed with that request.
PAGES = {
    "The team's analyses": ["/teams/{team}/"],
    "The overview": ["/teams/{team}/overview/"],
    "The team's risks": ["/teams/{team}/risks/"],
    "The team's actions": ["/teams/{team}/actions/"],
    "My work": ["/work/"],
    "A search": ["/teams/{team}/search/?q=seal+worn"],
    "The system": ["/systems/{system}/"],
    "The worksheet, to its first 200 rows": ["@", "/api/v1@rows/?limit=200"],
    "A row's details": ["@rows/{row}/"],
    "Rate": ["@rate/", "/api/v1@queue/"],
    "The ranking": ["@ranking/"],
    "The comparison of methods": ["@ranking/methods/"],
    "Discuss next": ["@discussion/", "/api/v1@discussion/?limit=20"],
    "The raters' agreement": ["@agreement/"],
    "The raters": ["@raters/"],
    "Criticality": ["@criticality/"],
    "Field data": ["@field-data/"],
    "The actions": ["@actions/"],
    "A new action": ["@actions/new/?row={row}"],
    "A new fault tree": ["@trees/new/"],
    "A new link to another analysis": ["@links/new/"],
    "The history": ["@history/"],
    "A revision": ["@revisions/1/"],
    "The check for gaps": ["@gaps/"],
    "A revision compared with the present": ["@comparison/"],
}
OTHER_PAGES = (
    *("about/", "settings/", "sessions/", "sessions/new/", "rounds/new/", "comments/", "diagrams/", "export/"),
    *("revisions/", "risks/", "criticality/matrix/", "ranking/robustness/", "rows/{row}/structure/"),
)


def _fill(server, api, folder):
    team, sheet = api.call("POST", "teams/", {"name": "Bench"})["id"], worksheet(folder, ROWS, RATERS)
    path = [f"analyses/{api.imported(team, sheet)}/" for _ in range(ANALYSES)][-1]
    system, rows = api.call("GET", path)["system"], api.call("GET", path + "worksheet/")["rows"]
    chance = random.Random(1)
    for row in chance.sample(rows, ACTIONS):
        api.call("POST", "actions/", {"row": row["id"], "description": "Redesign it", "due_date": "2031-01-01"})
    log = [f"{row['component']},{row['failure_mode']},{row['cause']}" for row in chance.sample(rows, FAILURES)]
    api.upload(
        f"systems/{system}/failures/imports/", "log.csv", "\n".join(["Component,Failure mode,Cause", *log]).encode()
    )
    api.call("POST", f"systems/{system}/periods/", {"hours": 1e6, "units": 1e4})
    api.call("POST", path + "revisions/", {})
    with psycopg.connect(server.env["DATABASE_URL"], autocommit=True) as connection:
        # As autovacuum would within a minute.
        connection.execute("VACUUM ANALYZE")
        assert connection.execute("SELECT count(*) FROM ratings_rating").fetchone()[0] > 1_000_000
    return path, [row["id"] for row in rows], {"team": team, "system": system, "row": rows[ROWS // 2]["id"]}


def _rankings(api, path, rate):
    def page(offset=0):
        return api.call("GET", f"{path}ranking/?offset={offset}")

    for work, step in (("The first page of an unchanged ranking", 0), ("Each of its pages in turn", 100)):
        times = [seconds(lambda offset=n * step % ROWS: page(offset)) for n in range(300)]
        yield Figure(f"{work}, 95th percentile", percentile(times, 0.95), target=0.025)
    saves, firsts = [], []
    for _ in range(60):
        saves.append(seconds(rate))
        firsts.append(seconds(page))
        assert page()["version"] == api.call("GET", path)["version"]
        # Long enough for the worker to start on some, so that its load is in the figures.
        time.sleep(random.uniform(0, 0.8))
    yield Figure("The first ranking after a rating, 95th percentile", percentile(firsts, 0.95), target=0.15)
    yield Figure("A saved rating, 95th percentile", percentile(saves, 0.95), target=0.05)
    times = []
    for turn in range(7):
        time.sleep(3)
        api.call("PATCH", path, {"rpn_threshold": 60 + turn})
        times.append(seconds(page))
    yield Figure("The first ranking after a change to every row, median", statistics.median(times), target=0.15)


def _pages(browser, path, names, rate):
    def opening(addresses):
        """The slower of the medians: just after a rating, and once the worker has caught up."""
        addresses = [each.replace("@", f"/{path}").format(**names) for each in addresses]
        changed, unchanged = [], []
        for _ in range(3):
            rate()
            changed.append(seconds(lambda: [browser.get(each) for each in addresses]))
            time.sleep(1.2)
            unchanged.append(seconds(lambda: [browser.get(each) for each in addresses]))
        return max(map(statistics.median, (changed, unchanged)))

    for name, addresses in PAGES.items():
        yield Figure(name, opening(addresses), target=PAGE)
    slowest = max(opening([f"@{each}"]) for each in OTHER_PAGES)
    yield Figure(f"The slowest of {len(OTHER_PAGES)} other pages", slowest, target=PAGE)


def measure():
    with tempfile.TemporaryDirectory() as name, site((folder := Path(name)) / "site") as server:
        ((token, session),), chance = accounts(server.env, 1), random.Random(2)
        path, rows, names = _fill(server, Client(server.url, token), folder)

        def rate():
            api.call("PUT", f"{path}rows/{chance.choice(rows)}/my-rating/", {"occurrence": chance.randint(1, 10)})

        time.sleep(5)
        with Lasting(server.url, Authorization=f"Bearer {token}") as api:
            yield from _rankings(api, path, rate)
            with Lasting(server.url, Cookie=f"fmea_session={session}") as browser:
                yield from _pages(browser, path, names, rate)
