"""The quantities as series over the number of events of a Poisson process of rate lam + mu."""

from __future__ import annotations

import sympy as sp
from sympy import Abs, Max, Min, Piecewise, binomial, exp, factorial, oo

from mm1sym.model import quantities
from mm1sym.model.quantities import Quantity, StepTransition
from mm1sym.model.ranged import Sum


def uniformization_series(quantity: sp.Expr) -> sp.Expr:
    """An upward passage time has none, and stays as it is."""
    if isinstance(quantity, quantities.Autocorrelation):
        return quantity.in_moments(uniformization_series)
    if isinstance(quantity, StepTransition):
        return _by_steps_up(quantity)
    if not isinstance(quantity, Quantity):
        return quantity
    *indices, t, lam, mu = quantity.args
    p, decay = lam / (lam + mu), exp(-(lam + mu) * t)
    n, m = (sp.Dummy(name, integer=True, nonnegative=True) for name in "nm")
    events = ((lam + mu) * t) ** n / factorial(n)

    def paths(step: sp.Expr, count: sp.Expr) -> sp.Expr:
        """The series for `count` paths that have m moves against their net step."""
        weight = (lam * t) ** (m + Max(step, 0)) * (mu * t) ** (m + Max(-step, 0)) / factorial(2 * m + Abs(step))
        return decay * Sum(count * weight, (m, 0, oo))

    match quantity, indices:
        case quantities.Transition(), [i, j]:
            return decay * Sum(events * StepTransition(n, i, j, p), (n, 0, oo))
        case quantities.QueueMoment(), [r, i]:
            return decay * Sum(events * quantity.weight(r, m) * StepTransition(n, i, m, p), (m, 0, i + n), (n, 0, oo))
        case quantities.Unrestricted(), [k]:
            return paths(k, binomial(2 * m + Abs(k), m))
        case quantities.ZeroAvoiding(), [i, j]:
            length = 2 * m + Abs(j - i)
            return paths(j - i, binomial(length, m) - binomial(length, m - Min(i, j)))
        case quantities.PassageDensity(), [i, j]:
            k = i - j
            term = k * lam**m * mu ** (m + k) * t ** (2 * m + k - 1) / (factorial(m) * factorial(m + k))
            return Piecewise((decay * Sum(term, (m, 0, oo)), k > 0), (quantity, True))
        case quantities.PassageCDF(), [i, j]:
            k = i - j
            ballot = k / (2 * m + k) * binomial(2 * m + k, m) * p**m * (mu / (lam + mu)) ** (m + k)
            series = Sum(events.subs(n, n + k) * ballot, (m, 0, sp.floor(n / 2)), (n, 0, oo))
            return Piecewise((decay * series, k > 0), (quantity, True))
    return quantity


def _by_steps_up(steps: StepTransition) -> sp.Expr:
    """A sum over the free walk's m steps up. A walk that ends at or below the mirror image of j counts for it too."""
    n, i, j, p = steps.args
    m, rho = sp.Dummy("m", integer=True, nonnegative=True), p / (1 - p)
    end = i + 2 * m - n
    weight = Piecewise((1, sp.Eq(end, j)), (rho**j, sp.Eq(end, -j - 1)), ((1 - rho) * rho**j, end < -j - 1), (0, True))
    return Piecewise((Sum(weight * binomial(n, m) * p**m * (1 - p) ** (n - m), (m, 0, n)), p < 1), (steps, True))
