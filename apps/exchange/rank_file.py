"""`fmea rank`: the reader and the ranking, with no database and no Django."""

import gc
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from apps.analyses.action_rule import ActionRule
from apps.base.errors import RefusedError
from apps.base.letters import printable
from apps.base.sizes import MOST_BYTES
from apps.base.translation import gettext as _
from apps.criticality.assessment import worst_figures
from apps.exchange.reader import read_worksheet
from apps.exchange.reader.criticality import assessed_modes
from apps.exchange.reader.roles import parse_corrections
from apps.exchange.reader.sheet import Score, Sheet
from apps.ranking import formats
from apps.ranking.methods.method import Numbers, Parameters, Table
from apps.ranking.methods.options import OPTIONS, check_scale, read_options
from apps.ranking.methods.table import Columns, heading, own_columns, rank, result_columns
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


def _figures(sheet: Sheet) -> Numbers:
    worst = np.array([worst_figures(mode) for mode in assessed_modes(sheet)]).reshape(-1, 5)
    return worst.repeat([len(mode.rows) for mode in sheet.modes], axis=0)


def rank_sheet(sheet: Sheet, parameters: Parameters) -> tuple[Table, Columns]:
    of = _bounds_by(parameters.aggregate)
    rows = [row for mode in sheet.modes for row in mode.rows]
    modes = [mode for mode in sheet.modes for _row in mode.rows]
    cells = [
        [
            of(row.effects[0].severity) if len(row.effects) == 1 else highest_of([of(e.severity) for e in row.effects])
            for row in rows
        ],
        [of(row.occurrence) for row in rows],
        [of(row.detection) for row in rows],
    ]
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(cells)), float)
    values, lowest, highest = numbers.reshape(3, -1, 3).transpose(2, 1, 0)
    rule = replace(
        ActionRule.usual(sheet.scale_max),
        by_action_priority=sheet.header.get("action_rule") == "ap" and sheet.scale_max == 10,
    )
    table = rank(
        np.arange(len(rows)), values, rule.disputed(lowest, highest), parameters, rule, lambda: _figures(sheet)
    )
    texts = {
        "component": [mode.part.path[-1] if mode.part.path else "" for mode in modes],
        "function": [mode.part.function for mode in modes],
        "failure_mode": [mode.text for mode in modes],
        "effect": [
            row.effects[0].text if len(row.effects) == 1 else "\n".join(e.text for e in row.effects if e.text)
            for row in rows
        ],
        "cause": [row.cause for row in rows],
    }
    order = table["id"].tolist()
    return table, result_columns(
        table, parameters, {name: map(column.__getitem__, order) for name, column in texts.items()}
    )


def print_ranking(file: str, *, output: str, columns: str | None, **given: Any) -> None:
    # Millions of objects are made and none is freed, so collecting them would only take time.
    gc.disable()
    options = {name: given.pop(name) for name in (*OPTIONS, "aggregate")}
    parameters, warnings = read_options(Parameters(), **options)
    try:
        with Path(file).open("rb") as opened:
            data = opened.read(MOST_BYTES + 1)
    except OSError as error:
        raise RefusedError(
            "file", _("Cannot read %(file)s: %(why)s.") % {"file": file, "why": error.strerror}
        ) from None
    found = read_worksheet(data, columns=parse_corrections(columns or ""), **given)
    parameters = replace(parameters, scale_max=found.scale_max)
    check_scale(parameters)
    table, ranked = rank_sheet(found, parameters)
    ranking = heading(table, parameters, [*found.warnings, *warnings])
    for warning in ranking["warnings"]:
        print(_("warning: %(text)s") % {"text": printable(warning)}, file=sys.stderr)
    if output == "json":
        print(formats.as_json(ranking, ranked))
    elif output == "csv":
        # As bytes, or Windows would double the carriage returns.
        sys.stdout.buffer.write(formats.as_csv(ranked).encode())
    else:
        print(formats.as_table(ranked, own_columns(table, parameters)), end="")
