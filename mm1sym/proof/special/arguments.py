"""Bounds on the principal argument of a complex term, from the signs of its parts."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from mm1sym.language.tree import call
from mm1sym.proof.forms.complex_parts import modulus
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.constraints import ANY, Signs
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term

HALF = Fraction(1, 2)


class Span(NamedTuple):
    """A range of angles, in multiples of pi."""

    low: Fraction
    high: Fraction
    open_low: bool = False
    open_high: bool = False

    def plus(self, other: Span) -> Span:
        opened = self.open_low or other.open_low, self.open_high or other.open_high
        return Span(self.low + other.low, self.high + other.high, *opened)

    def times(self, factor: Fraction | int) -> Span:
        if factor < 0:
            return Span(self.high * factor, self.low * factor, self.open_high, self.open_low)
        return Span(self.low * factor, self.high * factor, self.open_low, self.open_high) if factor else exactly(0)

    def meet(self, other: Span) -> Span:
        low, open_low = max((self.low, self.open_low), (other.low, other.open_low))
        high, closed_high = min((self.high, not self.open_high), (other.high, not other.open_high))
        return Span(low, high, open_low, not closed_high)

    def within(self, other: Span) -> bool:
        return self.meet(other) == self


def exactly(angle: Fraction | int) -> Span:
    return Span(Fraction(angle), Fraction(angle))


def around_zero(size: Fraction | int, strict: bool = True) -> Span:
    return Span(Fraction(-size), Fraction(size), strict, strict)


PRINCIPAL = Span(Fraction(-1), Fraction(1), True, False)

# By the signs of the real and the imaginary part.
_SECTORS = {
    (1, 0): exactly(0),
    (1, 1): Span(Fraction(0), HALF, True, True),
    (0, 1): exactly(HALF),
    (-1, 1): Span(HALF, Fraction(1), True, True),
    (-1, 0): exactly(1),
    (1, -1): Span(-HALF, Fraction(0), True, True),
    (0, -1): exactly(-HALF),
    (-1, -1): Span(Fraction(-1), -HALF, True, True),
}


def hull(spans: list[Span]) -> Span:
    low, open_low = min((span.low, span.open_low) for span in spans)
    high, closed_high = max((span.high, not span.open_high) for span in spans)
    return Span(low, high, open_low, not closed_high)


def part_signs(case: Case, part: str, value: Term) -> Signs:
    try:
        with case.attempt():
            return case.signs(call(part, value.expr()))
    except (Stuck, Split):
        return ANY


def size_signs(case: Case, value: Term, size: Fraction) -> Signs:
    """The signs of size - |value|."""
    try:
        with case.attempt():
            if case.is_real(value):
                return case.signs(size * size - value * value)
            modulus = case.normal(call("Abs", value.expr()))
            return case.signs(size - modulus) & case.signs(size * size - modulus * modulus)
    except (Stuck, Split):
        return ANY


def argument(case: Case, value: Term) -> Span:
    """Where the argument lies, at the points at which the value is not zero."""
    real, imaginary = part_signs(case, "re", value), part_signs(case, "im", value)
    span = hull([sector for (a, b), sector in _SECTORS.items() if a in real and b in imaginary] or [PRINCIPAL])
    if span.low == span.high or value.is_zero:
        return span
    if (atom := value.atom) is not None:
        if atom.head == "Pow" and (exponent := atom.args[1].constant) is not None and 0 < exponent < 1:
            return span.meet(argument(case, atom.args[0]).times(exponent))
        return span
    content, factors = value.factors()
    if len(factors) > 1 or factors[0][1] != 1:
        total = exactly(0 if content > 0 else 1)
        for factor, multiplicity in factors:
            total = total.plus(argument(case, factor).times(multiplicity))
        turned = (total.plus(exactly(2 * turns)) for turns in (0, -1, 1))
        span = span.meet(next((option for option in turned if option.within(PRINCIPAL)), PRINCIPAL))
    return span.meet(_of_sum(case, value))


def _of_sum(case: Case, value: Term) -> Span:
    """A positive constant, plus something smaller or something that is not negative."""
    monomials = case.ring.monomials(value.num)
    constant = next((weight for weight, monomial in monomials if monomial.is_constant()), Fraction(0))
    if constant <= 0 or not value.den.is_one():
        return PRINCIPAL
    if -1 not in size_signs(case, value - constant, constant):
        return around_zero(HALF)
    if _has_distant_roots(case, value / constant):
        return around_zero(1)
    rest = argument(case, value - constant)
    if not rest.within(around_zero(1)):
        return PRINCIPAL
    low, high = min(rest.low, Fraction(0)), max(rest.high, Fraction(0))
    return Span(low, high, low < 0, high > 0)


def _has_distant_roots(case: Case, value: Term) -> bool:
    """Whether the value is 1 + b w + c w^2 = (1 - u w)(1 - v w), with |u w| and |v w| below 1."""
    unknown = [atom for atom in value.atoms if not case.is_real(case.term(atom))]
    if len(unknown) != 1 or case.ring.degree(value.num, unknown[0]) != 2:
        return False
    one, b, c = (Term(case, part) for part in case.ring.coefficients(value.num, unknown[0]))
    size = modulus(case, case.term(unknown[0]))
    b, c = b * size, c * size * size
    # The conditions of Schur and Cohn, or a pair of conjugate roots.
    if one.constant != 1 or not case.knows(1 - c, ">"):
        return False
    return case.knows(4 * c - b * b, ">=") or (case.knows(1 + c + b, ">") and case.knows(1 + c - b, ">"))


def nonzero(case: Case, value: Term) -> bool:
    if case.knows(value, "!="):
        return True
    factors = [factor for factor, multiplicity in value.factors()[1] if multiplicity > 0]
    return not value.is_zero and all(case.knows(f, "!=") or _nonzero_factor(case, f) for f in factors)


def _nonzero_factor(case: Case, factor: Term) -> bool:
    if (atom := factor.atom) is not None:
        return atom.head == "Pow" and nonzero(case, atom.args[0])
    constant = next((w for w, monomial in case.ring.monomials(factor.num) if monomial.is_constant()), None)
    return constant is not None and _has_distant_roots(case, factor / constant)


def off_the_cut(case: Case, value: Term) -> bool:
    """Whether the value is known to be neither zero nor negative."""
    return nonzero(case, value) and argument(case, value).within(around_zero(1))
