"""Derivative and Coefficient, by evaluating the body on a power series."""

from __future__ import annotations

from collections.abc import Callable

from flint import ctx, fmpq, fmpz

from mm1sym.language.tree import Call, heads
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.registry import Code, operator
from mm1sym.numeric.scalars import ZERO, Extended, Value, as_integer, magnitude, radius, widened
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
        try:
            if meter.second_opinion and is_termwise and count <= 4:
                _require_exchange(body, at(), count)
            return taylor(body, at(), count + 1)[count] * fmpz.fac_ui(count)
        except Undefined:
            slope = _by_chords(body, at) if is_termwise and count == 1 and not meter.levels else None
            if slope is None:
                raise
            return slope

    return evaluate


def _by_chords(body: Callable[[Value], Value], at: Code) -> Value | None:
    """For a sum such as a Fourier series, whose differentiated terms diverge. Three very short chords must agree."""
    bits, allowed = ctx.prec, tolerance()
    with ctx.workprec(2 * bits + 16):
        point, step = at(), fmpq(1, 2**bits)
        here = body(point)
        if isinstance(point, Extended) or isinstance(here, Extended):
            return None
        slopes = [(body(point + run) - here) / run for run in (step, -step, 37 * step)]
    if any(isinstance(slope, Extended) for slope in slopes):
        return None
    error = max(magnitude(slope - slopes[0]) for slope in slopes[1:])
    if not error <= allowed * (magnitude(slopes[0]) + magnitude(here)):
        return None
    meter.estimated()
    return widened(slopes[0], error)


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
