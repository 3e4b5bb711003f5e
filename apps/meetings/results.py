"""A revealed round's values, row by row, beside those of the round that it follows."""

from typing import Any

from apps.analyses.models import Link
from apps.analyses.selectors import positions
from apps.meetings.selectors import row_labels
from apps.ratings.aggregation import spread
from apps.ratings.bounds import Place, Skeleton
from apps.ratings.models import Round
from apps.ratings.selectors.rounds import places_in, revealed_values
from apps.teams.models import User


def result_rows(round_: Round, rows: list[Skeleton], user: User) -> list[dict[str, Any]]:
    analysis = round_.analysis
    values = revealed_values(round_, rows)
    before = revealed_values(round_.follows, rows) if round_.follows else {}
    hidden = round_.ballots.filter(withheld=True).values_list("cell__factor", "cell__link", "cell__cause")
    withheld = {(factor, link or cause) for factor, link, cause in hidden}
    effects = dict(
        Link.objects.filter(pk__in={link for row in rows for link in row[1]}).values_list("pk", "effect__text")
    )
    places, labels = positions(analysis), row_labels(analysis, [row for row, _links in rows])
    own = round_.ballots.filter(user=user).values_list("cell__factor", "cell__link", "cell__cause", "value", "reason")
    mine = {(factor, link or cause): (value, reason) for factor, link, cause, value, reason in own}

    def cell(place: Place) -> dict[str, Any]:
        found = spread([each["value"] for each in values.get(place, [])])
        value, reason = mine.get(place, (None, ""))
        return {
            "factor": place[0],
            "effect": effects[place[1]] if place[0] == "severity" else None,
            "effect_id": place[1] if place[0] == "severity" else None,
            "values": values.get(place, []),
            **vars(found),
            "before": [each["value"] for each in before.get(place, [])],
            "withheld": place in withheld,
            "mine": value,
            "my_reason": reason,
            "asked": found.low != found.high and value in (found.low, found.high),
        }

    return [
        {
            "row": row[0],
            "position": places[row[0]],
            "label": labels[row[0]],
            "cells": list(map(cell, places_in(round_, row))),
        }
        for row in rows
    ]
