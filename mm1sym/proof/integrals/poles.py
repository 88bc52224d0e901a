"""The zeros of a polynomial in w, and on which side of the unit circle each lies.

A polynomial is the list of its coefficients, from the constant one up.
"""

from __future__ import annotations

from mm1sym.language.tree import Symbol, call
from mm1sym.proof.integrals.calculus import polynomial, put
from mm1sym.proof.integrals.residues import Pole
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown


def poles_of(case: Case, below: list[Term], w: Symbol) -> list[Pole]:
    """Shows that the first and the last coefficient are not 0. `w` is any variable in scope that they are free of."""
    case.require_nonzero(below[0] * below[-1])
    poles = []
    for factor, order in _factors(case, below, w):
        for root, place in _roots(case, factor):
            case.take_nonzero(root)
            poles.append(Pole(root, order, place))
    if sum(pole.order for pole in poles) != len(below) - 1:
        raise Stuck("the poles of the integrand were not all found")
    return poles


def _factors(case: Case, coefficients: list[Term], w: Symbol) -> list[tuple[list[Term], int]]:
    whole = sum((c * case.normal(w) ** k for k, c in enumerate(coefficients)), case.number(0))
    unit = case.find_atom("I")
    if unit is None or unit not in whole.atoms or len(coefficients) <= 3:
        return [(polynomial(factor, w) or [], order) for factor, order in whole.factors()[1]]
    # The ring's factors know nothing of I^2 = -1, so those of the norm are used, and Euclid's algorithm.
    found = []
    for candidate, _ in (whole * put(whole, {unit: -case.term(unit)})).factors()[1]:
        factor, rest = coefficients, polynomial(candidate, w) or []
        while rest:
            factor, rest = rest, _divided(factor, rest)[1]
        factor, order = [_plain(c.over(factor[-1])) for c in factor], 0
        while len(factor) > 1 and not (division := _divided(coefficients, factor))[1]:
            coefficients, order = division[0], order + 1
        for coefficient in factor:
            case.require_defined(coefficient)
        found += [(factor, order)] if order else []
    return found


def _divided(above: list[Term], below: list[Term]) -> tuple[list[Term], list[Term]]:
    """The quotient and the remainder."""
    rest, quotient = list(above), list[Term]()
    while len(rest) >= len(below):
        quotient.insert(0, _plain(rest[-1].over(below[-1])))
        start = len(rest) - len(below)
        rest = rest[:start] + [c - quotient[0] * b for c, b in zip(rest[start:-1], below, strict=False)]
    while rest and rest[-1].is_zero:
        rest.pop()
    return quotient, rest


def _plain(term: Term) -> Term:
    """With no I in the denominator."""
    case, unit = term.case, term.case.find_atom("I")
    if unit not in term.denominator.atoms or unit is None:
        return term
    mirror = case.ring.replace(term.den, unit, -unit.poly)
    return Term(case, term.num * mirror, term.den * mirror)


def _roots(case: Case, coefficients: list[Term]) -> list[tuple[Term, int]]:
    if len(coefficients) == 1:
        return []
    if len(coefficients) == 2:
        root = -coefficients[0] / coefficients[1]
        return [(root, _place(case, root))]
    if len(coefficients) == 5 and coefficients[1].is_zero and coefficients[3].is_zero:
        halves = [
            (case.normal(call("sqrt", square.expr())), place) for square, place in _roots(case, coefficients[::2])
        ]
        return [(sign * root, place) for root, place in halves for sign in (1, -1)]
    if len(coefficients) > 3:
        raise Stuck("the poles of the integrand are the roots of a polynomial of degree above 2")
    c, b, a = coefficients
    if a.equals(c) and not case.is_real(middle := -b / (2 * a)) and _off_the_segment(case, middle):
        root = case.normal(call("sqrt", (middle - 1).expr()) * call("sqrt", (middle + 1).expr()))
        return [(middle - root, -1), (middle + root, 1)]
    if b.is_zero or not _squared_size(case, a).equals(_squared_size(case, c)):
        root = case.normal(call("sqrt", (b * b - 4 * a * c).expr()))
        return [(found, _place(case, found)) for found in ((-b + root) / (2 * a), (-b - root) / (2 * a))]
    # The product of the roots has size 1, and |1 - s| < |1 + s| for a principal root s off the imaginary axis.
    radicand = 1 - 4 * a * c / (b * b)
    if not (case.decide(radicand, ">") if case.is_real(radicand) else case.knows(call("im", radicand.expr()), "!=")):
        raise Stuck(f"the integrand may have a pole within the range, since {shown(radicand)} is not positive")
    root = case.normal(call("sqrt", radicand.expr()))
    return [(-b * (1 - root) / (2 * a), -1), (-b * (1 + root) / (2 * a), 1)]


def _off_the_segment(case: Case, value: Term) -> bool:
    """Off [-1, 1], where value - sqrt(value - 1) sqrt(value + 1) lies inside the unit circle."""
    return case.knows(call("im", value.expr()), "!=") or case.knows(call("re", value.expr()) - 1, ">")


def _place(case: Case, root: Term) -> int:
    excess = _squared_size(case, root) - 1
    return -1 if case.decide(excess, "<") else 1 if case.decide(excess, ">") else 0


def _squared_size(case: Case, value: Term) -> Term:
    return value * value if case.is_real(value) else case.normal(call("Abs", value.expr()) ** 2)
