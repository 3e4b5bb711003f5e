"""Every published figure, through the command and through import and the API."""

import json

import pytest

from apps.demo.loading import STUDIES_DIR
from tests.crew import DATA, pluck
from tests.processes import fmea

PUBLISHED = json.loads((DATA / "published-results.json").read_text())
FIGURES = [
    pytest.param(file, method, figures, id=f"{file}-{method}-{number}")
    for file, study in PUBLISHED.items()
    for method, tables in (
        ("rpn", [study["rpn"]]),
        ("grey", study.get("grey", [])),
        ("cpp", [study["cpp"]] if "cpp" in study else []),
    )
    for number, figures in enumerate(tables)
]


def _options(method, figures):
    weights = ",".join(f"{factor}={weight}" for factor, weight in figures.get("weights", {}).items())
    return {"method": method, **({"weights": weights} if weights else {})}


def _check(ranking, method, figures):
    rows = sorted(ranking["results"], key=lambda row: row["position"])
    half_a_digit = {"rpn": 0.05, "grey": 0.0005, "cpp": 5e-7}[method] + 1e-12
    for letter in "sod" if method == "cpp" else ():
        assert [row["p_max"][letter] for row in rows] == pytest.approx(figures[f"p_max_{letter}"], abs=5e-5)
        assert pluck(ranking["results"], "failure_mode", "rpn")[0] == ("Electrical failure", 25)
    assert pluck(rows, "score") == pytest.approx(figures["score"], abs=half_a_digit)
    if "rank" in figures:
        assert pluck(rows, "rank") == figures["rank"]
    assert pluck(ranking["results"], "rank") == sorted(pluck(rows, "rank"))


@pytest.mark.parametrize(("file", "method", "figures"), FIGURES)
def test_the_command_reproduces_the_study(file, method, figures):
    flags = [f"--{name}={value}" for name, value in _options(method, figures).items()]
    done = fmea(
        "rank", STUDIES_DIR / file, "--format=json", "--scale-max", PUBLISHED[file].get("scale_max", 10), *flags
    )
    _check(json.loads(done.stdout), method, figures)


@pytest.mark.parametrize(("file", "method", "figures"), FIGURES)
def test_import_and_the_api_reproduce_the_study(worker, crew, file, method, figures):
    sheet = crew.imported((STUDIES_DIR / file).read_bytes(), file, scale_max=PUBLISHED[file].get("scale_max", 10))
    _check(sheet.ranking("&".join(f"{k}={v}" for k, v in _options(method, figures).items())), method, figures)
