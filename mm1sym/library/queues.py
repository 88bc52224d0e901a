"""The queues with their rates bound, and the formulas that the papers name, each with its conditions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy import Eq, Piecewise, erfc, exp, pi, sqrt

from mm1sym.library.integrals import passage_moment
from mm1sym.model import quantities, spectral
from mm1sym.model.laws import ArrivalRoot, ArrivalTransition, Hyperexponential, Law, require_law
from mm1sym.model.operators import Expectation
from mm1sym.model.to_tree import as_sympy
from mm1sym.model.transforms import radical


def _exact(value: object) -> sp.Expr:
    """A Python float is the decimal that was typed, as in the claim language."""
    number = as_sympy(value)
    return sp.Rational(repr(float(value))) if isinstance(value, float) and number.is_finite else number


def _rate(value: object, name: str) -> sp.Expr:
    rate = _exact(value)
    if rate.is_positive is False or rate is sp.nan:
        raise ValueError(f"{name} must be positive, not {rate}")
    return rate


def _provided(value: sp.Expr, condition: sp.Basic, need: str) -> sp.Expr:
    """The value where the condition holds, and undefined elsewhere."""
    if condition is sp.false:
        raise ValueError(f"this exists only for {need}")
    return Piecewise((value, condition))


@dataclass(frozen=True, init=False)
class MM1:
    """The M/M/1 queue with arrival rate `lam` and service rate `mu`. Times are in the units of these rates."""

    lam: sp.Expr
    mu: sp.Expr

    def __init__(self, lam: object, mu: object = 1) -> None:
        object.__setattr__(self, "lam", _rate(lam, "lam"))
        object.__setattr__(self, "mu", _rate(mu, "mu"))

    def _bound(self, quantity: type, *args: object) -> sp.Expr:
        return quantity(*map(_exact, args), self.lam, self.mu)

    def _if_stable(self, value: sp.Expr) -> sp.Expr:
        return _provided(value, self.lam < self.mu, "lam < mu")

    def transition(self, i: object, j: object, t: object) -> sp.Expr:
        return self._bound(quantities.Transition, i, j, t)

    def zero_avoiding(self, i: object, j: object, t: object) -> sp.Expr:
        return self._bound(quantities.ZeroAvoiding, i, j, t)

    def unrestricted(self, k: object, t: object) -> sp.Expr:
        return self._bound(quantities.Unrestricted, k, t)

    def passage_density(self, i: object, j: object, t: object) -> sp.Expr:
        return self._bound(quantities.PassageDensity, i, j, t)

    def passage_cdf(self, i: object, j: object, t: object) -> sp.Expr:
        return self._bound(quantities.PassageCDF, i, j, t)

    def moment(self, r: object, i: object, t: object) -> sp.Expr:
        return self._bound(quantities.Moment, r, i, t)

    def factorial_moment(self, r: object, i: object, t: object) -> sp.Expr:
        return self._bound(quantities.FactorialMoment, r, i, t)

    def autocorrelation(self, t: object) -> sp.Expr:
        return self._bound(quantities.Autocorrelation, t)

    @property
    def rho(self) -> sp.Expr:
        return self.lam / self.mu

    def stationary(self, j: object) -> sp.Expr:
        """The limit of `transition(i, j, t)` as t grows: 0 unless lam < mu."""
        return quantities.stationary(_exact(j), self.lam, self.mu)

    @property
    def time_scale(self) -> sp.Expr:
        """Abate and Whitt's unit of time, 2/(mu (1 - rho)^2), in which heavy traffic has a limit."""
        if (self.lam - self.mu).is_zero:
            raise ValueError("this exists only for lam != mu")
        return 2 / (self.mu * (1 - self.rho) ** 2)

    def scaled(self) -> MM1:
        """The same queue, with `time_scale` as its unit of time."""
        return MM1(self.lam * self.time_scale, self.mu * self.time_scale)

    @property
    def spectrum(self) -> tuple[sp.Expr, sp.Expr]:
        """The least and the greatest rate at which a transient term decays."""
        return (sqrt(self.mu) - sqrt(self.lam)) ** 2, (sqrt(self.mu) + sqrt(self.lam)) ** 2

    @property
    def relaxation_time(self) -> sp.Expr:
        return sp.oo if self.spectrum[0].is_zero else 1 / self.spectrum[0]

    def z1(self, s: object) -> sp.Expr:
        """The smaller root of lam z^2 - (lam + mu + s) z + mu, for re(s) >= 0."""
        return (self.lam + self.mu + _exact(s) - radical(_exact(s), self.lam, self.mu)) / (2 * self.lam)

    def z2(self, s: object) -> sp.Expr:
        """The larger root."""
        return (self.lam + self.mu + _exact(s) + radical(_exact(s), self.lam, self.mu)) / (2 * self.lam)

    def busy_density(self, t: object) -> sp.Expr:
        return self.passage_density(1, 0, t)

    def busy_cdf(self, t: object) -> sp.Expr:
        return self.passage_cdf(1, 0, t)

    def busy_transform(self, s: object) -> sp.Expr:
        """The Laplace transform of `busy_density`."""
        return _provided(self.z1(s), sp.re(_exact(s)) >= 0, "re(s) >= 0")

    def busy_moment(self, k: object) -> sp.Expr:
        """E[B^k], for a whole number k. From k = 1 on it is oo unless lam < mu."""
        order = _exact(k)
        if order.is_integer is False or order.is_negative:
            raise ValueError(f"the order must be a whole number, not {order}")
        if order.is_zero:
            return sp.S.One
        moment = passage_moment(order, sp.S.One, self.lam, self.mu)
        return Piecewise((1, Eq(order, 0)), (moment, self.lam < self.mu), (sp.oo, True))

    def spectral_density(self, x: object) -> sp.Expr:
        """phi(x): the busy period is exponential with a rate that has this density, on the `spectrum`."""
        rate, (low, high) = _exact(x), self.spectrum
        density = sqrt((rate - low) * (high - rate)) / (2 * pi * self.lam * rate)
        return Piecewise((density, (rate > low) & (rate < high)), (0, True))

    def mixing_density(self, y: object) -> sp.Expr:
        """w(y): the density of that exponential's mean."""
        mean, (low, high) = _exact(y), self.spectrum
        density = sqrt((1 - low * mean) * (high * mean - 1)) / (2 * pi * self.lam * mean**2)
        return Piecewise((density, (high * mean > 1) & (low * mean < 1)), (0, True))

    def polynomial(self, n: object, x: object) -> sp.Expr:
        """q_n(x), the eigenvectors of the generator A: -x q = A q, with q_0 = 1."""
        return spectral.polynomial(_exact(n), _exact(x), self.lam, self.mu)

    def moment_cdf(self, r: object, t: object) -> sp.Expr:
        """H_r(t): the r-th factorial moment from an empty start, over its limit."""
        order = _exact(r)
        limit = sp.factorial(order) * (self.lam / (self.mu - self.lam)) ** order
        return self._if_stable(self.factorial_moment(order, 0, t) / limit)

    def decompositions(self, n: object, k: object, t: object) -> tuple[sp.Eq, sp.Eq]:
        """Abate, Kijima and Whitt's two ways to split `transition(n + k, n, t)`, for whole numbers n and k."""
        end, start = _exact(n), _exact(n) + _exact(k)
        first, second = (
            self.zero_avoiding(start + shift, end + shift, t)
            + self.rho**end * self.transition(start + end + shift, 0, t)
            for shift in (0, 1)
        )
        whole = self.transition(start, end, t)
        return Eq(whole, first, evaluate=False), Eq(whole, second, evaluate=False)

    def potential_kernel(self, i: object, j: object, z: object) -> sp.Expr:
        """The sum over n of z^n StepTransition(n, i, j, lam/(lam + mu)), for abs(z) < 1 (Leguesdron and others)."""
        start, end, point = _exact(i), _exact(j), _exact(z)
        p, q = self.lam / (self.lam + self.mu), self.mu / (self.lam + self.mu)
        eta = 2 / (1 + sqrt(1 - 4 * p * q * point**2))
        up, down, least = p * point * eta, q * point * eta, sp.Min(start, end)
        absorbed = down ** (start - least) * up ** (end - least) * (1 - (up * down) ** (least + 1)) / (1 - up * down)
        return _provided(eta * (absorbed + down ** (start + 1) * up**end / (1 - down)), abs(point) < 1, "abs(z) < 1")

    def hyperexponential_fit(self) -> Law:
        """The mixture of two exponential laws that has the first three moments of H_1."""
        c = (2 + self.rho + sqrt(self.rho * (4 + self.rho))) / 4
        weight = self._if_stable(2 * c / (1 + 2 * c))
        return Hyperexponential(weight, 4 * c / self.time_scale, 1 / (c * self.time_scale))

    @staticmethod
    def brownian_moment_cdf(r: int, t: object) -> sp.Expr:
        """The limit of `scaled().moment_cdf(r, t)` as rho rises to 1, for r = 1 or 2."""
        time = _exact(t)
        tail, peak = erfc(sqrt(time / 2)), sqrt(2 * time / pi) * exp(-time / 2)
        if r == 1:
            return 1 - (1 + time) * tail + peak
        if r == 2:
            return 1 - (1 - 2 * time - time**2) * tail - (1 + time) * peak
        raise ValueError(f"the Brownian limit is given for r = 1 and r = 2, not {r}")

    @staticmethod
    def brownian_autocorrelation(t: object) -> sp.Expr:
        """The limit of `scaled().autocorrelation(t)` as rho rises to 1."""
        return 1 - MM1.brownian_moment_cdf(2, t)


@dataclass(frozen=True, init=False)
class GIM1:
    """The GI/M/1 queue as its arrivals see it. `law` is that of the times between them, or a symbol for any law."""

    law: Any
    mu: sp.Expr

    def __init__(self, law: object, mu: object = 1) -> None:
        given = as_sympy(law)
        if given is sp.nan:
            raise ValueError("the law's parameters are out of range")
        require_law(given)
        object.__setattr__(self, "law", given)
        object.__setattr__(self, "mu", _rate(mu, "mu"))

    @property
    def rho(self) -> sp.Expr:
        y = sp.Dummy("y", positive=True)
        return 1 / (self.mu * (self.law.mean if isinstance(self.law, Law) else Expectation(y, y, self.law)))

    @property
    def root(self) -> sp.Expr:
        """It is below 1 exactly when rho is. Its `doit()` is a closed form, where there is one."""
        return ArrivalRoot(self.law, self.mu)

    def transition(self, n: object, i: object, j: object) -> sp.Expr:
        return ArrivalTransition(_exact(n), _exact(i), _exact(j), self.law, self.mu)

    def stationary(self, j: object) -> sp.Expr:
        """The limit of `transition(n, i, j)` as n grows: geometric, and 0 unless rho < 1."""
        return (1 - self.root) * self.root ** _exact(j)
