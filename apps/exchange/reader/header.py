"""Finds a sheet's header by evidence: each likely place is tried, with the lines below it, and the best is kept."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from apps.exchange.reader.assignment import assign_roles
from apps.exchange.reader.columns import Column
from apps.exchange.reader.grid import Grid
from apps.exchange.reader.header_lines import band, headings, kinds_named, starts_a_table, texts_of
from apps.exchange.reader.roles import EFFECT_LEVELS
from apps.scales.factors import FACTORS

SEARCHED_LINES = 500
SAMPLED_LINES = 300


@dataclass
class Header:
    top: int
    bottom: int
    columns: list[Column]
    warnings: list[str]
    # 0 if this is no FMEA, or an empty one.
    merit: float

    def index_of(self, role: str) -> int | None:
        return next((column.index for column in self.columns if column.role == role), None)


def _header_at(grid: Grid, top: int, bottom: int, corrections: Mapping[str, str]) -> Header:
    labels = grid.rows[top : bottom + 1]
    # Section titles, legends and other tables below would blur what each column holds.
    lines = (row for row in islice(grid.rows, bottom + 1, None) if row not in labels and len(texts_of(row)) > 1)
    sample = list(islice(lines, SAMPLED_LINES))
    end = next((number for number, row in enumerate(sample) if number and starts_a_table(row)), None)
    sample = sample[:end] or [row for row in grid.rows[bottom + 1 : bottom + 1 + SAMPLED_LINES] if texts_of(row)]
    columns = [
        Column(index, own, shared, [row[index] for row in sample], index in grid.hidden_columns)
        for index, (own, shared) in enumerate(headings(grid, top, bottom))
    ]
    warnings = assign_roles(columns, corrections)
    return Header(top, bottom, columns, warnings, _merit(columns))


def _merit(columns: list[Column]) -> float:
    filled = {column.role.partition(":")[0] for column in columns if column.texts} - {"extra", "ignore"}
    key = [column for column in columns if column.role in ("failure_mode", "cause") and column.texts]
    rated = [column for column in columns if column.role in FACTORS and column.values and not column.counts]
    if len(rated) >= 2:
        key += [column for column in columns if column.role in EFFECT_LEVELS and column.texts]
    named = {column.role for column in columns} - {"extra", "ignore"}
    if not key or len(named) < 2:
        return 0
    weights = {"failure_mode": 3, "cause": 2, "severity": 2, "occurrence": 2, "detection": 2}
    lines = max(len(column.texts) for column in key)
    return sum(weights.get(role, 0.5) for role in filled) + 1.5 * math.log2(lines + 1)


def find_header(grid: Grid, line: int | None = None, corrections: Mapping[str, str] = {}) -> Header | None:
    """The best header, FMEA or not. `line` is one of its lines, from 0, if the user has said."""
    if line is not None:
        return (
            _header_at(grid, *band(grid, line), corrections)
            if line < len(grid.rows) and texts_of(grid.rows[line])
            else None
        )
    anchors: list[tuple[int, int]] = []
    last = SEARCHED_LINES
    for number, row in enumerate(grid.rows[:SEARCHED_LINES]):
        if number > last:
            break
        kinds = kinds_named(row)
        if len(kinds) >= 2 or "rpn" in kinds or "failure_mode" in kinds:
            anchors.append((-len(kinds), number))
        if len(kinds) >= 4 and {"failure_mode", "cause"} & kinds:
            last = min(last, number + 30)
    bands = dict.fromkeys(band(grid, number) for _count, number in sorted(anchors)[:8])
    headers = [_header_at(grid, *each, {}) for each in sorted(bands)]
    best = max(headers, key=lambda header: header.merit, default=None)
    # The tables below the first are read with it, each by its own header.
    best = next(
        (header for header in headers if best and header.merit > 0.6 * best.merit and header.bottom < best.top), best
    )
    if best is None:
        first = next((number for number, row in enumerate(grid.rows[:SEARCHED_LINES]) if len(texts_of(row)) >= 2), None)
        return None if first is None else _header_at(grid, first, first, corrections)
    return _header_at(grid, best.top, best.bottom, corrections) if corrections else best
