import pytest
from playwright.sync_api import expect

from tests.processes import ROOT

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"


def serious_faults(page):
    page.evaluate(AXE.read_text(encoding="utf-8"))
    found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    serious = (each for each in found if each["impact"] in ("serious", "critical"))
    return [(page.url, each["id"], each["nodes"][0]["html"][:200]) for each in serious]


@pytest.mark.thorough
def test_axe_finds_nothing_serious_on_any_main_page(people, server, visit):
    faults, page = serious_faults(people.arrive(server.url)), visit("facilitator")
    analyses = {
        e["name"]: e["id"] for e in page.request.get(f"{server.url}/api/v1/analyses/?limit=1000").json()["results"]
    }
    rated, pumps = (
        analyses[name] for name in ("Oil-can line, with example ratings", "Pump set, with example FMECA and field data")
    )
    paths = ["/teams/", "/account/", "/work/", "/sessions/1/", "/actions/1/", *(f"/diagrams/{n}/" for n in (1, 2, 4))]
    paths += [f"/analyses/{pumps}/{name}/" for name in ("criticality", "field-data")]
    for start in ("/teams/1/", f"/analyses/{rated}/"):
        page.goto(server.url + start)
        paths += page.eval_on_selector_all(".tabs a", "links => links.map(link => link.pathname)")
    for path in paths:
        assert page.goto(server.url + path).status == 200, path
        expect(page.get_by_text("Loading…")).to_have_count(0)
        faults += serious_faults(page)
    assert (len(paths) > 25, faults) == (True, [])
