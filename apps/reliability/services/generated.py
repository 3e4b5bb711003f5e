"""Fault trees that come from the worksheet, and follow it when asked to."""

from copy import deepcopy

from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.base.errors import RefusedError
from apps.reliability.causes import Worksheet, Worksheets
from apps.reliability.generation import TOP, Update, implied
from apps.reliability.models import Content, Diagram, DiagramKind
from apps.reliability.selectors import diagrams_of
from apps.reliability.services.diagrams import adding, editing
from apps.reliability.services.trees import prune
from apps.reliability.solver.tree import USUAL_MISSION
from apps.teams.models import User


def choose_effect(sheet: Worksheet, named: int | str) -> tuple[int, str]:
    """By its words, or by the id that a row gives it."""
    text = named if named in sheet.effects else sheet.links.get(int(named)) if str(named).isdecimal() else None
    if not isinstance(text, str):
        raise RefusedError("effect", _("This analysis has no such effect."))
    return sheet.effects[text], text


def _update(diagram: Diagram, content: Content, sheets: Worksheets, effect: str) -> Update:
    trees = [each for each in diagrams_of(diagram.analysis).values() if each.kind == DiagramKind.TREE]
    parts = [(name, part) for each in trees for name, part in each.parts.items()]
    elsewhere = {part["source"]: name for name, part in parts if "source" in part and not part.get("inputs")}
    base, fresh = content["settings"].get("generated", {}).get("nodes", {}), implied(sheets, effect)
    taken = {"effect": effect, "link": sheets.first.effects[effect], "version": diagram.analysis.version}
    content["settings"]["generated"] = {**taken, "nodes": fresh}
    return Update(content, base, fresh, elsewhere, {name for name, _part in parts})


def generate_tree(
    analysis: Analysis, *, actor: User, effect: int | str, name: str = "", mission_time: float = USUAL_MISSION
) -> Diagram:
    with adding(analysis, DiagramKind.TREE, name, actor) as diagram:
        text = choose_effect((sheets := Worksheets(analysis)).first, effect)[1]
        diagram.name = name or " ".join(text.split())[:200]
        diagram.settings.update(
            top=_update(diagram, diagram.content, sheets, text).node(TOP), mission_time=mission_time
        )
    return diagram


def _follow(diagram: Diagram, content: Content) -> list[dict[str, str]]:
    generated = content["settings"].get("generated")
    if not generated:
        raise RefusedError(None, _("This tree was not generated from the worksheet."))
    sheets = Worksheets(diagram.analysis)
    effect = sheets.first.effect_now(generated["link"], generated["effect"])
    if not effect:
        raise RefusedError(None, _("The worksheet no longer has the effect “%(effect)s”.") % generated)
    changes = _update(diagram, content, sheets, effect).apply()
    prune(content)
    return changes


def pending_changes(diagram: Diagram) -> list[dict[str, str]]:
    """Call inside `reading`."""
    return _follow(diagram, deepcopy(diagram.content))


def update_tree(diagram: Diagram, *, actor: User) -> list[dict[str, str]]:
    with editing(diagram, actor) as content:
        return _follow(diagram, content)
