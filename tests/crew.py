"""A team with one member per role, and short ways to call the API as them."""

import json
from datetime import timedelta
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from apps.analyses.models import Analysis
from apps.teams import services, tokens
from apps.teams.accounts import create_account
from apps.teams.models import Role
from tests.processes import wait_until

PASSWORD = "a long enough phrase"
DATA = Path(__file__).with_name("data")


class Api:
    """Each call checks its status, and returns the JSON."""

    def __init__(self, user):
        self.client = Client(headers={"Authorization": f"Bearer {tokens.create_token(user, name='test')[1]}"})

    def send(self, method, path, body=None, **options):
        data = "" if body is None else json.dumps(body)
        return self.client.generic(method, f"/api/v1/{path}", data, "application/json", **options)

    def call(self, method, path, body, status):
        response = self.send(method, path, body)
        assert response.status_code == status, response.content
        return response.json() if response.content else None

    def get(self, path, status=200):
        return self.call("GET", path, None, status)

    def post(self, path, body=None, status=201):
        return self.call("POST", path, body, status)

    def put(self, path, body, status=200):
        return self.call("PUT", path, body, status)

    def patch(self, path, body, status=200):
        return self.call("PATCH", path, body, status)

    def delete(self, path, status=200):
        return self.call("DELETE", path, None, status)

    def upload(self, path, name, data, status=202, **fields):
        response = self.client.post(f"/api/v1/{path}", {"file": SimpleUploadedFile(name, data), **fields})
        assert response.status_code == status, response.content
        return response.json()

    def finished(self, job):
        return wait_until(lambda: (now := self.get(f"jobs/{job['id']}/"))["status"] in ("done", "failed") and now)


class Crew:
    """`crew.expert` and so on are API clients. The outsider owns another team."""

    def __init__(self):
        names = [*Role.values, "outsider"]
        self.users = {n: create_account(email=f"{n}@example.com", name=f"The {n}", password=PASSWORD) for n in names}
        self.team = services.create_team(actor=self.users["owner"], name="Pumps")
        self.other_team = services.create_team(actor=self.users["outsider"], name="Valves")
        for role in Role.values[1:]:
            services.add_member(self.team, email=f"{role}@example.com", role=role)
        self.path = f"teams/{self.team.pk}/"
        for name, user in self.users.items():
            setattr(self, name, Api(user))

    def member_id(self, role):
        return self.team.memberships.get(user=self.users[role]).pk

    def browser(self, role):
        client = Client()
        client.force_login(self.users[role])
        return client

    def imported(self, data, name="sheet.csv", **fields):
        """Needs the `worker` fixture."""
        data = data.encode() if isinstance(data, str) else data
        job = self.expert.finished(self.expert.upload(self.path + "imports/", name, data, **fields))
        assert job["status"] == "done", job
        return Worksheet(self, job["result"]["analysis"], job["result"]["warnings"])


class Worksheet:
    def __init__(self, crew, key, warnings=()):
        self.crew, self.id, self.path, self.warnings = crew, key, f"analyses/{key}/", warnings

    @classmethod
    def create(cls, crew, **values):
        return cls(crew, crew.owner.post(crew.path + "analyses/", {"name": "Gear pump", **values})["id"])

    def at(self, row, more=""):
        return f"{self.path}rows/{row['id']}/{more}"

    def analysis(self):
        return Analysis.objects.get(pk=self.id)

    def header(self):
        return self.crew.viewer.get(self.path)

    def configure(self, status=200, **values):
        return self.crew.facilitator.patch(self.path, values, status)

    def add(self, **values):
        return self.crew.expert.post(self.path + "rows/", values)

    def add_rated(self, *ratings, **values):
        return self.rate(
            self.add(**values), **dict(zip(("severity", "occurrence", "detection"), ratings, strict=False))
        )

    def edit(self, row, status=200, **values):
        return self.crew.expert.patch(self.at(row), values, status)

    def rate(self, row, by="expert", status=200, **values):
        return getattr(self.crew, by).put(self.at(row, "my-rating/"), values, status)

    def agree(self, row, status=200, **values):
        return self.crew.facilitator.put(self.at(row, "agreed/"), values, status)

    def open_round(self, status=201, **options):
        return self.crew.facilitator.post(self.path + "rounds/", options, status)

    def reveal(self, round_, status=200):
        return self.crew.facilitator.post(f"rounds/{round_['id']}/reveal/", status=status)

    def session(self, **plan):
        """The path of one that is live."""
        path = f"sessions/{self.crew.facilitator.post(self.path + 'sessions/', {'title': 'Review', **plan})['id']}/"
        self.crew.facilitator.post(path + "start/", status=200)
        return path

    def plan(self, row, answer=201, **values):
        return self.crew.manager.post("actions/", {"row": row["id"], "description": "Fix it", **values}, answer)

    def actions(self):
        found = self.crew.viewer.get(f"actions/?analysis={self.id}&limit=1000")["results"]
        return sorted(found, key=lambda action: action["number"])

    def complete(self, action, status=200, **values):
        done = {"status": "completed", "taken": "Fixed", "completed_on": "2020-06-01", "evidence": "Test 7"}
        return self.crew.manager.patch(f"actions/{action['id']}/", {**done, **values}, status)

    def rerate(self, action, row, stage, status=200, **values):
        return self.crew.expert.put(f"actions/{action['id']}/rows/{row['id']}/{stage}/", values, status)

    def phase(self, row, status=200, **values):
        return self.crew.expert.patch(f"{self.path}criticality/modes/{row['mode_id']}/phases/", values, status)

    def fmeca(self, what="modes", query=""):
        return self.crew.viewer.get(f"{self.path}criticality/{what}/?limit=1000&{query}")["results"]

    def save_revision(self, status=201, **values):
        return self.crew.facilitator.post(self.path + "revisions/", values, status)

    def submit(self, *roles, status=201, **values):
        approvers = [f"{role}@example.com" for role in roles]
        return self.save_revision(status, **{"approvers": approvers, "gaps_reason": "Known", **values})

    def revision_call(self, number, verb, by="facilitator", status=200, **values):
        return getattr(self.crew, by).post(f"{self.path}revisions/{number}/{verb}/", values, status)

    def approve(self, comment="", **values):
        return self.revision_call(self.submit("manager", **values)["number"], "approve", "manager", comment=comment)

    def row(self, row):
        return self.crew.viewer.get(self.at(row))

    def rows(self, *fields):
        rows = self.crew.viewer.get(self.path + "rows/?limit=1000")["results"]
        return pluck(rows, *fields) if fields else rows

    def exported(self, file_type, by="facilitator", **options):
        """Needs the `worker` fixture."""
        api = getattr(self.crew, by)
        job = api.finished(api.post(self.path + "exports/", {"type": file_type, **options}, 202))
        assert job["status"] == "done", job
        return api.client.get(job["result"]["url"]).content

    def ranking(self, query="", status=200):
        return self.crew.viewer.get(f"{self.path}ranking/?{query}", status)


def day(offset):
    return (timezone.localdate() + timedelta(days=offset)).isoformat()


def pluck(items, *fields):
    return [item[fields[0]] if len(fields) == 1 else tuple(item[field] for field in fields) for item in items]
