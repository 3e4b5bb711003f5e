import json
import math
import random
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm

from apps.base.errors import RefusedError
from apps.reliability.solver.mef.reading import Model, read_mef
from apps.reliability.solver.mef.writing import write_mef
from apps.reliability.solver.tree import Node
from tests.crew import DATA
from tests.reliability.brute_force import chance_of, near, occurs
from tests.reliability.test_solver import enumerated, random_tree, solved, tree_of

VOTE = DATA / "trees" / "vote.xml"
TIME = "<system-mission-time/>"


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def event(name, value="", role=""):
    return f'<define-basic-event name="{name}" {role}>{value}</define-basic-event>'


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def named(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def model(*parts):
    return f'<opsa-mef><define-fault-tree name="T">{"".join(parts)}</define-fault-tree></opsa-mef>'.encode()


def of_event(value, *more):
    return model(gate("top", named("a")), event("a", value), *more)


@pytest.mark.parametrize(
    ("formula", "meaning"),
    [
        (f"<nand>{named(*'abc')}</nand>", lambda a, b, c: not (a and b and c)),
        (f"<nor>{named(*'abc')}</nor>", lambda a, b, c: not (a or b or c)),
        (f"<iff>{named(*'ab')}</iff>", lambda a, b, c: a == b),
        (f"<imply>{named(*'ab')}</imply>", lambda a, b, c: b or not a),
        (f'<cardinality min="1" max="2">{named(*"abc")}</cardinality>', lambda *each: 1 <= sum(each) <= 2),
        (f"<and>{named('a')}<or><not>{named('b')}</not>{named('c')}</or></and>", lambda a, b, c: a and (c or not b)),
        (f'<or>{named("a")}<and><constant value="false"/>{named("b")}</and></or>', lambda a, b, c: a),
    ],
)
def test_a_formula_has_its_truth_table(formula, meaning):
    tree = read_mef(model(gate("top", formula), *map(event, "abc"))).tree
    for values in product((False, True), repeat=3):
        failed = {name for name, value in zip("abc", values, strict=True) if value}
        assert occurs(tree.nodes, "top", failed) == meaning(*values)


def _tested_and_repaired(rate, repair, tests, hours):
    """By its Markov chain: working, failed unseen, under repair."""
    flow, state, now = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]]), np.array([1.0, 0, 0]), 0
    for time in tests:
        working, unseen, repairing = state @ expm(flow * (time - now))
        state, now = np.array([working, 0, unseen + repairing]), time
    return 1 - (state @ expm(flow * (hours - now)))[0]


@pytest.mark.parametrize(
    ("value", "expected", "warned"),
    [
        (f"<exponential>{floats('1e-3')}{TIME}</exponential>", 1 - math.exp(-1), False),
        (f"<exponential>{floats('1e-3', 10)}</exponential>", 1 - math.exp(-0.01), False),
        (f"<Weibull>{floats(1600, 2, 200)}{TIME}</Weibull>", 1 - math.exp(-0.25), False),
        (f"<GLM>{floats(0.1, 0.001, 0.003)}{TIME}</GLM>", 0.25 - 0.15 * math.exp(-4), False),
        (f"<periodic-test>{floats(0.001, 300, 150)}{TIME}</periodic-test>", 1 - math.exp(-0.25), False),
        (
            f"<periodic-test>{floats(0.001, 0.004, 300, 150)}{TIME}</periodic-test>",
            _tested_and_repaired(0.001, 0.004, (150, 450, 750), 1000),
            False,
        ),
        (f'<div><sub>{floats(5, 1, 1)}</sub><int value="10"/></div>', 0.3, False),
        (f"<ite><gt>{TIME}{floats(500)}</gt>{floats(0.7, 0.1)}</ite>", 0.7, False),
        (f"<uniform-deviate>{floats(0.1, 0.3)}</uniform-deviate>", 0.2, True),
        (f"<lognormal-deviate>{floats(0.01, 3, 0.95)}</lognormal-deviate>", 0.01, True),
        (f"<lognormal-deviate>{floats(-3, 1)}</lognormal-deviate>", math.exp(-2.5), True),
        (f"<beta-deviate>{floats(1, 3)}</beta-deviate>", 0.25, True),
        (f"<histogram>{floats(0)}<bin>{floats(0.2, 3)}</bin><bin>{floats(0.8, 1)}</bin></histogram>", 0.2, True),
    ],
)
def test_an_expression_has_its_value_also_after_writing(value, expected, warned):
    found = read_mef(of_event(value))
    assert found.warnings == ["A random deviate counts as its mean, in: a."] * warned
    for tree in (found.tree, read_mef(write_mef(found.tree, "T", 1)).tree):
        assert solved(tree)["probability"] == near(expected)


def test_private_names_are_told_apart():
    def train(name, chance):
        inside = gate("fails", named("pump")) + event("pump", floats(chance))
        return f'<define-component name="{name}" role="private">{inside}</define-component>'

    top = gate("top", f"<and>{named('A.fails', 'T.B.fails', 'pump')}</and>")
    found = solved(read_mef(model(top, train("A", 0.1), train("B", 0.2), event("pump", floats(0.5)))).tree)
    assert found["cut_sets"] == [{"events": ["T.A.pump", "T.B.pump", "pump"], "probability": near(0.01)}]


def test_what_is_written_reads_back_the_same():
    chance = random.Random(0)
    for _ in range(40):
        tree = random_tree(chance, ("and", "or", "atleast", "xor", "not"))
        chances, failing = enumerated(tree)
        assert solved(read_mef(write_mef(tree, "T", 1)).tree)["probability"] == near(chance_of(failing, chances))
    tree = tree_of(
        t="inhibit p c",
        p="priority-and b a",
        a=Node("undeveloped", "Óleo <frio> & sujo", rate=1e-3),
        b=None,
        c=Node("conditioning", probability=0.5),
    )
    assert read_mef(write_mef(tree, "Any words", 100.5)) == Model(tree, "Any words", [], 100.5)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (model(gate("top", named("g")), gate("g", named("h")), gate("h", named("g"))), "cycle: g → h → g"),
        (model(gate("top", named("lost"))), "“top” refers to “lost”, which is not defined"),
        (of_event(floats(1.5)), "“a” is 1.5, which is outside 0 to 1"),
        (of_event(floats(-0.1)), "“a” is -0.1, which is outside 0 to 1"),
        (of_event(f"<div>{floats(1, 0)}</div>"), "formula of “a” has no value"),
        (of_event(f"<Weibull>{floats(1e4, -2, 0)}{TIME}</Weibull>"), "“a” has no value"),
        (of_event(f"<GLM>{floats(1.5, 0.001, 0.1)}{TIME}</GLM>"), "“a” has no value"),
        (of_event(f"<exponential>{floats(-1e-5, -100)}</exponential>"), "“a” has no value"),
        (of_event(f"<uniform-deviate>{floats(0.3, 0.1)}</uniform-deviate>"), "“a” has no value"),
        (of_event(floats("0,5")), "“0,5” is not a number"),
        (of_event(f"<exponential>{floats(-1)}{TIME}</exponential>"), "rate of “a” is negative"),
        (of_event("", event("a")), "“a” is defined twice"),
        (of_event("", '<define-CCF-group name="g" model="MGL"/>'), "<define-CCF-group>, in “T”, is not supported"),
        (of_event('<extern-function name="f"/>'), "<extern-function>, in “a”, is not supported"),
        (
            of_event('<parameter name="p"/>', '<define-parameter name="p"><parameter name="p"/></define-parameter>'),
            "cycle",
        ),
        (model(gate("top", f'<atleast min="3">{named(*"ab")}</atleast>'), *map(event, "ab")), "needs 3 of its inputs"),
        (model(gate("top", '<gate name="a"/>'), event("a")), "“a” as a gate, which it is not"),
        (model(gate("top", "<not>" * 2000 + named("a") + "</not>" * 2000), event("a")), "nested too deeply"),
        (b'<!DOCTYPE x [<!ENTITY a "b">]><opsa-mef/>', "declares XML entities"),
        (b"<opsa-mef><a></opsa-mef>", "mismatched tag: line 1"),
        (b"<html/>", "no Open-PSA file"),
        (b"<opsa-mef/>", "defines no gate"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(data, said):
    with pytest.raises(RefusedError, match=said):
        read_mef(data).tree.check(8760)


def _command(*arguments):
    """It fails if Django has been loaded."""
    script = "import sys; from fmea_site.cli import main; main(); assert 'django' not in sys.modules"
    return subprocess.run([sys.executable, "-c", script, "tree", *arguments], capture_output=True, text=True)


def test_the_command_prints_a_line_of_json_for_each_file_and_goes_on_past_a_bad_one(tmp_path):
    (timed := tmp_path / "timed.xml").write_bytes(of_event(f"<exponential>{floats('1e-4')}{TIME}</exponential>"))
    ran = _command(tmp_path / "none.xml", VOTE, timed, "--format", "json", "--cut-sets", "1")
    assert (ran.returncode, ran.stderr.count("\n"), "none.xml: It cannot be read" in ran.stderr) == (2, 1, True)
    vote, other = map(json.loads, ran.stdout.splitlines())
    assert (vote["top"], vote["probability"], vote["exact"], vote["cut_set_count"]) == ("top", 0.104, True, 3)
    assert [each["probability"] for each in vote["cut_sets"]] == [0.04]
    assert vote["importance"]["a"] == pytest.approx(
        {"birnbaum": 0.32, "criticality": 0.615, "raw": 3.46, "rrw": 2.6}, 1e-3
    )
    assert (other["probability"], other["importance"]["a"]["rrw"]) == (near(1 - math.exp(-0.876)), "inf")


def test_the_command_prints_a_table_without_loading_django():
    ran = _command(VOTE, "--cut-sets", "0", "--mission-time", "10")
    assert (ran.returncode, ran.stderr) == (0, "")
    assert ("Probability: 0.104 in 10 h" in ran.stdout, "cut sets" in ran.stdout) == (True, False)
