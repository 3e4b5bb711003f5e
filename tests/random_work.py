"""Random work of every kind on one analysis."""

from apps.jobs.services import run
from tests.crew import Worksheet, pluck
from tests.worksheet.churn import WORDS, undoable_change

RATERS = ("owner", "facilitator", "expert")
START = """Component,Function,Failure mode,Effect,Cause,Expert,S,O,D,Cost
Shaft,Turn,Bent,Noise,Overload,Design,5,4,3,10
Shaft,Turn,Bent,Noise,Overload,Service,7,2,3,10
Shaft,Turn,Bent,Noise,Batch,Design,5,2,2,
Seal,Hold oil,Worn,Leak,Dirt,Service,4,6,1,
"""


def _round(chance, crew, sheet, rows):
    round_ = sheet.open_round(anonymous=chance.random() < 0.5, rows=[chance.choice(rows)["id"]])
    for rater in chance.sample(RATERS, chance.randint(2, 3)):
        sheet.rate({"id": round_["rows"][0]}, rater, occurrence=chance.randint(1, 5), reason=chance.choice(WORDS))
    sheet.reveal(round_)


def _other_change(chance, crew, sheet, rows):
    row, word, number = chance.choice(rows), f"{chance.choice(WORDS)} {chance.randint(1, 99)}", chance.randint(1, 5)
    system = f"systems/{sheet.header()['system']}/"
    rater = f"{sheet.path}raters/{chance.choice(crew.owner.get(sheet.path + 'raters/')['results'])['id']}/"
    action = f"actions/{chance.choice([*pluck(sheet.actions(), 'id'), 0])}/"
    done = {"status": "completed", "taken": word, "completed_on": "2020-01-01", "evidence": word}
    return chance.choice(
        [
            ("PATCH", sheet.path, {"name": word, "due_on": chance.choice((None, "2031-01-02")), "kind": "process"}),
            ("PATCH", sheet.path, {"aggregation": chance.choice(("mean", "median", "max")), "rpn_threshold": number}),
            ("PATCH", sheet.path, {"scale": chance.choice(("classic", "ben-daya-raouf")), "review_interval": number}),
            ("PATCH", sheet.at(row), {"extra": {"Cost": chance.choice(WORDS)}, "cause_component": word}),
            ("PATCH", rater, {"weight": number - 1}),
            ("PATCH", rater, {"member": crew.member_id(chance.choice(RATERS))}),
            ("PATCH", f"{system}components/{row['component_id'] or 0}/", {"name": word}),
            ("DELETE", f"{system}components/{row['component_id'] or 0}/", None),
            ("PATCH", f"{system}functions/{row['function_id'] or 0}/", {"text": word}),
            ("PATCH", system, {"name": word}),
            ("PATCH", "me/", {"name": word}),
            ("POST", sheet.at(row, "threads/"), {"text": word}),
            ("POST", "actions/", {"row": row["id"], "description": word, "owner": "owner@example.com"}),
            ("PATCH", action, chance.choice((done, {"description": word}))),
            ("PUT", f"{action}rows/{row['id']}/predicted/", {"occurrence": number}),
            ("PUT", sheet.at(row, "no-action/"), {"reason": word}),
        ]
    )


def _fmeca_change(chance, sheet, rows):
    row, word, number = chance.choice(rows), chance.choice(WORDS), chance.randint(1, 5)
    fmeca = sheet.path + "criticality/"
    mode, phase = f"{fmeca}modes/{row['mode_id']}/", chance.choice(("Start", "Run"))
    figures = {
        "severity_class": chance.choice(("I", "III")),
        "beta": 1 / number,
        "operating_time": number,
        "level": "C",
    }
    return chance.choice(
        [
            (
                "PATCH",
                f"{fmeca}items/{row['component_id'] or 0}/",
                {"failure_rate": number, "unit": "fit", "source": word},
            ),
            ("PATCH", mode, {"alpha": 1 / number, "compensating_provisions": word, "end_effect": word}),
            ("PATCH", f"{mode}phases/", {"phase": phase, **figures}),
            ("PATCH", f"{mode}phases/", {"phase": phase, **figures}),
            ("DELETE", f"{mode}phases/?phase={phase}", None),
            ("PATCH", fmeca, {"probability_scale": chance.choice(("1629a", "882d")), "service_life": number}),
            ("POST", sheet.path + "scenarios/", {"name": f"Way {number}", "method": "so", "default": number > 3}),
        ]
    )


def _diagram_change(chance, crew, sheet, rows):
    row, word = chance.choice(rows), chance.choice(WORDS[1:])
    if not (diagrams := diagrams_of(crew, sheet)) or chance.random() < 0.25:
        kind = chance.choice(("trees", "fishbones", "networks"))
        about = {"effect": row["effects"][0]["id"]} if kind != "networks" and row["effect"] else {}
        return "POST", f"{sheet.path}{kind}/", {"name": word, **about}
    diagram = chance.choice(diagrams)
    part, key = chance.choice([*pluck(diagram["parts"], "name"), "none"]), diagram["id"]
    parts, place = {"tree": ("nodes", "under"), "fishbone": ("branches", "parent"), "network": ("blocks", "after")}[
        diagram["kind"]
    ]
    parts, upper = f"{diagram['kind']}s/{key}/{parts}/", Worksheet.create(crew).add(failure_mode=word)["mode_id"]
    return chance.choice(
        [
            ("POST", parts, {place: part, "label": word}),
            ("PATCH", f"{parts}{part}/", {"label": word}),
            ("DELETE", f"{parts}{part}/", None),
            chance.choice([("DELETE", f"diagrams/{key}/", None), ("POST", f"trees/{key}/update/", None)]),
            ("POST", sheet.at(row, "causes/"), {"text": word}),
            ("POST", sheet.path + "links/", {"row": row["id"], "mode": upper}),
        ]
    )


def diagrams_of(crew, sheet, query=""):
    listed = crew.viewer.get(f"{sheet.path}diagrams/?{query}")["results"]
    return [{**crew.viewer.get(f"diagrams/{key}/?{query}"), "version": 0} for key in pluck(listed, "id")]


def work(chance, crew, sheet, steps):
    for _ in range(steps):
        rows, luck = sheet.rows(), chance.random()
        if luck < 0.08:
            _round(chance, crew, sheet, rows)
            continue
        request = undoable_change(chance, sheet.path, rows) if luck < 0.6 else _other_change(chance, crew, sheet, rows)
        if 0.3 < luck < 0.7:
            assert crew.owner.send(*_diagram_change(chance, crew, sheet, rows)).status_code < 500
        if luck > 0.7:
            assert crew.owner.send(*_fmeca_change(chance, sheet, rows)).status_code < 500
        assert getattr(crew, chance.choice(RATERS[:2] * 2 + RATERS)).send(*request).status_code < 500


def start(crew):
    run(job := crew.expert.upload(crew.path + "imports/", "start.csv", START.encode())["id"])
    return Worksheet(crew, crew.expert.get(f"jobs/{job}/")["result"]["analysis"])
