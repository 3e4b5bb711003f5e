import numpy as np
from numpy.typing import NDArray

from apps.analyses.action_rule import Values
from apps.base.numbers import show_number
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods.method import Method, Parameters, Step


def score(values: Values, parameters: Parameters) -> NDArray[np.float64]:
    return values[:, 0] * values[:, 1] * values[:, 2]


def explain(values: Values, row: int, parameters: Parameters) -> list[Step]:
    product = " × ".join(show_number(value, 4) for value in values[row])
    return [Step(_("RPN = S × O × D"), f"{product} = {show_number(values[row].prod())}")]


RPN = Method(
    name="rpn",
    label=gettext_noop("RPN"),
    summary=gettext_noop(
        "The risk priority number multiplies severity, occurrence and detection. The highest is the worst. "
        "Very different risks can tie, and the factors cannot be weighted."
    ),
    score=score,
    explain=explain,
)
