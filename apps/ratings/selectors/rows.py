"""Puts the numbers into rows."""

from collections import defaultdict
from collections.abc import Callable, Collection
from typing import Any

from django.db.models import Q

from apps.analyses.action_rule import NEED_NAMES
from apps.analyses.models import Analysis
from apps.analyses.selectors import FEW, Row
from apps.base.numbers import without_noise
from apps.live.topics import Texts, as_json
from apps.ratings.bounds import STATE, CellBounds, Place
from apps.ratings.models import Cell, Rating
from apps.ratings.selectors.rounds import open_round
from apps.scales.factors import FACTORS

_SHOWN = (
    "value",
    "aggregate",
    "agreed",
    "challenged",
    "accepted",
    "reason",
    "imported",
    "count",
    "low",
    "high",
    "deviation",
)
_NOT_MINE: dict[str, Any] = {"mine": None, "answered": False}
_BLANK = {**dict.fromkeys(_SHOWN), "challenged": False, "accepted": False, "reason": "", "count": 0, **_NOT_MINE}


def _individual(ratings: Any, cells: dict[int, dict[str, Any]]) -> None:
    # Anonymous ratings are sorted by what is shown of them, so that their order tells nothing more.
    columns = ("cell", "anonymous", "rater", "rater__weight", "rater__user__name", "rater__user__email", "rater__name")
    found = ratings.order_by("value", "anonymous", "reason", "rater")
    for value, reason, older, example, key, anonymous, rater, weight, *names in found.values_list(
        "value", "reason", "older", "example", *columns
    ):
        cell = cells[key]
        cell["raters"].append(
            {
                "rater": None if anonymous else rater,
                "name": None if anonymous else next(filter(None, names), ""),
                "weight": 1.0 if anonymous else weight,
                "value": value,
                "reason": reason,
                "asked": cell["low"] != cell["high"] and value in (cell["low"], cell["high"]),
                "older": older,
                "example": example,
            }
        )


class Rated:
    """Rows from `read_rows` with their numbers, read once for several users. With `by_rater`, each rater's too."""

    def __init__(self, analysis: Analysis, rows: list[Row], users: Collection[int], *, by_rater: bool = False) -> None:
        self.rows, self.round = rows, open_round(analysis)
        self._nobodys = {**_NOT_MINE, "my_reason": ""} if by_rater else _NOT_MINE
        self._cells: dict[int, dict[str, Any]] = {}
        self._own: dict[int, dict[int, dict[str, Any]]] = defaultdict(dict)
        self._showing = 0
        few = len(rows) <= FEW
        links = {effect["id"] for row in rows for effect in row["effects"]} if few else ()
        cells = (
            Cell.objects.filter(Q(link__in=links) | Q(cause__in=[row["id"] for row in rows]))
            if few
            else analysis.cells.all()
        )

        shown: dict[Place, dict[str, Any]] = {}
        found = (cells.none() if analysis.qualitative else cells).values_list("pk", "factor", "link", "cause", *_SHOWN)
        for key, factor, link, cause, *values in found:
            cell = dict(zip(_SHOWN, values, strict=True), round=self._round_of(factor, link or cause), **self._nobodys)
            shown[factor, link or cause] = self._cells[key] = {**cell, "raters": []} if by_rater else cell
        if self._cells:
            here = {"cell__in": list(self._cells)} if few else {"cell__analysis": analysis}
            self._read_own(here, users, by_rater)
            if by_rater:
                _individual(Rating.objects.filter(**here), self._cells)
        self._assess(analysis, shown, {**_BLANK, **self._nobodys, "raters": []} if by_rater else _BLANK)

    def _round_of(self, factor: str, owner: int) -> int | None:
        return self.round.pk if self.round and self.round.covers(factor, owner) else None

    def _read_own(self, here: dict[str, Any], users: Collection[int], with_reasons: bool) -> None:
        """In an open round, one's own value is the ballot alone."""
        ratings = Rating.objects.filter(rater__user__in=users, **here).values_list(
            "rater__user", "cell", "value", "reason"
        )
        own: list[tuple[Any, ...]] = [(*line, False) for line in ratings if self._cells[line[1]]["round"] is None]
        if self.round:
            ballots = self.round.ballots.filter(user__in=users, **here).values_list("user", "cell", "value", "reason")
            own += [(*line, True) for line in ballots]
        for user, cell, value, reason, answered in own:
            self._own[user][cell] = {
                "mine": value,
                "answered": answered,
                **({"my_reason": reason} if with_reasons else {}),
            }

    def _assess(self, analysis: Analysis, shown: dict[Place, dict[str, Any]], blank: dict[str, Any]) -> None:
        def cell(factor: str, owner: int) -> dict[str, Any]:
            return shown.get((factor, owner)) or {**blank, "round": self._round_of(factor, owner)}

        rule, factors, owners = analysis.rule, [place[0] for place in shown], [place[1] for place in shown]
        found = CellBounds(rule, factors, owners, *([each[name] for each in shown.values()] for name in STATE))
        counting, lowest, highest = found.of_rows([(r["id"], [e["id"] for e in r["effects"]]) for r in self.rows])
        assessed = (counting, counting.prod(axis=1), rule.need(counting), rule.disputed(lowest, highest))
        for row, triple, rpn, need, disputed in zip(self.rows, *(array.tolist() for array in assessed), strict=True):
            for effect in row["effects"]:
                effect["rating"] = cell("severity", effect["id"])
                effect["severity"] = effect["rating"]["value"]
            row["ratings"] = {factor: cell(factor, row["id"]) for factor in FACTORS[1:]}
            row.update(zip(FACTORS, (value if value == value else None for value in triple), strict=True))
            row.update(rpn=without_noise(rpn), need=NEED_NAMES[need], disputed=disputed)

    def seen_by(self, user: int) -> list[Row]:
        """The same rows each time, so one user's must be used up before the next's are asked for."""
        for key in self._own.get(self._showing, ()):
            self._cells[key].update(self._nobodys)
        for key, own in self._own.get(user, {}).items():
            self._cells[key].update(own)
        self._showing = user
        return self.rows

    def texts(self, users: Collection[int], wrap: Callable[[list[Row]], Any]) -> Texts:
        """JSON for the live feed. Those who have rated none of these cells share theirs."""
        plain = as_json(wrap(self.seen_by(0))) if any(user not in self._own for user in users) else ""
        return {user: as_json(wrap(self.seen_by(user))) if user in self._own else plain for user in users}
