"""A worksheet of 10,000 rows beside one of 100."""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.benchmarks.bench import Client, seconds, workbook
from tests.benchmarks.figures import Figure
from tests.browser.conftest import launch
from tests.browser.people import People, keys
from tests.processes import fmea, site

SIZES = (100, 10_000)
PASSWORD = "only for this benchmark"
WATCH_LOADING = """
window.loaded = {};
const look = () => {
  const focused = document.activeElement?.role === "grid";
  if (focused && document.querySelector("#active-cell")) loaded.usable ??= performance.now();
  if (loaded.usable && document.querySelector("#status").textContent === "") loaded.whole ??= performance.now();
  else requestAnimationFrame(look);
};
requestAnimationFrame(look);
"""
SCROLL = """async (step) => {
  const grid = document.getElementById("grid"), frames = [];
  let last = await new Promise(requestAnimationFrame);
  for (let n = 0; n < 300; n++) {
    grid.scrollTop += step;
    const now = await new Promise(requestAnimationFrame);
    frames.push(now - last);
    last = now;
    if (!document.elementFromPoint(600, 400).closest("tr[data-row]")) throw new Error("A frame was blank.");
  }
  return frames;
}"""
# From the key that saves until the cell is drawn as the server has it.
WATCH_SAVE = """() => { window.saved = new Promise((resolve) => document.addEventListener("keydown", () => {
  const start = performance.now(), grid = document.getElementById("grid");
  const observer = new MutationObserver(() => {
    if (grid.querySelector(".unsent")) return;
    observer.disconnect();
    resolve(performance.now() - start);
  });
  observer.observe(grid, { subtree: true, childList: true });
}, { once: true, capture: true })); }"""


def side_by_side(name, times):
    small, large = (statistics.median(times[size]) for size in SIZES)
    return Figure(f"{name}, against 100 rows", large / small, "×", 1.5)


def over_the_api(client, paths):
    rows = {size: client.call("GET", f"{paths[size]}rows/?limit=60&offset={size - 60}")["results"] for size in SIZES}
    requests = {
        "A text saved as the grid does": lambda at, row, n: (
            "POST",
            at + "edits/",
            {"cells": [{"row": row, "field": "cause", "value": f"A {n}"}]},
        ),
        "A text saved by PATCH": lambda at, row, n: ("PATCH", f"{at}rows/{row}/", {"effect": f"B {n}"}),
        "A rating saved by PUT": lambda at, row, n: ("PUT", f"{at}rows/{row}/my-rating/", {"occurrence": 1 + n % 10}),
    }
    for name, request in requests.items():
        times = {size: [] for size in SIZES}
        for n in range(60):
            for size in SIZES:
                asked = request(paths[size], rows[size][n]["id"], n)
                times[size].append(1000 * seconds(lambda asked=asked: client.call(*asked)))
        yield side_by_side(name, times)


def in_the_browser(server, paths):
    with sync_playwright() as playwright:
        people = People(launch(playwright.chromium))
        # Playwright waits by evaluating text, which the content security policy forbids.
        page = people.sign_in(server.url, "owner@example.com", PASSWORD, bypass_csp=True)
        page.add_init_script(WATCH_LOADING)

        def open_sheet(size):
            page.goto(f"{server.url}/{paths[size]}")
            return page.wait_for_function("loaded.whole && loaded").json_value()

        loads = [open_sheet(10_000) for _ in range(7)]
        usable, whole = (statistics.median(load[key] for load in loads) / 1000 for key in ("usable", "whole"))
        yield Figure("10,000 rows open: the first 200 can be edited", usable, target=1.5)
        yield Figure("All have arrived", whole)
        yield Figure("The longest frame while it scrolls", max(max(page.evaluate(SCROLL, n)) for n in (40, 200)) / 1000)

        for name, column, pause in (("text", "cause", 100), ("rating", "occurrence", 700)):
            times = {size: [] for size in SIZES}
            for turn, size in enumerate(SIZES * 2):
                open_sheet(size)
                page.get_by_text("My ratings").click()
                for n in range(12):
                    page.locator(f"#grid [data-column={column}]").nth(n % 8).click()
                    keys(page, f"{1 + turn}.{n + 10}")
                    page.wait_for_timeout(pause)
                    page.evaluate(WATCH_SAVE)
                    keys(page, "<Enter>")
                    times[size].append(page.evaluate("saved"))
            yield side_by_side(f"A {name} in the browser, from Enter to saved", times)
        assert people.problems == []


def measure():
    with tempfile.TemporaryDirectory() as scratch, site(Path(scratch) / "data") as server:
        fmea("adduser", "owner@example.com", "--password", PASSWORD, env=server.env)
        client = Client(server.url, fmea("token", "owner@example.com", env=server.env).stdout.strip())
        team = client.call("POST", "teams/", {"name": "Benchmark"})["id"]
        paths = {size: f"analyses/{client.imported(team, workbook(Path(scratch), size))}/" for size in SIZES}
        time.sleep(3)
        yield from in_the_browser(server, paths)
        yield from over_the_api(client, paths)
