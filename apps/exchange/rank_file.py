"""`fmea rank`: the reader and the ranking, with no database and no Django."""

import gc
import json
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from apps.analyses.action_rule import ActionRule
from apps.base.errors import RefusedError
from apps.base.translation import gettext as _
from apps.exchange.reader import read_worksheet
from apps.exchange.reader.files import MOST_BYTES
from apps.exchange.reader.roles import parse_corrections
from apps.exchange.reader.sheet import Score, Sheet
from apps.ranking import formats
from apps.ranking.methods.method import Parameters
from apps.ranking.methods.options import read_options
from apps.ranking.methods.table import heading, rank, results
from apps.ratings.aggregation import Bounds, aggregate, bounds, highest_of, spread, value_that_counts


def _bounds_by(aggregation: str) -> Callable[[Score], Bounds]:
    @cache
    def of(score: Score) -> Bounds:
        values = [value for _expert, value in score.by_expert]
        counting = value_that_counts(
            score.agreed, aggregate([(value, 1) for value in values], aggregation), score.value
        )
        found = spread(values)
        return bounds(counting, score.agreed is not None, found.low, found.high)

    return of


def rank_sheet(sheet: Sheet, parameters: Parameters, warnings: list[str]) -> dict[str, Any]:
    of = _bounds_by(parameters.aggregate)
    texts = []
    numbers: list[float] = []
    for mode in sheet.modes:
        words = {"component": "".join(mode.part.path[-1:]), "function": mode.part.function, "failure_mode": mode.text}
        for row in mode.rows:
            texts.append(
                {**words, "effect": "\n".join([each.text for each in row.effects if each.text]), "cause": row.cause}
            )
            numbers += (
                highest_of([of(effect.severity) for effect in row.effects]) + of(row.occurrence) + of(row.detection)
            )
    values, lowest, highest = np.array(numbers).reshape(-1, 3, 3).transpose(2, 0, 1)
    table = rank(np.arange(len(texts)), values, (lowest, highest), parameters, ActionRule.usual(sheet.scale_max))
    ranked = results(table, [texts[index] for index in table["id"].tolist()])
    return {**heading(table, parameters, [*sheet.warnings, *warnings]), "results": ranked}


def print_ranking(file: str, *, output: str, columns: str | None, **given: Any) -> None:
    # Millions of objects are made and none is freed, so collecting them would only take time.
    gc.disable()
    options = {name: given.pop(name) for name in ("method", "weights", "xi", "aggregate")}
    parameters, warnings = read_options(Parameters(), **options)
    try:
        with Path(file).open("rb") as opened:
            data = opened.read(MOST_BYTES + 1)
    except OSError as error:
        raise RefusedError(
            "file", _("Cannot read %(file)s: %(why)s.") % {"file": file, "why": error.strerror}
        ) from None
    found = read_worksheet(data, columns=parse_corrections(columns or ""), **given)
    ranking = rank_sheet(found, replace(parameters, scale_max=found.scale_max), warnings)
    for warning in ranking["warnings"]:
        print(_("warning: %(text)s") % {"text": formats.printable(warning)}, file=sys.stderr)
    if output == "json":
        print(json.dumps(ranking, ensure_ascii=False, allow_nan=False))
    elif output == "csv":
        # As bytes, or Windows would double the carriage returns.
        sys.stdout.buffer.write(formats.as_csv(ranking["results"]).encode())
    else:
        print(formats.as_table(ranking["results"], parameters.method), end="")
