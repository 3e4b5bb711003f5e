"""The three factors, and what makes a value fit a scale. No Django here: the reader uses it too."""

from apps.base.errors import RefusedError
from apps.base.numbers import in_language
from apps.base.translation import gettext as _
from apps.base.translation import gettext_noop

FACTORS = ("severity", "occurrence", "detection")
FEWEST_LEVELS, MOST_LEVELS = 3, 10
_NAMES = {
    "severity": gettext_noop("Severity"),
    "occurrence": gettext_noop("Occurrence"),
    "detection": gettext_noop("Detection"),
}


def factor_name(factor: str) -> str:
    return _(_NAMES[factor])


def check_scale_max(scale_max: int, field: str = "scale_max") -> None:
    if not FEWEST_LEVELS <= scale_max <= MOST_LEVELS:
        message = _("A scale has %(fewest)d to %(most)d levels.")
        raise RefusedError(field, message % {"fewest": FEWEST_LEVELS, "most": MOST_LEVELS})


def check_rating(factor: str, value: float | None, scale_max: int) -> None:
    if value is not None and not 1 <= value <= scale_max:
        message = _("%(factor)s must be from 1 to %(most)d, not %(value)s.")
        raise RefusedError(
            factor, message % {"factor": factor_name(factor), "most": scale_max, "value": in_language(f"{value:.12g}")}
        )
