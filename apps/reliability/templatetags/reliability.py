import math
from typing import Any

from django import template

from apps.analyses.models import Analysis
from apps.analyses.selectors import Row
from apps.base.numbers import show_figure
from apps.reliability.causes import Worksheets
from apps.reliability.models import Tie, TieKind
from apps.reliability.selectors import outline
from apps.reliability.services.breakdowns import causes_of
from apps.reliability.showing import show_tie

register = template.Library()


@register.simple_tag
def deeper_causes(row: Row) -> list[dict[str, Any]]:
    return [{**each, "indent": range(each["depth"] - 1)} for each in outline(causes_of(row["id"]))]


@register.simple_tag
def links_of(analysis: Analysis, row: Row) -> list[dict[str, Any]]:
    """Those of its cause, its effects and its mode."""
    if not (analysis.ties.exists() or Tie.objects.filter(mode=row["mode_id"]).exists()):
        return []
    effects = {effect["text"] for effect in row["effects"]}
    return [
        show_tie(each)
        for each in Worksheets(analysis).touching(analysis.pk)
        if each.tie.mode == row["mode_id"]
        or (
            each.tie.analysis_id == analysis.pk
            and (each.tie.own == row["id"] if each.tie.kind == TieKind.CAUSE else each.own_text in effects)
        )
    ]


@register.filter
def label_in(name: str, labels: dict[str, str]) -> str:
    return labels.get(name, name)


@register.filter
def worth(ratio: float | str | None) -> str:
    return "–" if ratio is None else "∞" if isinstance(ratio, str) else show_figure(ratio)


@register.filter
def chance(value: float | None) -> str:
    """With as many digits as keep it from seeming 1."""
    nines = -math.floor(math.log10(1 - value)) if value and value < 1 else 0
    return "–" if value is None else show_figure(value, min(15, max(6, nines + 3)))


@register.filter
def boolean_sum(products: list[list[str]]) -> str:
    """Blocks with names of one letter stand side by side, as in the textbooks."""
    dot = "·" if any(len(name) > 1 for product in products for name in product) else ""
    return " + ".join(dot.join(product) or "1" for product in products) or "0"


@register.filter
def with_nodes(matrix: dict[str, Any]) -> list[tuple[int, Any]]:
    return list(zip(matrix["nodes"], matrix["entries"], strict=True))
