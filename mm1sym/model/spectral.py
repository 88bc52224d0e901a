"""The quantities as integrals over the spectrum x = lam + mu - 2 sqrt(lam mu) cos y, for y in [0, pi]."""

from __future__ import annotations

import sympy as sp
from sympy import Piecewise, cos, exp, pi, sin, sqrt

from mm1sym.model import quantities
from mm1sym.model.quantities import Quantity, StepTransition, stationary
from mm1sym.model.ranged import Integral


def decay_rate(y: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
    return lam + mu - 2 * sqrt(lam * mu) * cos(y)


def polynomial(n: sp.Expr, x: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
    """q_n(x), with q_0 = 1 and -x q = A q for the generator A."""
    if n.is_Integer and n >= 0:
        u = sp.Dummy()
        previous = current = sp.S.One
        for _ in range(n):
            previous, current = current, sp.expand(((lam + mu - u) * current - mu * previous) / lam)
        return sp.collect(current, u, sp.factor).subs(u, x)
    a, root = (lam + mu - x) / (2 * sqrt(lam * mu)), sqrt(lam / mu)
    return (sp.chebyshevu(n, a) - sp.chebyshevu(n - 1, a) / root) / root**n


def spectral_parts(quantity: Quantity, y: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Basic] | None:
    """The limit as t grows, the weight of exp(-x t) in the integral over y, and the condition for both."""
    *indices, _, lam, mu = quantity.args
    rho, x = lam / mu, decay_rate(y, lam, mu)
    steady = quantity.final(*indices, lam, mu)

    def mode(i: sp.Expr) -> sp.Expr:
        return sin(i * y) - sqrt(rho) * sin((i + 1) * y)

    match quantity, indices:
        case quantities.Unrestricted(), [k]:
            return steady, rho ** (k / 2) / pi * cos(k * y), sp.true
        case quantities.Autocorrelation(), []:
            return steady, 2 / pi * (mu - lam) ** 3 * sin(y) ** 2 / x**3, lam < mu
        case quantities.Transition(), [i, j]:
            return steady, 2 * mu / pi * rho ** ((j - i) / 2) * mode(i) * mode(j) / x, sp.true
        case quantities.ZeroAvoiding(), [i, j]:
            return steady, 2 / pi * rho ** ((j - i) / 2) * sin(i * y) * sin(j * y), sp.true
        case quantities.PassageDensity() | quantities.PassageCDF(), [i, j]:
            density = 2 * mu / pi * rho ** ((1 - i + j) / 2) * sin(y) * sin((i - j) * y)
            return steady, density if isinstance(quantity, quantities.PassageDensity) else -density / x, i > j
        case quantities.QueueMoment(), [r, i] if r.is_Integer and steady is not None:
            # The generating function of rho^(j/2) mode(j) is sqrt(rho) sin(y) times this.
            w, rate = sp.Dummy("w"), sp.Dummy("x")
            series = mu * (w - 1) / ((w - 1) * (lam * w - mu) + rate * w)
            for _ in range(r):
                series = series.diff(w) * (w if isinstance(quantity, quantities.Moment) else 1)
            total = sp.factor(series.subs(w, 1) / rate).subs(rate, x)
            weight = 2 * mu / pi * rho ** ((1 - i) / 2) * mode(i) * sin(y) * total
            return steady.subs(lam < mu, True), weight, lam < mu
    return None


def spectral_form(quantity: sp.Expr) -> sp.Expr:
    """What has no such form, or may have none, stays as it is there."""
    y = sp.Dummy("y", real=True)
    if isinstance(quantity, StepTransition):
        n, i, j, p = quantity.args
        parts = spectral_parts(quantities.Transition(i, j, sp.Dummy(), p, 1 - p, evaluate=False), y)
        assert parts
        form = stationary(j, p, 1 - p) + _integral(parts[1] * (1 - decay_rate(y, p, 1 - p)) ** n, y)
        return Piecewise((form, (p > 0) & (p < 1)), (quantity, True))
    if not isinstance(quantity, Quantity) or not (parts := spectral_parts(quantity, y)):
        return quantity
    (steady, weight, condition), (t, lam, mu) = parts, quantity.args[-3:]
    return Piecewise((steady + _integral(weight * exp(-decay_rate(y, lam, mu) * t), y), condition), (quantity, True))


def _integral(integrand: sp.Expr, y: sp.Symbol) -> sp.Expr:
    constant, rest = integrand.as_independent(y, as_Add=False)
    return constant * Integral(rest, (y, 0, pi))
