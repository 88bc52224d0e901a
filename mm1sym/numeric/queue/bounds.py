"""Bounds on the modulus of a quantity over wide or complex balls, which is what rigorous quadrature asks for."""

from __future__ import annotations

import math

from flint import acb, arb


def uniformization_bound(name: str, indices: tuple[int, ...], t: acb, lam: acb, mu: acb) -> arb:
    """A bound for any complex time and rates: each path weighs at most its weight under |lam t| and |mu t|."""
    arrivals, services = lam * t, mu * t
    bound = (_excess(arrivals) + _excess(services)).exp()
    if name == "PassageDensity":
        return bound * (lam.abs_upper() + mu.abs_upper())
    if name in ("Moment", "FactorialMoment"):
        order, start = indices
        return bound * (start + arrivals.abs_upper() + order) ** order
    if name == "Autocorrelation":
        # One less E[Q(t) (Q(t) + 1) from 0]/(2 variance), which is entire in the rates but for the variance.
        return 1 + bound * (arrivals.abs_upper() + 3) ** 2 * ((mu - lam) ** 2 / (lam * mu)).abs_upper()
    return bound


def _excess(z: acb) -> arb:
    """The largest |z| - Re z on a box, which is taken at a left corner."""
    left = z.real.lower()
    return (abs(acb(left, z.imag.abs_upper())) - left).upper()


def time_bound(name: str, indices: tuple[int, ...], t: acb, lam: arb, mu: arb) -> arb:
    """A bound for complex t and positive rates. The chain is reversible, so that its spectrum is real."""
    crude = uniformization_bound(name, indices, t, acb(lam), acb(mu)).upper()
    left, root = t.real.lower(), (lam / mu).sqrt()
    growth = arb(1) if left >= 0 else (-2 * (lam + mu) * left).exp()
    gap = abs(lam.sqrt() - mu.sqrt()).abs_lower()
    decay = (-gap * gap * left).exp() if left >= 0 else growth
    if name == "Unrestricted":
        bound = root ** indices[0] * decay
    elif name == "Autocorrelation":
        bound = decay
    elif name in ("Moment", "FactorialMoment"):
        if not root < 1:
            return crude
        order, start = indices
        bound = math.factorial(order) / (1 - root) ** (order + 1) / root**start * growth
    else:
        i, j = indices
        bound = root ** (j - i) * (decay if name == "ZeroAvoiding" or (name == "PassageDensity" and i > j) else growth)
        if name.startswith("Passage"):
            bound *= (lam * mu).sqrt() * (t.abs_upper() if name == "PassageCDF" else 1)
    return min(crude, bound.upper()) if bound.is_finite() else crude
