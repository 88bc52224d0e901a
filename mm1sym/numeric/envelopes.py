"""Enclosures that hold for all large x at once, and the bounds that they give on the tails of sums and integrals."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cmp_to_key
from typing import TypeAlias

from flint import acb, arb, ctx, fmpq

from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.growth import CONSTANT, Growth, Unbounded, X
from mm1sym.numeric.meter import meter
from mm1sym.numeric.scalars import ONE, ZERO, Extended, Value, ball, divide, finite, infinity, is_real, is_zero, tamed

MAX_TERMS = 6
# Convergence does not depend on where a tail starts, and no constant of a claim matters this far out.
FAR = arb((1, 1 << 24))

Term: TypeAlias = tuple[Value, Growth]


def _faster_first(left: Term, right: Term) -> int:
    return (right[1] / left[1]).trend or 0


@dataclass(frozen=True)
class Ray:
    """The reals, or the integers, from `start` on. If `sharp`, functions keep their first Taylor terms apart."""

    start: arb
    discrete: bool
    sharp: bool


class Envelope:
    """A function on a ray, as a sum of terms c(x)*growth(x), where each c(x) stays in a ball. Fastest term first."""

    def __init__(self, ray: Ray, terms: Iterable[Term]) -> None:
        merged: list[Term] = []
        for factor, growth in terms:
            meter.spend(2 + len(merged))
            for index, (known, other) in enumerate(merged):
                if other.is_same(growth):
                    merged[index] = known + factor, other
                    break
            else:
                merged.append((factor, growth))
        self.ray = ray
        self.terms = [(tamed(factor), growth) for factor, growth in merged if not is_zero(factor)]
        self.terms.sort(key=cmp_to_key(_faster_first))
        if len(self.terms) > MAX_TERMS:
            self.terms[MAX_TERMS - 1 :] = [self._as_one(self.terms[MAX_TERMS - 1 :])]

    def _as_one(self, terms: list[Term]) -> Term:
        (total, leading), *rest = terms
        for factor, growth in rest:
            total = total + factor * acb((growth / leading).values(self.ray.start))
        return total, leading

    def collapsed(self) -> Term:
        """The whole function as one term."""
        return self._as_one(self.terms) if self.terms else (ZERO, CONSTANT)

    def like(self, value: Value, growth: Growth = CONSTANT) -> Envelope:
        """A number or an envelope, as an envelope on the same ray."""
        if isinstance(value, Envelope):
            return value
        if isinstance(value, Extended):
            raise Unbounded
        return Envelope(self.ray, [(fmpq(value) if type(value) is int else value, growth)])

    def part(self, *trends: int | None) -> Envelope:
        return Envelope(self.ray, [term for term in self.terms if term[1].trend in trends])

    @property
    def is_bounded(self) -> bool:
        return all(growth.trend in (0, -1) for _, growth in self.terms)

    @property
    def is_real(self) -> bool:
        return all(is_real(factor) for factor, _ in self.terms)

    @property
    def is_whole(self) -> bool:
        """Whether this is a polynomial with integer coefficients, on the integers."""
        scales = [growth.as_scale() for _, growth in self.terms]
        return (
            self.ray.discrete
            and all(type(factor) is fmpq and factor.q == 1 for factor, _ in self.terms)
            and all(scale and type(scale[0]) is int and scale[0] >= 0 and not scale[1] for scale in scales)
        )

    def values(self) -> Value:
        """A ball that holds every value."""
        total = ZERO
        for factor, growth in self.terms:
            total = total + (factor * acb(growth.values(self.ray.start)) if growth.powers else factor)
        return total

    def sign(self) -> int:
        """The sign that it has on the whole ray."""
        factor = ball(self.collapsed()[0])
        if not self.is_real or self.terms and factor.contains(0):
            raise Unbounded
        return 1 if factor.real > 0 else -1 if self.terms else 0

    def inverse(self) -> Envelope:
        factor, growth = self.collapsed()
        return self.like(divide(ONE, factor), growth**-1)

    def __neg__(self) -> Envelope:
        return Envelope(self.ray, [(-factor, growth) for factor, growth in self.terms])

    def __add__(self, other: Value) -> Envelope:
        return Envelope(self.ray, self.terms + self.like(other).terms)

    __radd__ = __add__

    def __sub__(self, other: Value) -> Envelope:
        return self + -other

    def __rsub__(self, other: Value) -> Envelope:
        return -self + other

    def __mul__(self, other: Value) -> Envelope:
        others = self.like(other).terms
        return Envelope(self.ray, [(a * b, f * g) for a, f in self.terms for b, g in others])

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> Envelope:
        return self * self.like(other).inverse()

    def __rtruediv__(self, other: Value) -> Envelope:
        return self.inverse() * other


OnEnvelopes: TypeAlias = Callable[[Envelope], Envelope]


def tail_enclosure(function: OnEnvelopes, start: int, discrete: bool, sharp: bool = True) -> Value | None:
    """The integral from `start` >= 3 to infinity, or the sum over the integers after it. None if there is no bound."""
    ray, total = Ray(arb(start), discrete, sharp), ZERO
    try:
        for factor, growth in function(Envelope(ray, [(ONE, X)])).terms:
            mass = growth.integral(ray.start)
            if discrete:
                # The bounds behind the integral fall, so the sum is less than it by at most the value at the start.
                mass = mass.upper().union((mass.lower() - growth.at(ray.start).upper()).max(arb(0)))
            total = total + factor * acb(mass)
        return finite(ball(total))
    except (Undefined, Unevaluated):
        return None


def far_tail(function: OnEnvelopes, discrete: bool) -> Value | None:
    """The limit of the tails: 0 for absolute convergence, an infinity, or None if it is not known."""
    try:
        with ctx.workprec(max(ctx.prec, 128)):
            terms = function(Envelope(Ray(FAR, discrete, True), [(ONE, X)])).terms
            heavy = [(factor, growth) for factor, growth in terms if not growth.is_integrable()]
            if not heavy:
                return ZERO
            (factor, leading), *rest = heavy
            outweighs = all((growth / leading).trend == -1 and is_real(other) for other, growth in rest)
            if leading.is_integrable() is False and outweighs and is_real(factor) and not ball(factor).contains(0):
                return infinity(1 if ball(factor).real > 0 else -1)
    except (Undefined, Unevaluated):
        pass
    return None
