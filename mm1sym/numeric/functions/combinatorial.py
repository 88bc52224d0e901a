"""The gamma function and what is built on it. Integer arguments follow SymPy's conventions."""

from __future__ import annotations

from flint import acb, acb_series, arb, ctx, fmpq, fmpq_poly, fmpz

from mm1sym.numeric.errors import GammaPole, NearPole, Undefined
from mm1sym.numeric.functions.accuracy import accurately, charge_terms, flint_expansion, size
from mm1sym.numeric.functions.elementary import cos, expanding
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.registry import function
from mm1sym.numeric.scalars import (
    HALF,
    ONE,
    ZERO,
    Extended,
    Value,
    ball,
    divide,
    exact_bits,
    finite,
    integer_or_none,
    power,
    tamed,
)
from mm1sym.numeric.series import SERIES_RULES, Series, centre, compose


def _pole_at(value: Value) -> int | None:
    """The value, if it is one of 0, -1, -2, ..."""
    integer = integer_or_none(value)
    return integer if integer is not None and integer <= 0 else None


def _away_from_poles(result: acb) -> acb:
    if result.is_finite():
        return result
    raise NearPole("an argument may be at a pole")


@function("gamma", cost=3, wide=True)
def gamma(z: Value) -> Value:
    if isinstance(z, Extended):
        return z.apply("gamma", (z,))
    integer = integer_or_none(z)
    if integer is not None:
        if integer <= 0:
            raise GammaPole("gamma has a pole")
        if integer * (integer.bit_length() - 1) <= exact_bits():
            return fmpq(fmpz.fac_ui(integer - 1))
    return _away_from_poles(ball(z).gamma())


def reciprocal_gamma(z: Value) -> Value:
    if type(z) is Series:
        return compose(lambda at, length: flint_expansion(acb_series.rgamma, at, length), z)
    if _pole_at(z) is not None:
        return ZERO
    return divide(ONE, gamma(z)) if type(z) is fmpq else finite(ball(z).rgamma())


@function("factorial", cost=3, extended=True, wide=True)
def factorial(n: Value) -> Value:
    return gamma(n + 1)


@function("rf", cost=5, extended=True, wide=True)
def rising(x: Value, k: Value) -> Value:
    count = integer_or_none(k)
    if count is None:
        return gamma(x + k) * reciprocal_gamma(x)
    if count < 0:
        return divide(ONE, rising(x + count, fmpq(-count)))
    if type(x) is fmpq and x.q == 1:
        if x <= 0 < x + count:
            return ZERO
        if count * (x.height_bits() + count.bit_length()) <= 2 * exact_bits():
            return fmpq(x.p.rising(count))
        if x < 0:
            return rising(1 - x - count, k) * (-1) ** (count % 2)
    elif isinstance(x, Extended) or type(x) is fmpq and count * (x.height_bits() + 4) <= exact_bits():
        meter.spend(0.4 * count)
        product = ONE
        for index in range(count):
            product = product * (x + index)
        return product
    return finite(ball(x).rising(count))


@function("ff", cost=5, extended=True, wide=True)
def falling(x: Value, k: Value) -> Value:
    if integer_or_none(k) is None:
        return gamma(x + 1) * reciprocal_gamma(x - k + 1)
    return rising(x - k + 1, k)


@function("binomial", cost=5, extended=True, wide=True)
def binomial(n: Value, k: Value) -> Value:
    lower, upper = integer_or_none(k), integer_or_none(n)
    if lower is None:
        return gamma(n + 1) * reciprocal_gamma(k + 1) * reciprocal_gamma(n - k + 1)
    if lower < 0:
        return ZERO
    if upper is not None:
        if upper < 0:
            return binomial(fmpq(lower - upper - 1), k) * (-1) ** (lower % 2)
        if lower > upper:
            return ZERO
        lower = min(lower, upper - lower)
        if min(upper, lower * upper.bit_length()) <= exact_bits() and upper < 2**62:
            return fmpq(fmpz.bin_uiui(upper, lower))
    return divide(rising(n - lower + 1, fmpq(lower)), gamma(fmpq(lower + 1)))


@function("beta", cost=9, extended=True, wide=True)
def beta(a: Value, b: Value) -> Value:
    return gamma(a) * gamma(b) * reciprocal_gamma(a + b)


@function("catalan", cost=6, extended=True, wide=True)
def catalan(n: Value) -> Value:
    integer = integer_or_none(n)
    if integer is None:
        return power(fmpq(4), n) * gamma(n + HALF) * reciprocal_gamma(n + 2) / acb.pi().sqrt()
    if integer < 0:
        return -HALF if integer == -1 else ZERO
    return binomial(fmpq(2 * integer), n) / (integer + 1)


@function("fibonacci", cost=3, extended=True, wide=True)
def fibonacci(n: Value) -> Value:
    integer = integer_or_none(n)
    if integer is not None and abs(integer) <= exact_bits():
        return fmpq(fmpz.fib_ui(abs(integer))) * (-1 if integer < 0 and integer % 2 == 0 else 1)
    root = acb(5).sqrt()
    growth = power((1 + root) / 2, n)
    alternation = cos(n * acb.pi()) if integer is None else (-1) ** (integer % 2)
    return (growth - divide(ONE, growth) * alternation) / root


@function("digamma", cost=8, wide=True)
def digamma(z: Value) -> Value:
    if isinstance(z, Extended):
        return z.apply("digamma", (z,))
    if _pole_at(z) is not None:
        raise Undefined("digamma has a pole")
    return _away_from_poles(ball(z).digamma())


@function("harmonic", cost=8, extended=True, wide=True)
def harmonic(n: Value, order: Value = ONE) -> Value:
    integer = integer_or_none(n)
    if integer is not None and 0 <= integer <= exact_bits() // 2:
        if order == 1:
            return fmpq.harmonic(integer)
        meter.spend(2 * integer)
        return tamed(sum((power(fmpq(k), -order) for k in range(1, integer + 1)), ZERO))
    if order == 1:
        return digamma(n + 1) + acb(arb.const_euler())
    return zeta(order) - zeta(order, n + 1)


@function("bernoulli", cost=5, extended=True)
def bernoulli(n: Value, x: Value = ONE) -> Value:
    """The polynomial at x. At 1 it gives the numbers, with B_1 = +1/2."""
    integer = integer_or_none(n)
    if integer is None or integer < 0:
        return -n * zeta(1 - n, x)
    if x == 1:
        if integer % 2:
            return HALF if integer == 1 else ZERO
        if integer <= exact_bits() // 4:
            return fmpq.bernoulli(integer)
        return -n * zeta(1 - n)
    meter.spend(integer * integer / 10)
    total = ZERO
    for coefficient in reversed(fmpq_poly.bernoulli_poly(integer).coeffs()):
        total = total * x + coefficient
    return total


@function("zeta", cost=40, wide=True)
def zeta(s: Value, a: Value = ONE) -> Value:
    if isinstance(s, Extended) or isinstance(a, Extended):
        return (s if isinstance(s, Extended) else a).apply("zeta", (s,) if a == 1 else (s, a))
    integer = integer_or_none(s)
    if integer == 1 or _pole_at(a) is not None:
        raise Undefined("zeta has a pole")
    if integer is not None and -exact_bits() // 4 < integer <= 0:
        return bernoulli(fmpq(1 - integer), a) / (integer - 1)
    if ball(s).contains(1):
        raise NearPole("an argument may be at a pole")
    if integer is None or a != 1:
        meter.spend((ctx.prec / 2 + 5 * size(acb(ball(s).imag))) * precision_cost())
    if a == 1:
        return accurately(acb.zeta, s)
    charge_terms(size(s) + (size(a) if ball(a).real < 0 else 0))
    return accurately(acb.zeta, s, a)


def _gamma_of_series(z: Series) -> Value:
    pole = _pole_at(centre(z))
    if pole is not None:
        return divide(_gamma_of_series(z + (1 - pole)), rising(z, fmpq(1 - pole)))
    return compose(lambda at, length: flint_expansion(acb_series.gamma, at, length), z)


def _digamma_expansion(at: Value, length: int) -> list[Value]:
    return [digamma(at), *[zeta(fmpq(k + 1), at) * (-1) ** (k + 1) for k in range(1, length)]]


def _zeta_of_series(s: Value, a: Value = ONE) -> Value:
    if type(a) is Series:
        return compose(lambda at, length: [binomial(-s, fmpq(k)) * zeta(s + k, at) for k in range(length)], a)

    def expansion(at: Value, length: int) -> list[Value]:
        meter.spend(length * (ctx.prec + 5 * size(at)) * precision_cost())
        return flint_expansion(lambda series: series.zeta(ball(a), deflate=at_pole), at, length)

    at_pole = integer_or_none(centre(s)) == 1
    return compose(expansion, s) + (divide(ONE, s - 1) if at_pole else ZERO)


expanding("digamma", _digamma_expansion)
SERIES_RULES.update(gamma=_gamma_of_series, zeta=_zeta_of_series)
