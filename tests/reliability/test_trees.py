"""Editing and solving a fault tree over REST."""

import io
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from tests.crew import DATA, pluck
from tests.reliability.brute_force import near
from tests.reliability.diagrams import Drawn

NODES = [
    {"name": "top", "inputs": ["both", "c"]},
    {"name": "both", "kind": "and", "inputs": ["a", "b"]},
    *({"name": name, "probability": chance} for name, chance in zip("abc", (0.5, 0.4, 0.1), strict=True)),
]


@pytest.fixture
def tree(sheet):
    return Drawn.create(sheet, "tree", name="No cooling", nodes=NODES)


def test_a_worker_solves_it_and_results_outlive_a_rewording_but_no_new_figure(worker, crew, tree):
    crew.viewer.get(tree.path + "results/", 404)
    url = crew.viewer.finished(crew.viewer.post(tree.path + "results/", {}, 202))["result"]["url"]
    tree.change("a", label="Pump A")
    found = crew.viewer.client.get(url).json()
    assert (found["probability"], found["single_points"], found["gates"]["both"]) == (near(0.28), ["c"], near(0.2))
    tree.change("a", probability=0.25)
    crew.viewer.get(tree.path + "results/", 404)


def test_each_edit_is_logged_and_undone_in_turn(crew, sheet, tree):
    seen = [tree.outline()]
    for edit, expected in (
        (lambda: tree.add(under="top", repeats="a"), "top or(both and(a, b), c, a)"),
        (lambda: tree.add(above="c", kind="not"), "top or(both and(a, b), G1 not(c), a)"),
        (lambda: tree.change("a", name="z"), "top or(both and(z, b), G1 not(c), z)"),
        (
            lambda: tree.api.post(tree.at("b") + "move/", {"to": "top", "position": 1}, 200),
            "top or(b, both and(z), G1 not(c), z)",
        ),
        (lambda: tree.api.delete(tree.at("both")), "top or(b, G1 not(c), z)"),
    ):
        version = sheet.header()["version"]
        edit()
        seen.append(tree.outline())
        assert (seen[-1], sheet.header()["version"]) == (expected, version + 1)
    assert b"NOT gate" in crew.browser("viewer").get(f"/{sheet.path}history/").content
    for expected in reversed(seen[:-1]):
        crew.expert.post(tree.common + "undo/", status=200)
        assert tree.outline() == expected
    crew.expert.post(tree.common + "undo/", status=400)


def test_an_undo_does_not_overwrite_a_colleague(crew, tree):
    tree.change("a", probability=0.6)
    crew.owner.patch(tree.at("a"), {"probability": 0.7})
    crew.expert.post(tree.common + "undo/", status=409)
    assert tree.parts()["a"]["probability"] == 0.7


def test_an_edit_with_its_base_version_does_not_overwrite_a_colleague(crew, sheet, tree):
    version = sheet.header()["version"]
    crew.owner.patch(tree.at("a"), {"label": "Theirs"})
    assert tree.change("a", 409, label="Mine", base_version=version)["current"] == {"label": "Theirs"}
    tree.change("a", probability=0.6, base_version=version)
    assert pluck([tree.parts()["a"]], "label", "probability") == [("Theirs", 0.6)]


def test_a_bad_edit_names_its_cause_and_changes_nothing(tree):
    before = tree.parts()
    assert "cycle" in tree.add(400, under="both", repeats="top")["inputs"][0]
    assert "nothing called “lost”" in tree.add(400, under="lost")["under"][0]
    assert "is no gate" in tree.add(400, under="a")["under"][0]
    assert "0 to 1" in tree.change("a", 400, probability=2)["probability"][0]
    assert "not both" in tree.change("a", 400, probability=0.1, rate=0.1)["rate"][0]
    assert "is taken" in tree.change("a", 400, name="b")["name"][0]
    assert "must be a gate" in tree.change("both", 400, kind="basic")["kind"][0]
    assert tree.parts() == before
    tree.add(under="top", kind="atleast", name="empty")
    assert "“empty” has no inputs" in str(tree.api.post(tree.path + "results/", {}, 400))


def test_a_transfer_shares_events_by_name_and_refuses_other_figures_or_a_cycle(crew, sheet, tree):
    nodes = [
        {"name": "top", "kind": "and", "inputs": ["c", "T"]},
        NODES[-1],
        {"name": "T", "kind": "transfer", "tree": tree.id},
    ]
    upper = Drawn.create(sheet, "tree", name="Upper", nodes=nodes)
    assert upper.solved()["cut_sets"] == [{"events": ["c"], "probability": 0.1}]
    upper.change("c", probability=0.2)
    assert "“c” is in “No cooling” too" in str(crew.expert.post(upper.path + "results/", {}, 400))
    upper.change("c", name="d")
    assert upper.solved()["probability"] == near(0.2 * 0.28)
    tree.add(under="top", kind="transfer", tree=upper.id)
    assert "cycle" in str(crew.expert.post(upper.path + "results/", {}, 400))
    assert "transfer to it: Upper" in str(crew.expert.delete(tree.common))
    assert "leads to no tree" in crew.browser("viewer").get(f"/{upper.common}").content.decode()
    assert crew.expert.post(tree.common + "restore/", status=200)["name"] == "No cooling"


def test_a_diagnosis_asks_the_likeliest_first_and_drops_what_is_ruled_out(crew, tree):
    def asked(query, status=200):
        return crew.viewer.get(f"{tree.path}diagnosis/?{query}", status)

    assert pluck(asked("")["suspects"], "name", "chance") == [("both", near(0.2 / 0.28)), ("c", near(0.1 / 0.28))]
    found = asked("no=a")
    assert [pluck(found[name], "name") for name in ("suspects", "ruled_out", "causes")] == [[], ["both"], ["c"]]
    assert [asked(query)["possible"] for query in ("no=a,c", "no=a&no=c")] == [False, False]
    assert "“z” is no event" in asked("yes=z", 400)["yes"][0]


def test_a_file_is_imported_solved_and_written_again(crew, sheet):
    def imported(data, status=201):
        return crew.expert.upload(sheet.path + "trees/imports/", "tree.xml", data, status)

    first = Drawn(crew, made := imported(data := (DATA / "trees" / "vote.xml").read_bytes()))
    assert (made["name"], first.solved()["probability"]) == ("Refrigeração", 0.104)
    assert Drawn(crew, imported(crew.viewer.send("GET", first.path + "open-psa/").content)).parts() == first.parts()
    assert "outside 0 to 1" in str(imported(data.replace(b"0.2", b"2"), 400))


def test_a_drawing_follows_what_is_collapsed_and_ordered(crew, tree):
    def words(query):
        drawing = ElementTree.fromstring(crew.viewer.send("GET", f"{tree.common}drawing/?{query}").content)
        places = {e.text: float(e.get("transform")[10:].split()[0]) for e in drawing.iterfind(".//{*}text")}
        return sorted(places.keys() & set("abc"), key=places.get)

    tree.change("c", probability=0.9)
    tree.solved()
    assert [words(query) for query in ("", "by_probability=true", "toggled=both", "root=both")] == [
        [*"abc"],
        [*"cab"],
        ["c"],
        [*"ab"],
    ]
    page = PdfReader(io.BytesIO(crew.viewer.send("GET", tree.common + "drawing/?format=pdf").content)).pages[0]
    assert "Q = 0.92" in page.extract_text()


def test_a_revision_keeps_a_tree_to_be_solved_and_compared(crew, sheet, tree):
    sheet.save_revision()
    tree.change("c", probability=0.5)
    assert (tree.solved("revision=1")["probability"], tree.solved()["probability"]) == (near(0.28), near(0.6))
    assert "p = 0.5" in str(crew.viewer.get(sheet.path + "comparison/?old=1"))
