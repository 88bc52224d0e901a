"""Writes an exponent, an angle or an order as an integer combination of units, one atom being kept for each unit."""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from mm1sym.language.tree import Expr
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.signals import Restart, Stuck
from mm1sym.proof.kernel.term import Term

FINEST_GRAIN = 360


def parts(case: Case, value: Term, family: str) -> list[tuple[Fraction, Term]]:
    """`value` as a rational combination of monomials and of proper fractions that the family has met."""
    ring = case.ring
    if len(value.den) == 1:
        return [(weight, Term(case, monomial, value.den)) for weight, monomial in ring.monomials(value.num)]
    below = ring.atoms_in(value.den)
    above = [atom for atom in ring.atoms_in(value.num) if atom not in below]
    found = []
    for exponents, coefficient in ring.collect(value.num, above).items():
        monomial = ring.one
        for atom, power in zip(above, exponents, strict=True):
            monomial *= atom.poly**power
        piece = Term(case, coefficient, value.den)
        quotient, remainder = divmod(piece.num, piece.den)
        if len(piece.den) == 1:
            found += parts(case, piece * Term(case, monomial), family)
            continue
        found += [(weight, Term(case, unit * monomial)) for weight, unit in ring.monomials(quotient)]
        found += _among_known(case, Term(case, remainder * monomial, piece.den), family)
    return found


def _among_known(case: Case, fraction: Term, family: str) -> list[tuple[Fraction, Term]]:
    ring = case.ring
    known: list[Term] = case.memory.setdefault(("fractions", family), [])
    candidates = [
        other
        for other in known
        if other.free <= case.variables.keys() and other.free & fraction.free and case.knows(other.denominator, "!=")
    ] or [other for other in known if not other.free]
    # Two proper fractions can differ by a monomial, as 1/(x (x + 1)) and 1/(x + 1) do.
    units = [*candidates, *_monomial_parts(case, [fraction, *candidates])]
    weights = combination(fraction, units, ring.atoms) if candidates else None
    if weights is not None:
        return [
            (weight.constant or Fraction(0), unit)
            for weight, unit in zip(weights, units, strict=True)
            if not weight.is_zero
        ]
    content, _ = ring.factor(fraction.num)
    below, _ = ring.factor(fraction.den)
    known.append(fraction * (below / content))
    return [(content / below, known[-1])]


def _monomial_parts(case: Case, fractions: list[Term]) -> list[Term]:
    ring = case.ring
    found: dict[str, Term] = {}
    for fraction in fractions:
        common = Term(case, fraction.num.term_content())
        for unit in (common, common.over(Term(case, fraction.den.term_content()))):
            found.setdefault(f"{unit.num}/{unit.den}", Term(case, ring.monomials(unit.num)[0][1], unit.den))
    return list(found.values())


def in_grains(case: Case, owner: Expr, unit: Term, weight: Fraction) -> tuple[Term, int]:
    """weight*unit as a multiple of the finest fraction of the unit that the owner (a base or a function) has needed."""
    key = (owner, unit.expr())
    grains, used = case.ring.layout.grains, case.memory.setdefault("grains in use", set())
    grain = lcm(grains.get(key, 1), weight.denominator)
    if grain > FINEST_GRAIN:
        raise Stuck("an exponent or an angle has too large a denominator")
    coarser, grains[key] = grains.get(key, 1), grain
    if grain != coarser and key in used:
        raise Restart
    used.add(key)
    return unit * Fraction(1, grain), int(weight * grain)
