"""Fishbone diagrams. A branch with no parent is a family. One with a "row" is in the worksheet already."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.analyses.models import Analysis
from apps.analyses.selectors import Row
from apps.analyses.services.rows import add_row
from apps.analyses.services.texts import edit_row
from apps.base.errors import RefusedError
from apps.reliability.causes import Worksheet
from apps.reliability.models import Content, Diagram, DiagramKind
from apps.reliability.selectors import outline
from apps.reliability.services.breakdowns import MOST_DEPTH, add_cause, causes_of
from apps.reliability.services.diagrams import adding, check_unchanged, editing, next_name, part_of
from apps.reliability.services.generated import choose_effect
from apps.teams.models import User

SIX_MS = (
    *(gettext_lazy("Machine"), gettext_lazy("Method"), gettext_lazy("Material")),
    *(gettext_lazy("Manpower"), gettext_lazy("Measurement"), gettext_lazy("Mother nature")),
)


def children(content: Content, parent: str | None) -> list[str]:
    parts = content["parts"]
    return sorted(
        (name for name, part in parts.items() if part["parent"] == parent), key=lambda name: parts[name]["order"]
    )


def branches(content: Content, parent: str | None = None, depth: int = 0) -> Iterator[tuple[str, int]]:
    """In reading order, each with its depth."""
    for name in children(content, parent):
        yield name, depth
        yield from branches(content, name, depth + 1)


def _ancestors(content: Content, name: str | None) -> Iterator[dict[str, Any]]:
    while name:
        yield content["parts"][name]
        name = content["parts"][name]["parent"]


def _last_order(content: Content) -> int:
    return max((part["order"] for part in content["parts"].values()), default=0) + 1


def _add(content: Content, label: str, parent: str | None, **more: Any) -> str:
    name = next_name("B", content["parts"])
    content["parts"][name] = {"label": label[:1000], "parent": parent, "order": _last_order(content), **more}
    return name


def _draw_rows(content: Content, sheet: Worksheet, rows: list[Row], family: str) -> None:
    for row in (row for row in rows if row["cause"]):
        names = {None: _add(content, row["cause"], family, row=row["id"])}
        for each in outline(sheet.deeper.get(row["id"], [])):
            names[each["id"]] = _add(content, each["text"], names[each["parent"]], row=row["id"], deeper=each["id"])


def create_fishbone(
    analysis: Analysis,
    *,
    actor: User,
    name: str = "",
    effect: int | str | None = None,
    mode: int | None = None,
    families: list[str] | None = None,
    from_causes: bool = False,
) -> Diagram:
    """Drawn `from_causes`, an effect's families are its modes, and a mode's causes wait to be sorted into theirs."""
    with adding(analysis, DiagramKind.FISHBONE, name, actor) as diagram:
        sheet, content = Worksheet(analysis), diagram.content
        if mode is not None and (effect is not None or mode not in sheet.modes):
            raise RefusedError("mode", _("Give one failure mode of this analysis, or one effect."))
        if from_causes and mode is None and effect is None:
            raise RefusedError("from_causes", _("Choose the effect or the failure mode whose causes are to be drawn."))
        words = None if effect is None else choose_effect(sheet, effect)[1]
        head = words or (name if mode is None else str(sheet.modes[mode]))
        diagram.name = name or " ".join(head.split())[:200]
        diagram.settings.update(label=head[:1000], mode=mode, effect=words)
        for family in families or (() if from_causes and words else SIX_MS):
            _add(content, str(family), None)
        if from_causes and mode is not None:
            _draw_rows(content, sheet, sheet.fmeca.rows[mode], _add(content, _("Not sorted yet"), None))
        for key, rows in sheet.leading_to(words).items() if from_causes and words else ():
            _draw_rows(content, sheet, rows, _add(content, str(sheet.modes[key]), None, mode=key))
    return diagram


def _check_depth(content: Content) -> None:
    if any(depth > MOST_DEPTH for _name, depth in branches(content)):
        raise RefusedError("parent", _("A fishbone has at most %(most)d levels.") % {"most": MOST_DEPTH})


def add_branch(diagram: Diagram, *, actor: User, label: str = "", parent: str | None = None, key: bool = False) -> str:
    with editing(diagram, actor) as content:
        if parent:
            part_of(content, parent, "parent")
        name = _add(content, label, parent or None, key=key)
        _check_depth(content)
    return name


def change_branch(diagram: Diagram, branch: str, *, actor: User, **values: Any) -> None:
    with editing(diagram, actor) as content:
        check_unchanged(diagram, branch, actor, values)
        part = part_of(content, branch)
        if "parent" in values:
            values |= {"parent": values["parent"] or None, "order": _last_order(content)}
            if (
                values["parent"]
                and part_of(content, values["parent"], "parent")
                and any(each is part for each in _ancestors(content, values["parent"]))
            ):
                raise RefusedError("parent", _("A branch cannot go under itself."))
        part |= values
        _check_depth(content)


def remove_branch(diagram: Diagram, branch: str, *, actor: User) -> None:
    with editing(diagram, actor) as content:
        part_of(content, branch)
        for name in [branch, *(name for name, _depth in branches(content, branch))]:
            del content["parts"][name]


def mode_for(content: Content, branch: str) -> int | None:
    """The failure mode whose causes a branch holds, if that is known."""
    return next((each["mode"] for each in _ancestors(content, branch) if "mode" in each), content["settings"]["mode"])


class _Transfer:
    def __init__(self, diagram: Diagram, content: Content, actor: User, mode: int | None) -> None:
        self.analysis, self.content, self.actor, self.mode = diagram.analysis, content, actor, mode
        self.sheet, self.added = Worksheet(diagram.analysis), 0
        self.rows = set(self.sheet.rows)

    def is_there(self, part: dict[str, Any]) -> bool:
        deeper = (each["id"] for each in causes_of(part.get("row", 0)))
        return part.get("row") in self.rows and ("deeper" not in part or part["deeper"] in deeper)

    def _new_row(self, text: str) -> int:
        if self.mode not in self.sheet.fmeca.rows:
            raise RefusedError("mode", _("Choose the failure mode that these are causes of."))
        *others, last = self.sheet.fmeca.rows[self.mode or 0]
        if not others and not last["cause"]:
            edit_row(self.analysis, last["id"], actor=self.actor, cause=text)
            last["cause"] = text
            return last["id"]
        row = add_row(self.analysis, actor=self.actor, after=last["id"], cause=text)
        self.sheet.fmeca.rows[self.mode or 0].append({"id": row.pk, "cause": text})
        self.rows.add(row.pk)
        return row.pk

    def take(self, name: str, above: dict[str, Any] | None) -> None:
        """`above` is the nearest branch over it that is in the worksheet."""
        part = self.content["parts"][name]
        if part["parent"] and part["label"] and not self.is_there(part):
            part.pop("deeper", None)
            part["row"] = above["row"] if above else self._new_row(part["label"])
            if above:
                part["deeper"] = add_cause(
                    self.analysis, part["row"], actor=self.actor, text=part["label"], parent=above.get("deeper")
                )
            self.added += 1
        for each in children(self.content, name):
            self.take(each, part if self.is_there(part) else above)


def to_worksheet(diagram: Diagram, branch: str, *, actor: User, mode: int | None = None) -> int:
    """The branch becomes a row, or each of a family's does, and those under it deeper causes. Returns how many."""
    with editing(diagram, actor) as content:
        parent = part_of(content, branch)["parent"]
        transfer = _Transfer(diagram, content, actor, mode or mode_for(content, branch))
        transfer.take(branch, next(filter(transfer.is_there, _ancestors(content, parent)), None))
        if not transfer.added:
            raise RefusedError(None, _("There is nothing here that the worksheet lacks."))
    return transfer.added
