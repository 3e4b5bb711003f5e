"""The values of a form's lines, by the fields that layouts name."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.actions.selectors.standing import spell_risk
from apps.analyses.action_rule import NEED_NAMES, action_priority
from apps.analyses.models import Analysis
from apps.analyses.selectors import Row, joined
from apps.exchange.action_cells import action_cells
from apps.exchange.reader.mark import spell_effects, spell_rating_reference, spell_reference
from apps.exchange.reader.roles import REVISED
from apps.ranking.methods.method import Table
from apps.scales.factors import FACTORS, factor_name

Line = dict[str, Any]


def _groups(row: Row) -> dict[str, object]:
    """Neighbouring lines with the same key share a cell."""
    mode = ("mode", row["mode_id"])
    return {
        "component": row["component_id"] or mode,
        "function": row["function_id"] or mode,
        "mode": mode,
        "effect": tuple(effect["id"] for effect in row["effects"]),
    }


def _priorities(analysis: Analysis, triples: list[list[float | None]]) -> list[str | None]:
    if analysis.scale_max != 10 or not triples:
        return [None] * len(triples)
    levels = action_priority(np.array(triples, float)).tolist()
    return [None if None in triple else "LMH"[level] for triple, level in zip(triples, levels, strict=True)]


def row_lines(analysis: Analysis, rows: list[Row], head: dict[str, Any], *, rated: bool, by_kind: bool) -> list[Line]:
    """`head` is a snapshot's."""
    parents = dict(head["parents"])
    lines = []
    for position, row in enumerate(rows, 1):
        effects = row["effects"]
        line = {
            **row,
            **{f"extra:{name}": text for name, text in row["extra"].items()},
            **{
                f"{level or 'unplaced'}_effect": joined(e["text"] for e in effects if e["level"] == level)
                for level in ("local", "next", "end", None)
            },
            **(action_cells(row, by_kind=by_kind) if row["actions"] or row["verified"] or row["no_action"] else {}),
            "position": position,
            "effect": spell_effects(effects, rated=rated),
            "effect_component": joined(dict.fromkeys(e["component"] for e in effects))
            or parents.get(row["component_id"])
            or head["system"],
            "effect_function": joined(dict.fromkeys(e["function"] for e in effects)),
            "groups": _groups(row),
            "reference": spell_reference(row, rated=rated),
        }
        lines.append(line)
    for field, names in (("ap", FACTORS), ("revised_ap", REVISED)):
        priorities = _priorities(analysis, [[line.get(name) for name in names] for line in lines])
        for line, priority in zip(lines, priorities, strict=True):
            line[field] = priority
    return lines


def rank_lines(lines: list[Line], table: Table, own: dict[str, list[str]], numbers: dict[str, list[Any]]) -> list[Line]:
    """`own` are the method's columns as they are printed, and `numbers` the same unrounded."""
    by_id = {line["id"]: line for line in lines}
    needs = {"action": _("Action"), "decision": _("Decision"), None: None}
    return [
        {
            **by_id[key],
            **spell_risk(values),
            "rank": rank or None,
            **{f"own:{label}": each[place] for label, each in numbers.items()},
            "printed": {f"own:{label}": texts[place] for label, texts in own.items()},
            "need": joined([needs[NEED_NAMES[need]], _("Disputed") if disputed else None]),
        }
        for place, ((key, rank, need, disputed), values) in enumerate(
            zip(table[["id", "rank", "need", "disputed"]].tolist(), table["values"].tolist(), strict=True)
        )
    ]


def own_ratings(rows: list[Row]) -> Iterator[tuple[Row, str, int, str | None, float | None]]:
    """Each cell that a user can rate, once: a row of it, its factor, its owner's id and text, and the user's rating."""
    seen = set()
    for row in rows:
        for effect in row["effects"]:
            if effect["id"] not in seen:
                seen.add(effect["id"])
                yield row, "severity", effect["id"], effect["text"], effect["rating"]["mine"]
        for factor in FACTORS[1:]:
            yield row, factor, row["id"], row["cause"], row["ratings"][factor]["mine"]


def rating_lines(rows: list[Row]) -> list[Line]:
    controls = {"occurrence": "prevention_control", "detection": "detection_control"}
    return [
        {
            **{name: row[name] for name in ("component", "function", "failure_mode")},
            "factor": factor_name(factor),
            # With no effect named, its cause is what tells one severity from another.
            "about": text or row["cause"],
            "control": row.get(controls.get(factor, "")),
            "rating": mine,
            "groups": _groups(row),
            "reference": spell_rating_reference(factor, key),
        }
        for row, factor, key, text, mine in own_ratings(rows)
    ]
