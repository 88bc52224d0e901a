"""Rewrites a tree so that it keeps its relative accuracy as the queue settles.

In `P(t) - limit` at t = 10^30, no precision survives the subtraction. So each sum is split into its steady and
transient parts, and a steady part that is 0 to many digits is dropped. That is a judgement, so only limits use this.
"""

from __future__ import annotations

from flint import acb, ctx

from mm1sym.language.tree import BINDERS, ONE, ZERO, Call, Expr, Number, Symbol, call, map_args, walk
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.linear import product_of, sum_of
from mm1sym.numeric.queue.values import QUANTITIES
from mm1sym.numeric.registry import Code, operator
from mm1sym.numeric.scalars import Extended, Value, is_zero
from mm1sym.numeric.series import Series

_TESTING_BITS = 192


def settled(expr: Expr, x: str) -> Expr:
    """An equal tree, for a variable x that grows without bound."""
    if not _has_quantity(expr, x):
        return expr
    assert isinstance(expr, Call)
    if expr.head == "Add":
        steady, transient = _split(expr, x)
        if ZERO not in (steady, transient):
            return call("Settled", steady, transient, expr)
    if expr.head == "Derivative" and _moves_with(expr, x):
        body, variable, *rest = expr.args
        assert isinstance(variable, Symbol)
        return call("Derivative", settled(body, variable.name), variable, *rest)
    if expr.head in BINDERS and (expr.head != "Sum" or expr.args[1] == Symbol(x)):
        return expr
    return map_args(expr, lambda arg: settled(arg, x))


def _is_quantity(node: Expr, x: str) -> bool:
    if not isinstance(node, Call) or (node.head not in QUANTITIES and node.head != "StepTransition"):
        return False
    clock = 0 if node.head == "StepTransition" else len(node.args) - 3
    return [index for index, arg in enumerate(node.args) if x in arg.free] == [clock]


def _moves_with(derivative: Call, x: str) -> bool:
    body, variable, order, at = derivative.args
    return x in at.free and x not in (body.free - variable.free) | order.free


def _has_quantity(expr: Expr, x: str) -> bool:
    if x not in expr.free or not isinstance(expr, Call):
        return False
    if expr.head == "Derivative" and _moves_with(expr, x):
        return _has_quantity(expr.args[0], *expr.args[1].free)
    return _is_quantity(expr, x) or any(_has_quantity(arg, x) for arg in expr.args)


def _is_exponential(expr: Expr, x: str) -> bool:
    return any(
        isinstance(node, Call) and node.head in ("exp", "Pow", "erfc", "besseli") and x in node.args[-1].free
        for node in walk(expr)
    )


def _times(left: Expr, right: Expr) -> Expr:
    return ZERO if ZERO in (left, right) else product_of([left, right])


def _split(expr: Expr, x: str) -> tuple[Expr, Expr]:
    """Two trees whose sum is `expr`."""
    if not _has_quantity(expr, x) and not _is_exponential(expr, x):
        return expr, ZERO
    assert isinstance(expr, Call)
    if _is_quantity(expr, x):
        timeless = expr if expr.head.endswith("Moment") else map_args(expr, lambda arg: ZERO if x in arg.free else arg)
        return call("Steady", timeless), call("Transient", expr)
    match expr:
        case Call("Add", terms):
            parts = [_split(term, x) for term in terms]
            return sum_of(part[0] for part in parts), sum_of(part[1] for part in parts)
        case Call("Neg", (inner,)):
            return _split(Call("Mul", (Number(-1), inner)), x)
        case Call("Mul", (left, *others)) if others:
            right = product_of(others)
            (a, b), (c, d) = _split(left, x), _split(right, x)
            return _times(a, c), sum_of([_times(a, d), _times(b, settled(right, x))])
        case Call("Pow", (base, Number(exponent))) if exponent in (2, 3, 4):
            return _split(product_of([base] * int(exponent)), x)
        case Call("Div", (top, bottom)):
            (a, b), (c, d) = _split(top, x), _split(bottom, x)
            if d == ZERO:
                return _times(a, ONE / c), _times(b, ONE / c)
            if c != ZERO and a != ZERO:
                return a / c, (b * c - a * d) / (c * (c + d))
        case Call("Sum", (body, k, first, last)) if x not in k.free | first.free | last.free:
            steady, transient = (
                ZERO if part == ZERO else call("Sum", part, k, first, last) for part in _split(body, x)
            )
            return steady, transient
        case Call("Derivative", (body, Symbol(name) as variable, order, at)) if _moves_with(expr, x):
            steady, transient = (call("Derivative", part, variable, order, at) for part in _split(body, name))
            return steady, transient
    return ZERO, settled(expr, x)


def _may_be_zero(value: Value) -> bool:
    if type(value) is Series:
        return all(map(_may_be_zero, value.terms))
    return value.contains(0) if type(value) is acb else is_zero(value)


@operator("Settled")
def settled_sum(node: Call, scope: Scope) -> Code:
    steady, transient, plain = map(scope.compile, node.args)
    is_constant = node.args[0].free.isdisjoint(scope.cells)

    def evaluate() -> Value:
        try:
            with ctx.workprec(_TESTING_BITS if is_constant else ctx.prec):
                vanishes = _may_be_zero(steady())
            parts = [transient()] if vanishes else [steady(), transient()]
        except (Undefined, Unevaluated):
            return plain()
        if any(isinstance(part, Extended) and type(part) is not Series for part in parts):
            return plain()
        return parts[0] if vanishes else parts[0] + parts[1]

    return evaluate
