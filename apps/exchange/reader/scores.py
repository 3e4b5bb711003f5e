"""Reads the rating columns, and checks them against the results that the sheet states."""

import math
from typing import Any

import numpy as np

from apps.analyses.action_rule import action_priority
from apps.base.numbers import show_number
from apps.base.translation import gettext as _
from apps.exchange.reader.body import Body, rating_fault
from apps.exchange.reader.grid import clean_text
from apps.exchange.reader.roles import REVISED, role_name
from apps.exchange.reader.values import number_in
from apps.scales.factors import FACTORS


class Ratings:
    """Each rating column's values, by its role. None is a blank, or a cell that holds no rating."""

    def __init__(self, body: Body, scale_max: int) -> None:
        self.body, self.scale_max = body, scale_max
        self.columns = {
            c.role: c.index for c in body.header.columns if c.role.partition(":")[0] in (*FACTORS, *REVISED)
        }
        self.values: dict[str, list[float | None]] = {}
        self.read()

    def read(self) -> None:
        for role, index in self.columns.items():
            cells = self.body.cells[index]
            # True equals 1, and would share its entry.
            known = {value: self.on_scale(value) for value in set(cells)}
            self.values[role] = [None if value is True else known[value] for value in cells]
            if known.get(1, 0) is None:
                self.values[role] = list(map(self.on_scale, cells))

    def on_scale(self, value: Any) -> float | None:
        number = number_in(value)
        return number if number is not None and 1 <= number <= self.scale_max else None

    def of(self, role: str) -> list[float | None]:
        return self.values.get(role) or [None] * self.body.size

    def complete(self) -> list[bool]:
        columns = [values for role, values in self.values.items() if role not in REVISED and any(values)]
        return [None not in line for line in zip(*columns, strict=True)] if columns else [False] * self.body.size

    def revise(self, revisions: dict[int, int]) -> None:
        """Take some rows' revised ratings from lines of their own."""
        for factor, role in zip(FACTORS, REVISED, strict=True) if revisions else ():
            values = self.values.setdefault(role, [None] * self.body.size)
            for row, line in revisions.items():
                values[row] = self.of(factor)[line]

    def distrust(self, line: int) -> None:
        for values in self.values.values():
            values[line] = None

    def listed(self, role: str, line: int, count: int) -> list[float | None] | None:
        """A cell's ratings, if it lists one for each of `count` effects or causes."""
        if role not in self.columns or count < 2:
            return None
        values = [
            self.on_scale(text)
            for text in clean_text(self.body.cells[self.columns[role]][line]).split("\n")
            if text.strip()
        ]
        return values if len(values) == count and None not in values else None

    def faults(self, lines: list[int], excused: set[tuple[str, int]]) -> list[tuple[int, str]]:
        found = {}
        for role, index in self.columns.items():
            cells, values = self.body.cells[index], self.values[role]
            for line in lines:
                if (
                    values[line] is None
                    and cells[line] != ""
                    and (role, line) not in excused
                    and (fault := rating_fault(cells[line], self.scale_max))
                ):
                    name = self.body.name(line, index)
                    message = _("%(cell)s gives no rating for %(column)s: %(fault)s.")
                    found[name] = line, message % {"cell": name, "column": role_name(role), "fault": fault}
        return list(found.values())

    def mismatches(self, lines: list[int]) -> list[tuple[int, str]]:
        """Call once blank severities have been filled from above."""
        initial = list(zip(*map(self.of, FACTORS), strict=True))
        found = self._products("rpn", lines, initial)
        if self.body.header.index_of("revised_rpn") is not None:
            later = zip(*map(self.of, REVISED), strict=True)
            merged = [
                tuple(b or a for a, b in zip(*pair, strict=True)) if any(pair[1]) else pair[1]
                for pair in zip(initial, later, strict=True)
            ]
            found += self._products("revised_rpn", lines, merged)
        index = self.body.header.index_of("action_priority")
        if index is not None and self.scale_max == 10 and lines:
            classes = action_priority(np.array([initial[line] for line in lines], float))
            for line, level in zip(lines, classes.tolist(), strict=True):
                typed, right = self.body.cells[index][line].upper(), "LMH"[level]
                if typed in ("H", "M", "L") and typed != right and None not in initial[line]:
                    message = _("%(cell)s: the Action Priority is typed as %(typed)s, but the table gives %(right)s.")
                    found.append(
                        (line, message % {"cell": self.body.name(line, index), "typed": typed, "right": right})
                    )
        return found

    def _products(self, role: str, lines: list[int], triples: list[tuple[Any, ...]]) -> list[tuple[int, str]]:
        index = self.body.header.index_of(role)
        found = []
        for line in lines if index is not None else ():
            assert index is not None
            typed = number_in(self.body.cells[index][line])
            if typed is None or None in triples[line]:
                continue
            product = math.prod(triples[line])
            # A product of fractions may have been rounded.
            if abs(typed - product) > (0.5 if product % 1 else 1e-9) and index not in self.body.covered.get(line, ()):
                message = _("%(cell)s: the RPN is typed as %(typed)s, but S × O × D is %(product)s, which is used.")
                names = {
                    "cell": self.body.name(line, index),
                    "typed": show_number(typed),
                    "product": show_number(product),
                }
                found.append((line, message % names))
        return found
