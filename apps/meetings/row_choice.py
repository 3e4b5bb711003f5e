"""How forms choose rows: by kind, or by their numbers in the worksheet, such as "1-10, 15"."""

import re
from collections.abc import Iterable
from itertools import groupby

import numpy as np
from django.utils.translation import gettext as _

from apps.analyses.models import Analysis
from apps.analyses.selectors import positions
from apps.base.errors import RefusedError
from apps.ratings.selectors.scores import scores


def spell_numbers(numbers: Iterable[int]) -> str:
    runs = [
        [number for _at, number in run]
        for _key, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    ]
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _by_number(analysis: Analysis, text: str) -> list[int]:
    ids, chosen = list(positions(analysis)), []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–]\s*", "-", text).strip(",; ")):
        found = re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", part)
        if not found:
            raise RefusedError("numbers", _("Give row numbers and ranges, such as 1-10, 15."))
        first, last = int(found[1]), int(found[2] or found[1])
        if not 1 <= first <= last <= len(ids):
            raise RefusedError(
                "numbers", _("“%(part)s” is not among rows 1 to %(last)d.") % {"part": part, "last": len(ids)}
            )
        chosen += ids[first - 1 : last]
    return chosen


def choose_rows(analysis: Analysis, scope: str, numbers: str) -> list[int] | None:
    if scope == "all":
        return None
    if scope == "numbers":
        return _by_number(analysis, numbers)
    found, rule = scores(analysis, analysis.aggregation), analysis.rule
    wanted = {
        "action": rule.need(found.values) > 0,
        "disputed": rule.disputed(found.lowest, found.highest),
        "unrated": np.isnan(found.values).any(axis=1),
    }[scope]
    if not wanted.any():
        raise RefusedError("scope", _("No row is of this kind."))
    return [found.ids[index] for index in np.flatnonzero(wanted)]
