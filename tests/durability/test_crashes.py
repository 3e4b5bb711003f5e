"""Real processes, ended at bad moments."""

import http.client
import itertools
import os
import signal
import sqlite3
import threading
from contextlib import ExitStack, closing, contextmanager, suppress

import psycopg
import pytest
from playwright.sync_api import expect

from tests.browser.conftest import browser, people  # noqa: F401
from tests.browser.people import cell, column, keys, saved
from tests.crew import pluck
from tests.durability.services import PgBouncer, Postgres, Redis, started
from tests.processes import environment, fmea, free_port, running, wait_until
from tests.remote import Remote

pytestmark = [pytest.mark.thorough, pytest.mark.skipif(os.name != "posix", reason="It sends signals.")]
EMAIL, PASSWORD = "owner@example.com", "a long enough phrase"


def worksheet(rows):
    return "Failure mode,Cause,S,O,D\n" + "".join(f"Mode {n},Cause {n},5,{n % 9 + 1},3\n" for n in range(rows))


class Site:
    """Its server comes back on the same port."""

    def __init__(self, stack, env):
        self.stack, self.env, self.port = stack, env, free_port()
        fmea("adduser", EMAIL, "--password", PASSWORD, env=env)
        self.api = Remote(f"http://127.0.0.1:{self.port}", fmea("token", EMAIL, env=env).stdout.strip())
        self.serve()
        self.team = f"teams/{self.api.call('POST', 'teams/', {'name': 'Pumps'})['id']}/"

    def serve(self):
        self.server = self.stack.enter_context(
            running(["serve", "--port", str(self.port)], self.env, group=0)
        ).wait_for("Ctrl+C")

    def work(self):
        self.worker = self.stack.enter_context(running(["worker", "--concurrency", "1"], self.env, group=0)).wait_for(
            "ready."
        )

    def analysis(self):
        path = f"analyses/{self.api.call('POST', self.team + 'analyses/', {'name': 'Pump'})['id']}/"
        return path, self.api.call("POST", path + "rows/", {"cause": "First"})["id"]

    def upload(self, name, rows):
        return f"jobs/{self.api.upload(self.team + 'imports/', f'{name}.csv', worksheet(rows).encode())['id']}/"

    def imported_once(self, job, name, rows):
        done = wait_until(lambda: (now := self.api.call("GET", job))["status"] in ("done", "failed") and now, 90)
        assert done["status"] == "done", done
        assert pluck(self.api.call("GET", "analyses/")["results"], "name").count(name) == 1
        assert self.api.call("GET", f"analyses/{done['result']['analysis']}/rows/?limit=1")["count"] == rows


def kill(process):
    """With its children."""
    os.killpg(process.popen.pid, signal.SIGKILL)
    process.popen.wait()


@contextmanager
def writing(api, path):
    """Three clients add rows all the while. Afterwards each row that was acknowledged is there, and in the log."""
    acknowledged, statuses, stop, numbers = [], set(), threading.Event(), itertools.count()

    def write():
        while not stop.wait(0.03):
            with suppress(OSError, http.client.HTTPException):
                statuses.add(
                    status := api.send("POST", path + "rows/", {"cause": (cause := f"Row {next(numbers)}")})[0]
                )
                acknowledged.extend([cause] * (status == 201))

    def some_more():
        wanted = len(acknowledged) + 10
        wait_until(lambda: len(acknowledged) >= wanted, 60)

    for writer in (writers := [threading.Thread(target=write) for _ in range(3)]):
        writer.start()
    try:
        some_more()
        yield
        some_more()
    finally:
        stop.set()
        for writer in writers:
            writer.join()
    stored = api.call("GET", path + "worksheet/")
    assert set(acknowledged) <= set(causes := pluck(stored["rows"], "cause"))
    # The log starts with the analysis's own creation.
    assert (len(set(causes)), stored["version"], statuses - {503}) == (len(causes), len(causes) + 1, {201})


def edited_meanwhile(page, old, new):
    cell(page, old).click()
    keys(page, new, "<Enter>")
    expect(page.locator("#status")).not_to_have_text("Saved")


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with ExitStack() as stack:
        yield Site(stack, environment(tmp_path_factory.mktemp("embedded")))


def test_the_server_is_killed_during_writes_and_a_page_saves_its_edit_afterwards(embedded, people):  # noqa: F811
    path, row = embedded.analysis()
    page = people.sign_in(f"{embedded.api.url}/{path}", EMAIL, PASSWORD)
    expect(column(page, "cause")).to_have_text(["First"])
    with writing(embedded.api, embedded.analysis()[0]):
        kill(embedded.server)
        edited_meanwhile(page, "First", "Typed while it was down")
        embedded.serve()
    saved(page)
    assert embedded.api.call("GET", f"{path}rows/{row}/")["cause"] == "Typed while it was down"
    embedded.api.call("POST", path + "rows/", {"cause": "Later"})
    expect(cell(page, "Later")).to_be_visible()


def test_the_server_is_killed_while_it_stores_an_import(embedded):
    database = f"{embedded.env['FMEA_DATA_DIR']}/fmea.sqlite3"
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        job = embedded.upload("Large", 10_000)
        # Pages of a transaction that has yet to commit.
        wait_until(lambda: os.stat(f"{database}-wal").st_size > 1_500_000)  # noqa: PTH116
        kill(embedded.server)
        assert connection.execute("SELECT count(*) FROM analyses_cause WHERE text LIKE 'Cause %'").fetchone() == (0,)
    embedded.serve()
    embedded.imported_once(job, "Large", 10_000)


@pytest.fixture(scope="module")
def shared(tmp_path_factory, postgres):
    with ExitStack() as stack:
        redis = stack.enter_context(started(Redis))
        env = environment(tmp_path_factory.mktemp("shared"), DATABASE_URL=postgres.url, REDIS_URL=redis.url)
        (site := Site(stack, env)).work()
        site.redis = redis
        yield site


def test_a_worker_is_killed_in_the_middle_of_a_job_and_another_finishes_it(shared, postgres):
    with psycopg.connect(postgres.url) as holder:
        # The import stops here, with its rows written.
        holder.execute("LOCK TABLE ratings_cell")
        job = shared.upload("Halfway", 50)
        wait_until(lambda: postgres.query("SELECT 1 FROM pg_locks WHERE NOT granted"))
        kill(shared.worker)
    assert "Halfway" not in pluck(shared.api.call("GET", "analyses/")["results"], "name")
    postgres.query("UPDATE jobs_job SET heard_at = heard_at - interval '2 minutes'")
    shared.work()
    shared.imported_once(job, "Halfway", 50)


def test_without_redis_people_sign_in_edit_and_rank_and_jobs_wait_for_it(shared, people):  # noqa: F811
    path, row = shared.analysis()
    with writing(shared.api, shared.analysis()[0]):
        shared.redis.crash()
    page = people.sign_in(f"{shared.api.url}/{path}", EMAIL, PASSWORD)
    expect(column(page, "cause")).to_have_text(["First"])
    shared.api.call("PUT", f"{path}rows/{row}/my-rating/", {"severity": 7, "occurrence": 3, "detection": 2})
    assert pluck(shared.api.call("GET", path + "ranking/")["results"], "rank", "rpn") == [(1, 42)]
    expect(column(page, "rpn")).to_have_text(["42"])
    job = shared.upload("Waiting", 5)
    assert shared.api.call("GET", job)["status"] == "queued"
    shared.redis.start()
    shared.imported_once(job, "Waiting", 5)


def test_postgresql_crashes_during_writes_and_the_page_and_the_worker_go_on(shared, postgres, people):  # noqa: F811
    path, row = shared.analysis()
    page = people.sign_in(f"{shared.api.url}/{path}", EMAIL, PASSWORD)
    expect(column(page, "cause")).to_have_text(["First"])
    with writing(shared.api, shared.analysis()[0]):
        postgres.crash()
        edited_meanwhile(page, "First", "Typed while it was down")
        assert shared.api.send("GET", path) == (
            503,
            {"detail": "The database cannot be reached. Try again in a moment."},
        )
        postgres.start()
    saved(page)
    assert shared.api.call("GET", f"{path}rows/{row}/")["cause"] == "Typed while it was down"
    shared.api.call("POST", path + "rows/", {"cause": "Later"})
    expect(cell(page, "Later")).to_be_visible()
    shared.imported_once(shared.upload("Afterwards", 5), "Afterwards", 5)
    people.problems[:] = [each for each in people.problems if not each.startswith("503 ")]


def test_servers_start_write_import_and_back_up_behind_a_transaction_pooler(tmp_path):
    with ExitStack() as stack:
        pooler = stack.enter_context(started(PgBouncer, stack.enter_context(started(Postgres))))
        env = environment(tmp_path, DATABASE_URL=pooler.url, REDIS_URL=stack.enter_context(started(Redis)).url)
        (site := Site(stack, env)).work()
        with writing(site.api, site.analysis()[0]):
            site.imported_once(site.upload("pooled", 200), "pooled", 200)
            assert fmea("backup", tmp_path / "backup.zip", env=env).returncode == 0
        assert pooler.query("SELECT 1 FROM pg_locks WHERE locktype = 'advisory'") == []
