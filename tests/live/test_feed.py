"""Real streams from real servers: two that share PostgreSQL and Redis if the tests have those, or else one."""

import random
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.crew import pluck
from tests.processes import running, site, wait_until
from tests.remote import Remote, Stream, accounts, apply_rows
from tests.worksheet.churn import undoable_change


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    with ExitStack() as stack:
        first = second = stack.enter_context(site(tmp_path_factory.mktemp("feed")))
        if "REDIS_URL" in first.env:
            second = stack.enter_context(running(["serve", "--port", "0"], first.env)).wait_for("Ctrl+C")
        yield first, second
        assert "Traceback" not in second.output, second.output


@pytest.fixture(scope="module")
def tokens(servers):
    return [token for token, _session in accounts(servers[0].env, 4)]


class Room:
    """A new analysis with four facilitators. `at(user, server)` is a client."""

    def __init__(self, servers, tokens):
        self.at = lambda user, server: Remote(servers[server].url, tokens[user])
        owner = self.at(0, 0)
        self.team = f"teams/{owner.call('POST', 'teams/', {'name': 'Pumps'})['id']}/"
        self.members = [
            owner.call("POST", self.team + "members/", {"email": f"user{n}@example.com", "role": "facilitator"})["id"]
            for n in (1, 2, 3)
        ]
        self.path = f"analyses/{owner.call('POST', self.team + 'analyses/', {'name': 'Pump'})['id']}/"
        lines = [{"component": "Pump", "failure_mode": f"Mode {n // 2}", "cause": f"Cause {n}"} for n in range(8)]
        owner.call("POST", self.path + "edits/", {"new_rows": lines})


@pytest.fixture
def room(servers, tokens):
    return Room(servers, tokens)


def _write(room, user, count):
    chance, api, path = random.Random(user), room.at(user, user % 2), room.path
    made = 0
    for _ in range(count):
        rows = api.call("GET", path + "worksheet/")["rows"]
        request, luck = undoable_change(chance, path, rows), chance.random()
        if luck < 0.08:
            request = "POST", f"{path}rows/{chance.choice(rows)['id']}/threads/", {"text": "Why?"}
        elif luck < 0.2:
            open_ones = [each for each in api.call("GET", path + "rounds/")["results"] if each["status"] == "open"]
            request = "POST", path + "rounds/", {"rows": pluck(chance.sample(rows, 3), "id")}
            request = ("POST", f"rounds/{open_ones[0]['id']}/reveal/", None) if open_ones else request
        status, answer = api.send(*request)
        assert status in (200, 201, 400, 404), (request, answer)
        made += status < 300
    return made


def test_a_snapshot_plus_the_feed_equals_a_fresh_snapshot_under_writers_and_across_reconnects(room):
    reader, url = room.at(1, 0), room.path + "events/?topics=rows,changes"
    first = reader.call("GET", room.path + "worksheet/")
    streams = [Stream(reader, f"{url}&since={first['version']}")]
    steady = Stream(room.at(1, 1), f"{url}&since={first['version']}")
    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(_write, room, user, 45) for user in range(4)]
        for server in (1, 0, 1):
            wait_until(lambda: len(streams[-1].named("change")) > 12)
            streams[-1].close()
            missed = int(streams[-1].last_id) + 4
            wait_until(lambda missed=missed: reader.call("GET", room.path)["version"] >= missed)
            streams.append(Stream(room.at(1, server), url, streams[-1].last_id))
        assert sum(writer.result() for writer in writers) > 120

    fresh = reader.call("GET", room.path + "worksheet/")
    log = reader.call("GET", f"{room.path}changes/?limit=1000&since={first['version']}")["results"][::-1]
    for parts in (streams, [steady]):
        wait_until(lambda last=parts[-1]: last.last_id == str(fresh["version"]))
        parts[-1].close()
        state, deltas = first, [delta for part in parts for delta in part.named("rows")]
        for delta in deltas:
            state = apply_rows(state, delta)
        assert state == fresh
        assert [change for part in parts for change in part.named("change")] == log
        # A delta of the whole worksheet would hide an earlier mistake.
        assert all(delta["modes"] is not None for delta in deltas)


def test_presence_and_the_current_row_reach_readers_on_the_other_server(room):
    leader, stream = room.at(0, 0), Stream(room.at(1, 1), room.path + "events/?topics=presence,session")
    session = f"sessions/{leader.call('POST', room.path + 'sessions/', {'title': 'Review'})['id']}/"
    leader.call("POST", session + "start/")
    row = leader.call("GET", room.path + "rows/")["results"][5]["id"]
    leader.call("PUT", session + "stage/", {"row": row})
    stage = room.at(1, 0).call("GET", session + "stage/")
    del stage["answers"]
    leader.call("PUT", room.path + "presence/", {"window": "a", "row": row, "column": "cause"})
    wait_until(lambda: pluck((stream.named("presence") or [[]])[-1], "name", "row") == [("User 0", row)])
    wait_until(lambda: (stream.named("session") or [None])[-1] == stage)
    leader.call("DELETE", room.path + "presence/?window=a")
    wait_until(lambda: stream.named("presence")[-1] == [])
    stream.close()


def test_streams_that_share_a_reading_each_get_only_their_own_ballot(room):
    streams = [Stream(room.at(user, 0), room.path + "events/?topics=rows") for user in range(4)]
    row = room.at(0, 0).call("GET", room.path + "rows/")["results"][0]["id"]
    room.at(0, 0).call("POST", room.path + "rounds/", {"rows": [row]})
    for user in (0, 2):
        last = room.at(user, 1).call("PUT", f"{room.path}rows/{row}/my-rating/", {"occurrence": user + 3})["version"]
    wait_until(lambda: all(stream.last_id == str(last) for stream in streams))
    seen = [
        {delta["rows"][0]["ratings"]["occurrence"]["mine"] for delta in stream.named("rows")} - {None}
        for stream in streams
    ]
    assert seen == [{3}, set(), {5}, set()]
    for stream in streams:
        stream.close()


def test_a_removed_member_hears_nothing_more(room):
    stream = Stream(room.at(3, 1), room.path + "events/")
    room.at(0, 0).call("DELETE", f"{room.team}members/{room.members[2]}/")
    room.at(0, 0).call("POST", room.path + "rows/", {"cause": "Secret"})
    wait_until(lambda: not stream.thread.is_alive())
    assert stream.events == []


def test_a_stream_ends_when_its_token_is_revoked(room):
    token = (owner := room.at(0, 0)).call("POST", "me/tokens/", {"name": "Dashboard", "read_only": True})
    stream = Stream(Remote(room.at(0, 1).url, token["token"]), room.path + "events/")
    owner.call("DELETE", f"me/tokens/{token['id']}/")
    owner.call("POST", room.path + "rows/", {"cause": "Secret"})
    wait_until(lambda: not stream.thread.is_alive())
    assert stream.events == []


def test_a_server_without_its_redis_polls_the_log_and_stops_with_streams_open(servers, tokens, room, tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        env = {**servers[0].env, "REDIS_URL": f"redis://127.0.0.1:{unused.getsockname()[1]}/0"}
        with running(["serve", "--port", "0"], env) as deaf:
            stream = Stream(
                Remote(deaf.wait_for("Ctrl+C").url, tokens[1]), room.path + "events/?topics=changes,presence"
            )
            time.sleep(0.2)
            room.at(0, 0).call("POST", room.path + "rows/", {"cause": "Heard"})
            wait_until(lambda: stream.named("change"))
            deaf.popen.terminate()
            deaf.popen.wait(20)
            assert "Traceback" not in deaf.output, deaf.output
            assert "timeout graceful shutdown" not in deaf.output
