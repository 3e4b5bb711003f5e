"""The managers' pages with 100 analyses, 10,000 rows and 10,000 actions; and revisions of a 10,000-row analysis.

python -m tests.benchmarks.overview [pages | revisions]
"""

import csv
import random
import statistics
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.benchmarks.bench import Client, seconds, workbook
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
    """From the start of the navigation until the HTML has arrived, and until the load event."""
    page.goto(url)
    timing = page.evaluate("performance.getEntriesByType('navigation')[0].toJSON()")
    return timing["responseEnd"] / 1000, timing["loadEventStart"] / 1000


def _report_page(label, openings):
    for part, times in zip(("HTML", "loaded"), zip(*openings, strict=True), strict=True):
        _report(f"{label}, {part}", times)


def _report(label, times):
    print(f"{label}: median {statistics.median(times):.2f} s, longest {max(times):.2f} s of {len(times)}", flush=True)


def _managers(server, api, folder):
    team, chance = api.call("POST", "teams/", {"name": "Bench"})["id"], random.Random(1)
    analyses = [api.imported(team, _sheet(folder / f"Line {n}.csv", chance)) for n in range(ANALYSES)]
    print("Actions:", api.call("GET", f"actions/?team={team}&limit=1")["count"])
    with sync_playwright() as playwright:
        page = People(launch(playwright.chromium)).sign_in(server.url, EMAIL, PASSWORD)
        for label, changed in (("all 100 changed", analyses), ("one changed", analyses[:1]), ("unchanged", [])):
            times = []
            for turn in range(5):
                for key in changed:
                    api.call("PATCH", f"analyses/{key}/", {"rpn_threshold": 60 + turn + len(changed)})
                # Until the worker has ranked them again.
                page.wait_for_timeout(1000 + 80 * len(changed))
                times.append(_opening(page, f"{server.url}/teams/{team}/overview/"))
            _report_page(f"Overview, {label}", times)
        for name in ("members/", "actions/", "risks/", "search/?q=mode+17"):
            _report_page(name, [_opening(page, f"{server.url}/teams/{team}/{name}") for _ in range(5)])


def _revisions(api, folder):
    team = api.call("POST", "teams/", {"name": "Large"})["id"]
    at = f"analyses/{api.imported(team, workbook(folder, 10_000))}/"
    rows = api.call("GET", at + "rows/?limit=1000")["results"]
    _report("Saving a revision", [seconds(lambda: api.call("POST", at + "revisions/", {})) for _ in range(3)])
    api.call("POST", at + "edits/", {"cells": [{"row": row["id"], "field": "occurrence", "value": 1} for row in rows]})
    api.call("POST", at + "revisions/", {})
    for label, path in (("Its ranking", "ranking/?revision=1"), ("Comparing two", "comparison/?old=1&new=4")):
        _report(label, [seconds(lambda path=path: api.call("GET", at + path)) for _ in range(3)])
    _report("Restoring one", [seconds(lambda n=n: api.call("POST", f"{at}revisions/{n}/restore/")) for n in (1, 4, 1)])


def main():
    with tempfile.TemporaryDirectory() as name, site((folder := Path(name)) / "site") as server:
        fmea("adduser", EMAIL, "--password", PASSWORD, env=server.env)
        api = Client(server.url, fmea("token", EMAIL, env=server.env).stdout.strip())
        if "revisions" not in sys.argv[1:]:
            _managers(server, api, folder)
        if "pages" not in sys.argv[1:]:
            _revisions(api, folder)


if __name__ == "__main__":
    main()
