import gzip
import json
import sqlite3
from contextlib import closing, contextmanager
from zipfile import ZipFile

import pytest

from tests.crew import DATA
from tests.durability.answers import DRAWING, asked, back_up_the_demo, client
from tests.processes import environment, fmea, running

KEPT = sorted((DATA / "backups").glob("*.zip"))


def run(*arguments, env):
    done = fmea(*arguments, env=env)
    assert done.returncode == 0, done.stderr
    return done


@contextmanager
def serving(env):
    with running(["serve", "--port", "0"], env) as server:
        yield client(server.wait_for("Ctrl+C"), env)


def known_then(now, then):
    """A later version may say more."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: known_then(each, then[name]) for name, each in now.items() if name in then}
    lists = isinstance(now, list) and isinstance(then, list) and len(now) == len(then)
    return list(map(known_then, now, then)) if lists else now


def contents(file):
    with ZipFile(file) as archive:
        tables = json.loads(archive.read("manifest.json"))["tables"]
        return {name: (about, list(map(json.loads, archive.open(f"{name}.jsonl")))) for name, about in tables.items()}


@pytest.mark.thorough
def test_a_backup_made_while_serving_goes_to_postgresql_and_back_unchanged(tmp_path, postgres):
    answers, attached = back_up_the_demo(tmp_path, first := tmp_path / "first.zip")
    run("restore", first, env=(shared := environment(tmp_path / "shared", DATABASE_URL=postgres.url)))
    run("backup", second := tmp_path / "second.zip", env=shared)
    run("restore", second, env=(embedded := environment(tmp_path / "embedded")))
    run("backup", third := tmp_path / "third.zip", env=embedded)
    assert contents(first) == contents(second) == contents(third)
    with serving(shared) as api:
        assert (asked(api, answers), api.download(attached)) == (answers, DRAWING)
        assert api.call("POST", "teams/", {"name": "New"})["id"] == 2
    run("restore", first, "--overwrite", env=shared)
    assert postgres.query("SELECT name FROM teams_team") == [("Demo team",)]


@pytest.mark.parametrize("file", KEPT, ids=lambda file: file.stem)
def test_the_backup_of_every_release_restores_whole(tmp_path, file):
    answers, attached = json.loads(gzip.decompress(file.with_suffix(".json.gz").read_bytes()))
    run("restore", file, env=(env := environment(tmp_path)))
    with serving(env) as api:
        assert (known_then(asked(api, answers), answers), api.download(attached)) == (answers, DRAWING)
        restorable = next(path for path in answers if path.endswith("revisions/1/rows/"))
        api.call("POST", restorable.replace("rows/", "restore/"))


def _emails(folder):
    with closing(sqlite3.connect(folder / "fmea.sqlite3")) as connection:
        return [email for (email,) in connection.execute("SELECT email FROM teams_user ORDER BY id")]


def _altered(file, name, change):
    with ZipFile(file) as old, ZipFile(path := file.with_name("altered.zip"), "w") as new:
        for each in old.namelist():
            new.writestr(each, change(old.read(each)) if each == name else old.read(each))
    return path


@pytest.mark.thorough
def test_nothing_is_overwritten_unasked_or_by_a_damaged_file_and_an_upgrade_keeps_a_backup(tmp_path):
    env, file = environment(tmp_path), tmp_path / "backup.zip"

    def refused(*arguments):
        done = fmea(*arguments, env=env)
        assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
        return done.stderr

    assert "nothing to back up" in refused("backup", file)
    run("adduser", "first@example.com", env=env)
    run("migrate", "teams", "0003", env=env)
    run("backup", file, env=env)
    assert "before-upgrade" in run("adduser", "second@example.com", env=env).stderr
    assert contents(*tmp_path.glob("backups/before-upgrade-*")) == contents(file)

    assert "--overwrite" in refused("backup", file)
    assert "--overwrite" in refused("restore", file)
    assert "no backup" in refused("restore", tmp_path / "secret-key", "--overwrite")
    later = _altered(file, "manifest.json", lambda data: data.replace(b"0003_approval", b"0099_unknown"))
    assert "later version" in refused("restore", later, "--overwrite")
    assert "0 of its 1 rows" in refused("restore", _altered(file, "teams_user.jsonl", lambda data: b""), "--overwrite")
    assert _emails(tmp_path) == ["first@example.com", "second@example.com"]

    kept = run("restore", file, "--overwrite", env=env).stdout.split()[-1]
    assert (_emails(tmp_path), contents(kept)["teams_user"][0]["rows"]) == (["first@example.com"], 2)
    assert run("token", "first@example.com", "--read-only", env=env).stderr == ""
