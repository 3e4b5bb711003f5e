"""Action Priority, after AIAG and VDA (2019). Its table is in `action_rule`."""

import numpy as np

from apps.analyses.action_rule import action_priority, nearest_levels
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods.method import Detail, Method, Numbers, Parameters, Scored, Step, Table


def _letter(score: float) -> str:
    return "LMH"[int(score) - 1]


def score(values: Numbers, parameters: Parameters) -> Scored:
    priority = action_priority(values).astype(np.float64) + 1
    return Scored(priority, (priority, *values.T), {"action_priority": priority})


def explain(table: Table, row: int, parameters: Parameters) -> list[Step]:
    levels = "S = {:.0f}, O = {:.0f}, D = {:.0f}".format(*nearest_levels(table["values"][row]))
    meanings = (_("low: action is optional"), _("medium: act, or say why not"), _("high: action is needed"))
    priority = table["score"][row]
    return [
        Step(_("The nearest levels, halves going up"), levels),
        Step(_("Their place in the AIAG-VDA table"), f"{_letter(priority)}, {meanings[int(priority) - 1]}"),
    ]


AP = Method(
    name="ap",
    label=gettext_noop("Action Priority"),
    short=gettext_noop("Action Priority"),
    summary=gettext_noop(
        "The AIAG-VDA table gives each row a priority of H, M or L, looking at severity first and detection last. "
        "H is the worst. Within a priority, the higher S ranks first, then O, then D."
    ),
    score=score,
    explain=explain,
    details=lambda parameters: (Detail("action_priority", gettext_noop("AP"), _letter),),
    only_scale=10,
    ignores_repeats=True,
)
