"""Infinite sums of a rational function, with or without the sign (-1)^k, by partial fractions.

They serve inside another infinite process, such as a double sum, where summing term by term costs too much.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, acb_poly, ctx, fmpq

from mm1sym.language.tree import INFINITY, ONE, Call, Expr, Symbol
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined, Undefined, Unevaluated
from mm1sym.numeric.landmarks import degree
from mm1sym.numeric.linear import MINUS_ONE, exponential, factors, product_of
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.registry import Code, shortcut
from mm1sym.numeric.scalars import Extended, Value, ball, divide, integer_or_none, is_real
from mm1sym.numeric.series import taylor

_HIGHEST_DEGREE = 12
Function = Callable[[Value], Value]


@shortcut("Sum")
def by_partial_fractions(node: Call, scope: Scope) -> Code | None:
    body, k, first, last = node.args
    assert isinstance(k, Symbol)
    if last != INFINITY:
        return None
    above, below = factors(body, k.name)
    signs = [factor for factor in above if _is_sign(factor, k.name)]
    top = product_of(factor for factor in above if factor not in signs)
    top_degree = degree(top, k.name)
    powers = [_as_power(factor) for factor in below if k.name in factor.free]
    degrees = [degree(base, k.name) for base, _ in powers]
    if top_degree is None or top_degree > _HIGHEST_DEGREE or len(signs) > 1 or not powers or set(degrees) - {1, 2}:
        return None
    if any(k.name in exponent.free for _, exponent in powers):
        return None
    numerator, sign = scope.function(top, k), scope.function(product_of(signs), k)
    divisor = scope.compile(product_of(factor for factor in below if k.name not in factor.free))
    start = scope.compile(first)
    parts = [(scope.function(base, k), scope.compile(exponent)) for base, exponent in powers]

    def total() -> Value:
        index = integer_or_none(start())
        if index is None:
            raise Declined
        # From here on, the index counts from the first term.
        top_terms = _coefficients(numerator, index, top_degree)
        unit = _number(divide(sign(fmpq(index)), divisor()))
        real = all(map(is_real, [unit, *top_terms]))
        poles: list[tuple[Value, int]] = []
        for (base, exponent), base_degree in zip(parts, degrees, strict=True):
            count = integer_or_none(exponent())
            if count is None or not 0 < count <= _HIGHEST_DEGREE:
                raise Declined
            terms = _coefficients(base, index, base_degree or 0)
            real = real and all(map(is_real, terms))
            leading, roots = _factored(terms)
            unit = divide(unit, leading**count)
            for root in roots:
                _add_pole(poles, root, count)
        if sum(count for _, count in poles) < top_degree + (1 if signs else 2):
            raise Declined
        polynomial = acb_poly(list(map(ball, top_terms)))
        value = _sum_of_fractions(polynomial, [(ball(root), count) for root, count in poles], bool(signs)) * unit
        if not value.is_finite():
            raise Declined
        return acb(value.real) if real else value

    def evaluate() -> Value:
        if not meter.nested or meter.analytic:
            raise Declined
        bits = ctx.prec
        try:
            with ctx.workprec(bits + 64):
                value = total()
        except (Undefined, Unevaluated) as obstacle:
            raise Declined from obstacle
        # Poles that lie close together cancel.
        if not value.is_zero() and value.rel_accuracy_bits() < bits - 10:
            raise Declined
        return value

    return evaluate


def _is_sign(factor: Expr, name: str) -> bool:
    growth = exponential(factor, name)
    return growth is not None and growth[0] in (MINUS_ONE, -ONE) and growth[1] == ONE


def _as_power(factor: Expr) -> tuple[Expr, Expr]:
    return (factor.args[0], factor.args[1]) if isinstance(factor, Call) and factor.head == "Pow" else (factor, ONE)


def _number(value: Value) -> Value:
    if isinstance(value, Extended):
        raise Declined
    return value


def _coefficients(polynomial: Function, origin: int, highest: int) -> list[Value]:
    return [_number(term) for term in taylor(polynomial, fmpq(origin), highest + 1)]


def _factored(terms: list[Value]) -> tuple[Value, list[Value]]:
    """The leading coefficient and the roots of a line or a parabola."""
    leading = terms[-1]
    if len(terms) == 2:
        return leading, [divide(-terms[0], leading)]
    middle = divide(-terms[1], 2 * leading)
    spread = ball(middle * middle - divide(terms[0], leading)).sqrt()
    return leading, [middle + spread, middle - spread]


def _add_pole(poles: list[tuple[Value, int]], root: Value, count: int) -> None:
    for place, (other, known) in enumerate(poles):
        if ball(root - other).is_zero():
            poles[place] = other, known + count
            return
    poles.append((root, count))


def _sum_of_fractions(numerator: acb_poly, poles: list[tuple[acb, int]], alternating: bool) -> acb:
    """The sum from 0 of the numerator over the product of (k - root)^count. It is not finite if a term has a pole."""
    total = acb(0)
    for place, (root, count) in enumerate(poles):
        meter.spend(count * (60 + 4 * len(poles)) * (1 + alternating) * precision_cost())
        top, bottom = numerator(acb_poly([root, 1])), acb_poly([1])
        for other, power in poles[:place] + poles[place + 1 :]:
            bottom *= acb_poly([root - other, 1]) ** power
        laurent: list[acb] = []
        for n in range(count):
            laurent.append((top[n] - sum(bottom[n - m] * laurent[m] for m in range(n))) / bottom[0])
            order = count - n
            if alternating:
                total += laurent[n] * (_hurwitz(order, -root / 2) - _hurwitz(order, (1 - root) / 2)) / 2**order
            else:
                total += laurent[n] * _hurwitz(order, -root)
    return total


def _hurwitz(order: int, shift: acb) -> acb:
    """The sum of (k + shift)^-order. At order 1 it lacks the divergent part, which cancels in the whole sum."""
    return -shift.digamma() if order == 1 else acb(order).zeta(shift)
