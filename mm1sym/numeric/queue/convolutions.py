"""Convolutions with the density of a passage down, at times too large for quadrature.

The queue passes every state on its way down, so that a passage by a states, and then a quantity that goes from b to 0,
is the same quantity from a + b. At moderate times quadrature is used, which can check this very rule.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from mm1sym.language.tree import ONE, ZERO, Call, Expr, Symbol, call, substitute
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined
from mm1sym.numeric.linear import affine, factors, product_of
from mm1sym.numeric.registry import Code, shortcut
from mm1sym.numeric.scalars import Extended, Value, ball, integer_or_none

_LARGE_TIME = 2000


@dataclass(frozen=True)
class _Mixture:
    """`weight` times a quantity, summed over each of `ranges`. `least` is the least state from which it starts."""

    weight: Expr
    quantity: Call
    least: Expr
    ranges: tuple[tuple[Expr, ...], ...] = ()


def _mixture(body: Expr, t: str, label: str) -> _Mixture | None:
    above, below = factors(body, t)
    moving = [factor for factor in above + below if t in factor.free]
    if len(moving) != 1 or moving[0] not in above:
        return None
    above.remove(moving[0])
    weight = product_of(above) / product_of(below)
    match moving[0]:
        case Call("PassageDensity" | "PassageCDF" | "Transition", (i, j, time, lam, mu)) as quantity:
            if j == ZERO and time == Symbol(t) and t not in i.free | lam.free | mu.free:
                return _Mixture(weight, quantity, i)
        case Call("Sum", (term, Symbol(name), first, last)) if t not in first.free | last.free:
            k = Symbol(label)
            inner = _mixture(substitute(term, {name: k}), t, label + "'")
            form = inner and affine(inner.least, label)
            if inner and form and form[0] == ONE:
                least, ranges = substitute(inner.least, {label: first}), (*inner.ranges, (k, first, last))
                return replace(inner, weight=weight * inner.weight, least=least, ranges=ranges)
    return None


@shortcut("Convolution")
def after_passage(node: Call, scope: Scope) -> Code | None:
    f, g, t, at = node.args
    assert isinstance(t, Symbol)
    first, second = _mixture(f, t.name, "#first"), _mixture(g, t.name, "#second")
    if first is None or second is None:
        return None
    if first.quantity.head != "PassageDensity":
        first, second = second, first
    name, rates = second.quantity.head, first.quantity.args[3:]
    if first.quantity.head != "PassageDensity" or second.quantity.args[3:] != rates:
        return None
    if not all(rate.free <= node.free for rate in rates):
        return None
    start = first.quantity.args[0] + second.quantity.args[0]
    tree: Expr = first.weight * second.weight * call(name, start, 0, at, *rates)
    for bounds in (*first.ranges, *second.ranges):
        tree = call("Sum", tree, *bounds)
    value, steps = scope.compile(tree), scope.compile(at * (rates[0] + rates[1]))
    # From state 0 there is no density.
    spare = [scope.compile(first.least - 1), scope.compile(second.least - int(name == "PassageDensity"))]

    def evaluate() -> Value:
        size, counts = steps(), [integer_or_none(code()) for code in spare]
        if isinstance(size, Extended) or not ball(size).real > _LARGE_TIME or any(n is None or n < 0 for n in counts):
            raise Declined
        return value()

    return evaluate
