"""Runs the benchmarks, and prints the tables that docs/performance.md holds.

They need Linux, the `bench` extra, and PostgreSQL and Redis in TEST_DATABASE_URL and TEST_REDIS_URL.
"""

import argparse
import importlib
import os
import platform
import re
import sys
from pathlib import Path
from unittest import mock

import psycopg
import redis

from tests.benchmarks.figures import table
from tests.processes import ROOT

PAGE = ROOT / "docs" / "performance.md"
# The headings of a table's columns, and whether each is measured on PostgreSQL and Redis.
SHARED, BOTH, ALONE = {"Shared server": True}, {"Embedded": False, "Shared server": True}, {"Measured": False}
BENCHMARKS = {
    "scale": ("A million ratings", SHARED),
    "tenfold": ("Ten times the rows", SHARED),
    "capacity": ("Capacity", SHARED),
    "crowd": ("Working together", BOTH),
    "large_worksheet": ("A large worksheet", BOTH),
    "overview": ("Managers' pages and revisions", BOTH),
    "methods": ("Ranking methods", ALONE),
    "trees": ("Fault trees", ALONE),
    "exchange": ("Reading and printing", ALONE),
}


def hardware():
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    with psycopg.connect(os.environ["TEST_DATABASE_URL"]) as connection:
        postgres = connection.info.server_version // 10_000
    cache = redis.Redis.from_url(os.environ["TEST_REDIS_URL"]).info()["redis_version"]
    return (
        f"Measured on {len(os.sched_getaffinity(0))} cores ({processor[1] if processor else platform.machine()}), with "
        f"Linux, Python {platform.python_version()}, PostgreSQL {postgres} and Redis {cache}."
    )


def measured(name, shared, *arguments):
    figures = []
    with mock.patch.dict(os.environ, {} if shared else {"TEST_DATABASE_URL": ""}):
        for figure in importlib.import_module(f"tests.benchmarks.{name}").measure(*arguments):
            print(f"{figure.work}: {figure}", file=sys.stderr, flush=True)
            figures.append(figure)
    return figures


def rewrite(pattern, text):
    page, count = re.subn(pattern, lambda found: found[1] + text, PAGE.read_text(encoding="utf-8"), count=1, flags=re.M)
    assert count, f"{PAGE} has nothing like {pattern}"
    PAGE.write_text(page, encoding="utf-8")


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; default: all")
    parser.add_argument("--trees", type=Path, metavar="FOLDER", help="the fault trees, and their expected.csv")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/performance.md")
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}")
    if not {"TEST_DATABASE_URL", "TEST_REDIS_URL"} <= os.environ.keys():
        parser.error("set TEST_DATABASE_URL and TEST_REDIS_URL")
    print(machine := hardware())
    for name in options.names or BENCHMARKS:
        title, columns = BENCHMARKS[name]
        if name == "trees" and not options.trees:
            print(f"\n## {title}\n\nNot measured: give --trees FOLDER.")
            continue
        arguments = [options.trees] if name == "trees" else []
        text = table({heading: measured(name, shared, *arguments) for heading, shared in columns.items()})
        print(f"\n## {title}\n\n{text}", flush=True)
        if options.write:
            rewrite(rf"(^## {title}\n\n)(\|.*\n)+", text + "\n")
            rewrite(r"(^)Measured on .*", machine)


main()
