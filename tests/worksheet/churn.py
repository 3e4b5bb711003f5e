"""Random changes of every kind, over any API client with `send(method, path, body)`."""

TEXTS = ("component", "function", "failure_mode", "effect", "cause", "remarks")
WORDS = ("", "Seal", "Shaft", "Leak", "Noise", "Wear")


def _cell(chance, row):
    field = chance.choice((*TEXTS, "severity", "occurrence", "detection"))
    value = chance.choice(WORDS) if field in TEXTS else chance.choice((None, *range(1, 11)))
    return {"row": row["id"], "field": field, "value": value, "effect": chance.choice(row["effects"])["id"]}


def _pasted(chance):
    effects = [
        {"text": chance.choice(WORDS), "severity": chance.choice((None, 3, 8))} for _ in range(chance.randint(0, 2))
    ]
    return {"failure_mode": chance.choice(WORDS), "cause": chance.choice(WORDS), "effects": effects, "occurrence": 4}


def undoable_change(chance, path, rows):
    """A request as (method, path, body). It may well be refused."""
    row, other = chance.choice(rows), chance.choice(rows)
    at, effect = f"{path}rows/{row['id']}/", chance.choice(row["effects"])["id"]
    return chance.choice(
        [
            ("POST", path + "edits/", {"cells": [_cell(chance, row)]}),
            (
                "POST",
                path + "edits/",
                {"cells": [_cell(chance, chance.choice(rows)) for _ in range(4)], "kind": "paste"},
            ),
            ("POST", path + "edits/", {"new_rows": [_pasted(chance), _pasted(chance)], "kind": "paste"}),
            ("PATCH", at, {chance.choice(TEXTS): chance.choice(WORDS), "effect_id": effect}),
            ("PATCH", at, {"leads_to": [effect]}),
            ("PUT", at + "my-rating/", {"severity": chance.randint(1, 10), "occurrence": 5, "effect": effect}),
            ("PUT", at + "agreed/", {"occurrence": chance.choice((None, 2, 7)), "reason": "Records"}),
            ("POST", at + "settle/", {"take": chance.choice(("aggregate", "highest"))}),
            ("POST", path + "rows/", {"after": row["id"], "starts": chance.choice(("cause", "mode", "component"))}),
            ("POST", at + "duplicate/", {"whole_mode": chance.random() < 0.5}),
            (
                "POST",
                at + "move/",
                {chance.choice(("after", "before")): other["id"], "whole_mode": chance.random() < 0.5},
            ),
            ("POST", at + "effects/", {"text": chance.choice(WORDS)}),
            ("DELETE", f"{at}effects/{effect}/", None),
            ("DELETE", at, None) if len(rows) > 4 else ("POST", path + "rows/", {}),
        ]
    )
