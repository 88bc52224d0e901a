"""Complete monotonicity of elementary terms, from the ways in which it is passed on."""

from __future__ import annotations

from contextlib import suppress
from math import prod

from mm1sym.language.tree import Symbol, call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.signs.smoothness import derivative

DEEPEST = 4

CLOSURE = principle(
    "completely monotone functions",
    "Sums and products of completely monotone functions are completely monotone. So are exp(-g) and the negative "
    "powers of a positive g, if g' is; and so is an f >= 0, if -f' is.",
    "The functions are smooth on an interval.",
    source="Feller, An Introduction to Probability Theory and Its Applications II, XIII.4",
    instances=[Formula("CompletelyMonotone(exp(-sqrt(x))/(1 + x), x)", {"x": "[1, 2]"})],
)


def is_completely_monotone(case: Case, term: Term, x: Symbol, depth: int = DEEPEST) -> bool:
    """For a term that is smooth in x throughout the scope."""
    if x.name not in term.free:
        return case.knows(term, ">=")
    if not depth:
        return False
    if _is_product(case, term, x, depth):
        return True
    summands = case.ring.collect(term.num, atoms := term.atoms_with(x.name))
    if len(summands) > 1:
        powers = [[case.term(atom) ** count for atom, count in zip(atoms, key, strict=True)] for key in summands]
        parts = [
            prod(power, start=Term(case, part, term.den)) for power, part in zip(powers, summands.values(), strict=True)
        ]
        if all(_is_product(case, part, x, depth) for part in parts):
            return True
    if not _rises_gently(case, -term, x, depth):
        return False
    with suppress(Stuck):
        case.prove(call("Ge", term.expr(), 0), "The function is not negative:")
        return True
    return False


def _rises_gently(case: Case, term: Term, x: Symbol, depth: int) -> bool:
    """Whether the derivative is completely monotone."""
    return is_completely_monotone(case, case.normal(derivative(case, term.expr(), x)), x, depth - 1)


def _is_product(case: Case, term: Term, x: Symbol, depth: int) -> bool:
    """The term is positive, and minus its logarithm has a completely monotone derivative, part by part."""
    if not case.knows(term, ">="):
        return False
    slopes = []
    for factor, power in term.factors()[1]:
        if x.name in factor.free:
            if not case.knows(factor, "!="):
                return False
            slopes.append(-power * case.normal(derivative(case, factor.expr(), x)) / factor)
    total = sum(slopes, case.number(0))
    return _is_simple(case, total, x) or all(
        _is_simple(case, slope, x) or is_completely_monotone(case, slope, x, depth - 1) for slope in slopes
    )


def _is_simple(case: Case, term: Term, x: Symbol) -> bool:
    """A constant that is not negative, or the reciprocal of a positive, rising linear function."""
    if x.name not in term.free:
        return case.knows(term, ">=")
    if not case.knows(term, ">"):
        return False
    slope = case.normal(derivative(case, (1 / term).expr(), x))
    return x.name not in slope.free and case.knows(slope, ">=")
