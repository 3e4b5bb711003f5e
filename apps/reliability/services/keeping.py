"""Diagrams, deeper causes and ties in a restore, a copy and a comparison. `stored` is as `read_stored` gives it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.history.recording import Entry
from apps.reliability.models import Breakdown, Diagram, Tie, TieKind
from apps.reliability.selectors import outline
from apps.reliability.services.breakdowns import note_causes
from apps.reliability.services.diagrams import note_differences, subject_of
from apps.reliability.services.ties import note_tie, spell
from apps.reliability.words import describe


def restore_all(entry: Entry, analysis: Analysis, stored: dict[str, Any], rows: Collection[int]) -> None:
    """`rows` are those that there were. Later ones keep their deeper causes, for when they are brought back."""
    wanted = {each["id"]: each for each in stored["diagrams"]}
    for diagram in analysis.diagrams.all():
        then = wanted.get(diagram.pk)
        entry.note(subject_of(diagram), "name", None if diagram.deleted else diagram.name, then and then["name"])
        note_differences(entry, diagram, diagram.content, then["content"] if then else diagram.content)
        Diagram.objects.filter(pk=diagram.pk).update(
            deleted=not then, **{n: then[n] for n in ("name", "content") if then}
        )

    now = dict(analysis.breakdowns.values_list("row", "causes"))
    causes = {row: own for row, own in now.items() if row not in rows} | {
        e["row_id"]: e["causes"] for e in stored["breakdowns"]
    }
    for key, row in analysis.causes.select_related("mode").in_bulk(now.keys() | causes.keys()).items():
        note_causes(entry, row, now.get(key, []), causes.get(key, []))
    analysis.breakdowns.all().delete()
    Breakdown.objects.bulk_create(Breakdown(analysis=analysis, row_id=row, causes=own) for row, own in causes.items())

    old, new = analysis.ties.in_bulk(), {each["id"]: Tie(analysis=analysis, **each) for each in stored["ties"]}
    for key in old | new:
        note_tie(entry, key, old.get(key), new.get(key))
    analysis.ties.all().delete()
    Tie.objects.bulk_create(new.values())


def _renumbered(value: Any, ids: Mapping[str, Mapping[int, int]], key: str = "") -> Any:
    """With the copy's ids, wherever content names a row, a mode, a link or a tree. Other analyses' stay."""
    if isinstance(value, dict):
        return {
            _renumbered(n, ids, "source") if key == "nodes" else n: _renumbered(e, ids, n) for n, e in value.items()
        }
    if isinstance(value, list):
        return [_renumbered(each, ids, key) for each in value]
    if isinstance(value, str) and key in ("source", "inputs"):
        return re.sub(r"^(row|mode):(\d+)", lambda e: f"{e[1]}:{ids[e[1]].get(int(e[2]), e[2])}", value)
    return ids[key].get(value, value) if key in ids and isinstance(value, int) else value


def copy_all(copy: Analysis, stored: dict[str, Any], ids: Mapping[str, Mapping[int, int]]) -> None:
    """`ids` has the new ones by the old, under "row", "mode" and "link"."""
    made = {
        e["id"]: copy.diagrams.create(kind=e["kind"], name=e["name"], content=e["content"]) for e in stored["diagrams"]
    }
    for diagram in made.values():
        diagram.content = _renumbered(diagram.content, {**ids, "tree": {key: each.pk for key, each in made.items()}})
        diagram.save()
    own = (each for each in stored["breakdowns"] if each["row_id"] in ids["row"])
    Breakdown.objects.bulk_create(
        Breakdown(analysis=copy, row_id=ids["row"][e["row_id"]], causes=e["causes"]) for e in own
    )
    # Not those that lead up: the trees there would count these failures twice.
    for each in (each for each in stored["ties"] if each["kind"] == TieKind.CAUSE):
        Tie(analysis=copy, **each | {"id": None, "own": ids["row"].get(each["own"], 0)}).save()


def compared_cells(stored: dict[str, Any]) -> dict[str, tuple[str, str]]:
    """By a key: a label and a value."""
    cells = {
        f"link:{e['id']}": (_("Link to another analysis"), spell(e["own_text"], e["mode_text"])) for e in stored["ties"]
    }
    for each in stored["diagrams"]:
        key, content = f"diagram:{each['id']}", each["content"]
        cells[key] = _("Diagram"), f"{each['name']} · {describe(content['settings'])}"
        cells |= {
            f"{key}:{name}": (f"{each['name']} › {name}", describe(part))
            for name, part in sorted(content["parts"].items())
        }
    return cells


def spelt_causes(stored: dict[str, Any]) -> dict[int, str]:
    """By row."""
    return {
        each["row_id"]: "\n".join("› " * (cause["depth"] - 1) + cause["text"] for cause in outline(each["causes"]))
        for each in stored["breakdowns"]
    }
