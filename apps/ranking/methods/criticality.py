"""The criticality number of MIL-STD-1629A, task 102."""

from apps.base.numbers import show_figure
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop
from apps.ranking.methods.method import INPUTS, Detail, Method, Numbers, Parameters, Scored, Step, Table

# The worst first. Some Brazilian texts number them the other way round, so the word is always shown.
CLASSES = {
    "I": gettext_noop("catastrophic"),
    "II": gettext_noop("critical"),
    "III": gettext_noop("marginal"),
    "IV": gettext_noop("minor"),
}
NUMERALS = tuple(CLASSES)


def class_name(numeral: str) -> str:
    return f"{numeral} {_(CLASSES[numeral])}"


def score(values: Numbers, parameters: Parameters) -> Scored:
    """The class is counted from 0."""
    cm = values[:, 1:].prod(axis=1)
    return Scored(cm, (-values[:, 0], cm), {**dict(zip(INPUTS[3:], values.T, strict=True)), "class_name": values[:, 0]})


def explain(table: Table, row: int, parameters: Parameters) -> list[Step]:
    beta, alpha, rate, time = (show_figure(table[name][row]) for name in INPUTS[4:])
    return [
        Step(_("Severity class, in the mode's worst phase"), class_name(NUMERALS[int(table["severity_class"][row])])),
        Step("Cm = β × α × λp × t", f"{beta} × {alpha} × {rate}/h × {time} h = {show_figure(table['score'][row])}"),
    ]


_DETAILS = (
    Detail("severity_class", "", lambda index: NUMERALS[int(index)], shown=False),
    Detail("class_name", gettext_noop("Severity class"), lambda index: class_name(NUMERALS[int(index)])),
    Detail("beta", "β"),
    Detail("alpha", "α"),
    Detail("failure_rate", gettext_noop("λp per hour")),
    Detail("operating_time", gettext_noop("t (h)")),
)

CRITICALITY = Method(
    name="criticality",
    label=gettext_noop("Criticality"),
    short=gettext_noop("Criticality"),
    summary=gettext_noop(
        "The severity class ranks first, and I (catastrophic) is the worst. Within a class the highest "
        "Cm = β × α × λp × t is the worst: it is how many such losses to expect in the mode's worst mission phase."
    ),
    score=score,
    explain=explain,
    inputs=slice(3, 8),
    needs=gettext_noop("a severity class, β, α, a failure rate or an operating time"),
    score_label="Cm",
    show_score=lambda result, parameters: show_figure(result["score"]),
    details=lambda parameters: _DETAILS,
)
