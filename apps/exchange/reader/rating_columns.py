"""Which columns hold S, O and D: by their labels, their contents, and whether they multiply to the RPN."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import combinations, permutations, product

from apps.base.translation import gettext as _
from apps.exchange.reader.columns import Column
from apps.exchange.reader.rating_labels import expert_sets, factors_named, marked_revised, may_be_rpn, names_rpn
from apps.exchange.reader.roles import ACTION_ROLES, EFFECT_LEVELS, REVISED
from apps.scales.factors import FACTORS, factor_name

_PRODUCT_BONUS = 4
_FOLLOWS = {
    "severity": EFFECT_LEVELS,
    "occurrence": ("cause", "prevention_control"),
    "detection": ("detection_control",),
}


def multiplies(factors: Sequence[Column], result: Column) -> int:
    """On how many lines the factors multiply to the result; 0 unless that is most of those that can be checked."""
    agree = checked = 0
    for expected, *values in zip(result.numbers, *(column.numbers for column in factors), strict=True):
        if expected and None not in values:
            checked += 1
            agree += abs(math.prod(filter(None, values)) - expected) <= 0.051 + (
                0.5 if any(v and v % 1 for v in values) else 0
            )
            if checked - agree > 10 + agree:
                return 0
    return agree if 5 * agree >= 3 * checked else 0


def _best_triple(candidates: list[Column], results: list[Column]) -> dict[str, Column]:
    options: list[list[tuple[float, Column | None]]] = []
    for factor in FACTORS:
        fitting = [column for column in candidates if factor in factors_named(column)]
        # What the sheet shows comes before what it hides, whatever the RPN was made from.
        shown = [c for c in fitting if not c.hidden and c.values and factors_named(c)[factor] >= 2]
        fitting = [column for column in fitting if not (column.hidden and shown)]
        scored = [
            (
                factors_named(c)[factor]
                * (0.5 if c.counts else 1)
                * (1 if c.fits_a_scale else 0.3)
                * (0.2 if marked_revised(c) else 1)
                - c.index / 1000,
                c,
            )
            for c in fitting
        ]
        options.append([*sorted(scored, key=lambda pair: -pair[0])[:4], (0.0, None)])

    def merit(choice: tuple[tuple[float, Column | None], ...]) -> float:
        chosen = [column for _strength, column in choice if column]
        if len(set(chosen)) < len(chosen):
            return -1
        proven = len(chosen) >= 2 and any(r not in chosen and multiplies(chosen, r) for r in results)
        return sum(strength for strength, _column in choice) + (
            _PRODUCT_BONUS if proven and not any(map(marked_revised, chosen)) else 0
        )

    best = max(product(*options), key=merit)
    return {factor: column for factor, (_strength, column) in zip(FACTORS, best, strict=True) if column}


def _well_placed(columns: list[Column], factors: list[str], order: tuple[Column, ...]) -> int:
    """A rating usually follows what it rates. Failing that, the first order tried is S, O, D."""
    return sum(
        columns[column.index - 1].role in _FOLLOWS[factor] for factor, column in zip(factors, order, strict=True)
    )


def _by_product(columns: list[Column], chosen: dict[str, Column]) -> None:
    """Fill in factors whose labels are unknown, from three columns that multiply to a fourth."""
    numeric = [column for column in columns if column.numeric and not marked_revised(column)]
    sure = {
        factor: column for factor, column in chosen.items() if column.values and factors_named(column)[factor] >= 1.5
    }
    unknown = [c for c in numeric if c.fits_a_scale and c not in sure.values() and set(c.values) != {1}][:12]
    for result, more in product(numeric, combinations(unknown, 3 - len(sure))):
        triple = sorted([*sure.values(), *more], key=lambda column: column.index)
        if not more or result in triple or multiplies(triple, result) < (1 if names_rpn(result) else 3):
            continue
        missing = [factor for factor in FACTORS if factor not in sure]
        order = max(permutations(more), key=partial(_well_placed, columns, missing))
        chosen.update(zip(missing, order, strict=True))
        for factor, column in zip(missing, order, strict=True):
            message = _("It was read as %(factor)s, being a factor of column %(rpn)s. Check that it is that one.")
            column.doubt(message % {"factor": factor_name(factor).lower(), "rpn": result.letter})
        return


def assign_ratings(columns: list[Column]) -> None:
    """Call once the text columns have their roles."""
    free = [column for column in columns if not column.role and (column.numeric or not column.texts)]
    candidates = [column for column in free if factors_named(column)]
    results = [column for column in free if names_rpn(column) or (may_be_rpn(column) and column.numeric)]
    last_text = max((c.index for c in columns if c.role in ("failure_mode", "cause")), default=0)
    actions = [c.index for c in columns if c.role in (*ACTION_ROLES, "owner_and_date") and c.index > last_text]
    first_rating = min((column.index for column in candidates), default=0)
    experts = expert_sets(candidates, min((index for index in actions if index > first_rating), default=len(columns)))
    # "S1, O1, D1, RPN1, S2, O2, D2, RPN2" is before and after.
    if list(experts) == ["1", "2", ""] and sum(map(names_rpn, results)) == 2:
        experts = {}
    for name, found in experts.items():
        for factor, column in found.items():
            column.role = f"{factor}:{name}" if name else factor
    if experts:
        chosen = experts[""]
    else:
        chosen = _best_triple(candidates, results)
        if not any(result not in chosen.values() and multiplies(list(chosen.values()), result) for result in results):
            _by_product(columns, chosen)
        for factor, column in chosen.items():
            column.role = factor
            if column.values and not column.doubts and factors_named(column).get(factor, 0) < 1.5:
                column.doubt(
                    _("It was read as %(factor)s. Check that it is.") % {"factor": factor_name(factor).lower()}
                )
    _assign_results(free, list(chosen.values()), "rpn", experts=bool(experts))
    _assign_revised(free, chosen, min(actions, default=len(columns)))


def _assign_results(free: list[Column], factors: list[Column], role: str, *, experts: bool = False) -> None:
    left = [column for column in free if not column.role]
    proven = [
        c
        for c in left
        if len(factors) >= 2 and (names_rpn(c) or may_be_rpn(c) or len(factors) == 3) and multiplies(factors, c)
    ]
    after = min((column.index for column in factors), default=0) if role != "rpn" else 0
    named = [c for c in left if names_rpn(c) and c.index >= after and (role != "rpn" or not marked_revised(c))]
    # With a factor missing, an RPN is not what we would compute, so it is kept.
    for column in (
        (proven or named)[: None if experts else 1]
        if len(factors) == 3 or experts or not any(c.values for c in named)
        else ()
    ):
        if proven or names_rpn(column):
            column.role = "ignore" if experts else role


def _assign_revised(free: list[Column], chosen: dict[str, Column], first_action: int) -> None:
    end = max((column.index for column in chosen.values()), default=0)
    later = [c for c in free if not c.role and not c.hidden and not c.counts and (c.fits_a_scale or not c.texts)]
    found: dict[str, Column] = {}
    for factor, first in ((factor, chosen.get(factor)) for factor in FACTORS):
        for column in later:
            named = factors_named(column)
            fits = (
                named.get(factor, 0) >= 2
                and column not in found.values()
                and (column.index > end or marked_revised(column))
            )
            if fits or (first and column.label.words == first.label.words and column.index > end):
                found.setdefault(factor, column)
    # A lone second "Severity" is more likely a legend's, unless it follows an action or says that it is revised.
    found = {
        f: c
        for f, c in found.items()
        if len(found) == 3 or marked_revised(c) or (len(found) == 2 and c.index > first_action)
    }
    for factor, column in found.items():
        column.role = REVISED[FACTORS.index(factor)]
    if found:
        _assign_results(
            free,
            [found.get(factor) or chosen[factor] for factor in FACTORS if factor in found or factor in chosen],
            "revised_rpn",
        )
