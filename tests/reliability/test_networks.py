import math
import random

import pytest

from apps.reliability.solver.network import Block, Network
from tests.crew import pluck
from tests.reliability.brute_force import chance_of, minimal, near, states
from tests.reliability.diagrams import Drawn
from tests.reliability.test_solver import solved

BRIDGE = (("a", 1, 2), ("b", 1, 3), ("c", 2, 4), ("d", 3, 4), ("e", 2, 3))


def bridge(sheet, *chances):
    blocks = [
        {"name": name, "start": start, "end": end, "both_ways": name == "e", "reliability": chance}
        for (name, start, end), chance in zip(BRIDGE, chances, strict=True)
    ]
    return Drawn.create(sheet, "network", name="Bridge", blocks=blocks)


def spelt(sets):
    return sorted("".join(each["events"] if isinstance(each, dict) else each) for each in sets)


def test_the_bridge_has_every_view(sheet):
    assert bridge(sheet, *[0.9] * 5).solved()["reliability"] == near(0.97848)
    found = (network := bridge(sheet, 0.9, 0.8, 0.7, 0.95, 0.85)).solved()
    ties = ["ac", "ade", "bce", "bd"]
    assert (spelt(found["cut_sets"]), spelt(found["tie_sets"])) == (["ab", "ade", "bce", "cd"], ties)
    blocks = {each.pop("name"): each for each in found["blocks"]}
    assert (found["reliability"], blocks["a"]["birnbaum"], blocks["d"]["birnbaum"]) == pytest.approx(
        (0.957185, 0.19265, 0.2943)
    )
    assert (blocks["e"]["if_working"], blocks["e"]["if_failed"]) == pytest.approx((0.9653, 0.9112))
    assert list(map(spelt, found["connection_matrix"]["entries"][1])) == [[], [""], ["e"], ["c"]]
    assert [spelt(found[way][-1]["entries"][0][-1]) for way in ("eliminations", "powers")] == [ties, ties]
    for view, branches, successes in (("event_tree", 32, 16), ("reduced_event_tree", 13, 7)):
        good = [each["probability"] for each in found[view] if each["success"]]
        assert (len(found[view]), len(good), sum(good)) == (branches, successes, near(0.957185))

    tree = Drawn(sheet.crew, network.api.post(network.path + "fault-tree/"))
    top, *others = tree.parts().values()
    assert (top["kind"], spelt(each["inputs"] for each in others if each["kind"] == "and")) == (
        "or",
        ["ab", "ade", "bce", "cd"],
    )
    assert tree.solved()["probability"] == near(1 - 0.957185)


def _connects(blocks, working, sink):
    reached = {1}
    for _ in blocks:
        for each in (each for each in blocks if each.name in working):
            if each.start in reached or (each.both_ways and each.end in reached):
                reached |= {each.start, each.end}
    return sink in reached


@pytest.mark.parametrize("seed", range(2))
def test_random_networks_agree_with_enumeration(seed):
    chance = random.Random(seed)
    for _ in range(40):
        sink, names = chance.randint(2, 6), "abcdefghi"[: chance.randint(1, 9)]
        blocks = [
            Block(
                name,
                *chance.sample(range(1, sink + 1), 2),
                chance.random() < 0.5,
                reliability=chance.randint(1, 99) / 100,
            )
            for name in names
        ]
        network, works = Network(blocks, 1, sink), {each.name: each.reliability for each in blocks}
        good = [each for each in states(names) if _connects(blocks, each, sink)]
        cuts = [each for each in states(names) if not _connects(blocks, set(names) - each, sink)]
        failing, ties = solved(network.as_tree(), conditional=True), spelt(map(sorted, minimal(good)))
        reliability = chance_of(good, works)
        assert failing["complement"] == near(reliability)
        assert spelt(failing["cut_sets"]) == spelt(map(sorted, minimal(cuts)))
        assert spelt(solved(network.as_tree(1))["cut_sets"]) == ties
        for name in names:
            failed, working = (chance_of(good, {**works, name: value}) for value in (0, 1))
            own = failing["importance"].get(name, {"birnbaum": 0, "complement_if": [reliability] * 2})
            assert [own["birnbaum"], *own["complement_if"]] == pytest.approx([working - failed, failed, working])
        for steps in (network.eliminations(), network.powers()):
            assert spelt(map(sorted, [(0, network.connections()), *steps][-1][1][1, sink])) == ties
        branches = network.event_tree(1, 512, reduced=True)
        assert sum(each["probability"] for each in branches if each["success"]) == near(reliability)


def test_a_network_too_large_for_an_event_tree_is_still_exact(sheet):
    blocks = [
        {"start": start + 3 * n, "end": end + 3 * n, "both_ways": name == "e", "reliability": 0.9}
        for n in range(30)
        for name, start, end in BRIDGE
    ]
    found = (network := Drawn.create(sheet, "network", name="Chain", blocks=blocks)).solved()
    assert (found["reliability"], found["cut_set_count"], found["tie_set_count"]) == (near(0.97848**30), 120, 4**30)
    assert [found[view] for view in ("event_tree", "reduced_event_tree", "connection_matrix")] == [None] * 3
    assert sheet.crew.browser("viewer").get(f"/{network.common}").status_code == 200


def test_blocks_go_in_series_and_in_parallel_and_a_gap_closes(crew, sheet):
    pump = sheet.add(component="Pump", failure_mode="Stops")["component_id"]
    crew.expert.patch(f"{sheet.path}criticality/items/{pump}/", {"failure_rate": 100, "unit": "per_million_hours"})
    network = Drawn.create(sheet, "network", name="Feed", mission_time=1000)
    assert network.solved()["warnings"] == ["These blocks have no reliability or rate: a."]
    network.change("a", component=pump)
    network.add(after="a", reliability=0.8)
    network.add(beside="b", reliability=0.5)
    assert network.solved()["reliability"] == near(math.exp(-0.1) * 0.9)
    crew.expert.delete(network.at("a"))
    assert pluck(network.parts().values(), "start", "end") == [(1, 2), (1, 2)]
    assert network.change("b", 400, reliability=1.1) == {"reliability": ["Give a number from 0 to 1."]}
    assert network.change("b", 400, end=1) == {"end": ["A block joins two different nodes."]}
    assert network.solved()["reliability"] == near(0.9)


def test_the_trees_of_two_networks_share_no_event_by_chance(crew, sheet):
    networks = bridge(sheet, *[0.9] * 5), Drawn.create(sheet, "network", name="Fan", blocks=[{"reliability": 0.9}])
    trees = [crew.expert.post(each.path + "fault-tree/")["id"] for each in networks]
    nodes = [{"name": f"T{key}", "kind": "transfer", "tree": key} for key in trees]
    top = {"name": "top", "kind": "and", "inputs": pluck(nodes, "name")}
    assert Drawn.create(sheet, "tree", name="Both", nodes=[top, *nodes]).solved()["probability"] == near(0.002152)
