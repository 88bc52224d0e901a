"""Infinite sums over states, with a proved bound on the rest.

A majorant of a term at K is a pair (size, ratio) such that |term(k)| <= size ratio^(k - K) for all k >= K.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from flint import acb, arb, ctx, fmpq

import mm1sym.numeric.queue.geometric_sums  # noqa: F401  (its rule is to be tried first)
from mm1sym.language.tree import INFINITY, ONE, ZERO, Call, Expr, Number, Symbol, call, walk
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined, Undefined
from mm1sym.numeric.linear import affine, exponential, factors, new_symbol, raised
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.queue.values import QUANTITIES
from mm1sym.numeric.registry import Code, shortcut
from mm1sym.numeric.scalars import Extended, Value, ball, integer_or_none, magnitude, radius, tamed, widened

Majorant = Callable[[int], tuple[arb, arb]]

_MOST_TERMS = 3000


class _NoMajorant(Exception):
    pass


def last_reachable(body: Expr, k: str) -> Expr | None:
    """An index past which a term is 0, since a chain that moves up by one at most cannot pass i + n in n steps."""
    for factor in factors(body, k)[0]:
        if isinstance(factor, Call) and factor.head in ("StepTransition", "ArrivalTransition"):
            n, i, j = factor.args[:3]
            form = affine(j - i if factor.head == "StepTransition" or k not in i.free else ZERO, k)
            if form and form[0] != ZERO and k not in n.free and (form[0] == ONE or factor.head == "StepTransition"):
                return call("floor", n / call("Abs", form[0]) - form[1] / form[0])
    return None


@shortcut("Sum")
def over_reachable_states(node: Call, scope: Scope) -> Code | None:
    body, k, first, last = node.args
    assert isinstance(k, Symbol)
    reach = last_reachable(body, k.name) if last == INFINITY else None
    if reach is None:
        return None
    end = new_symbol()
    partial_sum, last_index = scope.function(call("Sum", body, k, first, end), end), scope.compile(reach)

    def evaluate() -> Value:
        try:
            index = integer_or_none(last_index())
        except Undefined:
            raise Declined from None
        if index is None or index > _MOST_TERMS:
            raise Declined
        return partial_sum(fmpq(index))

    return evaluate


@shortcut("Moment")
def of_fractional_order(node: Call, scope: Scope) -> Code | None:
    order, start, *rest = node.args
    if isinstance(order, Number) and order.value.denominator == 1:
        return None
    k, exponent = new_symbol(), scope.compile(order)

    @cache
    def by_definition() -> Code:
        return scope.compile(call("Sum", k**order * call("Transition", start, k, *rest), k, 0, INFINITY))

    def evaluate() -> Value:
        if meter.analytic or integer_or_none(exponent()) is not None:
            raise Declined
        return by_definition()()

    return evaluate


@shortcut("Sum")
def over_states(node: Call, scope: Scope) -> Code | None:
    body, k, first, last = node.args
    assert isinstance(k, Symbol)
    moving = (isinstance(part, Call) and part.head in QUANTITIES and k.name in part.free for part in walk(body))
    if last != INFINITY or not any(moving):
        return None
    try:
        majorant = _Majorants(scope, k).of(body)
    except _NoMajorant:
        return None
    term, start = scope.function(body, k), scope.compile(first)

    def rest_from(index: int) -> tuple[arb, arb]:
        meter.spend(30)
        try:
            size, ratio = majorant(index)
        except (_NoMajorant, Undefined):
            return arb("inf"), arb("inf")
        return (size / (1 - ratio)).abs_upper() if ratio < 1 else arb("inf"), ratio

    def evaluate() -> Value:
        index = integer_or_none(start())
        if index is None or not rest_from(max(index, 0) + 10**9)[1] ** _MOST_TERMS < tolerance():
            raise Declined
        total = fmpq(0)
        while True:
            for state in range(index, index + 6):
                total = tamed(total + term(fmpq(state)))
            if isinstance(total, Extended):
                raise Declined
            index += 6
            rest = rest_from(index)[0] if index > 0 else arb("inf")
            if rest <= magnitude(total) * tolerance() / 256 + radius(total) or rest < arb((1, -40 * ctx.prec)):
                return widened(total, rest)

    return evaluate


class _Majorants:
    def __init__(self, scope: Scope, k: Symbol) -> None:
        self.scope, self.k = scope, k

    def _value(self, expr: Expr) -> Callable[[int], acb]:
        function = self.scope.function(expr, self.k)

        def value(index: int) -> acb:
            result = function(fmpq(index))
            if isinstance(result, Extended):
                raise _NoMajorant
            return ball(result)

        return value

    def _real(self, expr: Expr) -> Callable[[int], arb]:
        value = self._value(expr)

        def real(index: int) -> arb:
            result = value(index)
            if not result.imag.is_zero():
                raise _NoMajorant
            return result.real

        return real

    def of(self, expr: Expr) -> Majorant:
        above, below = factors(expr, self.k.name)
        parts = []
        for factor in [factor for factor in above if _is(factor, "factorial", "gamma") and self.k.name in factor.free]:
            partner = next(
                (other for other in below if _is(other, "factorial", "gamma") and self.k.name in other.free), None
            )
            if partner is None:
                raise _NoMajorant
            above.remove(factor)
            below.remove(partner)
            assert isinstance(factor, Call) and isinstance(partner, Call)
            parts.append(self._gamma_ratio(factor / partner, factor.args[0], partner.args[0]))
        parts += [self._factor(factor) for factor in above] + [self._reciprocal(factor) for factor in below]

        def product(index: int) -> tuple[arb, arb]:
            size = ratio = arb(1)
            for part in parts:
                bounds = part(index)
                size, ratio = size * bounds[0], ratio * bounds[1]
            return size, ratio

        return product

    def _exact(self, expr: Expr, ratio: Expr) -> Majorant:
        size, step = self._value(expr), self._value(ratio)
        return lambda index: (size(index).abs_upper(), step(index).abs_upper())

    def _factor(self, expr: Expr) -> Majorant:
        name = self.k.name
        if name not in expr.free:
            return self._exact(expr, ONE)
        if growth := exponential(expr, name):
            return self._exact(expr, raised(*growth[:2]))
        match expr:
            case Symbol():
                return lambda index: (arb(index), (1 / arb(index)).exp())
            case Call("Add", terms):
                parts = [self.of(term) for term in terms]

                def total(index: int) -> tuple[arb, arb]:
                    sizes, ratios = zip(*[part(index) for part in parts], strict=True)
                    return sum(sizes, arb(0)), max(ratio.upper() for ratio in ratios)

                return total
            case Call("Abs", (inner,)):
                return self.of(inner)
            case Call("Pow", (base, exponent)) if name not in exponent.free:
                return self._power(self.of(base), exponent)
            case Call("binomial", (n, m)):
                return self._gamma_ratio(expr, n, m if name in m.free else n - m)
            case Call("ff", (n, m)) if name not in m.free:
                return self._gamma_ratio(expr, n, n - m)
            case Call("rf", (n, m)) if name not in m.free:
                return self._gamma_ratio(expr, n + m, n)
            case Call(head, args) if head in QUANTITIES and not any(name in arg.free for arg in args[-3:]):
                return self._quantity(head, args)
        raise _NoMajorant

    def _reciprocal(self, expr: Expr) -> Majorant:
        name = self.k.name
        if name not in expr.free:
            return self._exact(1 / expr, ONE)
        if growth := exponential(expr, name):
            return self._exact(1 / expr, 1 / raised(*growth[:2]))
        if _is(expr, "Pow") and isinstance(expr, Call) and name not in expr.args[1].free:
            return self._power(self.of(1 / expr.args[0]), expr.args[1])
        gamma = isinstance(expr, Call) and expr.head in ("factorial", "gamma")
        argument = expr.args[0] if gamma and isinstance(expr, Call) else expr
        form = affine(argument, name)
        if form is None:
            raise _NoMajorant
        size, slope, level = self._value(1 / expr), self._real(form[0]), self._real(argument)

        def falling(index: int) -> tuple[arb, arb]:
            if not (slope(index) > 0 and level(index) > 2):
                raise _NoMajorant
            return size(index).abs_upper(), (level(index) - 1) ** -slope(index) if gamma else arb(1)

        return falling

    def _power(self, base: Majorant, exponent: Expr) -> Majorant:
        value = self._real(exponent)

        def power(index: int) -> tuple[arb, arb]:
            if not value(index) >= 0:
                raise _NoMajorant
            size, ratio = base(index)
            return size.abs_upper() ** value(index), ratio.abs_upper() ** value(index)

        return power

    def _gamma_ratio(self, expr: Expr, top: Expr, bottom: Expr) -> Majorant:
        """For a constant times gamma(k + a)/gamma(k + b), whose ratio of terms moves steadily towards 1."""
        forms = affine(top, self.k.name), affine(bottom, self.k.name)
        if forms[0] is None or forms[1] is None:
            raise _NoMajorant
        size = self._value(expr)
        slopes, levels = [self._real(form[0]) for form in forms if form], [self._real(top), self._real(bottom)]

        def majorant(index: int) -> tuple[arb, arb]:
            high, low = (level(index) for level in levels)
            if not (all(slope(index) == 1 for slope in slopes) and high > 0 and low > 0):
                raise _NoMajorant
            return size(index).abs_upper(), ((high + 1) / low).max(1)

        return majorant

    def _quantity(self, name: str, args: tuple[Expr, ...]) -> Majorant:
        t, lam, mu = map(self._real, args[-3:])
        if name.endswith("Moment"):
            order, start = args[:2]
            return self.of(call("Pow", start + order + args[-3] * args[-2], order))
        rise = args[0] if name == "Unrestricted" else args[1] - args[0]
        form = affine(rise, self.k.name)
        if form is None:
            raise _NoMajorant
        slope, level = self._real(form[0]), self._real(rise)

        def majorant(index: int) -> tuple[arb, arb]:
            scale = lam(index) + mu(index) if name == "PassageDensity" else arb(1)
            upward = slope(index) > 0
            distance = (level(index) if upward else -level(index)) - 1
            if slope(index).contains(0) or not distance > 0:
                return scale, arb(1)
            toward, away = (t(index) * rate(index) for rate in ((lam, mu) if upward else (mu, lam)))
            if toward.is_zero():
                return arb(0), arb(0)
            size, tilt = _chernoff(distance, toward, away)
            # The walk may set out afresh at each arrival to an empty queue.
            return scale * size * (1 + toward * tilt if upward else 1), tilt ** -abs(slope(index))

        return majorant


def _chernoff(distance: arb, toward: arb, away: arb) -> tuple[arb, arb]:
    """A bound on the chance that the free walk ever gets this far by now, and the factor for each further step."""
    saddle = (distance + (distance**2 + 4 * toward * away).sqrt()) / (2 * toward)
    tilt = saddle.max(away / toward).max(1).mid()
    return (toward * (tilt - 1) + away * (1 / tilt - 1)).max(0).exp() * tilt**-distance, tilt


def _is(expr: Expr, *heads: str) -> bool:
    return isinstance(expr, Call) and expr.head in heads
