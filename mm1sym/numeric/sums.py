"""Sum and Product."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import Call, Expr, Symbol, call
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.envelope_rules import on_envelopes
from mm1sym.numeric.envelopes import OnEnvelopes
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.functions.elementary import exp, log
from mm1sym.numeric.landmarks import KINKS, calls_on, degree, linear_landmarks
from mm1sym.numeric.meter import meter
from mm1sym.numeric.registry import FUNCTIONS, Code, operator
from mm1sym.numeric.scalars import (
    NEGATIVE_OO,
    ONE,
    OO,
    ZERO,
    Infinity,
    Value,
    as_integer,
    ball,
    divide,
    is_real,
    is_zero,
    tamed,
)
from mm1sym.numeric.series import centre
from mm1sym.numeric.solving import curved_kinks
from mm1sym.numeric.summation import MAX_TERMS, Summand, total_of

_ARITHMETIC = frozenset({"Add", "Mul", "Neg", "Div"})
# A finite sum with more terms than this is not added up term by term, if there is another way.
LONG_SUM = 200_000


class _Range:
    """The body of a sum or a product, and what can be read off it."""

    def __init__(self, node: Call, scope: Scope) -> None:
        self.body, variable = node.args[:2]
        assert isinstance(variable, Symbol)
        self.variable, self.scope = variable, scope
        self.summand: Expr = self.body if node.head == "Sum" else call("log", self.body)
        self.term = scope.function(self.body, variable)
        self.lower, self.upper = map(scope.compile, node.args[2:])

    @cached_property
    def is_smooth(self) -> bool:
        heads = {node.head for node in calls_on(self.body, self.variable.name)} - _ARITHMETIC
        return heads.isdisjoint(KINKS) and all(head in FUNCTIONS and FUNCTIONS[head].wide for head in heads)

    @cached_property
    def enveloped(self) -> OnEnvelopes | None:
        return on_envelopes(self.summand, self.variable.name, self.scope)

    @cached_property
    def kinks(self) -> list[Code]:
        return [self.scope.compile(place) for place in curved_kinks(self.body, self.variable.name)]

    @cached_property
    def landmarks(self) -> list[Callable[[Value], Value]]:
        return [self.scope.function(part, self.variable) for part in linear_landmarks(self.body, self.variable.name)]

    def horizon(self, direction: int) -> int:
        """An index, in that direction, past every landmark."""
        farthest = 0.0
        zeros: list[Code] = [partial(_zero_of, line) for line in self.landmarks]
        for place in zeros + self.kinks:
            try:
                root = ball(centre(place())) * direction
            except (Undefined, Unevaluated):
                continue
            if abs(root.imag) < 30 + abs(root.real) / 100:
                farthest = max(farthest, min(float(root.real), 10.0 * MAX_TERMS))
        return int(1.25 * farthest) + 8 if farthest else 0

    def half_lines(self) -> list[tuple[int, int]] | range:
        """The finite range of the index, or the first index and the direction of each infinite part."""
        lower, upper = self.lower(), self.upper()
        if lower is OO or upper is NEGATIVE_OO:
            return range(0)
        if lower is NEGATIVE_OO:
            return [(0, 1), (1, -1)] if upper is OO else [(-as_integer(upper), -1)]
        if upper is OO:
            return [(as_integer(lower), 1)]
        return range(as_integer(lower), as_integer(upper) + 1)

    def total(self, term: Callable[[Value], Value], first: int, direction: int, floor: int = 0) -> Value:
        directed = term if direction > 0 else lambda index: term(-index)

        # Inside another infinite process the result is an estimate anyway, and a bound costs more than the sum.
        wanted = not meter.levels and (meter.certifying or not meter.nested)
        body = self.enveloped if wanted else None
        enveloped = body if body is None or direction > 0 else lambda index: body(-index)
        summand = Summand(directed, first, enveloped, self.horizon(direction), self.is_smooth, floor)
        with meter.mode(nested=True):
            return total_of(summand)


def _zero_of(line: Callable[[Value], Value]) -> Value:
    offset = centre(line(ZERO))
    return divide(offset, offset - centre(line(ONE)))


def _of_polynomial(term: Callable[[Value], Value], first: int, count: int, order: int) -> Value:
    """Newton's formula: the sum over j of binomial(count, j + 1) times the jth difference at the first index."""
    row, total, weight = [term(fmpq(first + shift)) for shift in range(order + 1)], ZERO, ONE
    for j in range(order + 1):
        weight = weight * (count - j) / (j + 1)
        total = total + row[0] * weight
        row = [b - a for a, b in zip(row, row[1:], strict=False)]
    return total


def _in_blocks(term: Callable[[Value], Value], first: int, last: int) -> Value:
    """An enclosure to a few digits, from the terms' range on blocks that grow with the distance from either end."""
    total, low = ZERO, first
    try:
        while low <= last:
            count = min(low - first, last - low) // 16 + 1
            index = fmpq(low) if count == 1 else acb(arb(low).union(arb(low + count - 1)))
            total = total + ball(term(index)) * count
            low += count
    except (Undefined, Unevaluated):
        raise Unevaluated("a sum has too many terms") from None
    return total


@operator("Sum")
def summation(node: Call, scope: Scope) -> Code:
    terms = _Range(node, scope)
    term, order = terms.term, degree(terms.body, terms.variable.name)

    def evaluate() -> Value:
        parts, total = terms.half_lines(), ZERO
        if not isinstance(parts, range):
            return sum((terms.total(term, first, direction) for first, direction in parts), ZERO)
        count = parts.stop - parts.start
        if count > 300 and order is not None and order < 40:
            return _of_polynomial(term, parts.start, count, order)
        if count > LONG_SUM and terms.is_smooth and not meter.levels:
            return _in_blocks(term, parts.start, parts.stop - 1)
        meter.require(min(count, 10**18))
        for index in parts:
            total = total + term(fmpq(index))
            if not index & 7:
                total = tamed(total)
        return total

    return evaluate


@operator("Product")
def product(node: Call, scope: Scope) -> Code:
    factors = _Range(node, scope)

    def evaluate() -> Value:
        parts, total = factors.half_lines(), ONE
        if isinstance(parts, range):
            meter.require(min(parts.stop - parts.start, 10**18))
        for part in parts:
            total = tamed(total * (factors.term(fmpq(part)) if isinstance(part, int) else _endless(factors, *part)))
        return total

    return evaluate


class _ZeroFactor(Exception):
    pass


def _endless(factors: _Range, first: int, direction: int) -> Value:
    """The early factors, which may be negative or 0, times the exponential of the sum of the others' logarithms."""
    start = max(first + 8, min(factors.horizon(direction), first + MAX_TERMS))
    head = ONE
    for index in range(first, start):
        head = tamed(head * factors.term(fmpq(direction * index)))
    real = True

    def logarithm(index: Value) -> Value:
        nonlocal real
        with ctx.workprec(ctx.prec + 24):
            factor = factors.term(index)
            if type(index) is fmpq and index.q == 1:
                if is_zero(factor):
                    raise _ZeroFactor
                real = real and is_real(factor)
            return log(factor)

    if is_zero(head):
        return head
    try:
        exponent = factors.total(logarithm, start, direction, floor=1)
    except _ZeroFactor:
        return ZERO
    if isinstance(exponent, Infinity):
        return ZERO if exponent is NEGATIVE_OO else head * OO
    tail = exp(exponent)
    return head * (acb(tail.real) if real and type(tail) is acb else tail)
