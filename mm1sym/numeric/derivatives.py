"""Derivative and Coefficient, by evaluating the body on a power series."""

from __future__ import annotations

from collections.abc import Callable

from flint import ctx, fmpq, fmpz

from mm1sym.language.tree import Call, heads
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.meter import meter
from mm1sym.numeric.registry import Code, operator
from mm1sym.numeric.scalars import ZERO, Value, as_integer, magnitude, radius
from mm1sym.numeric.series import Ramified, Series, coefficient_of, expand, taylor


@operator("Derivative")
def derivative(node: Call, scope: Scope) -> Code:
    body = scope.function(node.args[0], node.args[1])
    order, at = map(scope.compile, node.args[2:])
    is_termwise = not heads(node.args[0]).isdisjoint(("Integral", "Laplace", "Limit", "oo"))

    def evaluate() -> Value:
        count = as_integer(order())
        if count < 0:
            raise Undefined("a derivative has a negative order")
        if count == 0:
            return body(at())
        if meter.second_opinion and is_termwise and count <= 4:
            _require_exchange(body, at(), count)
        return taylor(body, at(), count + 1)[count] * fmpz.fac_ui(count)

    return evaluate


def _require_exchange(body: Callable[[Value], Value], at: Value, count: int) -> None:
    """Differentiating under a sum or an integral can go wrong, so its series is held against a value close by."""
    step = fmpq(1, 2**24)
    with ctx.workprec(max(ctx.prec, 24 * count + 64)):
        terms = taylor(body, at, count + 1)
        try:
            nearby = body(at + step)
        except Undefined:
            return
        error = nearby - sum(term * step**index for index, term in enumerate(terms))
        allowed = (sum(map(magnitude, terms)) + 2.0**-10) * step**count / 1024 + 2 * radius(error)
        if not magnitude(error) <= allowed:
            raise Unevaluated("a sum or an integral cannot be differentiated term by term")


@operator("Coefficient")
def coefficient(node: Call, scope: Scope) -> Code:
    body = scope.function(node.args[0], node.args[1])
    index = scope.compile(node.args[2])

    def evaluate() -> Value:
        count = as_integer(index())
        try:
            value, level = expand(body, ZERO, max(count, 0) + 1)
        except Ramified as branch:
            return _through_root(body, count, branch.degree)
        return coefficient_of(value, level, count)

    return evaluate


def _through_root(body: Callable[[Value], Value], count: int, degree: int) -> Value:
    """The coefficient for a body such as cos(sqrt(z)), in which the roots of z cancel."""
    if degree > 12:
        raise Unevaluated("a series is taken at a branch point")
    one_sided = meter.memory.setdefault("one-sided", [])
    one_sided.append(meter.levels + 1)
    try:
        value, level = expand(body, ZERO, degree * (max(count, 0) + 1), degree)
    finally:
        one_sided.pop()
    if type(value) is Series and value.level == level:
        for position, term in enumerate(value.terms, value.start):
            if position % degree and magnitude(term) > 2 * radius(term):
                raise Unevaluated("a series is taken at a branch point")
    return coefficient_of(value, level, degree * count)
