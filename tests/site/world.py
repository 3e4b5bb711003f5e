"""Data for every route to act on, and how to send a route its request."""

import json
import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import URLResolver, get_resolver, reverse

from apps.jobs.services import run
from apps.teams import services
from apps.teams.accounts import create_account
from tests.crew import DATA, PASSWORD, Worksheet, pluck

MARKUP = '<img src=x onerror="alert(1)">'
CSV = b"Failure mode,S,O,D\nBent,2,3,4\n"


def patterns(resolver=None, prefix=""):
    for pattern in (resolver or get_resolver()).url_patterns:
        if isinstance(pattern, URLResolver):
            yield from patterns(pattern, f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix)
        else:
            yield f"{prefix}{pattern.name}", pattern


PATTERNS = dict(patterns())


def _meetings(crew, sheet, row):
    plan = dict.fromkeys(("title", "place", "agenda", "notes"), MARKUP)
    thread = crew.expert.post(sheet.at(row, "threads/"), {"text": f"@owner@example.com @{MARKUP} {MARKUP}"})
    closed = sheet.session(**plan)
    revealed = crew.facilitator.post(closed + "rounds/", {"factor": "occurrence"})
    for rater, value in (("owner", 1), ("facilitator", 4), ("expert", 7)):
        sheet.rate(row, rater, occurrence=value, reason=MARKUP)
    sheet.reveal(revealed)
    sheet.edit(row, special_class=MARKUP)
    crew.expert.post(closed + "join/", status=200)
    crew.facilitator.post(closed + "close/", status=200)

    busy, idle = Worksheet.create(crew, name=MARKUP), Worksheet.create(crew)
    live_row, _idle_row = busy.add(cause=MARKUP), idle.add()
    live = busy.session(**plan)
    idle.save_revision()
    return {
        "thread_id": thread["id"],
        "comment_id": thread["comments"][0]["id"],
        "session_id": crew.facilitator.post(sheet.path + "sessions/", plan)["id"],
        "closed_session_id": closed.split("/")[1],
        "live_session_id": live.split("/")[1],
        "idle_session_id": idle.session().split("/")[1],
        "idle_analysis_id": idle.id,
        "live_row_id": live_row["id"],
        "round_id": revealed["id"],
        "open_round_id": crew.facilitator.post(live + "rounds/", {})["id"],
    }


def _follow_up(crew, sheet, row, other_row):
    review = {"label": MARKUP, "note": MARKUP, "gaps_reason": MARKUP}
    sheet.approve(comment=MARKUP, **review)
    action = sheet.plan(row, description=MARKUP, owner=MARKUP, due_date="2020-01-01", notes=MARKUP)
    crew.expert.patch(f"actions/{action['id']}/", {"add_rows": [other_row["id"]]})
    done = sheet.plan(row, description=MARKUP, owner="expert@example.com", design_change=MARKUP)
    sheet.rerate(done, row, "predicted", detection=1)
    sheet.complete(done, taken=MARKUP, evidence=MARKUP, measure=MARKUP, measure_before=2)
    sheet.rerate(done, row, "verified", occurrence=1)
    crew.manager.put(sheet.at(other_row, "no-action/"), {"reason": MARKUP}, 204)
    crew.expert.delete(sheet.at(sheet.add(cause=MARKUP, failure_mode=MARKUP)))
    drawings = f"systems/{sheet.header()['system']}/components/{row['component_id']}/attachments/"
    return {
        "action_id": action["id"],
        "done_action_id": done["id"],
        "attachment_id": crew.expert.upload(f"actions/{done['id']}/attachments/", f"{MARKUP}.txt", CSV, 201)["id"],
        "drawing_id": crew.expert.upload(drawings, f"{MARKUP}.txt", CSV, 201)["id"],
        "approved_number": 1,
        "review_number": sheet.submit("owner", "manager", **review)["number"],
        "manager_member_id": crew.member_id("manager"),
    }


def _reliability(crew, sheet, row, other_row):
    fmeca, system = sheet.path + "criticality/", f"systems/{sheet.header()['system']}/"
    crew.expert.patch(f"{fmeca}items/{row['component_id']}/", {"failure_rate": 2, "unit": "fit", "source": MARKUP})
    texts = dict.fromkeys(("detection_method", "compensating_provisions"), MARKUP)
    crew.expert.patch(f"{fmeca}modes/{row['mode_id']}/", {"alpha": 0.9, **texts})
    sheet.phase(row, phase=MARKUP, severity_class="I", beta=1, operating_time=10)
    sheet.phase(other_row, severity_class="II", level="B")
    logged = {"date": "2020-01-01", "component": row["component_id"], "cause": MARKUP, "note": MARKUP, "count": 30}
    entries = [{**logged, "failure_mode": MARKUP}, {**logged, "failure_mode": f"{MARKUP} 2"}, {"date": "2020-01-01"}]
    return {
        "mode_id": row["mode_id"],
        "other_mode_id": other_row["mode_id"],
        "scenario_id": crew.expert.post(sheet.path + "scenarios/", {"name": MARKUP, "method": "grey"})["id"],
        "failure_id": crew.expert.post(system + "failures/batch/", {"entries": entries})["entries"][0]["id"],
        "period_id": crew.expert.post(system + "periods/", {"hours": 100, "units": 100, "note": MARKUP})["id"],
    }


def _diagrams(crew, sheet, row):
    api, upper = crew.expert, Worksheet.create(crew, name=MARKUP)
    upper_mode = upper.add(failure_mode=MARKUP, effect=MARKUP)["mode_id"]
    cause = api.post(sheet.at(row, "causes/"), {"text": MARKUP})["id"]
    link = api.post(sheet.path + "links/", {"effect": MARKUP, "mode": upper_mode})["id"]
    tree = api.post(sheet.path + "trees/", {"effect": MARKUP})["id"]
    # Each has an edit of their own to undo.
    crew.owner.patch(f"diagrams/{tree}/", {"mission_time": 100})
    crew.facilitator.patch(f"trees/{tree}/nodes/E1/", {"probability": 0.1})
    part = api.post(f"trees/{tree}/nodes/", {"under": "G1", "label": MARKUP, "rate": 1e-4})["part"]
    fishbone = api.post(sheet.path + "fishbones/", {"mode": row["mode_id"], "families": [MARKUP]})["id"]
    blocks = [{"label": MARKUP, "reliability": 0.9}]
    network = api.post(sheet.path + "networks/", {"name": MARKUP, "blocks": blocks})["id"]
    for path in (f"trees/{tree}/", f"networks/{network}/"):
        run(api.post(path + "results/", {}, 202)["id"])
    return {
        "upper_id": upper.id,
        "upper_mode_id": upper_mode,
        "cause_id": cause,
        "link_id": link,
        "diagram_id": tree,
        "part": part,
        "fishbone_id": fishbone,
        "branch": api.post(f"fishbones/{fishbone}/branches/", {"parent": "B1", "label": MARKUP})["part"],
        "network_id": network,
        "block": "a",
    }


def make_world(crew, sheet):
    """One of everything, with markup wherever a user can type."""
    crew.owner.patch(crew.path, {"name": MARKUP})
    crew.expert.patch("me/", {"name": MARKUP})
    sheet.configure(name=MARKUP, scope=MARKUP)
    row = sheet.add(**dict.fromkeys(("component", "function", "failure_mode", "effect", "cause", "remarks"), MARKUP))
    for rater in ("owner", "facilitator", "expert"):
        sheet.rate(row, rater, severity=5, occurrence=4, detection=3)
    sheet.agree(row, detection=2, reason=MARKUP)
    effect = crew.expert.post(sheet.at(row, "effects/"), {"text": "Noise"})["effects"][1]
    spare = create_account(email="spare@example.com", name=MARKUP, password=PASSWORD)
    invitation = services.add_member(crew.team, role="viewer")
    scale = crew.owner.post(crew.path + "scales/", {"name": MARKUP, "size": 3})["key"]
    job = crew.expert.upload(crew.path + "imports/", f"{MARKUP}.csv", CSV)
    run(job["id"])
    other_row = sheet.add()
    meetings = _meetings(crew, sheet, row)
    reliability = _reliability(crew, sheet, row, other_row)
    diagrams = _diagrams(crew, sheet, row)
    follow_up = _follow_up(crew, sheet, row, other_row)
    run(exporting := crew.expert.post(sheet.path + "exports/", {"type": "csv"}, 202)["id"])
    url = crew.expert.get(f"jobs/{exporting}/")["result"]["url"]
    exported = crew.expert.client.get(url).content.replace(b",,,,,,,,,,,,,", b",,,,,,,,,,,,,Merged", 1)
    merge = crew.expert.upload(sheet.path + "merges/", f"{MARKUP}.csv", exported, 201)["id"]
    run(crew.expert.post(f"merges/{merge}/apply/", {}, 202)["id"])
    run(crew.expert.post(sheet.path + "robustness/", {}, 202)["id"])
    raters = pluck(crew.owner.get(sheet.path + "raters/")["results"], "id")
    return {
        **meetings,
        **follow_up,
        **reliability,
        **diagrams,
        "team_id": crew.team.pk,
        "member_id": services.add_member(crew.team, email=spare.email, role="viewer", discipline=MARKUP).pk,
        "expert_member_id": crew.member_id("expert"),
        "user_id": spare.pk,
        "token_id": crew.owner.post("me/tokens/", {"name": MARKUP})["id"],
        "invitation_id": invitation.pk,
        "invitation_key": invitation.key,
        "job_id": job["id"],
        "scale_id": scale,
        "system_id": sheet.header()["system"],
        "component_id": row["component_id"],
        "function_id": row["function_id"],
        "analysis_id": sheet.id,
        "row_id": row["id"],
        "other_row_id": other_row["id"],
        "upload_id": crew.expert.upload(
            crew.path + "uploads/", "sheet.csv", CSV.replace(b"Bent", MARKUP.encode()), 201
        )["id"],
        "export_id": url.split("/")[-2],
        "merge_id": merge,
        "number": sheet.header()["version"],
        "files": {"<file>": CSV, "<export>": exported, "<tree>": (DATA / "trees" / "vote.xml").read_bytes()},
        "effect_id": effect["id"],
        "rater_id": raters[0],
        **{f"rater_id_{number}": key for number, key in enumerate(raters)},
        "provider_id": "company",
        "uidb36": "0",
        "password": PASSWORD,
    }


def send(client, name, method, use, world):
    world = {**world, "key": world["scale_id" if name.endswith("scale") else "invitation_key"]}
    world |= {part: world[other] for part, other in use.on.items()}
    url = reverse(name, kwargs={part: world[part] for part in PATTERNS[name].pattern.regex.groupindex})
    asked = re.sub(r"<(\w+)>", lambda found: str(world.get(found[1], found[0])), json.dumps([use.body, use.query]))
    body, query = json.loads(asked)
    if "file" in body:
        return client.post(url, {**body, "file": SimpleUploadedFile("sheet.csv", world["files"][body["file"]])})
    if method == "POST" and not name.startswith("api:"):
        return client.post(f"{url}?{query}", body)
    return client.generic(method, f"{url}?{query}", json.dumps(body) if body else "", "application/json")
