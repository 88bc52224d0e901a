"""The M/M/1 queue's quantities, with arrival rate lam and service rate mu, as SymPy functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp
from sympy import KroneckerDelta, Max, Piecewise

from mm1sym.model.base import Named, is_entire


def stationary(j: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
    """The limit of Transition(i, j, t, lam, mu) as t grows."""
    return Piecewise(((1 - lam / mu) * (lam / mu) ** j, lam < mu), (0, True))


class _WithForms(Named):
    """A real function, which stays as it is under a rewriting that has no form for it."""

    def _eval_is_real(self) -> bool | None:
        return all(argument.is_real for argument in self.args) or None

    def _eval_rewrite_as_besseli(self, *args: sp.Expr, **hints: Any) -> sp.Expr:
        from mm1sym.model.bessel import bessel_form

        return bessel_form(self.func(*args))

    def _eval_rewrite_as_Integral(self, *args: sp.Expr, **hints: Any) -> sp.Expr:
        from mm1sym.model.spectral import spectral_form

        return spectral_form(self.func(*args))

    def _eval_rewrite_as_Sum(self, *args: sp.Expr, **hints: Any) -> sp.Expr:
        from mm1sym.model.uniformization import uniformization_series

        return uniformization_series(self.func(*args))


class Quantity(_WithForms):
    """A function of some indices, then t, lam and mu. Its derivative in t is a Kolmogorov equation."""

    @classmethod
    def special_value(cls, *args: sp.Expr) -> sp.Expr | None:
        *indices, t, lam, mu = args
        if (constant := cls.constant(*indices)) is not None:
            return constant
        return cls.initial(*indices, lam, mu) if t.is_zero else cls.final(*indices, lam, mu) if t is sp.oo else None

    @staticmethod
    def constant(*indices: Any) -> sp.Expr | None:
        """The value, where the indices alone settle it."""
        return None

    @staticmethod
    def initial(*indices_and_rates: Any) -> sp.Expr:
        return KroneckerDelta(*indices_and_rates[:2])

    @staticmethod
    def final(*indices_and_rates: Any) -> sp.Expr | None:
        return sp.S.Zero

    def rate_of_change(self) -> sp.Expr:
        raise NotImplementedError

    def _backward(self, position: int) -> sp.Expr:
        """The generator, applied to the initial state."""
        i, (lam, mu) = self.args[position], self.args[-2:]
        up, down = (self.func(*self.args[:position], k, *self.args[position + 1 :]) for k in (i + 1, Max(i - 1, 0)))
        return lam * (up - self) + mu * (down - self)

    def varies_only_in_time(self, x: sp.Symbol) -> bool:
        return x not in sp.Tuple(*self.args[:-3], *self.args[-2:]).free_symbols

    def is_entire_in(self, x: sp.Symbol) -> bool:
        return self.varies_only_in_time(x) and is_entire(self.args[-3], x)

    def _taylor_terms(self, x: sp.Symbol) -> Iterator[sp.Expr]:
        if not self.varies_only_in_time(x) or self.args[-3].limit(x, 0) is not sp.oo:
            yield from super()._taylor_terms(x)
        limit = self.func(*self.args[:-3], sp.oo, *self.args[-2:])
        if limit.is_positive and (self.args[-2] - self.args[-1]).is_nonzero:
            yield limit
        # After a PoleError, SymPy's limit would guess, and take 0^0 for 1.
        raise NotImplementedError(f"SymPy cannot expand {self.head} at t = oo: ask mm1sym.derive for a Limit")

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        if self.varies_only_in_time(x):
            return self.rate_of_change() * self.args[-3].diff(x)
        return super()._eval_derivative(x)


class Transition(Quantity):
    """Transition(i, j, t, lam, mu) is P(Q(t) = j given Q(0) = i)."""

    @staticmethod
    def final(i: sp.Expr, j: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
        return stationary(j, lam, mu)

    def rate_of_change(self) -> sp.Expr:
        i, j, t, lam, mu = self.args
        if j.is_zero:
            return mu * Transition(i, 1, t, lam, mu) - lam * self
        if j.is_positive:
            return lam * Transition(i, j - 1, t, lam, mu) - (lam + mu) * self + mu * Transition(i, j + 1, t, lam, mu)
        return self._backward(0)


class ZeroAvoiding(Quantity):
    """ZeroAvoiding(i, j, t, lam, mu) is P(Q(t) = j, and the queue is never empty in [0, t], given Q(0) = i)."""

    @staticmethod
    def constant(i: sp.Expr, j: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if i.is_zero or j.is_zero else None

    @staticmethod
    def initial(i: sp.Expr, j: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
        return KroneckerDelta(i, j) * (1 - KroneckerDelta(i, 0))

    def rate_of_change(self) -> sp.Expr:
        return Piecewise((self._backward(0), self.args[0] > 0), (0, True))


class Unrestricted(Quantity):
    """Unrestricted(k, t, lam, mu) is the probability that the walk on all the integers has moved by k."""

    @staticmethod
    def initial(k: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
        return KroneckerDelta(k, 0)

    def rate_of_change(self) -> sp.Expr:
        k, t, lam, mu = self.args
        return lam * Unrestricted(k - 1, t, lam, mu) - (lam + mu) * self + mu * Unrestricted(k + 1, t, lam, mu)


class PassageDensity(Quantity):
    """PassageDensity(i, j, t, lam, mu) is the density of the first passage time from i to j, and 0 when i = j."""

    @staticmethod
    def constant(i: sp.Expr, j: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if (i - j).is_zero else None

    @staticmethod
    def initial(i: sp.Expr, j: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
        return lam * KroneckerDelta(i + 1, j) + mu * KroneckerDelta(i - 1, j)

    def rate_of_change(self) -> sp.Expr:
        return Piecewise((self._backward(0), sp.Ne(*self.args[:2])), (0, True))


class PassageCDF(Quantity):
    """PassageCDF(i, j, t, lam, mu) is the cdf of the first passage time from i to j, and 1 when i = j."""

    @staticmethod
    def constant(i: sp.Expr, j: sp.Expr) -> sp.Expr | None:
        return sp.S.One if (i - j).is_zero else None

    @staticmethod
    def final(i: sp.Expr, j: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
        return Piecewise((1, lam <= mu), ((mu / lam) ** Max(i - j, 0), True))

    def rate_of_change(self) -> sp.Expr:
        return PassageDensity(*self.args)


class QueueMoment(Quantity):
    """The mean of `weight(r, Q(t))`, given Q(0) = i."""

    @staticmethod
    def weight(r: sp.Expr, j: sp.Expr) -> sp.Expr:
        raise NotImplementedError

    @staticmethod
    def constant(r: sp.Expr, i: sp.Expr) -> sp.Expr | None:
        return sp.S.One if r.is_zero else None

    @classmethod
    def initial(cls, r: sp.Expr, i: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
        return cls.weight(r, i)

    @classmethod
    def final(cls, r: sp.Expr, i: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr | None:
        rho = lam / mu
        if cls is FactorialMoment:
            steady = sp.factorial(r) * (rho / (1 - rho)) ** r
        elif r.is_Integer:
            terms = (sp.functions.combinatorial.numbers.stirling(r, k) * sp.factorial(k) for k in range(r + 1))
            steady = sp.factor(sum(term * (rho / (1 - rho)) ** k for k, term in enumerate(terms)))
        else:
            return None
        return Piecewise((steady, lam < mu), (1, sp.Eq(r, 0)), (sp.oo, True))

    def rate_of_change(self) -> sp.Expr:
        return self._backward(1)


class Moment(QueueMoment):
    """Moment(r, i, t, lam, mu) is E[Q(t)^r given Q(0) = i]."""

    @staticmethod
    def weight(r: sp.Expr, j: sp.Expr) -> sp.Expr:
        return j**r


class FactorialMoment(QueueMoment):
    """FactorialMoment(r, i, t, lam, mu) is E[Q(t)(Q(t) - 1)...(Q(t) - r + 1) given Q(0) = i]."""

    @staticmethod
    def weight(r: sp.Expr, j: sp.Expr) -> sp.Expr:
        return sp.ff(j, r)


class Autocorrelation(Quantity):
    """Autocorrelation(t, lam, mu) is Corr(Q(0), Q(t)) in steady state, for lam < mu."""

    @classmethod
    def special_value(cls, t: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr | None:
        return sp.nan if (mu - lam).is_positive is False else super().special_value(t, lam, mu)

    @staticmethod
    def initial(lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
        return sp.S.One

    def in_moments(self, form_of: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        """By the moments from an empty start, each in some form."""
        t, lam, mu = self.args
        moments = form_of(Moment(1, 0, t, lam, mu)) + form_of(Moment(2, 0, t, lam, mu))
        return Piecewise((1 - (mu - lam) ** 2 / (2 * lam * mu) * moments, lam < mu), (self, True))

    def rate_of_change(self) -> sp.Expr:
        t, lam, mu = self.args
        return Piecewise(((mu - lam) ** 2 / mu * ((mu - lam) / lam * Moment(1, 0, t, lam, mu) - 1), lam < mu))


class StepTransition(_WithForms):
    """StepTransition(n, i, j, p) is n steps of the chain that goes up with probability p, else down or stays at 0."""

    @classmethod
    def special_value(cls, n: sp.Expr, i: sp.Expr, j: sp.Expr, p: sp.Expr) -> sp.Expr | None:
        return sp.nan if (1 - p).is_negative else KroneckerDelta(i, j) if n.is_zero else None

    def doit(self, **hints: Any) -> sp.Expr:
        """For a given number of steps and given states, the polynomial in p."""
        n, i, j, p = (argument.doit(**hints) for argument in self.args)
        if not all(index.is_Integer for index in (n, i, j)):
            return StepTransition(n, i, j, p)
        up = sp.Poly(sp.Dummy("p"))
        row = {int(i): up**0}
        for _ in range(n):
            previous, row = row, {}
            for state, mass in previous.items():
                for target, chance in ((state + 1, up), (max(state - 1, 0), 1 - up)):
                    row[target] = mass * chance + row.get(target, 0)
        return row[j].as_expr(p) if j in row else sp.S.Zero
