from apps.base.numbers import SCORE_TOLERANCE, show_number
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods.method import Method, Numbers, Parameters, Scored, Step, Table


def score(values: Numbers, parameters: Parameters) -> Scored:
    product = values[:, 0] * values[:, 1] * values[:, 2]
    return Scored(product, (product,), tolerance=SCORE_TOLERANCE)


def explain(table: Table, row: int, parameters: Parameters) -> list[Step]:
    product = " × ".join(show_number(value, 4) for value in table["values"][row])
    return [Step(_("RPN = S × O × D"), f"{product} = {show_number(table['score'][row])}")]


RPN = Method(
    name="rpn",
    label=gettext_noop("RPN"),
    short=gettext_noop("RPN"),
    summary=gettext_noop(
        "The risk priority number multiplies severity, occurrence and detection. The highest is the worst. "
        "Very different risks can tie, and the factors cannot be weighted."
    ),
    score=score,
    explain=explain,
    ignores_repeats=True,
)
