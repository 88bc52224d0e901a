"""Laplace transforms in closed form, each with a half-plane in which it holds.

The queue's are rational in s and the busy period's transform z, which stays a function of its own until the end.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp
from sympy import Piecewise, binomial, sqrt
from sympy.functions.combinatorial.numbers import stirling

from mm1sym.model import quantities
from mm1sym.model.base import is_entire
from mm1sym.model.operators import Convolution
from mm1sym.model.quantities import Quantity
from mm1sym.model.spectral import polynomial

MOST_EXPANDED_POWER = 12


class Root(sp.Function):
    """Root(s, lam, mu) is the smaller root z of lam z^2 - (lam + mu + s) z + mu."""

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        s, lam, mu = self.args
        assert x not in sp.Tuple(lam, mu).free_symbols
        return -(self**2) / (mu - lam * self**2) * s.diff(x)


def radical(s: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
    return sqrt((lam + mu + s) ** 2 - 4 * lam * mu)


def in_radicals(expr: sp.Expr) -> sp.Expr:
    for z in sp.ordered(expr.atoms(Root)):
        s, lam, mu = z.args
        expr = expr.xreplace({mu - lam * z**2: z * radical(*z.args)})
        expr = expr.xreplace({z: (lam + mu + s - radical(*z.args)) / (2 * lam)})
    return expr


@dataclass(frozen=True)
class Transform:
    """`value` is the transform wherever the real part of `s` is above all the `abscissae`."""

    value: sp.Expr
    s: sp.Expr
    abscissae: frozenset[sp.Expr]

    @property
    def condition(self) -> sp.Basic:
        return sp.And(*[sp.re(self.s) > abscissa for abscissa in self.abscissae])


class _NoRule(Exception):
    pass


def transform(f: sp.Expr, t: sp.Symbol, s: sp.Expr) -> Transform | None:
    time = sp.Dummy("t", positive=True)
    rules = _Rules(time, is_real=bool(s.is_real))
    try:
        found = rules.of(f.subs(t, time))
    except _NoRule:
        return None
    return Transform(found.value.subs(rules.s, s), s, found.abscissae)


class _Rules:
    def __init__(self, t: sp.Symbol, is_real: bool) -> None:
        self.t, self.s, self.is_real = t, sp.Dummy("s"), is_real

    def known(self, value: sp.Expr, abscissa: sp.Expr = sp.S.Zero) -> Transform:
        return Transform(value, self.s, frozenset([abscissa]))

    def joined(self, value: sp.Expr, parts: Iterable[Transform]) -> Transform:
        return Transform(value, self.s, frozenset().union(*[part.abscissae for part in parts]))

    def of(self, f: sp.Expr) -> Transform:
        constant, rest = f.as_independent(self.t, as_Add=False)
        found = self.known(1 / self.s) if self.t not in rest.free_symbols else self.product(sp.Mul.make_args(rest))
        return self.joined(constant * found.value, [found])

    def product(self, factors: tuple[sp.Expr, ...]) -> Transform:
        for index, factor in enumerate(factors):
            if found := self.spread(factor, sp.Mul(*factors[:index], *factors[index + 1 :])):
                return found
        powers = [factor for factor in factors if factor.as_base_exp()[0] == self.t]
        others = [factor for factor in factors if factor not in powers]
        degree = sp.Add(*[power.as_base_exp()[1] for power in powers])
        if not others and (degree + 1).is_positive and not degree.has(self.t):
            return self.known(
                (sp.factorial(degree) if degree.is_integer else sp.gamma(degree + 1)) / self.s ** (degree + 1)
            )
        if len(others) != 1 or not (degree.is_Integer and degree >= 0):
            raise _NoRule
        found = self.atom(others[0])
        value = found.value
        for _ in range(degree):
            value = -value.diff(self.s)
        return self.joined(value, [found])

    def spread(self, factor: sp.Expr, others: sp.Expr) -> Transform | None:
        """The rules that work on one factor, whatever the others are."""
        t, s = self.t, self.s
        base, exponent = factor.as_base_exp()
        if base.is_positive and t not in base.free_symbols and t not in (slope := exponent.diff(t)).free_symbols:
            inner, rate = self.of(others), slope * sp.log(base)
            abscissae = frozenset(abscissa + sp.re(rate) for abscissa in inner.abscissae)
            return Transform(base ** exponent.subs(t, 0) * inner.value.subs(s, s - rate), s, abscissae)
        if base.is_Add and exponent.is_Integer and 0 < exponent <= MOST_EXPANDED_POWER:
            parts = [self.of(term * others) for term in sp.Add.make_args(sp.expand_multinomial(factor, deep=False))]
            return self.joined(sp.Add(*[part.value for part in parts]), parts)
        if isinstance(factor, Piecewise) and not any(pair.cond.has(t) for pair in factor.args):
            parts = [self.of(pair.expr * others) for pair in factor.args]
            branches = [(part.value, pair.cond) for part, pair in zip(parts, factor.args, strict=True)]
            return self.joined(Piecewise(*branches), parts)
        if isinstance(factor, sp.Sum) and t not in sp.Tuple(*factor.limits).free_symbols:
            return self.termwise(factor, others)
        return None

    def termwise(self, total: sp.Sum, others: sp.Expr) -> Transform:
        *inner, (index, lower, upper) = total.limits
        fresh = sp.Dummy(index.name, **index.assumptions0)
        term = (sp.Sum(total.function, *inner) if inner else total.function).subs(index, fresh)
        if lower.is_infinite or upper.is_infinite:
            # Tonelli's theorem allows the exchange when the terms have one sign.
            varying = sp.Mul.make_args(term.as_independent(fresh, self.t, as_Add=False)[1] * others)
            if not self.is_real or not all(part.is_nonnegative or isinstance(part, Quantity) for part in varying):
                raise _NoRule
        found = self.of(term * others)
        if any(abscissa.has(fresh) for abscissa in found.abscissae):
            raise _NoRule
        return self.joined(sp.Sum(found.value, (fresh, lower, upper)), [found])

    def speed(self, time: sp.Expr) -> sp.Expr:
        """c, where `time` is c t."""
        speed = time.diff(self.t)
        if self.t in speed.free_symbols or time.subs(self.t, 0) != 0:
            raise _NoRule
        return speed

    def atom(self, atom: sp.Expr) -> Transform:
        t, s = self.t, self.s
        match atom:
            case Quantity() if atom.varies_only_in_time(t) and (speed := self.speed(atom.args[-3])).is_positive:
                return self.known(_of_quantity(atom, s / speed) / speed)
            case Convolution() if atom.args[3] == t and t not in atom.parameters:
                first, second = (self.of(body.subs(atom.variable, t)) for body in atom.bodies)
                return self.joined(first.value * second.value, [first, second])
            case sp.Integral(limits=[sp.Tuple(args=(u, 0, end))]) if (
                end == t and t not in atom.function.free_symbols - {u}
            ):
                inner = self.of(atom.function.subs(u, t))
                return self.joined(inner.value / s, [inner, self.known(1 / s)])
            case sp.Derivative(variable_count=[sp.Tuple(args=(u, sp.Integer() as order))]) if u == t:
                if not is_entire(atom.expr, t):
                    raise _NoRule
                inner = self.of(atom.expr)
                initial = [s ** (order - 1 - k) * atom.expr.diff(t, k).subs(t, 0) for k in range(order)]
                return self.joined(s**order * inner.value - sp.Add(*initial), [inner])
            case sp.sin() | sp.cos():
                a = self.speed(atom.args[0])
                return self.known((a if isinstance(atom, sp.sin) else s) / (s**2 + a**2), abs(sp.im(a)))
            case sp.sinh() | sp.cosh():
                a = self.speed(atom.args[0])
                return self.known((a if isinstance(atom, sp.sinh) else s) / (s**2 - a**2), abs(sp.re(a)))
            case sp.besseli(order=n) if (n + 1).is_positive and not n.has(t):
                if (a := self.speed(atom.argument)).is_positive:
                    return self.known((a / (s + sqrt(s**2 - a**2))) ** n / sqrt(s**2 - a**2), a)
        raise _NoRule


def _of_quantity(quantity: Quantity, s: sp.Expr) -> sp.Expr:
    *indices, t, lam, mu = quantity.args
    rho, z = lam / mu, Root(s, lam, mu)
    green = z / (mu - lam * z**2)

    def walk(k: sp.Expr) -> sp.Expr:
        return Piecewise((z**-k, k <= 0), ((rho * z) ** k, True)) if not k.is_nonnegative else (rho * z) ** k

    match quantity, indices:
        case quantities.Unrestricted(), [k]:
            return green * walk(k)
        case quantities.Transition(), [0, j]:
            return (1 - rho * z) * (rho * z) ** j / s
        case quantities.Transition(), [i, 0]:
            return z ** (i + 1) / (mu * (1 - z))
        case quantities.Transition(), [i, j]:
            return green * (walk(j - i) + z ** (i + 1) * (rho * z) ** j * (1 - rho * z) / (1 - z))
        case quantities.ZeroAvoiding(), [i, j]:
            return green * (walk(j - i) - z**i * (rho * z) ** j)
        case quantities.PassageCDF(), [i, j]:
            return _of_passage(i, j, z) / s
        case quantities.PassageDensity(), [i, j]:
            return _of_passage(i, j, z) - sp.KroneckerDelta(i, j)
        case quantities.FactorialMoment(), [r, 0]:
            return sp.factorial(r) * (rho * z / (1 - rho * z)) ** r / s
        case quantities.QueueMoment(), [r, i] if r.is_Integer:
            moments = _of_moments(r, i, z)
            if isinstance(quantity, quantities.Moment):
                return moments[r]
            return sp.Add(*[stirling(r, k, kind=1, signed=True) * moments[k] for k in range(r + 1)])
        case quantities.Autocorrelation(), []:
            return Piecewise((1 / s - mu * (1 - rho) ** 2 * (1 - z) / (s**2 * (1 - rho * z)), lam < mu))
    raise _NoRule


def _of_passage(i: sp.Expr, j: sp.Expr, z: Root) -> sp.Expr:
    s, lam, mu = z.args
    if (i - j).is_nonnegative or j.is_zero:
        return z ** (i - j)
    if i.is_Integer and j.is_Integer:
        return polynomial(i, -s, lam, mu) / polynomial(j, -s, lam, mu)
    up = lam * z / mu
    start, end = (1 - z + z * (1 - up) * (up * z) ** state for state in (i, j))
    return Piecewise((up ** (j - i) * start / end, i <= j), (z ** (i - j), True))


def _of_moments(order: int, i: sp.Expr, z: Root) -> list[sp.Expr]:
    """By the forward equations, each moment's derivative is made of lower moments and the chance of an empty queue."""
    s, lam, mu = z.args
    moments = [1 / s]
    for r in range(1, order + 1):
        lower = sum(binomial(r, k) * (lam + (-1) ** (r - k) * mu) * moments[k] for k in range(r))
        moments.append((i**r + lower - (-1) ** r * z ** (i + 1) / (1 - z)) / s)
    return moments
