"""Values, and the arithmetic that their own operators do not give.

A value is an exact rational (`fmpq`), a finite complex ball (`acb`), or an `Extended`: an infinity, a series, a law or
a matrix. Rationals stay exact while they are of moderate size, so that ties are decided.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from mm1sym.numeric.errors import Imprecise, NearPole, Undefined, Unevaluated
from mm1sym.numeric.meter import meter

Value: TypeAlias = Any

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
_UNIT = arb(0, 1)


class Extended:
    """A value that is not a number. Subclasses define the arithmetic operators that they have."""

    __slots__ = ()
    commutes = True

    def entries(self) -> Sequence[Value]:
        """The values that this one is made of."""
        raise Unevaluated(f"a {type(self).__name__.lower()} is used as a number")

    def map(self, change: Callable[[Value], Value]) -> Value:
        """The same shape, with each entry changed."""
        raise Unevaluated(f"a {type(self).__name__.lower()} is used as a number")

    def apply(self, head: str, args: Sequence[Value]) -> Value:
        """A function of `args`, of which this value is one."""
        raise Unevaluated(f"{head} of a {type(self).__name__.lower()} is not supported")

    def sign(self) -> int:
        raise Unevaluated(f"a {type(self).__name__.lower()} has no sign")


class Infinity(Extended):
    __slots__ = ("direction",)

    def __init__(self, direction: int) -> None:
        self.direction = direction

    def __repr__(self) -> str:
        return "oo" if self.direction > 0 else "-oo"

    def sign(self) -> int:
        return self.direction

    def entries(self) -> Sequence[Value]:
        raise Unevaluated("an infinite value stands where a finite one is needed")

    def map(self, change: Callable[[Value], Value]) -> Value:
        raise Unevaluated("an infinite value stands where a finite one is needed")

    def __neg__(self) -> Infinity:
        return infinity(-self.direction)

    def __add__(self, other: Value) -> Infinity:
        if other is -self:
            raise Undefined("oo - oo")
        return self

    __radd__ = __add__

    def __sub__(self, other: Value) -> Infinity:
        return self + -other

    def __rsub__(self, other: Value) -> Infinity:
        return -self + other

    def __mul__(self, other: Value) -> Infinity:
        if type(other) is acb and not other.imag.is_zero():
            raise Unevaluated("an infinity off the real line is not supported")
        direction = sign(fmpq(other) if type(other) is int else other)
        if direction == 0:
            raise Undefined("0*oo")
        return infinity(self.direction * direction)

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> Infinity:
        if isinstance(other, Infinity):
            raise Undefined("oo/oo")
        return self * other

    def __rtruediv__(self, other: Value) -> Value:
        return ZERO

    def __pow__(self, exponent: Value) -> Value:
        direction = sign(exponent)
        if direction <= 0:
            return ZERO if direction else ONE
        return self if self.direction > 0 else infinity((-1) ** (as_integer(exponent) % 2))

    def __rpow__(self, base: Value) -> Value:
        growth = sign(acb(abs(ball(base))) - 1) * self.direction
        if growth < 0:
            return ZERO
        if growth > 0 and sign(base) > 0:
            return OO
        raise Undefined("this power has no limit")

    def apply(self, head: str, args: Sequence[Value]) -> Value:
        limits = _LIMITS_AT_INFINITY.get(head)
        limit = limits[self.direction > 0] if limits and len(args) == 1 else None
        if limit is None:
            raise Unevaluated(f"{head} at {self!r} is not supported")
        return acb.pi() * self.direction / 2 if head == "atan" else limit


OO, NEGATIVE_OO = Infinity(1), Infinity(-1)

_LIMITS_AT_INFINITY: dict[str, tuple[Value, Value]] = {
    "exp": (ZERO, OO), "sinh": (NEGATIVE_OO, OO), "cosh": (OO, OO), "tanh": (-ONE, ONE), "atan": (-ONE, ONE),
    "Abs": (OO, OO), "im": (ZERO, ZERO), "erf": (-ONE, ONE), "erfc": (fmpq(2), ZERO), "zeta": (None, ONE),
    **dict.fromkeys(("re", "conjugate", "floor", "ceiling"), (NEGATIVE_OO, OO)),
    **dict.fromkeys(("log", "sqrt", "gamma", "factorial", "digamma", "harmonic", "LambertW"), (None, OO)),
}  # fmt: skip


def infinity(direction: int) -> Infinity:
    return OO if direction > 0 else NEGATIVE_OO


def rational(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def fraction(value: Value) -> Fraction:
    """A rational, or the midpoint of the real part of a ball."""
    if type(value) is not fmpq:
        middle = value.real.mid()
        if not middle.is_zero() and abs(middle.man_exp()[1]) > 100_000:
            raise Unevaluated("a number is too large or too small to write as a fraction")
        value = middle.fmpq()
    return Fraction(int(value.p), int(value.q))


def ball(value: Value) -> acb:
    if type(value) is acb:
        return value
    if isinstance(value, Extended):
        raise Unevaluated(f"a value of the kind '{type(value).__name__.lower()}' stands where a number is needed")
    return acb(value)


def finite(value: acb) -> acb:
    if value.is_finite():
        return value
    raise Imprecise("no finite enclosure was found")


def exact_bits() -> int:
    """The size beyond which a rational becomes a ball."""
    return 6 * ctx.prec


def tamed(value: Value) -> Value:
    return acb(value) if type(value) is fmpq and value.height_bits() > 6 * ctx.prec else value


def exactly(value: Value) -> Value:
    """A ball that is a single real number, as a rational. Any other value is returned as it is."""
    if type(value) is acb and value.is_exact() and value.imag.is_zero():
        real = value.real
        if real.is_zero() or abs(real.man_exp()[1]) <= exact_bits():
            return real.fmpq()
    return value


def is_zero(value: Value) -> bool:
    """Whether the value is known to be exactly 0."""
    # In python-flint 0.9, fmpq(0).is_zero() is False.
    return value.is_zero() if type(value) is acb else not isinstance(value, Extended) and value == 0


def is_real(value: Value) -> bool:
    """Whether the value is known to be real."""
    if type(value) is acb:
        return value.imag.is_zero()
    return type(value) is fmpq or isinstance(value, Infinity) or all(map(is_real, value.entries()))


def integer_or_none(value: Value) -> int | None:
    """The value as an `int`, if it is known to be one."""
    if type(value) is acb:
        value = exactly(value)
    return int(value.p) if type(value) is fmpq and value.q == 1 else None


def settles_tie(part: arb) -> bool:
    """Whether a ball around 0 may be taken as 0, which makes the evaluation an estimate."""
    if meter.settling_ties and part.rad() < arb((1, -ctx.prec * 2 // 5)):
        meter.estimated()
        meter.lenient = True
        return True
    return False


def onto_axis(value: acb) -> acb:
    """The value, put on the real line if that settles on which side of a cut it lies."""
    if meter.settling_ties:
        imaginary = value.imag
        if not imaginary.is_zero() and imaginary.contains(0) and settles_tie(imaginary / value.abs_upper()):
            return acb(value.real)
    return value


def as_integer(value: Value) -> int:
    """The value of an index, which is undefined unless it is an integer."""
    value = exactly(value)
    if type(value) is fmpq and value.q == 1:
        return int(value.p)
    if type(value) is acb and value.contains_integer():
        nearest = value.unique_fmpz()
        if nearest is not None and settles_tie(value.rad()):
            return int(nearest)
        raise Imprecise("an index is not known to be an integer")
    if isinstance(value, Extended):
        raise Unevaluated("an index is not a number")
    raise Undefined("an index is not an integer")


def real_part(value: acb) -> arb:
    """The ball of a value that has to be real."""
    imaginary = value.imag
    if not imaginary.is_zero():
        if not imaginary.contains(0):
            raise Undefined("a complex number is compared in size")
        if not settles_tie(imaginary):
            raise Imprecise("a value is not known to be real")
    return value.real


def sign(value: Value) -> int:
    """-1, 0 or 1, for a real value."""
    if type(value) is fmpq:
        return 1 if value > 0 else -1 if value < 0 else 0
    if type(value) is not acb:
        return value.sign()
    real = real_part(value)
    if real > 0:
        return 1
    if real < 0:
        return -1
    if real.is_zero() or settles_tie(real):
        return 0
    raise Imprecise("two values are too close to order")


def compare(left: Value, right: Value) -> int:
    return 0 if left is right else sign(left - right)


def equal(left: Value, right: Value) -> bool:
    if left is right:
        return True
    difference = left - right
    if isinstance(difference, Extended) and not difference.commutes:
        return all(equal(entry, ZERO) for entry in difference.entries())
    if type(difference) is not acb:
        return sign(difference) == 0
    if not difference.contains(0):
        return False
    if difference.is_zero() or settles_tie(difference.rad()):
        return True
    raise Imprecise("two values are too close to tell apart")


def magnitude(value: Value) -> arb:
    """An exact upper bound on the absolute value, or on that of every entry."""
    if type(value) is acb:
        return value.abs_upper()
    if type(value) is fmpq:
        return arb(value).abs_upper()
    return max(map(magnitude, value.entries()), default=arb(0))


def radius(value: Value) -> arb:
    if type(value) is acb:
        return value.rad()
    if type(value) is fmpq:
        return arb(0)
    return max(map(radius, value.entries()), default=arb(0))


def midpoint(value: Value) -> Value:
    if type(value) is acb:
        return value.mid()
    return value if type(value) is fmpq else value.map(midpoint)


def widened(value: Value, error: arb) -> Value:
    """The value with `error` added to its radius. A real value stays real."""
    if isinstance(value, Extended):
        return value.map(lambda entry: widened(entry, error))
    if error.is_zero():
        return value
    spread = _UNIT * error
    return value + (acb(spread) if is_real(value) else acb(spread, spread))


def log2(size: arb) -> float:
    """The rough binary logarithm of a magnitude, of any size."""
    if not size.is_finite():
        return float("inf")
    mantissa, exponent = size.mid().man_exp()
    if mantissa == 0:
        return float("-inf")
    if exponent.bit_length() > 990:
        return 1e300 if exponent > 0 else -1e300
    return float(int(exponent) + mantissa.bit_length())


def divide(numerator: Value, denominator: Value) -> Value:
    if type(denominator) is acb:
        if denominator.contains(0):
            raise Undefined("division by zero") if denominator.is_zero() else NearPole("a divisor may be zero")
    elif type(denominator) is not fmpq and isinstance(denominator, Extended):
        return numerator / denominator
    elif denominator == 0:
        raise Undefined("division by zero")
    quotient = numerator / denominator
    return finite(quotient) if type(quotient) is acb else quotient


def power(base: Value, exponent: Value) -> Value:
    """The principal value, with 0^0 = 1."""
    if type(base) is acb and type(exponent) is fmpq and exponent == 2:
        return base * base
    if type(exponent) is int:
        exponent = fmpq(exponent)
    elif type(exponent) is acb:
        exponent = exactly(exponent)
    if isinstance(base, Extended) or isinstance(exponent, Extended):
        return base**exponent
    if type(exponent) is fmpq and exponent.q == 1:
        return _integer_power(base, exponent.p)
    if is_zero(base):
        if sign(exponent if type(exponent) is fmpq else acb(exponent.real)) > 0:
            return ZERO
        raise Undefined("0 to a power whose real part is not positive")
    if type(base) is fmpq:
        if base == 1:
            return ONE
        if type(exponent) is fmpq and (root := _exact_root(abs(base), exponent.q)) is not None:
            size = _integer_power(root, exponent.p)
            return size if base > 0 else size * acb(exponent).exp_pi_i()
        base = acb(base)
    elif base.contains(0):
        return _power_near_zero(base, ball(exponent))
    return finite(onto_axis(base) ** exponent)


def _integer_power(base: Value, exponent: Any) -> Value:
    if exponent == 0:
        return ONE
    if exponent < 0 and (is_zero(base) or type(base) is acb and base.contains(0)):
        return divide(ONE, base)
    if type(base) is fmpq:
        if base.q == 1 and abs(base.p) <= 1:
            return base if exponent % 2 else base * base
        if base.height_bits() * abs(exponent) <= 6 * ctx.prec:
            return base ** int(exponent)
        base = acb(base)
    if exponent == 2:
        return base * base
    if exponent.bit_length() > 4 * ctx.prec:
        raise Imprecise("an exponent is too large")
    result = base**exponent
    if result.is_finite():
        return result
    # A wide ball's power can swallow 0 before it is inverted.
    return finite((1 / base) ** -exponent if exponent < 0 else result)


def _exact_root(value: fmpq, degree: Any) -> fmpq | None:
    if value == 1:
        return value
    if degree > value.height_bits():
        return None
    root = fmpq(value.p.root(int(degree)), value.q.root(int(degree)))
    return root if root ** int(degree) == value else None


def _power_near_zero(base: acb, exponent: acb) -> acb:
    if not exponent.real > 0:
        raise NearPole("the base of a power may be zero")
    bound = (base.abs_upper() ** exponent.real * (arb.pi() * exponent.imag.abs_upper()).exp()).abs_upper()
    if base.imag.is_zero() and exponent.imag.is_zero() and base.real >= 0:
        return finite(acb(arb(0).union(bound)))
    return finite(acb(_UNIT * bound, _UNIT * bound))
