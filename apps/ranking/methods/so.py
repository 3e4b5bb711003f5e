from apps.base.numbers import SCORE_TOLERANCE, show_number
from apps.base.translation import gettext_noop
from apps.ranking.methods.method import Method, Numbers, Parameters, Scored, Step, Table

_NAME = gettext_noop("S × O")


def score(values: Numbers, parameters: Parameters) -> Scored:
    product = values[:, 0] * values[:, 1]
    return Scored(product, (product,), tolerance=SCORE_TOLERANCE)


def explain(table: Table, row: int, parameters: Parameters) -> list[Step]:
    product = " × ".join(show_number(value, 4) for value in table["values"][row, :2])
    return [Step(_NAME, f"{product} = {show_number(table['score'][row])}")]


SO = Method(
    name="so",
    label=_NAME,
    short=_NAME,
    summary=gettext_noop(
        "Severity times occurrence. The highest is the worst. It needs no detection rating, and gives no credit "
        "for catching a failure that should not happen."
    ),
    score=score,
    explain=explain,
    inputs=slice(0, 2),
    needs=gettext_noop("S or O"),
    score_label=_NAME,
    ignores_repeats=True,
)
