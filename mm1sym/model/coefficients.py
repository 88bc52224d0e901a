"""Coefficients of a series at 0 in closed form."""

from __future__ import annotations

import sympy as sp
from sympy import Piecewise, binomial, factorial
from sympy.core.function import PoleError

_NOT_ANALYTIC = (
    sp.Abs, sp.Piecewise, sp.Min, sp.Max, sp.floor, sp.ceiling, sp.re, sp.im, sp.arg, sp.conjugate, sp.sign,
    sp.Heaviside,
)  # fmt: skip


class _NoRule(Exception):
    pass


def coefficient(f: sp.Expr, z: sp.Symbol, n: sp.Expr) -> sp.Expr | None:
    variable = sp.Dummy("z")
    f = f.subs(z, variable)
    try:
        return _by_series(f, variable, n) if n.is_Integer else _by_rules(f, variable, n)
    except _NoRule:
        return None


def _by_series(f: sp.Expr, z: sp.Symbol, n: sp.Integer) -> sp.Expr:
    # SymPy expands from the right, which is wrong at a branch point or a kink.
    has_branch = any(power.base.subs(z, 0).is_zero and not power.exp.is_Integer for power in f.atoms(sp.Pow))
    if has_branch or f.has(sp.Sum) or any(part.has(z) for part in f.atoms(*_NOT_ANALYTIC)):
        return _by_rules(f, z, n)
    try:
        series = sp.expand(f.series(z, 0, max(n, 0) + 1).removeO())
    except (PoleError, NotImplementedError):
        raise _NoRule from None
    powers = [term.as_coeff_exponent(z) for term in sp.Add.make_args(series)]
    if any(constant.has(z) or not exponent.is_Integer for constant, exponent in powers):
        raise _NoRule
    return sp.factor(sp.Add(*[constant for constant, exponent in powers if exponent == n]))


def _by_rules(f: sp.Expr, z: sp.Symbol, n: sp.Expr) -> sp.Expr:
    constant, rest = f.as_independent(z, as_Add=False)
    if z not in rest.free_symbols:
        return f * sp.KroneckerDelta(n, 0)
    if (found := _of_one_factor(rest, z, n)) is not None:
        return constant * found
    # Partial fractions with symbolic poles would be wrong where two poles meet.
    if rest.free_symbols == {z} and rest.is_rational_function(z) and not rest.is_polynomial(z):
        top, bottom = sp.fraction(sp.cancel(rest))
        poles = sp.roots(bottom, z, cubics=False, quartics=False)
        if sum(poles.values()) == sp.degree(bottom, z) and 0 not in poles:
            return constant * _by_poles(top / sp.LC(bottom, z), poles, z, n)
    for factor in sp.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        if base == z and exponent.is_integer and not exponent.has(z):
            return constant * _by_rules(rest / factor, z, n - exponent)
    expanded = sp.expand(rest) if rest.is_polynomial(z) else sp.expand_mul(rest, deep=False)
    if len(terms := sp.Add.make_args(expanded)) > 1:
        return constant * sp.Add(*[_by_rules(term, z, n) for term in terms])
    raise _NoRule


def _of_one_factor(f: sp.Expr, z: sp.Symbol, n: sp.Expr) -> sp.Expr | None:
    def from_index(first: sp.Expr, value: sp.Expr) -> sp.Expr:
        return Piecewise((value, n >= first), (0, True))

    if isinstance(f, sp.Sum) and len(f.limits) == 1 and z not in f.limits[0].free_symbols:
        (k, lower, upper), term = f.limits[0], sp.powsimp(f.function / z ** f.limits[0][0])
        if z not in term.free_symbols and (upper - lower + 1).is_extended_nonnegative:
            return Piecewise((term.subs(k, n), (n >= lower) & (sp.true if upper is sp.oo else n <= upper)), (0, True))
    if isinstance(f, sp.log) and (line := _line(f.args[0], z)) and line[0] == 1:
        return from_index(1, -((-line[1]) ** n) / n)
    base, power = f.as_base_exp()
    if base is sp.E and (line := _line(power, z)):
        return from_index(0, sp.exp(line[0]) * line[1] ** n / factorial(n))
    if z in power.free_symbols:
        return None
    if (line := _line(base, z)) and (line[0].is_positive or line[0].is_zero is False and power.is_integer):
        a, b = line
        if power.could_extract_minus_sign():
            count = sp.rf(n + 1, -power - 1) / factorial(-power - 1) if power.is_Integer else binomial(n - power - 1, n)
            return from_index(0, count * a**power * (-b / a) ** n)
        return from_index(0, binomial(power, n) * a**power * (b / a) ** n)
    if (1 - base).is_Pow and (1 - base).exp is sp.S.Half and power.is_integer and power.is_positive:
        if (line := _line((1 - base).base, z)) and line[0] == 1:
            # A power of Catalan's generating function, by Lagrange inversion.
            ballot = power / (2 * n - power) * binomial(2 * n - power, n)
            return from_index(power, 2**power * (-line[1] / 4) ** n * ballot)
    return None


def _line(f: sp.Expr, z: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """a and b, if f is a + b z."""
    return (f.subs(z, 0), f.diff(z)) if f.is_polynomial(z) and sp.degree(f, z) == 1 else None


def _by_poles(top: sp.Expr, poles: dict[sp.Expr, int], z: sp.Symbol, n: sp.Expr) -> sp.Expr:
    """The coefficient in `top` over the product of (z - pole)^order."""
    factors = {pole: (z - pole) ** order for pole, order in poles.items()}
    whole = sp.Poly(sp.quo(top, sp.expand(sp.Mul(*factors.values())), z), z)
    total = sp.Add(*[value * sp.KroneckerDelta(n, degree) for (degree,), value in whole.terms()])
    for pole, order in poles.items():
        regular = top / sp.Mul(*[factor for other, factor in factors.items() if other != pole])
        for k in range(order):
            weight = regular.diff(z, k).subs(z, pole) / factorial(k) * (-pole) ** (k - order)
            geometric = _of_one_factor((1 - z * _plain(1 / pole)) ** (k - order), z, n)
            total += _plain(weight) * geometric
    return total


def _plain(number: sp.Expr) -> sp.Expr:
    return sp.expand(sp.radsimp(number))
