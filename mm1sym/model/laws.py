"""Probability laws on (0, oo), and the GI/M/1 queue seen by its arrivals. A symbol may stand for any law."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from mm1sym.model.base import Named


class Law(Named):
    """A law is an argument of Expectation, ArrivalRoot or ArrivalTransition, and has no value of its own."""

    is_number = False

    def phases(self) -> Sequence[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        """The weights, shapes and rates, if this is a mixture of Erlang laws."""
        return ()

    @property
    def mean(self) -> sp.Expr:
        return sp.Add(*[weight * shape / rate for weight, shape, rate in self.phases()])

    def cdf(self, y: sp.Expr) -> sp.Expr:
        tails = [weight * sp.uppergamma(k, rate * y) / sp.gamma(k) for weight, k, rate in self.phases()]
        return sp.Piecewise((1 - sp.Add(*tails), y >= 0), (0, True))

    def _eval_evalf(self, prec: int) -> None:
        return None


class Exponential(Law):
    """Exponential(rate) has the density rate*exp(-rate*y)."""

    def phases(self) -> Sequence[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        return [(sp.S.One, sp.S.One, self.args[0])]


class Erlang(Law):
    """Erlang(k, rate) is the law of a sum of k independent exponential times."""

    def phases(self) -> Sequence[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        return [(sp.S.One, self.args[0], self.args[1])]


class Hyperexponential(Law):
    """Hyperexponential(p, rate1, rate2) is Exponential(rate1) with probability p, and else Exponential(rate2)."""

    @classmethod
    def special_value(cls, p: sp.Expr, rate1: sp.Expr, rate2: sp.Expr) -> sp.Expr | None:
        return sp.nan if (1 - p).is_negative else None

    def phases(self) -> Sequence[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        p, rate1, rate2 = self.args
        return [(p, sp.S.One, rate1), (1 - p, sp.S.One, rate2)]


class Deterministic(Law):
    """Deterministic(d) has all its mass at d."""

    @property
    def mean(self) -> sp.Expr:
        return self.args[0]

    def cdf(self, y: sp.Expr) -> sp.Expr:
        return sp.Piecewise((1, y >= self.args[0]), (0, True))


class Uniform(Law):
    """Uniform(a, b) is the uniform law on [a, b], for 0 <= a < b."""

    @classmethod
    def special_value(cls, a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
        return sp.nan if (b - a).is_positive is False else None

    @property
    def mean(self) -> sp.Expr:
        return sp.Add(*self.args) / 2

    def cdf(self, y: sp.Expr) -> sp.Expr:
        a, b = self.args
        return sp.Piecewise((0, y < a), ((y - a) / (b - a), y < b), (1, True))


def require_law(law: sp.Basic) -> None:
    if not isinstance(law, Law | sp.Symbol) and law is not sp.nan:
        raise TypeError(f"a law such as Exponential(rate), or a symbol for any law, is needed here, not {law}")


class _OfLaw(Named):
    """A real function whose last arguments are the interarrival law F and the service rate mu."""

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_is_real(self) -> bool:
        return True


class ArrivalTransition(_OfLaw):
    """ArrivalTransition(n, i, j, F, mu) is n steps of the GI/M/1 queue length seen by arrivals."""

    @classmethod
    def special_value(cls, n: sp.Expr, i: sp.Expr, j: sp.Expr, law: sp.Expr, mu: sp.Expr) -> sp.Expr | None:
        require_law(law)
        return sp.KroneckerDelta(i, j) if n.is_zero else None


class ArrivalRoot(_OfLaw):
    """ArrivalRoot(F, mu) is the least root z in (0, 1] of z = E[exp(-mu (1 - z) Y)], where Y has the law F."""

    @classmethod
    def special_value(cls, law: sp.Expr, mu: sp.Expr) -> None:
        require_law(law)

    def doit(self, **hints: Any) -> sp.Expr:
        """A closed form, for a deterministic law and for those with at most two exponential phases."""
        law, mu = self.args
        if isinstance(law, Deterministic):
            load = mu * law.mean
            return sp.Piecewise((-sp.LambertW(-load * sp.exp(-load)) / load, load > 1), (1, True))
        match law.phases() if isinstance(law, Law) else ():
            case [(_, 1, rate)]:
                root = rate / mu
            case [(_, 2, rate)]:
                root = rate / mu + sp.S.Half - sp.sqrt(rate / mu + sp.Rational(1, 4))
            case [(p, _, rate1), (q, _, rate2)]:
                a, b = rate1 / mu, rate2 / mu
                root = (1 + a + b - sp.sqrt((a + b - 1) ** 2 - 4 * (a * b - p * b - q * a))) / 2
            case _:
                return self
        return sp.Piecewise((root, mu * law.mean > 1), (1, True))
