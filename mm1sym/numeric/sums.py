"""Sum and Product."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from flint import acb, ctx, fmpq

from mm1sym.language.tree import Call, Symbol
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.envelopes import can_enclose, tail_enclosure
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.functions.elementary import exp, log
from mm1sym.numeric.landmarks import KINKS, calls_on, linear_landmarks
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
from mm1sym.numeric.summation import MAX_TERMS, Summand, total_of

_ARITHMETIC = frozenset({"Add", "Mul", "Neg", "Div"})


class _Range:
    """The body of a sum or a product, and what can be read off it."""

    def __init__(self, node: Call, scope: Scope) -> None:
        self.body, variable = node.args[:2]
        assert isinstance(variable, Symbol)
        self.variable, self.scope = variable, scope
        self.term = scope.function(self.body, variable)
        self.lower, self.upper = map(scope.compile, node.args[2:])

    @cached_property
    def is_smooth(self) -> bool:
        heads = {node.head for node in calls_on(self.body, self.variable.name)} - _ARITHMETIC
        return heads.isdisjoint(KINKS) and all(head in FUNCTIONS and FUNCTIONS[head].wide for head in heads)

    @cached_property
    def is_enclosable(self) -> bool:
        return can_enclose(self.body, self.variable.name)

    @cached_property
    def landmarks(self) -> list[Callable[[Value], Value]]:
        return [self.scope.function(part, self.variable) for part in linear_landmarks(self.body, self.variable.name)]

    def horizon(self, direction: int) -> int:
        """An index, in that direction, past every landmark."""
        farthest = 0.0
        for line in self.landmarks:
            try:
                offset = centre(line(ZERO))
                root = ball(divide(offset, offset - centre(line(ONE)))) * direction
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
        first, last = as_integer(lower), as_integer(upper)
        meter.require(min(last - first, 10**18))
        return range(first, last + 1)

    def total(self, term: Callable[[Value], Value], first: int, direction: int, floor: int = 0) -> Value:
        directed = term if direction > 0 else lambda index: term(-index)

        def tail(last: int) -> Value | None:
            return tail_enclosure(directed, last, discrete=True)

        # Inside another infinite process the result is an estimate anyway, and a bound costs more than the sum.
        bounded = self.is_enclosable and not meter.levels and (meter.certifying or not meter.nested)
        summand = Summand(directed, first, tail if bounded else None, self.horizon(direction), self.is_smooth, floor)
        with meter.mode(nested=True):
            return total_of(summand)


@operator("Sum")
def summation(node: Call, scope: Scope) -> Code:
    terms = _Range(node, scope)
    term = terms.term

    def evaluate() -> Value:
        parts, total = terms.half_lines(), ZERO
        if not isinstance(parts, range):
            return sum((terms.total(term, first, direction) for first, direction in parts), ZERO)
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
