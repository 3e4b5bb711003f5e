"""Fifty people at once."""

import asyncio
import bisect
import itertools
import json
import random
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

from tests.benchmarks.bench import Client, percentile, workbook
from tests.benchmarks.figures import Figure
from tests.processes import site
from tests.remote import accounts, apply_rows, parse_events

PEOPLE, EVERY, ROWS, SECONDS = 50, 2.0, 200, 60
# As often as a page tells where it is, in seconds: with its cursor on the move among so many, and at rest.
MOVES_EVERY, HEARTBEAT = 5.1, 20


class Person:
    """Does what the page does, over plain sockets, and parses nothing until the end, to leave the server the CPU."""

    def __init__(self, url, number, token, session):
        self.client, self.number, self.chunks, self.saves = Client(url, token), number, [], []
        self.signed_in = f"Cookie: fmea_session={session}; csrftoken={'a' * 32}\r\nX-CSRFToken: {'a' * 32}"

    async def connect(self):
        address = urlsplit(self.client.url)
        return await asyncio.open_connection(address.hostname, address.port, limit=2**24)

    def head(self, line):
        return f"{line}\r\nHost: 127.0.0.1\r\n{self.signed_in}\r\n"

    async def listen(self, path):
        reader, writer = await self.connect()
        self.chunks, self.saves = [], []
        writer.write((self.head(f"GET /api/v1/{path} HTTP/1.1") + "\r\n").encode())
        await reader.readuntil(b"\r\n\r\n")
        try:
            while size := int(await reader.readline(), 16):
                self.chunks.append(((await reader.readexactly(size + 2))[:-2], time.perf_counter()))
        finally:
            writer.close()

    async def send(self, connection, method, path, body):
        (reader, writer), data = connection, json.dumps(body).encode()
        more = f"Content-Type: application/json\r\nContent-Length: {len(data)}\r\n\r\n"
        writer.write((self.head(f"{method} /api/v1/{path} HTTP/1.1") + more).encode() + data)
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        answer = await reader.readexactly(int(head.partition(b"content-length: ")[2].partition(b"\r")[0] or 0))
        assert head.startswith(b"http/1.1 20"), (head, answer)
        return json.loads(answer or "null")

    async def move(self, path, rows, every):
        connection = await self.connect()
        await asyncio.sleep(random.Random(-self.number).uniform(0, every))
        for row in itertools.cycle(rows):
            await self.send(connection, "PUT", path + "presence/", {"window": "w", "row": row, "column": "cause"})
            connection[1].close()
            await asyncio.sleep(every)
            connection = await self.connect()

    async def work(self, path, cells):
        """Latency counts from when a save is due, so that a slow server cannot hide by slowing its clients."""
        saving = await self.connect()
        start = time.perf_counter() + random.Random(self.number).uniform(0, EVERY)
        for turn, cell in enumerate(cells):
            due = start + turn * EVERY + random.Random(f"{self.number} {turn}").uniform(0, 0.2)
            await asyncio.sleep(due - time.perf_counter())
            answer = await self.send(saving, "POST", path + "edits/", {"cells": [cell], "key": str(random.random())})
            self.saves.append((due, answer["change"], cell))

    def events(self):
        """Each with the time at which its last byte came."""
        waiting = b""
        for chunk, at in self.chunks:
            *blocks, waiting = (waiting + chunk).split(b"\n\n")
            for block in blocks:
                for name, data, _id in parse_events([*block.decode().split("\n"), ""]):
                    yield name, data, at


async def play(people, path, topics, cells_of, move_every):
    listening = [asyncio.create_task(person.listen(f"{path}events/?topics={topics}")) for person in people]
    listening += [asyncio.create_task(p.move(path, [c["row"] for c in cells_of(p)], move_every)) for p in people]
    await asyncio.sleep(3)
    await asyncio.gather(*(person.work(path, cells_of(person)) for person in people))
    await asyncio.sleep(2)
    for task in listening:
        assert task.cancel(), task.exception()


def on_the_worksheet(people, path, turns):
    before = [person.client.call("GET", path + "worksheet/") for person in people]
    rows = [row["id"] for row in before[0]["rows"]]

    def cells_of(person):
        own, chance = rows[person.number :: PEOPLE], random.Random(person.number)
        texts = [{"row": own[n % len(own)], "field": "remarks", "value": f"Note {n}"} for n in range(turns)]
        ratings = [
            {"row": row, "field": "occurrence", "value": chance.randint(1, 10)} for row in chance.sample(rows, turns)
        ]
        return [(texts, ratings)[(n + person.number) % 2][n] for n in range(turns)]

    asyncio.run(play(people, path, "rows,presence,version", cells_of, MOVES_EVERY))
    delays = []
    for reader, state in zip(people, before, strict=True):
        deltas = [(data, at) for name, data, at in reader.events() if name == "rows"]
        for delta, _at in deltas:
            state = apply_rows(state, delta)
        assert state == reader.client.call("GET", path + "worksheet/"), "a reader's worksheet differs"
        stored = {
            row["id"]: {"remarks": row["remarks"], "occurrence": row["ratings"]["occurrence"]["mine"]}
            for row in state["rows"]
        }
        last = {(cell["row"], cell["field"]): cell["value"] for _due, _version, cell in reader.saves}
        assert all(stored[row][field] == value for (row, field), value in last.items()), "a save was lost"
        versions = [delta["version"] for delta, _at in deltas]
        for writer in set(people) - {reader}:
            delays += [deltas[bisect.bisect_left(versions, version)][1] - due for due, version, _cell in writer.saves]
    return Figure("Until the others see an edit or a rating, 95th percentile", percentile(delays, 0.95), target=0.2)


def in_a_session(people, path, turns):
    leader = people[0].client
    rows = [row["id"] for row in leader.call("GET", path + "rows/")["results"]][:turns]
    session = f"sessions/{leader.call('POST', path + 'sessions/', {'title': 'Crowd', 'rows': rows})['id']}/"
    leader.call("POST", session + "start/")
    for person in people:
        person.client.call("POST", session + "join/")
    round_ = leader.call("POST", session + "rounds/", {"whole_scope": True})
    users = [rater["user"] for rater in round_["progress"]["raters"]]

    def cells_of(person):
        return [{"row": row, "field": "detection", "value": 1 + (row + person.number) % 10} for row in rows]

    asyncio.run(play(people, path, "session,answers,presence", cells_of, HEARTBEAT))
    delays = []
    for reader in people:
        stages = [
            ({r["user"]: r["total"] for r in data["raters"]}, at)
            for name, data, at in reader.events()
            if name == "answers"
        ]
        for writer in set(people) - {reader}:
            counts = [totals.get(users[writer.number], 0) for totals, _at in stages]
            delays += [stages[bisect.bisect_left(counts, n)][1] - save[0] for n, save in enumerate(writer.saves, 1)]
    leader.call("POST", f"rounds/{round_['id']}/reveal/")
    shown = leader.call("GET", f"rounds/{round_['id']}/results/")["results"]
    assert [len(row["cells"][-1]["values"]) for row in shown] == [PEOPLE] * turns, "a ballot was lost"
    return Figure("In a session, until they see that a blind rating is in", percentile(delays, 0.95), target=0.2)


def measure():
    with tempfile.TemporaryDirectory() as scratch, site(Path(scratch) / "data") as server:
        people = [Person(server.url, number, *keys) for number, keys in enumerate(accounts(server.env, PEOPLE))]
        owner = people[0].client
        team = owner.call("POST", "teams/", {"name": "Benchmark"})["id"]
        for number in range(1, PEOPLE):
            owner.call("POST", f"teams/{team}/members/", {"email": f"user{number}@example.com", "role": "expert"})
        path = f"analyses/{owner.imported(team, workbook(Path(scratch), ROWS))}/"
        for scene in (on_the_worksheet, in_a_session):
            yield scene(people, path, int(SECONDS / EVERY))
