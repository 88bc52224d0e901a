"""Limits that have the value of an easier expression. Each rule raises `Declined` where its condition fails."""

from __future__ import annotations

from functools import cache

from mm1sym.language.tree import (
    BINDERS,
    FROM_RIGHT,
    INFINITY,
    ONE,
    ZERO,
    Call,
    Expr,
    Symbol,
    call,
    map_args,
    substitute,
)
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined, Undefined, Unevaluated
from mm1sym.numeric.limits.traits import Traits
from mm1sym.numeric.linear import affine, factors, new_symbol, product_of
from mm1sym.numeric.meter import meter
from mm1sym.numeric.registry import Code, shortcut
from mm1sym.numeric.scalars import OO, Infinity, Value


def _provided(unbounded: list[Expr], easier: Expr, node: Call, scope: Scope, finite: Expr = ZERO) -> Code:
    """The value of `easier`, if each of `unbounded` tends to oo and `finite` is so."""

    @cache
    def codes() -> list[Code]:
        limits = [call("Limit", part, *node.args[1:]) for part in unbounded]
        return [scope.compile(tree) for tree in (easier, finite, *limits)]

    def evaluate() -> Value:
        value, bounded, *conditions = codes()
        rigorous = meter.rigorous
        try:
            if all(condition() is OO for condition in conditions) and not isinstance(bounded(), Infinity):
                return value()
        except (Undefined, Unevaluated):
            pass
        meter.rigorous = rigorous
        raise Declined

    return evaluate


@shortcut("Limit")
def of_partial_sum(node: Call, scope: Scope) -> Code | None:
    """A multiple of one partial sum or integral, plus a constant, tends to the same with the whole one."""
    body, x, point, _ = node.args
    ends: list[Expr] = []

    def completed(expr: Expr) -> Expr | None:
        if not isinstance(expr, Call):
            return None
        moving = [index for index, arg in enumerate(expr.args) if x.free <= arg.free]
        if expr.head in ("Sum", "Integral") and moving == [3]:
            end = expr.args[3]
            ends.append(end.args[0] if isinstance(end, Call) and end.head in ("floor", "ceiling") else end)
            return Call(expr.head, (*expr.args[:3], INFINITY))
        if len(moving) == 1 and (expr.head in ("Add", "Neg", "Mul") or (expr.head, moving) == ("Div", [0])):
            inner = completed(expr.args[moving[0]])
            return inner and map_args(expr, lambda arg: inner if x.free <= arg.free else arg)
        return None

    whole = completed(body) if point == INFINITY else None
    return _provided(ends, whole, node, scope) if whole else None


@shortcut("Limit")
def by_stolz(node: Call, scope: Scope) -> Code | None:
    """The rules of Stolz and l'Hopital, for a sum or an integral A up to x, over a B that rises to oo.

    A/B has the limit of the ratio of their steps or slopes. So has the rest of A from x on, over a B that falls to 0.
    """
    body, x, point, way = node.args
    assert isinstance(x, Symbol)
    above, below = factors(body, x.name)
    constant = product_of(f for f in above if x.name not in f.free) / product_of(
        f for f in below if x.name not in f.free
    )
    above, below = ([factor for factor in side if x.name in factor.free] for side in (above, below))
    totals = [factor for factor in above if isinstance(factor, Call) and factor.head in ("Sum", "Integral")]
    if point != INFINITY or len(totals) != 1:
        return None
    (total,) = totals
    above.remove(total)
    divisor, (term, k, first, last) = product_of(below) / product_of(above), total.args
    assert isinstance(k, Symbol)
    is_rest = last == INFINITY
    moving, fixed = (first, last) if is_rest else (last, first)
    traits, form = Traits.of(divisor, x.name), affine(moving, x.name)
    if x.name in (term.free - k.free) | fixed.free or not form or form[0] != ONE:
        return None
    if traits.rough or traits.counted or traits.summed or x.name not in divisor.free:
        return None
    finite: Expr = ZERO
    if total.head == "Sum":
        change = divisor - substitute(divisor, {x.name: x + 1 if is_rest else x - 1})
    else:
        change = call("Derivative", divisor, x, 1, x) * (-1 if is_rest else 1)
        finite = ZERO if is_rest else call("Integral", term, k, first, first + 8)
    ratio = call("Limit", constant * substitute(term, {k.name: moving}) / change, x, point, way)
    return _provided([1 / divisor if is_rest else divisor], ratio, node, scope, finite)


@shortcut("Limit")
def in_logarithm(node: Call, scope: Scope) -> Code | None:
    """A function of log(x) alone is followed in that variable."""
    body, x, point, way = node.args
    if point != INFINITY and (point, way) != (ZERO, FROM_RIGHT):
        return None
    u = new_symbol()

    def replaced(expr: Expr) -> Expr:
        if expr == call("log", x):
            return u if point == INFINITY else -u
        binds = isinstance(expr, Call) and expr.head in BINDERS
        return map_args(expr, replaced) if x.free <= expr.free and not binds else expr

    changed = replaced(body)
    if x.free <= changed.free or changed == body:
        return None
    return _provided([], call("Limit", changed, u, INFINITY, FROM_RIGHT), node, scope)
