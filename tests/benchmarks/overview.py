"""The managers' pages with 100 analyses, 10,000 rows and 10,000 actions; and revisions of a 10,000-row analysis."""

import csv
import random
import statistics
import tempfile
from datetime import date, timedelta
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.benchmarks.bench import Client, seconds, workbook
from tests.benchmarks.figures import Figure
from tests.browser.conftest import launch
from tests.browser.people import People
from tests.processes import fmea, site

ANALYSES, ROWS = 100, 100
EMAIL, PASSWORD = "manager@example.com", "a long enough phrase"
HEAD = "Component,Failure mode,Effect,Cause,S,O,D,Recommended action,Responsible,Due date,Status,Completed on,S',O',D'"


def _sheet(path, chance):
    """An action on every row, with predicted or verified ratings. Half are completed."""
    with path.open("w", newline="", encoding="utf-8") as file:
        lines = csv.writer(file)
        lines.writerow(HEAD.split(","))
        for row in range(ROWS):
            s, o, d = (chance.randint(2, 10) for _ in range(3))
            day, done = date.today() + timedelta(days=chance.randint(-400, 60)), row % 2
            words = (f"Part {row // 10}", f"Mode {row}", f"Effect {row}", f"Cause {row}")
            plan = (f"Measure {row}", f"Department {chance.randint(1, 30)}", day, "Completed" if done else "Open")
            lines.writerow([*words, s, o, d, *plan, min(day, date.today()) if done else "", s, o // 2, d // 2])
    return path


def _opening(page, url):
    """From the start of the navigation until the load event."""
    page.goto(url)
    return page.evaluate("performance.getEntriesByType('navigation')[0].loadEventStart") / 1000


def _median(work, times, target=None):
    return Figure(work, statistics.median(times), target=target)


def _managers(server, api, folder):
    team, chance = api.call("POST", "teams/", {"name": "Bench"})["id"], random.Random(1)
    analyses = [api.imported(team, _sheet(folder / f"Line {n}.csv", chance)) for n in range(ANALYSES)]
    assert api.call("GET", f"actions/?team={team}&limit=1")["count"] == ANALYSES * ROWS
    with sync_playwright() as playwright:
        page = People(launch(playwright.chromium)).sign_in(server.url, EMAIL, PASSWORD)
        for label, changed in (("after all changed", analyses), ("after one changed", analyses[:1]), ("unchanged", [])):
            times = []
            for turn in range(5):
                for key in changed:
                    api.call("PATCH", f"analyses/{key}/", {"rpn_threshold": 60 + turn + len(changed)})
                # Until the worker has ranked them again.
                page.wait_for_timeout(1000 + 80 * len(changed))
                times.append(_opening(page, f"{server.url}/teams/{team}/overview/"))
            yield _median(f"The overview of 100 analyses, {label}", times, 0.5)
        for label, name in (("Their 10,000 actions", "actions/"), ("A search of them", "search/?q=mode+17")):
            yield _median(label, [_opening(page, f"{server.url}/teams/{team}/{name}") for _ in range(5)])


def _revisions(api, folder):
    team = api.call("POST", "teams/", {"name": "Large"})["id"]
    at = f"analyses/{api.imported(team, workbook(folder, 10_000))}/"
    rows = api.call("GET", at + "rows/?limit=1000")["results"]
    yield _median(
        "Saving a revision of 10,000 rows", [seconds(lambda: api.call("POST", at + "revisions/", {})) for _ in range(3)]
    )
    api.call("POST", at + "edits/", {"cells": [{"row": row["id"], "field": "occurrence", "value": 1} for row in rows]})
    api.call("POST", at + "revisions/", {})
    for label, path in (
        ("Its ranking", "ranking/?revision=1"),
        ("Comparing two that differ in 1,000 cells", "comparison/?old=1&new=4"),
    ):
        yield _median(label, [seconds(lambda path=path: api.call("GET", at + path)) for _ in range(3)])
    yield _median(
        "Restoring one", [seconds(lambda n=n: api.call("POST", f"{at}revisions/{n}/restore/")) for n in (1, 4, 1)]
    )


def measure():
    with tempfile.TemporaryDirectory() as name, site((folder := Path(name)) / "site") as server:
        fmea("adduser", EMAIL, "--password", PASSWORD, env=server.env)
        api = Client(server.url, fmea("token", EMAIL, env=server.env).stdout.strip())
        yield from _managers(server, api, folder)
        yield from _revisions(api, folder)
