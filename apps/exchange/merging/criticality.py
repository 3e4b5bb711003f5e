import math

from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.base.numbers import parse_number
from apps.criticality.selectors import Fmeca
from apps.exchange.languages import in_any_language
from apps.exchange.reader.own import Line, Table
from apps.exchange.reader.roles import CRITICALITY_ROLES
from apps.exchange.reader.sheet import listed
from apps.exchange.writer.criticality import mode_cells
from apps.ranking.sources import Source


def _same(text: str, value: object) -> bool:
    if isinstance(value, float) and (number := parse_number(text)) is not None:
        # Excel keeps only ten digits of a number when it saves a CSV.
        return math.isclose(number, value, rel_tol=1e-8)
    return text == (value or "")


def set_figures_aside(analysis: Analysis, table: Table, lines: list[Line]) -> list[str]:
    """Takes the FMECA cells out of the lines' extra columns. They are not merged, so a difference gets a warning."""
    roles = {name: role for name, (_index, role) in table.extras.items() if role in CRITICALITY_ROLES}
    now = Fmeca(Source(analysis)).lines if roles else {}
    differing = []
    for line in lines:
        cells, own = {role: line.extra.pop(name) for name, role in roles.items()}, now.get(line.mode_id or 0)
        spellings = in_any_language(mode_cells, own) if own else [{}]
        if not any(all(_same(text, present.get(role)) for role, text in cells.items()) for present in spellings):
            differing.append(str(line.number))
    message = _("Line %(lines)s: criticality data differ from the analysis's, and are not merged. Edit them there.")
    return [message % {"lines": listed(differing)}] if differing else []
