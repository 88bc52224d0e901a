"""Laplace transforms of the queue's quantities, as entries of the resolvent (s - A)^-1 of a tridiagonal generator.

A step down from any state has one transform, the fixed point of a continued fraction. Steps up have the convergents of
another. A diagonal entry is the reciprocal of the rate of leaving for good, and the others are a passage times that.
The arithmetic is that of any values, so that rationals stay exact and `s` may be a series at a pole.
"""

from __future__ import annotations

import math
from functools import cached_property

from flint import fmpz

from mm1sym.numeric.functions.elementary import sqrt
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.queue.chain import constant_value
from mm1sym.numeric.scalars import ONE, ZERO, Value, divide, power, tamed
from mm1sym.numeric.series import Series


def decays(name: str, indices: tuple[int, ...]) -> bool:
    """Whether the quantity is of the order exp(-(sqrt(lam) - sqrt(mu))^2 t) at most, for all rates."""
    if name == "PassageDensity":
        return indices[0] > indices[1]
    return name in ("Unrestricted", "ZeroAvoiding", "Autocorrelation")


class Resolvent:
    """For `s` to the right of the branch cut. At its end, `s` must be a series in the square of a variable."""

    def __init__(self, s: Value, lam: Value, mu: Value) -> None:
        self.s, self.lam, self.mu = s, lam, mu
        self.total = s + lam + mu
        self._ups: dict[bool, list[Value]] = {}

    @cached_property
    def down(self) -> Value:
        """The transform of the passage from k + 1 to k, which solves x = mu/(s + lam + mu - lam x)."""
        s, lam, mu = self.s, self.lam, self.mu
        square = (lam - mu) * (lam - mu) + s * (s + 2 * (lam + mu))
        if type(square) is Series and (leading := square.stripped()).start == 2:
            root = sqrt(Series(leading.level, leading.terms))
            return divide(2 * mu, self.total + Series(root.level, root.terms, 1))
        return divide(2 * mu, self.total + sqrt(square))

    def ups(self, state: int, killed: bool = False) -> list[Value]:
        """Item k, up to `state`, is the transform of the passage from k to k + 1."""
        if killed not in self._ups:
            self._ups[killed] = [ZERO if killed else divide(self.lam, self.s + self.lam)]
        ups = self._ups[killed]
        meter.spend(2 + (0.2 * state + 3 * max(state - len(ups), 0)) * precision_cost())
        while len(ups) <= state:
            ups.append(tamed(divide(self.lam, self.total - self.mu * ups[-1])))
        return ups

    def passage(self, i: int, j: int, killed: bool = False) -> Value:
        if i >= j:
            return power(self.down, i - j) if i > j else ONE
        result = ONE
        for step in self.ups(j - 1, killed)[i:j]:
            result = tamed(result * step)
        return result

    def entry(self, i: int, j: int, killed: bool = False) -> Value:
        returning = self.ups(j - 1, killed)[j - 1] if j else ONE
        return divide(self.passage(i, j, killed), self.total - self.lam * self.down - self.mu * returning)

    def factorial_moments(self, order: int, start: int) -> list[Value]:
        """By the forward equations. `busy` is the transform of E[(Q - 1)...(Q - r); Q > 0]."""
        reciprocal = divide(ONE, self.s)
        moments, busy = [reciprocal], reciprocal - self.entry(start, 0)
        for r in range(1, order + 1):
            meter.spend(6 * precision_cost())
            moments.append(tamed((r * (self.lam * moments[-1] - self.mu * busy) + math.perm(start, r)) * reciprocal))
            busy = moments[-1] - r * busy
        return moments

    def transform(self, name: str, indices: tuple[int, ...]) -> Value:
        s, lam, mu = self.s, self.lam, self.mu
        constant = constant_value(name, indices)
        if constant is not None:
            return divide(ONE, s) if constant else ZERO
        if name == "Unrestricted":
            (k,) = indices
            step = self.down if k < 0 else divide(lam * self.down, mu)
            return divide(power(step, abs(k)), self.total - 2 * lam * self.down)
        if name == "Autocorrelation":
            # By reversibility its slope is (mu - lam)^2/lam times (1 - rho) E[Q(t) from 0] - rho.
            rho = divide(lam, mu)
            slope = divide((mu - lam) * (mu - lam), lam) * (
                (1 - rho) * self.factorial_moments(1, 0)[1] - divide(rho, s)
            )
            return divide(1 + slope, s)
        i, j = indices
        if name == "FactorialMoment":
            return self.factorial_moments(i, j)[i]
        if name == "Moment":
            moments = self.factorial_moments(i, j)
            return sum([moments[r] * fmpz.stirling_s2(i, r) for r in range(1, i + 1)], ZERO)
        if name.startswith("Passage"):
            return self.passage(i, j) if name == "PassageDensity" else divide(self.passage(i, j), s)
        return self.entry(i, j, killed=name == "ZeroAvoiding")
