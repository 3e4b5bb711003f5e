"""What the parts of diagrams are called, on pages and in the history."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.base.numbers import show_figure

NODE_KINDS = {
    "or": gettext_lazy("OR gate"),
    "and": gettext_lazy("AND gate"),
    "atleast": gettext_lazy("Voting gate (k of n)"),
    "xor": gettext_lazy("Exclusive OR gate"),
    "not": gettext_lazy("NOT gate"),
    "inhibit": gettext_lazy("Inhibit gate"),
    "priority-and": gettext_lazy("Priority AND gate"),
    "basic": gettext_lazy("Basic event"),
    "undeveloped": gettext_lazy("Undeveloped event"),
    "conditioning": gettext_lazy("Conditioning event"),
    "house": gettext_lazy("House event"),
    "transfer": gettext_lazy("Transfer to another tree"),
}


def figure_of(part: dict[str, Any], digits: int = 4) -> str:
    if part.get("kind") == "house":
        return _("on") if part.get("on") else _("off")
    for name, form in (("probability", "p = {}"), ("reliability", "R = {}"), ("rate", "λ = {}/h")):
        if part.get(name) is not None:
            return form.format(show_figure(part[name], digits))
    return part["expression"][0] if part.get("expression") else ""


def distinct_labels(parts: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    """For lists. A label that several parts have comes after that of its gate, or else before its name."""
    found = {name: part.get("label") or name for name, part in parts.items()}
    gates = {each: found[name] for name, part in parts.items() for each in part.get("inputs", ())}
    times = Counter(found.values())
    found |= {name: f"{gates[name]} › {label}" for name, label in found.items() if times[label] > 1 and name in gates}
    times = Counter(found.values())
    return {name: f"{label} ({name})" if times[label] > 1 else label for name, label in found.items()}


def describe(part: dict[str, Any]) -> str:
    """A part, or a diagram's settings."""
    found = [part.get("label"), NODE_KINDS.get(part.get("kind", "")), figure_of(part, 12)]
    found += [f"k = {part['k']}"] if part.get("k") else []
    found += [", ".join(part["inputs"])] if part.get("inputs") else []
    found += [f"{part['start']} {'↔' if part['both_ways'] else '→'} {part['end']}"] if "start" in part else []
    found += [_("under %(name)s") % {"name": part["parent"]}] if part.get("parent") else []
    found += [_("key cause")] if part.get("key") else []
    found += [_("in the worksheet")] if part.get("row") else []
    found += [_("top: %(top)s") % part] if "top" in part else []
    found += [_("follows the worksheet's version %(version)d") % part["generated"]] if "generated" in part else []
    found += [f"{show_figure(part['mission_time'], 12)} h"] if "mission_time" in part else []
    return " · ".join(str(each) for each in found if each) or "–"
