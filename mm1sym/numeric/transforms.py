"""Laplace transforms and integrals over [0, oo) of expressions in the queue's quantities, without quadrature.

An integral is the transform at s = 0. There each term is a polynomial in t plus a part that decays, so that the
integral converges exactly when the poles of the terms cancel. Left of a term's abscissa, quadrature takes over.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from flint import acb, ctx, fmpq, fmpz

from mm1sym.language.tree import INFINITY, Call, Expr, Symbol, call, heads, walk
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined, Imprecise, NoValue, Undefined, Unevaluated
from mm1sym.numeric.functions.elementary import sqrt
from mm1sym.numeric.linear import new_symbol
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.queue.chain import constant_value
from mm1sym.numeric.queue.functions import read_indices, require_rates
from mm1sym.numeric.queue.resolvent import Resolvent, decays
from mm1sym.numeric.queue.values import QUANTITIES
from mm1sym.numeric.registry import Code, function, operator, shortcut
from mm1sym.numeric.scalars import (
    Extended,
    Infinity,
    Value,
    ball,
    compare,
    divide,
    equal,
    exactly,
    infinity,
    integer_or_none,
    is_real,
    is_zero,
    power,
    radius,
    sign,
)
from mm1sym.numeric.series import Series, centre, coefficient_of, expand
from mm1sym.numeric.transform_trees import NoRule, Transformer

# From a later start, too many digits cancel in the whole integral less its beginning.
_LATEST_START = 4
_CLOSED_FORM_WORK = 30_000
_WORTH_IT = frozenset([*QUANTITIES, "Convolution", "Derivative", "Integral"])


class Outside(Exception):
    """A rule does not hold at these values. It is no `Declined`, which the nearest operator would catch."""


class _NeedsSeries(Exception):
    def __init__(self, degree: int) -> None:
        self.degree = degree


def _expansion() -> tuple[int, int]:
    """The level and the degree of the series s = s0 + h^degree in use. Degree 0 is for a plain value."""
    return meter.memory.get("transform", (0, 0))


def _side(s: Value) -> int:
    """The sign of the real part."""
    s = exactly(centre(s))
    return sign(s if type(s) is fmpq else acb(s.real))


def _require_right_of_zero(s: Value, degree: int = 1) -> None:
    if _side(s) > 0:
        return
    if not is_zero(exactly(centre(s))):
        raise Outside
    if _expansion()[1] < degree:
        raise _NeedsSeries(degree)


@function("Natural")
def natural(value: Value) -> Value:
    count = integer_or_none(value)
    if count is None or count < 0:
        raise Outside
    return fmpq(count)


@function("Positive", extended=True)
def positive(value: Value) -> Value:
    if sign(centre(value)) <= 0:
        raise Outside
    return value


@function("Decaying", extended=True)
def decaying(s: Value) -> Value:
    if _side(s) <= 0:
        raise Outside
    return s


@function("IsZero", extended=True)
def is_zero_rate(s: Value) -> bool:
    """Irrational rates that cancel, as in exp(c t) exp(-c t), leave a narrow ball. Taking it as 0 is an estimate."""
    if meter.certifying or radius(s) > tolerance():
        return equal(s, fmpq(0))
    return _vanishes(s)


@function("Monomial", cost=4, extended=True)
def monomial(degree: Value, s: Value) -> Value:
    count = int(natural(degree).p)
    meter.spend(count / 10)
    _require_right_of_zero(s)
    return power(s, -count - 1) * fmpz.fac_ui(count)


@function("TimesPower", extended=True)
def times_power(value: Value, degree: Value, s: Value) -> Value:
    count = int(natural(degree).p)
    level, expanding = _expansion()
    if count and not expanding:
        raise _NeedsSeries(1)
    for _ in range(count):
        if type(value) is not Series or value.level != level:
            return fmpq(0)
        value = -divide(value.derivative(), s.derivative())
    return value


@operator("Exchanged")
def exchanged(node: Call, scope: Scope) -> Code:
    code = scope.compile(node.args[0])

    def evaluate() -> Value:
        value = code()
        if isinstance(value, Infinity):
            raise Outside
        return value

    return evaluate


@operator("Resolvent")
def resolvent(node: Call, scope: Scope) -> Code:
    quantity, argument = node.args
    assert isinstance(quantity, Call)
    name, states = quantity.head, [scope.compile(state) for state in quantity.args[:-3]]
    # One object serves all the states of a sum, because its code depends on s and the rates alone.
    shared = scope.compile(call("ResolventAt", argument, *quantity.args[-2:]))
    scope.cost += 20

    def evaluate() -> Value:
        indices, at = read_indices(name, [state() for state in states]), shared()
        s, lam, mu = at.s, at.lam, at.mu
        require_rates(name, lam, mu)
        constant = constant_value(name, indices)
        if constant != 0 and _side(s) <= 0:
            balanced = constant is None and compare(centre(lam), centre(mu)) == 0
            if balanced and Series in (type(lam), type(mu)):
                raise Outside
            if balanced or constant or not decays(name, indices) or is_zero(centre(s)) and name == "Autocorrelation":
                _require_right_of_zero(s, 2 if balanced else 1)
            else:
                # At the branch point itself, all but the free walk fall as t^(-3/2), so that the integral converges.
                reaches_edge = name != "Unrestricted" and Series not in map(type, (s, lam, mu))
                if _side(s + power(sqrt(centre(lam)) - sqrt(centre(mu)), 2)) < (0 if reaches_edge else 1):
                    raise Outside
        return at.transform(name, indices)

    return evaluate


function("ResolventAt", extended=True)(Resolvent)


def _evaluate(transform: Callable[[Value], Value], s: Value) -> Value:
    before, degree = _expansion(), 0
    try:
        while True:
            meter.memory["transform"] = meter.levels + 1, degree
            try:
                return _constant_term(*expand(transform, s, 1, degree)) if degree else transform(s)
            except _NeedsSeries as need:
                degree = need.degree
    except Imprecise:
        raise
    except (Outside, Undefined, Unevaluated) as obstacle:
        raise Declined from obstacle
    finally:
        meter.memory["transform"] = before


def _constant_term(value: Value, level: int) -> Value:
    if type(value) is Series and value.level == level and value.start < 0:
        for index in range(value.start, 0):
            term = value.coefficient(index)
            if not _vanishes(term):
                if type(term) is Series or not is_real(term):
                    raise Outside
                return infinity(sign(term))
    return coefficient_of(value, level, 0)


def _vanishes(term: Value) -> bool:
    if type(term) is Series:
        return all(map(_vanishes, term.terms))
    if type(term) is acb and term.contains(0) and not term.is_zero():
        meter.estimated()
        return True
    return is_zero(term)


def _compile(body: Expr, t: Expr, scope: Scope) -> Callable[[Value], Value] | None:
    assert isinstance(t, Symbol)
    if not any(isinstance(node, Call) and node.head in _WORTH_IT and t.name in node.free for node in walk(body)):
        return None
    variable = new_symbol()
    try:
        tree = Transformer().transform(body, t.name, variable)
    except NoRule:
        return None
    transform = scope.function(tree, variable)
    poles = not heads(tree).isdisjoint(("TimesPower", "Resolvent"))

    def evaluate(s: Value) -> Value:
        with ctx.workprec(ctx.prec + (32 if poles else 0)):
            return _evaluate(transform, s)

    return evaluate


@shortcut("Laplace")
def laplace(node: Call, scope: Scope) -> Code | None:
    transform, s = _compile(node.args[0], node.args[1], scope), scope.compile(node.args[2])
    return (lambda: transform(s())) if transform else None


@shortcut("Integral")
def over_all_time(node: Call, scope: Scope) -> Code | None:
    body, t, start, end = node.args
    transform = _compile(body, t, scope) if end == INFINITY else None
    if transform is None:
        return None
    first, before = scope.compile(start), scope.compile(call("Integral", body, t, 0, start))

    def evaluate() -> Value:
        time = first()
        if isinstance(time, Extended) or not is_real(time) or not 0 <= ball(time).real <= _LATEST_START:
            raise Declined
        whole = transform(fmpq(0))
        return whole if is_zero(time) or isinstance(whole, Infinity) else whole - before()

    return evaluate


@shortcut("Integral")
def of_exponential_polynomial(node: Call, scope: Scope) -> Code:
    @cache
    def closed_form() -> Code | None:
        try:
            return scope.compile(Transformer().closed_form(node))
        except NoRule:
            return None

    def evaluate() -> Value:
        formula = None if meter.analytic else closed_form()
        if formula is None:
            raise Declined
        try:
            with ctx.workprec(ctx.prec + 32), meter.allowing(_CLOSED_FORM_WORK):
                return formula()
        except (Outside, NoValue) as obstacle:
            meter.spend(1)
            raise Declined from obstacle

    return evaluate
