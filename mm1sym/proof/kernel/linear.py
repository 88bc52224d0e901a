"""Linear arithmetic by Fourier-Motzkin elimination, with rounding where every unknown is an integer."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from mm1sym.proof.kernel.signals import Budget

MOST_ROWS = 300


class Row(NamedTuple):
    """sum(weight * unknown) + constant >= 0, or > 0 if strict."""

    weights: tuple[tuple[int, int], ...]
    constant: Fraction
    strict: bool


def row(weights: dict[int, Fraction], constant: Fraction, strict: bool, integers: Collection[int]) -> Row:
    weights = {unknown: weight for unknown, weight in weights.items() if weight}
    if not weights:
        return Row((), constant, strict)
    scale = Fraction(lcm(*[w.denominator for w in weights.values()]), gcd(*[w.numerator for w in weights.values()]))
    constant *= scale
    if all(unknown in integers for unknown in weights):
        constant, strict = Fraction(-(-constant // 1) - 1 if strict else constant // 1), False
    return Row(tuple(sorted((unknown, int(weight * scale)) for unknown, weight in weights.items())), constant, strict)


def contradictory(rows: Iterable[Row], integers: Collection[int], budget: Budget) -> bool:
    """True only if no point meets all the rows."""
    while True:
        tightest: dict[tuple[tuple[int, int], ...], Row] = {}
        for entry in rows:
            if not entry.weights:
                if entry.constant < 0 or (entry.strict and entry.constant == 0):
                    return True
            elif (held := tightest.get(entry.weights)) is None or _slack(entry) < _slack(held):
                tightest[entry.weights] = entry
        if not tightest or len(tightest) > MOST_ROWS:
            return False
        budget.spend(1 + len(tightest) // 4)
        sides: dict[int, tuple[list[Row], list[Row]]] = {}
        for entry in tightest.values():
            for unknown, weight in entry.weights:
                sides.setdefault(unknown, ([], []))[weight > 0].append(entry)
        chosen = min(sides, key=lambda unknown: (len(sides[unknown][0]) * len(sides[unknown][1]), unknown))
        uppers, lowers = sides[chosen]
        rows = [entry for entry in tightest.values() if all(unknown != chosen for unknown, _ in entry.weights)]
        rows += [_eliminate(lower, upper, chosen, integers) for lower in lowers for upper in uppers]


def _slack(entry: Row) -> tuple[Fraction, bool]:
    return entry.constant, not entry.strict


def _eliminate(lower: Row, upper: Row, unknown: int, integers: Collection[int]) -> Row:
    low, high = dict(lower.weights), dict(upper.weights)
    a, b = low[unknown], -high[unknown]
    weights = {key: Fraction(b * low.get(key, 0) + a * high.get(key, 0)) for key in {*low, *high}}
    return row(weights, b * lower.constant + a * upper.constant, lower.strict or upper.strict, integers)
