"""The quantities as series over the number of events of a Poisson process of rate lam + mu."""

from __future__ import annotations

import sympy as sp
from sympy import Abs, Max, Min, Piecewise, Sum, binomial, exp, factorial, oo

from mm1sym.model import quantities
from mm1sym.model.quantities import Quantity, StepTransition


def uniformization_series(quantity: sp.Expr) -> sp.Expr:
    """An upward passage time and the autocorrelation have none, and stay as they are."""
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
