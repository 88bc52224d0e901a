"""The quantities in modified Bessel functions, by reflection of the unrestricted walk. All hold for every rho > 0."""

from __future__ import annotations

import sympy as sp
from sympy import Piecewise, besseli, exp, oo, sqrt

from mm1sym.model import quantities
from mm1sym.model.quantities import Autocorrelation, Quantity
from mm1sym.model.ranged import Sum


def bessel_form(quantity: sp.Expr) -> sp.Expr:
    """An upward passage time has none, and stays as it is."""
    if not isinstance(quantity, Quantity):
        return quantity
    if isinstance(quantity, Autocorrelation):
        return quantity.in_moments(bessel_form)
    *indices, t, lam, mu = quantity.args
    rho, decay = lam / mu, exp(-(lam + mu) * t)
    k = sp.Dummy("k", integer=True)

    def bessel(order: sp.Expr) -> sp.Expr:
        return besseli(-order if order.could_extract_minus_sign() else order, 2 * sqrt(lam * mu) * t)

    def walk(step: sp.Expr) -> sp.Expr:
        return rho ** (step / 2) * bessel(step)

    if isinstance(quantity, quantities.Unrestricted):
        return decay * walk(indices[0])
    if isinstance(quantity, quantities.QueueMoment):
        r, i = indices
        j, weight = sp.Dummy("j", integer=True, positive=True), quantity.weight
        reflected = Sum((weight(r, j) - weight(r, j - 1)) * rho**j, (j, 1, k - i - 1))
        free = Sum((weight(r, j) - weight(r, sp.S.Zero)) * walk(j - i), (j, 1, oo))
        return weight(r, sp.S.Zero) + decay * (free + Sum(walk(-k) * reflected, (k, i + 2, oo)))
    i, j = indices
    n = i - j
    match quantity:
        case quantities.Transition():
            tail = (1 - rho) * rho**j * Sum(walk(-k), (k, i + j + 2, oo))
            return decay * (walk(j - i) + rho ** ((j - i - 1) / 2) * bessel(i + j + 1) + tail)
        case quantities.ZeroAvoiding():
            return decay * rho ** ((j - i) / 2) * (bessel(j - i) - bessel(i + j))
        case quantities.PassageDensity() if t.is_positive:
            downward = n / t * decay * walk(-n)
        case quantities.PassageDensity():
            downward = mu * decay * rho ** ((1 - n) / 2) * (bessel(n - 1) - bessel(n + 1))
        case _:
            downward = decay * (walk(-n) + Sum((1 + rho**k) * walk(-n - k), (k, 1, oo)))
    return Piecewise((downward, n > 0), (quantity, True))
