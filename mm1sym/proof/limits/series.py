"""Asymptotic series: a finite sum of coefficient*scale, with falling scales, plus O(error).

The equation holds near the limit for each value of the parameters, with no claim of uniformity. A coefficient may be
zero for some of those values. It may also hold the variable, as sin(x) and (-1)^n do, but then it is bounded.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

from mm1sym.language.tree import Expr, Symbol
from mm1sym.proof.forms.complex_parts import real_and_imaginary
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Scalar, Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.limits.scales import UNIT, Scale, compare, larger, sign

Entry = TypeVar("Entry", bound=Any)  # a coefficient, or a list of products that add up to one

# How far from 0 an oscillating coefficient must be seen to stay.
MARGIN = Fraction(1, 1000)


class Imprecise(Stuck):
    """More terms might settle the question."""

    def __init__(self) -> None:
        super().__init__("the terms of the expansion that are known do not settle the limit")


@dataclass
class Setting:
    """`large` is the quantity X in terms of the variable `x`, and a series keeps `size` terms."""

    case: Case
    x: Symbol
    large: Expr
    size: int

    def monomial(self, coefficient: Scalar, scale: Scale = UNIT) -> Series:
        term = self.case.normal(coefficient)
        return Series(self, () if term.is_zero else ((scale, term),), None, self.case.is_real(term))

    def order(self, scale: Scale | None, *, real: bool) -> Series:
        return Series(self, (), scale, real)

    def oscillates(self, coefficient: Term) -> bool:
        return self.x.name in coefficient.free


@dataclass(frozen=True, eq=False)
class Series:
    """`error` is None if the sum is exact. `real` says that the function is real near the limit, error and all."""

    setting: Setting
    terms: tuple[tuple[Scale, Term], ...]
    error: Scale | None
    real: bool

    @property
    def bound(self) -> Scale | None:
        """The function is O(bound)."""
        return self.terms[0][0] if self.terms else self.error

    @property
    def is_zero(self) -> bool:
        return self.bound is None

    @property
    def wavers(self) -> bool:
        """Whether the first term oscillates and does not decay."""
        return bool(self.terms) and self.setting.oscillates(self.terms[0][1]) and self.terms[0][0].trend >= 0

    def _lift(self, other: Series | Scalar) -> Series:
        return other if isinstance(other, Series) else self.setting.monomial(other)

    def __add__(self, other: Series | Scalar) -> Series:
        other = self._lift(other)
        error = larger(self.error, other.error)
        terms = _merged(_above(list(self.terms), error), _above(list(other.terms), error))
        terms = [term for term in terms if not term[1].is_zero]
        if len(terms) > (size := self.setting.size):
            terms, error = terms[:size], terms[size][0]
        return Series(self.setting, tuple(terms), error, self.real and other.real)

    def __neg__(self) -> Series:
        return replace(self, terms=tuple((scale, -value) for scale, value in self.terms))

    def __sub__(self, other: Series | Scalar) -> Series:
        return self + -other

    def __mul__(self, other: Series | Scalar) -> Series:
        other, size = self._lift(other), self.setting.size
        if self.bound is None or other.bound is None:
            return self.setting.monomial(0)
        self.setting.case.budget.spend(1 + len(self.terms) * len(other.terms))
        error = larger(self.error and self.error * other.bound, other.error and other.error * self.bound)
        pairs: list[tuple[Scale, list[tuple[Term, Term]]]] = []
        for scale, value in self.terms:
            pairs = _merged(pairs, _above([(scale * s, [(value, v)]) for s, v in other.terms], error))
            if len(pairs) > size:
                pairs, error = pairs[:size], pairs[size][0]
        terms = [(scale, sum((a * b for a, b in rest), first * second)) for scale, ((first, second), *rest) in pairs]
        return Series(
            self.setting, tuple(term for term in terms if not term[1].is_zero), error, self.real and other.real
        )

    def __pow__(self, power: int) -> Series:
        if power < 0:
            return self.inverse() ** -power
        if power <= 1:
            return self if power else self.setting.monomial(1)
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def mapped(self, change: Callable[[Term], Term], *, real: bool) -> Series:
        """The image under a bounded map that is linear over the reals."""
        terms = [(scale, change(value)) for scale, value in self.terms]
        return Series(self.setting, tuple(term for term in terms if not term[1].is_zero), self.error, real)

    def steady(self) -> Series:
        """The terms before the first that oscillates."""
        for position, (scale, value) in enumerate(self.terms):
            if self.setting.oscillates(value):
                return replace(self, terms=self.terms[:position], error=scale)
        return self

    def led(self) -> Series:
        """The same series, exactly 0 or with a first coefficient that stays away from 0. This may split."""
        case = self.setting.case
        for position, (_, value) in enumerate(self.terms):
            if self.setting.oscillates(value):
                square = sum((part * part for part in real_and_imaginary(case, value)), case.number(0))
                steady = not self.setting.oscillates(square) and case.knows(square, "!=")
                if not (steady or case.knows(value - MARGIN, ">") or case.knows(value + MARGIN, "<")):
                    raise Stuck(f"the factor {shown(value)} oscillates, and may come close to 0")
            elif case.decide(value, "=="):
                continue
            return replace(self, terms=self.terms[position:])
        if self.error is not None:
            raise Imprecise
        return self.setting.monomial(0)

    def factored(self) -> tuple[Scale, Term, Series]:
        """(scale, c, h) with the series equal to c scale (1 + h), and h small."""
        led = self.led()
        if led.is_zero:
            raise Stuck("a divisor is zero near the limit")
        (scale, value), *rest = led.terms
        back = scale**-1
        terms = tuple((other * back, coefficient.over(value)) for other, coefficient in rest)
        return scale, value, Series(self.setting, terms, led.error and led.error * back, led.real)

    def inverse(self) -> Series:
        scale, value, small = self.factored()
        first = self.setting.monomial(value.case.number(1).over(value), scale**-1)
        return replace(first * small.into(lambda k: (-1) ** k), real=self.real)

    def sign(self) -> int:
        """The sign that the function has near the limit."""
        led = self.led()
        if not led.real:
            raise Stuck("a function is not known to be real near the limit")
        return 0 if led.is_zero else sign(led.terms[0][1])

    def parts(self) -> tuple[list[tuple[Scale, Term]], Term, Series]:
        """The terms that grow, the constant one, and the rest, which tends to 0."""
        if self.error is not None and self.error.trend >= 0:
            raise Imprecise
        trends = [scale.trend for scale, _ in self.terms]
        growing, small = trends.count(1), len(trends) - trends.count(-1)
        constant = self.terms[growing][1] if growing < small else self.setting.case.number(0)
        return list(self.terms[:growing]), constant, replace(self, terms=self.terms[small:])

    def settled(self) -> tuple[Term, Series] | None:
        """(a, h) with the series equal to a + h and h small, or None if its modulus tends to infinity."""
        terms = self.terms
        while terms and terms[0][0].trend > 0:
            if self.setting.oscillates(terms[0][1]) or not self.setting.case.decide(terms[0][1], "=="):
                self.led()
                return None
            terms = terms[1:]
        _, constant, small = replace(self, terms=terms).parts()
        if self.setting.oscillates(constant):
            raise Stuck(f"the term {shown(constant)} oscillates")
        return constant, small

    def into(self, coefficient: Callable[[int], Scalar], count: int | None = None) -> Series:
        """f(h) for this small h, from the first `count` Taylor coefficients of a function that is analytic at 0.

        The result counts as real if h and these coefficients are.
        """
        count = count or self.setting.size
        total = self.setting.monomial(coefficient(0))
        if self.bound is None:
            return total
        total, power = total + self.setting.order(self.bound**count, real=self.real), self
        for k in range(1, count):
            assert total.error and power.bound
            if compare(power.bound, total.error) <= 0:
                break
            total += power * coefficient(k)
            power = power * self if k + 1 < count else power
        return total

    def first(self) -> Expr:
        """The first term, for a reader."""
        scale, value = self.terms[0]
        size = scale.tree(self.setting.large)
        return size if value.constant == 1 else value.factored() * size if scale.parts else value.factored()


def _above(terms: list[tuple[Scale, Entry]], error: Scale | None) -> list[tuple[Scale, Entry]]:
    while error is not None and terms and compare(terms[-1][0], error) <= 0:
        terms.pop()
    return terms


def _merged(left: list[tuple[Scale, Entry]], right: list[tuple[Scale, Entry]]) -> list[tuple[Scale, Entry]]:
    merged: list[tuple[Scale, Entry]] = []
    while left and right:
        if order := compare(left[0][0], right[0][0]):
            merged.append((left if order > 0 else right).pop(0))
        else:
            (scale, mine), (_, theirs) = left.pop(0), right.pop(0)
            merged.append((scale, mine + theirs))
    return [*merged, *left, *right]
