import math
import random
from collections import Counter

import pytest
from scipy.integrate import tplquad

from apps.base.errors import RefusedError
from apps.reliability.solver.diagnosis import diagnosis
from apps.reliability.solver.limits import Limits, solve
from apps.reliability.solver.solving import results
from apps.reliability.solver.tree import Node, Tree
from tests.reliability import brute_force
from tests.reliability.brute_force import chance_of, minimal, near, occurs, states

NODES = 10**5


def tree_of(**nodes):
    """A number is an event's probability, and a text a gate: its kind or its k, and then its inputs."""

    def node(given):
        if not isinstance(given, str):
            return given if isinstance(given, Node) else Node(probability=given)
        kind, *inputs = given.split()
        return Node("atleast", inputs=inputs, k=int(kind)) if kind.isdigit() else Node(kind, inputs=inputs)

    return Tree(next(iter(nodes)), {name: node(given) for name, given in nodes.items()})


def solved(tree, hours=1000, cut_sets=1000, **wanted):
    found = {"gates": {}}
    for part in results(tree, NODES, hours=hours, cut_sets=cut_sets, **wanted):
        found |= {**part, "gates": found["gates"] | part.get("gates", {})}
    return found


def random_tree(chance, kinds):
    nodes = {
        f"e{n}": Node(probability=chance.choice((chance.random(), chance.random(), 10 ** -chance.uniform(1, 9), 0, 1)))
        if chance.random() < 0.3
        else Node(probability=chance.random())
        for n in range(chance.randint(1, 8))
    }
    nodes |= {f"h{n}": Node("house", on=chance.random() < 0.5) for n in range(chance.choice((0, 0, 0, 1, 2)))}
    unused = list(nodes)
    for number in range(chance.randint(1, 8)):
        kind = chance.choice(kinds)
        # Mostly what has no gate yet, so that there are independent modules too.
        inputs = [
            unused.pop(chance.randrange(len(unused))) if unused and chance.random() < 0.7 else chance.choice([*nodes])
            for _ in range(1 if kind == "not" else chance.randint(1, 4))
        ]
        nodes[top := f"g{number}"] = Node(kind, inputs=inputs, k=chance.randint(1, len(inputs)))
        unused.append(top)
    return Tree(top, nodes)


def enumerated(tree):
    chances = {name: tree.nodes[name].probability for name in tree.in_use() if tree.nodes[name].kind == "basic"}
    return chances, [state for state in states(chances) if occurs(tree.nodes, tree.top, state)]


def check_against_brute_force(tree):
    (chances, failing), found = enumerated(tree), solved(tree, gates=True)
    sets = minimal(failing)
    assert (found["probability"], found["complement"]) == (near(q := chance_of(failing, chances)), near(1 - q))
    assert {frozenset(each["events"]): each["probability"] for each in found["cut_sets"]} == {
        each: near(math.prod(chances[name] for name in each)) for each in sets
    }
    assert (found["cut_set_count"], found["cut_sets_by_order"]) == (len(sets), Counter(map(len, sets)))
    assert found["single_points"] == sorted(min(each) for each in sets if len(each) == 1)
    assert found["importance"] == {name: brute_force.importance(failing, chances, name) for name in chances}
    best = sorted((math.prod(chances[name] for name in each) for each in sets), reverse=True)[:2]
    assert [each["probability"] for each in solved(tree, cut_sets=2)["cut_sets"]] == list(map(near, best))
    for gate, value in found["gates"].items():
        assert value == near(chance_of([e for e in states(chances) if occurs(tree.nodes, gate, e)], chances))
    return found


@pytest.mark.parametrize("kinds", [("and", "or", "atleast"), ("and", "or", "atleast", "xor", "not")])
@pytest.mark.parametrize("seed", range(3))
def test_random_trees_agree_with_enumeration(kinds, seed):
    chance = random.Random(seed)
    for _ in range(60):
        check_against_brute_force(random_tree(chance, kinds))


ON, OFF = Node("house", on=True), Node("house")
TRAPS = {
    "an event repeated across gates": (tree_of(t="and g h", g="or a b", h="or a c", a=0.1, b=0.2, c=0.3), 0.154),
    "twice under an AND": (tree_of(t="and a a", a=0.1), 0.1),
    "twice under an OR": (tree_of(t="or a a b", a=0.1, b=0.5), 0.55),
    "twice under an XOR": (tree_of(t="xor a a", a=0.1), 0),
    "twice in a vote": (tree_of(t="2 a a b", a=0.1, b=0.5), 0.1),
    "one event": (tree_of(a=0.3), 0.3),
    "one event under a gate": (tree_of(t="or a", a=0.3), 0.3),
    "a house event that makes it certain": (tree_of(t="or a h", a=0.3, h=ON), 1),
    "a house event that makes it impossible": (tree_of(t="and a h", a=0.3, h=OFF), 0),
    "only a house event": (tree_of(h=ON), 1),
    "two of three": (tree_of(t="2 a b c", a=0.2, b=0.2, c=0.2), 0.104),
    "an event in every cut set": (tree_of(t="and a g", g="or b c", a=0.1, b=0.2, c=0.3), 0.044),
    "an event under NOT": (tree_of(t="and a n", n="not b", a=0.1, b=0.2), 0.08),
    "an event and its opposite": (tree_of(t="or a n", n="not a", a=0.1), 1),
}


@pytest.mark.parametrize("name", TRAPS)
def test_what_other_tools_have_got_wrong(name):
    tree, by_hand = TRAPS[name]
    assert check_against_brute_force(tree)["probability"] == near(by_hand)


def test_importance_is_infinite_for_an_event_in_every_cut_set_and_negative_under_not():
    assert solved(TRAPS["an event in every cut set"][0])["importance"]["a"]["rrw"] == "inf"
    found = solved(TRAPS["an event under NOT"][0])["importance"]["b"]
    assert found == pytest.approx({"birnbaum": -0.1, "criticality": -0.25, "raw": 0, "rrw": 0.8})


def test_a_priority_gate_is_exact_for_rates_used_nowhere_else_and_otherwise_says_so():
    a, b = Node(rate=1e-3), Node(rate=2e-3)
    for top, expected, exact in (("priority-and a b", 0.231189, True), ("and a b", 0.546572, True)):
        found = solve(tree_of(t=top, a=a, b=b), 1000, Limits(), cut_sets=5)
        assert (found["probability"], found["exact"]) == (pytest.approx(expected, abs=5e-7), exact)
        assert found["cut_sets"] == [{"events": ["a", "b"], "probability": pytest.approx(expected, abs=5e-7)}]
    shared = solve(tree_of(t="and p a", p="priority-and a b", a=a, b=b), 1000, Limits(), cut_sets=0)
    assert (shared["probability"], shared["exact"]) == (pytest.approx(0.546572, abs=5e-7), False)
    assert "count as AND: p." in shared["warnings"][0]


@pytest.mark.parametrize("rates", [(0.5, 3, 1), (1e-7, 3e-7, 2e-7), (2, 2, 2)])
def test_a_priority_gate_of_three_agrees_with_quadrature(rates):
    def density(*times):
        return math.prod(rate * math.exp(-rate * time) for rate, time in zip(rates, times, strict=True))

    expected = tplquad(density, 0, 1, 0, lambda last: last, 0, lambda last, middle: middle, epsabs=0)[0]
    tree = tree_of(t="priority-and a b c", **{name: Node(rate=rate) for name, rate in zip("abc", rates, strict=True)})
    assert solved(tree, 1)["probability"] == pytest.approx(expected, rel=1e-7, abs=0)


def test_the_curve_follows_the_rates_and_an_inhibit_gate_is_an_and():
    tree = tree_of(t="inhibit a c", a=Node(rate=1e-3), c=Node("conditioning", probability=0.5))
    expected = [{"time": time, "probability": near(0.5 * (1 - math.exp(-time / 1000)))} for time in (0, 500, 1000)]
    assert solved(tree, curve=2)["curve"] == expected


def test_a_tree_that_lacks_probabilities_still_gives_its_cut_sets():
    found = solve(tree_of(t="or g c", g="and a b", a=0.1, b=None, c=0.2), 1000, Limits(), cut_sets=5)
    assert (found["probability"], found["importance"]) == (None, {})
    assert found["cut_sets"] == [{"events": ["c"], "probability": 0.2}, {"events": ["a", "b"], "probability": None}]
    assert found["warnings"] == ["These events have no probability, so the top event has none: b."]


def test_more_cut_sets_than_a_float_can_count_are_counted_and_the_likeliest_found():
    gates = {f"g{n}": f"or a{n} b{n} c{n}" for n in range(50)}
    events = {f"{name}{n}": chance for n in range(50) for name, chance in zip("abc", (0.1, 0.5, 0.2), strict=True)}
    found = solved(tree_of(t="and " + " ".join(gates), **gates, **events), cut_sets=1)
    assert (found["cut_set_count"], found["probability"]) == (3**50, near(0.64**50))
    assert found["cut_sets"][0]["events"] == sorted(f"b{n}" for n in range(50))


def test_a_tree_may_be_deeper_than_python_recurses():
    gates = {f"g{n}": f"{('or', 'and')[n % 2]} e{n} g{n + 1}" for n in range(1200)}
    tree = tree_of(**gates, **{f"e{n}": 0.5 for n in range(1200)}, g1200=0.5)
    # q = 1/2 + q/4
    found = solve(tree, 1, Limits(), cut_sets=1)
    assert (found["probability"], found["cut_set_count"]) == (near(2 / 3), 601)


@pytest.mark.parametrize(("limits", "named"), [(Limits(seconds=1), "1 seconds"), (Limits(megabytes=64), "64 MB")])
def test_a_hopeless_tree_ends_in_a_message(limits, named):
    chance, events = random.Random(1), [f"e{n}" for n in range(300)]
    gates = {f"g{n}": "and " + " ".join(chance.sample(events, 3)) for n in range(900)}
    with pytest.raises(RefusedError, match=f"too large to solve in {named}"):
        solve(tree_of(t="or " + " ".join(gates), **gates, **dict.fromkeys(events, 0.1)), 1, limits, cut_sets=0)


def test_a_diagnosis_asks_what_enumeration_finds_likeliest_and_ends_at_a_cause():
    chance = random.Random(2)
    for _ in range(25):
        tree = random_tree(chance, ("and", "or", "or", "atleast"))
        (chances, possible), answers = enumerated(tree), {}
        if not (possible := [each for each in possible if chance_of([each], chances)]):
            continue
        truth = chance.choice(possible)
        while (found := next(diagnosis(tree, NODES, hours=1, answers=answers)))["suspects"]:
            likely = [
                chance_of([e for e in possible if occurs(tree.nodes, each["name"], e)], chances)
                / chance_of(possible, chances)
                for each in found["suspects"]
            ]
            assert [each["chance"] for each in found["suspects"]] == pytest.approx(sorted(likely, reverse=True))
            assert not any(occurs(tree.nodes, name, truth) for name in found["ruled_out"])
            answer = answers[asked] = occurs(tree.nodes, asked := found["suspects"][0]["name"], truth)
            possible = [each for each in possible if occurs(tree.nodes, asked, each) == answer]
        assert occurs(tree.nodes, tree.top, truth.intersection(found["causes"]))
