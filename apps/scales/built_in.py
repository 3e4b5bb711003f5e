"""The built-in scales. The rates and bands are their authors'; the wording is ours."""

from typing import NotRequired, TypedDict

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from apps.scales.factors import FACTORS


class Level(TypedDict):
    label: str
    description: str
    # Occurrence only: failures per item.
    rate: NotRequired[float | None]


# For each factor, its levels from 1 upwards.
Levels = dict[str, list[Level]]


class Scale(TypedDict):
    key: str
    name: str
    levels: Levels


def _described(*pairs: tuple[str, str]) -> list[Level]:
    return [{"label": label, "description": description} for label, description in pairs]


def _rates(*pairs: tuple[str, int]) -> list[Level]:
    def words(one_in: int) -> str:
        if not one_in:
            return _("Not expected ever to happen")
        return _("About 1 in %(count)s") % {"count": number_format(one_in, force_grouping=True)}

    return [{"label": label, "description": words(n), "rate": 1 / n if n else 0.0} for label, n in pairs]


def _classic() -> Scale:
    occurrence = _rates(
        (_("Remote"), 1_500_000),
        (_("Very low"), 150_000),
        (_("Low"), 15_000),
        (_("Fairly low"), 2_000),
        (_("Moderate"), 400),
        (_("Fairly high"), 80),
        (_("High"), 20),
        (_("Repeated"), 8),
        (_("Very high"), 3),
        (_("Almost certain"), 2),
    )
    occurrence[-1]["description"] = _("1 in 2, or worse")
    severity = _described(
        (_("None"), _("Nobody can tell that it happened")),
        (_("Very slight"), _("Only a close look shows it")),
        (_("Slight"), _("Some users notice; performance holds")),
        (_("Minor"), _("Most users notice; no repair is needed")),
        (_("Moderate"), _("It works less well and needs repair")),
        (_("Significant"), _("A secondary function is lost")),
        (_("Major"), _("The primary function is impaired")),
        (_("Extreme"), _("The primary function is lost, safely")),
        (_("Hazard"), _("Danger or a breach of regulation, with warning")),
        (_("Sudden hazard"), _("Danger or a breach of regulation, without warning")),
    )
    detection = _described(
        (_("Almost certain"), _("A proven control finds it every time")),
        (_("Very high"), _("The control very rarely misses it")),
        (_("High"), _("The control seldom misses it")),
        (_("Fairly high"), _("Found more often than missed")),
        (_("Moderate"), _("Found about half the time")),
        (_("Low"), _("Missed more often than found")),
        (_("Very low"), _("The control seldom finds it")),
        (_("Remote"), _("Found only by luck")),
        (_("Very remote"), _("The control is unproven or indirect")),
        (_("No control"), _("Nothing looks for it")),
    )
    levels = {"severity": severity, "occurrence": occurrence, "detection": detection}
    return {"key": "classic", "name": _("Classic 1-10 (Ford, 1988)"), "levels": levels}


def _ben_daya_raouf() -> Scale:
    occurrence = _rates(
        (_("Remote"), 0),
        (_("Low"), 20_000),
        (_("Low"), 10_000),
        (_("Moderate"), 2_000),
        (_("Moderate"), 1_000),
        (_("Moderate"), 200),
        (_("High"), 100),
        (_("High"), 20),
        (_("Very high"), 10),
        (_("Very high"), 2),
    )
    severity = _described(
        (_("Unnoticed"), _("The customer does not notice")),
        *[(_("Slight"), _("The customer is slightly annoyed"))] * 2,
        *[(_("Moderate"), _("The customer is dissatisfied"))] * 3,
        *[(_("High"), _("The customer is strongly dissatisfied"))] * 2,
        *[(_("Safety"), _("Safety is at stake"))] * 2,
    )
    bands = ["0-5", *(f"{low}-{low + 9}" for low in range(6, 86, 10)), "86-100"]
    detection = _described(*((f"{band} %", _("of the defects reach the customer")) for band in bands))
    levels = {"severity": severity, "occurrence": occurrence, "detection": detection}
    return {"key": "ben-daya-raouf", "name": _("Ben-Daya and Raouf 1-10"), "levels": levels}


def _five_levels() -> Scale:
    occurrence = _rates(
        (_("Remote"), 1_000_000), (_("Low"), 4_000), (_("Moderate"), 400), (_("High"), 40), (_("Very high"), 8)
    )
    severity = _described(
        (_("Negligible"), _("Barely noticed")),
        (_("Slight"), _("A slight loss of performance")),
        (_("Marked"), _("A marked loss of performance")),
        (_("Stops"), _("The system stops working")),
        (_("Endangers"), _("The system stops, and endangers people")),
    )
    detection = _described(
        (_("Certain"), _("It is certain to be found")),
        (_("Likely"), _("It will probably be found")),
        (_("Even"), _("It is as likely to be missed as found")),
        (_("Unlikely"), _("It will probably be missed")),
        (_("Missed"), _("It is certain to be missed")),
    )
    levels = {"severity": severity, "occurrence": occurrence, "detection": detection}
    return {"key": "five-levels", "name": _("Five levels"), "levels": levels}


def built_in_scales() -> list[Scale]:
    return [_classic(), _ben_daya_raouf(), _five_levels()]


def numbered_scale(size: int) -> Scale:
    """Levels with no criteria yet."""
    levels = {factor: _described(*[("", "")] * size) for factor in FACTORS}
    return {"key": "", "name": _("Levels 1-%(size)d") % {"size": size}, "levels": levels}


def usual_scale(size: int) -> Scale:
    return {10: _classic, 5: _five_levels}.get(size, lambda: numbered_scale(size))()
