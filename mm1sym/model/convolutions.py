"""Convolutions in closed form. A passage time followed by another quantity is a longer journey."""

from __future__ import annotations

import sympy as sp
from sympy import Max, Min, Piecewise

from mm1sym.model.base import Evaluated, is_entire
from mm1sym.model.operators import Convolution
from mm1sym.model.quantities import (
    PassageCDF,
    PassageDensity,
    Quantity,
    Transition,
    Unrestricted,
    ZeroAvoiding,
)


def convolve(f: sp.Expr, g: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    """By bilinearity. None unless every pair of terms has a rule."""
    total = sp.S.Zero
    for a, first in _terms(f, t):
        for b, second in _terms(g, t):
            rules = (_after_passage(first, second, t), _after_passage(second, first, t))
            found = [form for form in rules if form is not None]
            form = min(found, key=lambda form: form.has(Convolution)) if found else _elementary(first, second, t)
            if form is None:
                return None
            total += a * b * form
    return total


def _terms(f: sp.Expr, t: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Pairs of a constant and a function of t."""
    f = f.replace(lambda node: isinstance(node, Convolution), lambda node: node.doit(deep=False))
    constant, rest = f.as_independent(t, as_Add=False)
    terms = sp.Add.make_args(sp.expand_mul(rest, deep=False))
    if len(terms) == 1:
        return [(constant, rest)]
    return [(constant * a, part) for term in terms for a, part in _terms(term, t)]


def _after_passage(density: sp.Expr, other: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    if not isinstance(density, PassageDensity) or density.args[2] != t or not density.varies_only_in_time(t):
        return None
    start, end, *clock = density.args
    if other == 1:
        return PassageCDF(*density.args) - sp.KroneckerDelta(start, end)
    if not isinstance(other, Quantity) or list(other.args[-3:]) != clock or not other.varies_only_in_time(t):
        return None
    n, rho = start - end, clock[1] / clock[2]
    match other, other.args[:-3]:
        case Unrestricted(), (k,):
            branches = [(rho ** Max(k, 0) * Unrestricted(-abs(k) - n, *clock), n > 0)]
        case Transition() | ZeroAvoiding(), (i, j):
            branches = [(rho ** Max(j - i, 0) * other.func(Max(i, j) + n, Min(i, j), *clock), n > 0)]
            if isinstance(other, Transition) and end == i:
                branches.append((Transition(start, j, *clock), (n < 0) & (i <= j)))
        case PassageDensity() | PassageCDF(), (i, j):
            is_downward = i >= j if isinstance(other, PassageCDF) else i > j
            branches = [(other.func(i + n, j, *clock), (n > 0) & is_downward)]
            if end == i:
                branches.append((other.func(start, j, *clock), (n < 0) & (i < j)))
        case _:
            return None
    branches = [branch for branch in branches if branch[1] is not sp.false]
    return Piecewise(*branches, (Convolution(density, other, t), True)) if branches else None


def _elementary(f: sp.Expr, g: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    a, b = (sp.S.Zero if part == 1 else part.as_base_exp()[1] for part in (f, g))
    if (f, g) == (t**a, t**b) and (a + 1).is_positive and (b + 1).is_positive and not (a + b).has(t):
        return sp.gamma(a + 1) * sp.gamma(b + 1) / sp.gamma(a + b + 2) * t ** (a + b + 1)
    if (
        f.has(Evaluated)
        or g.has(Evaluated)
        or not (_is_exponential_polynomial(f, t) and _is_exponential_polynomial(g, t))
    ):
        return None
    u = sp.Dummy("u", real=True)
    closed = sp.integrate(sp.expand(f.subs(t, t - u) * g.subs(t, u)), (u, 0, t))
    return None if closed.has(sp.Integral) else closed.replace(lambda node: node.is_Pow and node.exp == -1, sp.factor)


def _is_exponential_polynomial(f: sp.Expr, t: sp.Symbol) -> bool:
    """The one class on which SymPy's integration is trusted."""
    arguments = [function.args[0] for function in f.atoms(sp.Function)]
    powers = [power.exp for power in f.atoms(sp.Pow) if power.has(t)]
    return (
        is_entire(f, t) and all(power.is_Integer for power in powers) and not any(a.diff(t).has(t) for a in arguments)
    )
