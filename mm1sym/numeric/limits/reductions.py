"""Limits that have the value of an easier expression. Each rule raises `Declined` where its condition fails."""

from __future__ import annotations

from collections.abc import Callable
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
from mm1sym.numeric.linear import affine, factors, product_of
from mm1sym.numeric.meter import meter
from mm1sym.numeric.registry import Code, shortcut
from mm1sym.numeric.scalars import OO, Value


def _provided(unbounded: list[Expr], easier: Expr, node: Call, scope: Scope) -> Code:
    """The value of `easier`, if each of `unbounded` tends to oo."""

    @cache
    def codes() -> tuple[list[Code], Callable[[], Value]]:
        return [scope.compile(call("Limit", part, *node.args[1:])) for part in unbounded], scope.compile(easier)

    def evaluate() -> Value:
        conditions, value = codes()
        rigorous = meter.rigorous
        try:
            if all(condition() is OO for condition in conditions):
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
    """Stolz's theorem: if B rises to oo, then (a_1 + ... + a_n)/B(n) has the limit of a_n/(B(n) - B(n - 1))."""
    body, x, point, way = node.args
    assert isinstance(x, Symbol)
    above, below = ([part for part in side if x.name in part.free] for side in factors(body, x.name))
    for part in above if point == INFINITY else ():
        match part:
            case Call("Sum", (term, Symbol(k), first, last)) if x.name not in (term.free - {k}) | first.free:
                others = list(above)
                others.remove(part)
                divisor = product_of(below) / product_of(others)
                traits, form = Traits.of(divisor, x.name), affine(last, x.name)
                if form and form[0] == ONE and not (traits.rough or traits.counted or traits.summed):
                    top, bottom = (
                        product_of(f for f in side if x.name not in f.free) for side in factors(body, x.name)
                    )
                    step = divisor - substitute(divisor, {x.name: x - 1})
                    ratio = top / bottom * substitute(term, {k: last}) / step
                    return _provided([divisor], call("Limit", ratio, x, point, way), node, scope)
    return None


@shortcut("Limit")
def in_logarithm(node: Call, scope: Scope) -> Code | None:
    """A function of log(x) alone is followed in that variable."""
    body, x, point, way = node.args
    if point != INFINITY and (point, way) != (ZERO, FROM_RIGHT):
        return None
    u = Symbol(f"#log {x}")

    def replaced(expr: Expr) -> Expr:
        if expr == call("log", x):
            return u if point == INFINITY else -u
        binds = isinstance(expr, Call) and expr.head in BINDERS
        return map_args(expr, replaced) if x.free <= expr.free and not binds else expr

    changed = replaced(body)
    if x.free <= changed.free or changed == body:
        return None
    return _provided([], call("Limit", changed, u, INFINITY, FROM_RIGHT), node, scope)
