"""Lives the same history twice, but for what one rater chose, and compares all that the others can read."""

import io
import re
import zipfile
from datetime import UTC, datetime
from unittest import mock

import pytest
from django.apps import apps
from django.db import connection, transaction
from pypdf import PdfReader

from apps.exchange.writer.layouts import LAYOUTS
from apps.jobs.services import run
from tests.site.routes import MEMBERS, ROUTES, Use
from tests.site.world import make_world, send

OTHERS = sorted(MEMBERS - {"expert"})
RANKINGS = ["method=grey", "aggregate=max", "aggregate=median", "format=csv", "only=disputed", "only=action"]


def _steady(content):
    """Without what is random by design."""
    content = re.sub(rb'(data-csrf|name="csrfmiddlewaretoken" value)="\w+"|CSRFToken"\] = "\w+"', b"", content)
    return re.sub(rb"<dcterms:(created|modified).*?</dcterms:\1>", b"", content)


def _file(kind, data):
    if kind == "pdf":
        return "".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages).encode()
    if kind == "xlsx":
        archive = zipfile.ZipFile(io.BytesIO(data))
        return b"".join(map(archive.read, archive.namelist()))
    return data


def _everything_readable(crew, sheet, world, people):
    seen = {}
    run(crew.viewer.post(sheet.path + "robustness/", {}, 202)["id"])
    for person in people:
        api, browser = getattr(crew, person), crew.browser(person)
        uses = [(name, Use(MEMBERS, query=each["GET"].query)) for name, each in ROUTES.items() if "GET" in each]
        uses += [
            (name, Use(MEMBERS, query=f"revision={world['number']}&aggregate=median"))
            for name in ("ranking", "api:ranking")
        ]
        uses += [("api:changes", Use(MEMBERS, query=f"actor=The+{name}")) for name in ("owner", "facilitator")]
        uses += [("api:ranking", Use(MEMBERS, query=query)) for query in RANKINGS]
        uses += [("print", Use(MEMBERS, query=f"layout={layout}")) for layout in LAYOUTS]
        for name, use in uses:
            if name not in ("schema", "api-docs"):
                response = send(api.client if name.startswith("api:") else browser, name, "GET", use, world)
                seen[person, name, use.query] = response.status_code, response.get("ETag"), _steady(response.content)
    for person in {"facilitator"} & set(people):
        api = getattr(crew, person)
        for layout, kind in [*((layout, "xlsx") for layout in LAYOUTS), ("flat", "csv"), ("ranking", "pdf")]:
            run(job := api.post(sheet.path + "exports/", {"type": kind, "layout": layout}, 202)["id"])
            seen[person, layout, kind] = _steady(
                _file(kind, api.client.get(api.get(f"jobs/{job}/")["result"]["url"]).content)
            )
    return seen


@pytest.fixture
def twice(crew, sheet):
    """Gives a function that plays a history, reads everything as some people, and turns the clock back."""
    moment = datetime(2030, 1, 1, tzinfo=UTC)
    with (
        mock.patch("django.utils.timezone.now", return_value=moment),
        mock.patch("secrets.token_hex", return_value="0"),
    ):
        world = make_world(crew, sheet)
        world["session_id"] = sheet.session().split("/")[1]

        def sequences(cursor):
            names = [f"{model._meta.db_table}_id_seq" for model in apps.get_models()]
            cursor.execute("SELECT sequencename, last_value FROM pg_sequences WHERE sequencename = ANY(%s)", [names])
            return cursor.fetchall()

        def play(history, people):
            with connection.cursor() as cursor, transaction.atomic():
                # PostgreSQL's ids are not rolled back.
                counters = sequences(cursor) if connection.vendor == "postgresql" else []
                then = world | history(world)
                seen = _everything_readable(crew, sheet, then | {"number": sheet.save_revision()["number"]}, people)
                transaction.set_rollback(True)
            with connection.cursor() as cursor:
                for name, value in counters:
                    cursor.execute("SELECT setval(%s, %s, %s)", [name, value or 1, value is not None])
            return seen

        yield play


def _differences(first, second):
    assert first.keys() == second.keys()
    return sorted(key for key in first if first[key] != second[key])


def _planting(crew, sheet, values, *, reveal=False):
    """The row has S 5, O 7 and an agreed D of 2 from this expert already, so a value may repeat or challenge those."""

    def history(world):
        session = f"sessions/{world['session_id']}/"
        crew.expert.post(session + "join/", status=200)
        round_ = crew.facilitator.post(session + "rounds/", {"whole_scope": True})
        row, effect = {"id": world["row_id"]}, sheet.rows()[0]["effects"][0]["id"]
        sheet.rate(row, "owner", severity=6, occurrence=6, detection=6, effect=effect)
        sheet.rate(row, effect=effect, **values)
        cell = {"row": world["other_row_id"], "field": "occurrence", "value": values["occurrence"]}
        crew.expert.post(sheet.path + "edits/", {"cells": [cell]}, 200)
        crew.expert.put(sheet.at(row, "my-reason/"), {"factor": "detection", "reason": values["reason"] * 2})
        run(job := crew.expert.post(sheet.path + "exports/", {"type": "csv", "layout": "ratings"}, 202)["id"])
        url = crew.expert.get(f"jobs/{job}/")["result"]["url"]
        if reveal:
            sheet.reveal(round_)
        return {"round_id": round_["id"], "job_id": job, "export_id": url.split("/")[-2]}

    return history


SAME_AS_BEFORE = {"severity": 5, "occurrence": 7, "detection": 2, "reason": ""}
QUITE_OTHER = {"severity": 10, "occurrence": None, "detection": 9.5, "reason": "It burst once"}


def test_no_route_of_any_other_role_differs_by_a_blind_rating(crew, sheet, twice):
    first, second = (twice(_planting(crew, sheet, values), OTHERS) for values in (SAME_AS_BEFORE, QUITE_OTHER))
    assert _differences(first, second) == []
    for name in ("api:events", "api:stage", "api:changes", "api:ranking", "api:queue", "round", "history", "row"):
        assert next(found for key, found in first.items() if key[:2] == ("facilitator", name))[0] == 200


def test_the_same_comparison_sees_the_rating_once_it_is_revealed(crew, sheet, twice):
    first, second = (
        twice(_planting(crew, sheet, values, reveal=True), ["facilitator"]) for values in (SAME_AS_BEFORE, QUITE_OTHER)
    )
    differing = {key[1] for key in _differences(first, second)}
    assert differing >= {
        "api:events",
        "api:stage",
        "api:changes",
        "api:ranking",
        "row",
        "round",
        "print",
        "flat",
        "revision",
        "api:revision-rows",
        "classic",
    }


@pytest.mark.thorough
def test_no_route_tells_who_gave_which_value_in_an_anonymous_round(crew, sheet, twice):
    def swapping(low, high):
        def history(world):
            row = {"id": world["row_id"]}
            crew.facilitator.patch(f"{sheet.path}raters/{world['rater_id']}/", {"weight": 5})
            # Named ratings, beside which a measure of agreement could tell the anonymous ones apart.
            for values in ((3, 6, 4), (8, 1, 10)):
                named = sheet.add(failure_mode="Named")
                for rater, value in zip(("owner", "expert", "facilitator"), values, strict=True):
                    sheet.rate(named, rater, occurrence=value)
            round_ = sheet.open_round(anonymous=True)
            chosen = {low: {"occurrence": 2, "detection": None}, high: {"occurrence": 9, "detection": 4}}
            for rater in ("owner", "expert"):
                sheet.rate(row, rater, **chosen[rater])
            sheet.rate(row, "facilitator", occurrence=9, detection=4)
            sheet.reveal(round_)
            getattr(crew, high).put(sheet.at(row, "my-reason/"), {"factor": "occurrence", "reason": "Often"})
            kept = sheet.revision_call(1, "restore")["kept_as"]
            sheet.revision_call(kept, "restore")
            return {"round_id": round_["id"]}

        return history

    first, second = (
        twice(swapping(*pair), ["facilitator", "viewer"]) for pair in (("owner", "expert"), ("expert", "owner"))
    )
    assert _differences(first, second) == []
