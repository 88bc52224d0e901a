"""Arranges the factors of a term as a person would write them."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations

from mm1sym.proof.kernel.ring import Poly, Ring

Factors = list[tuple[Poly, int]]


def arranged(ring: Ring, content: Fraction, factors: Factors) -> tuple[Fraction, Factors]:
    """The same product, with 1 - x for x - 1, and with a difference turned round if that saves a minus sign."""
    factors, differences = _rejoined(ring, factors), []
    for position, (factor, power) in enumerate(factors):
        if len(factor) == 2:
            (first, _), (last, unit) = ring.monomials(factor)
            if (last, unit) == (-1, ring.one):
                factors[position], content = (-factor, power), content * (-1) ** abs(power)
            elif first * last < 0 and power % 2 and not unit.is_one():
                differences.append(position)
    if content < 0 and differences:
        factor, power = factors[differences[0]]
        factors[differences[0]], content = (-factor, power), -content
    return content, factors


def _rejoined(ring: Ring, factors: Factors) -> Factors:
    """(sqrt(x) - 1)(sqrt(x) + 1) is x - 1 again."""
    split = [i for i, (f, _) in enumerate(factors) if len(f) == 2 and any(a.head == "root" for a in ring.atoms_in(f))]
    for i, j in combinations(split, 2):
        (first, m), (second, n) = factors[i], factors[j]
        if m * n > 0 and len(product := first * second) == 2:
            shared = min(m, n, key=abs)
            others = [factor for position, factor in enumerate(factors) if position not in (i, j)]
            parts = [(product, shared), (first, m - shared), (second, n - shared)]
            return _rejoined(ring, [*others, *[part for part in parts if part[1]]])
    return list(factors)
