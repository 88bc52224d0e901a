"""Truncated Laurent series over values, by which derivatives and coefficients are found.

Nested derivatives have a variable each, told apart by its `level`. A coefficient may be a series of a lower level.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from mm1sym.numeric.errors import NearPole, Undefined, Unevaluated
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.scalars import (
    ONE,
    ZERO,
    Extended,
    Value,
    divide,
    exactly,
    integer_or_none,
    is_zero,
    magnitude,
    power,
    sign,
    tamed,
)

Taylor: TypeAlias = Callable[[Value, int], Sequence[Value]]

MAX_LENGTH = 5000

# For each head, the function of arguments of which at least one is a series.
SERIES_RULES: dict[str, Callable[..., Value]] = {}


class TooShort(Unevaluated):
    """Cancellation used up the terms of a series."""


class Ramified(Unevaluated):
    """The expansion needs a root of the variable."""

    def __init__(self, degree: int) -> None:
        super().__init__("a series is taken at a branch point")
        self.degree = degree


class Series(Extended):
    """The sum of terms[i] h^(start + i), with an error of order h^order."""

    __slots__ = ("level", "terms", "start")

    def __init__(self, level: int, terms: list[Value], start: int = 0) -> None:
        self.level = level
        self.terms = terms
        self.start = start

    def __repr__(self) -> str:
        return f"Series({self.level}, {self.terms}, {self.start})"

    @property
    def order(self) -> int:
        return self.start + len(self.terms)

    def coefficient(self, index: int) -> Value:
        if index >= self.order:
            raise TooShort("a series lost too many terms")
        return self.terms[index - self.start] if index >= self.start else ZERO

    def entries(self) -> Sequence[Value]:
        return self.terms

    def map(self, change: Callable[[Value], Value]) -> Series:
        return Series(self.level, [change(term) for term in self.terms], self.start)

    def apply(self, head: str, args: Sequence[Value]) -> Value:
        if head not in SERIES_RULES:
            raise Unevaluated(f"the derivative of {head} is not supported")
        return SERIES_RULES[head](*args)

    def sign(self) -> int:
        """The sign on both sides of the centre."""
        leading = self.stripped()
        if not leading.terms:
            raise TooShort("a series lost too many terms")
        if leading.start % 2:
            raise Unevaluated("a derivative is taken at a kink or a jump")
        return sign(leading.terms[0])

    def stripped(self, below: int | None = None) -> Series:
        """Without leading zeros. A leading ball that is 0 to nearly the whole precision counts, as an estimate."""
        count = 0
        for term in self.terms:
            if below is not None and self.start + count >= below or not self._vanishes(term):
                break
            count += 1
        return Series(self.level, self.terms[count:], self.start + count) if count else self

    def _vanishes(self, term: Value) -> bool:
        if type(term) is Series:
            return all(self._vanishes(inner) for inner in term.terms)
        if is_zero(term):
            return True
        if type(term) is not acb or not term.contains(0):
            return False
        if magnitude(term) < magnitude(Series(0, self.terms[:8])) * arb((1, -ctx.prec * 2 // 3)):
            meter.estimated()
            return True
        raise NearPole("the leading term of a series may be zero")

    def regular(self) -> Series:
        """The same series from h^0, which must have no pole."""
        series = self.stripped(below=0) if self.start < 0 else self
        if series.order <= 0:
            raise TooShort("a series lost too many terms")
        if series.start < 0:
            raise Undefined("a series is taken at a pole")
        return Series(self.level, [ZERO] * series.start + series.terms) if series.start else series

    def derivative(self) -> Series:
        terms = [term * (self.start + index) for index, term in enumerate(self.terms)]
        return Series(self.level, terms[1:]) if self.start == 0 else Series(self.level, terms, self.start - 1)

    def _is_constant(self, other: Value) -> bool:
        return not isinstance(other, Extended) or type(other) is Series and other.level < self.level

    def __neg__(self) -> Series:
        return Series(self.level, [-term for term in self.terms], self.start)

    def __add__(self, other: Value) -> Value:
        if self._is_constant(other):
            if self.order <= 0:
                return self
            start = min(self.start, 0)
            meter.spend(0.01 * self.order)
            terms = [ZERO] * (self.start - start) + self.terms
            terms[-start] = terms[-start] + other
            return Series(self.level, terms, start)
        if type(other) is not Series:
            return NotImplemented
        if other.level > self.level:
            return other + self
        start = min(self.start, other.start)
        meter.spend(2 + 0.2 * len(self.terms))
        length = min(self.order, other.order) - start
        left, right = ([ZERO] * min(part.start - start, length) + part.terms for part in (self, other))
        return Series(self.level, [a + b for a, b in zip(left, right, strict=False)], start)

    __radd__ = __add__

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __mul__(self, other: Value) -> Value:
        if self._is_constant(other):
            meter.spend(1 + 0.2 * len(self.terms))
            return Series(self.level, [term * other for term in self.terms], self.start)
        if type(other) is not Series:
            return NotImplemented
        if other.level > self.level:
            return other * self
        return Series(self.level, _product(self.terms, other.terms), self.start + other.start)

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> Value:
        if type(other) is Series:
            return self * other.raised(-ONE)
        return NotImplemented if isinstance(other, Extended) else self * divide(ONE, other)

    def __rtruediv__(self, other: Value) -> Value:
        return self.raised(-ONE) * other

    def __pow__(self, exponent: Value) -> Value:
        if type(exponent) is Series:
            return SERIES_RULES["exp"](SERIES_RULES["log"](self) * exponent)
        if isinstance(exponent, Extended):
            return NotImplemented
        count = integer_or_none(fmpq(exponent) if type(exponent) is int else exponent)
        if count is None or count < 0:
            return self.raised(fmpq(exponent) if type(exponent) is int else exponent)
        if count > 3 and self.terms and type(self.terms[0]) is fmpq and sum(not is_zero(t) for t in self.terms) <= 2:
            return self.raised(fmpq(count))
        result: Value = ONE
        square = self
        while count:
            if count & 1:
                result = square * result
            count >>= 1
            if count:
                square = square * square
        return result

    def __rpow__(self, base: Value) -> Value:
        if is_zero(base):
            return power(base, centre(self))
        return SERIES_RULES["exp"](self * (ZERO if base == 1 else acb(base).log()))

    def raised(self, exponent: Value) -> Series:
        """Any constant power, by J. C. P. Miller's recurrence."""
        base = self.stripped()
        if not base.terms:
            raise TooShort("a series lost too many terms")
        start = integer_or_none(exponent * base.start)
        if start is None:
            raise Ramified(int((exponent * base.start).q) if type(exponent) is fmpq else 1)
        if base.start and integer_or_none(exponent) is None and self.level not in meter.memory.get("one-sided", ()):
            raise Ramified(1)
        if start > 4 * MAX_LENGTH:
            return Series(self.level, [], 4 * MAX_LENGTH)
        inverse = divide(ONE, base.terms[0])
        used = [(index, term * inverse) for index, term in enumerate(base.terms) if index and not is_zero(term)]
        meter.spend(3 + 0.6 * len(base.terms) * (len(used) + 2) * precision_cost())
        terms = [power(base.terms[0], exponent)]
        step = exponent + 1
        for n in range(1, len(base.terms)):
            total = sum([(step * k - n) * term * terms[n - k] for k, term in used if k <= n], ZERO)
            terms.append(tamed(total / n))
        return Series(self.level, terms, start)


def _product(left: list[Value], right: list[Value]) -> list[Value]:
    length = min(len(left), len(right))
    left, right = left[:length], right[:length]
    kinds = {*map(type, left), *map(type, right)}
    if length <= 4 or not kinds <= {fmpq, acb}:
        meter.spend(2 + 0.3 * length * length)
        return [sum([left[i] * right[n - i] for i in range(1, n + 1)], left[0] * right[n]) for n in range(length)]
    meter.spend(5 + (length + 0.03 * length * min(length, 200)) * precision_cost())
    if acb in kinds:
        terms = (acb_poly(left) * acb_poly(right)).coeffs()[:length]
    else:
        terms = [tamed(term) for term in fmpq_poly(left).mul_low(fmpq_poly(right), length).coeffs()]
    return terms + [ZERO] * (length - len(terms))


def centre(value: Value) -> Value:
    """The scalar about which a value is expanded."""
    while type(value) is Series:
        value = value.regular().terms[0]
    return value


def _total_length(value: Value) -> int:
    """The least power of `value - centre(value)` that is sure to vanish."""
    if type(value) is not Series:
        return 1
    return value.order - 1 + max(map(_total_length, value.terms), default=1)


def _without_centre(series: Series) -> Series:
    first, *rest = series.regular().terms
    return Series(series.level, [_without_centre(first) if type(first) is Series else ZERO, *rest])


def compose(expansion: Taylor, argument: Value) -> Value:
    """f(argument), where `expansion(c, n)` lists the first n Taylor coefficients of f at the scalar c."""
    if type(argument) is not Series:
        return expansion(argument, 1)[0]
    argument = argument.regular()
    length = _total_length(argument)
    meter.spend(3 + 2 * length * precision_cost())
    coefficients = expansion(exactly(centre(argument)), length)
    step = _without_centre(argument)
    used = [index for index, term in enumerate(step.terms) if not is_zero(term)]
    if len(used) == 1 and used[0]:
        terms, scale = [ZERO] * len(step.terms), ONE
        for count, index in enumerate(range(0, len(terms), used[0])):
            terms[index] = coefficients[count] * scale
            scale = tamed(scale * step.terms[used[0]])
        return Series(step.level, terms)
    result = Series(step.level, [coefficients[length - 1]] + [ZERO] * (len(step.terms) - 1))
    for coefficient in reversed(coefficients[: length - 1]):
        result = result * step + coefficient
    return result


def coefficient_of(value: Value, level: int, index: int) -> Value:
    """The coefficient of h^index, for the variable of that level, in a value that need not depend on it."""
    if type(value) is Series:
        if value.level == level:
            return value.coefficient(index)
    elif isinstance(value, Extended):
        return value.map(lambda entry: coefficient_of(entry, level, index))
    return value if index == 0 else ZERO


def expand(function: Callable[[Value], Value], at: Value, length: int, degree: int = 1) -> tuple[Value, int]:
    """`function(at + h^degree)` up to h^length, and the level of h. Terms that cancellation takes are made up for."""
    meter.levels += 1
    level = meter.levels
    try:
        spare = 0
        while length + spare <= MAX_LENGTH and spare <= 2 * length + 300:
            terms = [at] + [ZERO] * max(length + spare - 1, degree)
            terms[degree] = ONE
            try:
                value = function(Series(level, terms))
            except TooShort:
                spare = 2 * spare + 2
                continue
            missing = length - _order(value, level, length)
            if missing <= 0:
                return value, level
            spare += missing
        raise Unevaluated("a series would need too many terms")
    finally:
        meter.levels -= 1


def _order(value: Value, level: int, default: int) -> int:
    if type(value) is Series:
        return value.order if value.level == level else default
    if isinstance(value, Extended):
        return min((_order(entry, level, default) for entry in value.entries()), default=default)
    return default


def taylor(function: Callable[[Value], Value], at: Value, length: int) -> list[Value]:
    """The first Taylor coefficients of `function` at a point. A removable singularity is removed."""
    value, level = expand(function, at, length)
    if type(value) is Series and value.level == level:
        value = value.regular()
    return [coefficient_of(value, level, index) for index in range(length)]
