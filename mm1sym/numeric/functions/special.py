"""Incomplete gamma, error, Bessel and Lambert functions."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, acb_series, ctx, fmpq

from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.functions.accuracy import accurately, charge_terms, flint_expansion, size
from mm1sym.numeric.functions.combinatorial import gamma, reciprocal_gamma
from mm1sym.numeric.functions.elementary import exp, expanding, integrating
from mm1sym.numeric.functions.hypergeometric import hyper
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.registry import function
from mm1sym.numeric.scalars import (
    HALF,
    ONE,
    OO,
    ZERO,
    Extended,
    Value,
    as_integer,
    ball,
    divide,
    finite,
    integer_or_none,
    is_zero,
    onto_axis,
    power,
    sign,
)
from mm1sym.numeric.series import SERIES_RULES, Series, centre, compose


@function("erf", cost=10, wide=True)
def erf(z: Value) -> Value:
    return ZERO if is_zero(z) else accurately(acb.erf, z)


@function("erfc", cost=12, wide=True)
def erfc(z: Value) -> Value:
    return ONE if is_zero(z) else accurately(acb.erfc, z)


def _gaussian(x: Value) -> Value:
    return exp(-x * x) * (2 / acb.pi().sqrt())


def _require_positive_real_part(a: Value, reason: str) -> None:
    if sign(acb(ball(a).real)) <= 0:
        raise Undefined(reason)


def _incomplete(head: str, method: Callable[[acb, acb], acb], a: Value, z: Value) -> Value:
    if type(a) is Series:
        lower = power(z, a) * hyper((a,), (a + 1,), -z) / a
        return lower if head == "lowergamma" else gamma(a) - lower
    if type(z) is Series:
        direction = 1 if head == "lowergamma" else -1
        value = lambda x: _incomplete(head, method, a, x)  # noqa: E731
        return compose(integrating(value, lambda x: power(x, a - 1) * exp(-x) * direction), z)
    if z is OO:
        return gamma(a) if head == "lowergamma" else ZERO
    if is_zero(z):
        _require_positive_real_part(a, f"{head} diverges at 0")
        return ZERO if head == "lowergamma" else gamma(a)
    charge_terms(min(size(ball(a)), 4 * size(ball(z))))
    return accurately(method, z if type(z) is fmpq else onto_axis(z), a, cost=40)


@function("uppergamma", cost=40, extended=True, wide=True)
def upper_gamma(a: Value, z: Value) -> Value:
    return _incomplete("uppergamma", acb.gamma_upper, a, z)


@function("lowergamma", cost=30, extended=True, wide=True)
def lower_gamma(a: Value, z: Value) -> Value:
    integer = integer_or_none(a)
    if integer is not None and integer <= 0:
        raise Undefined("lowergamma has a pole")
    return _incomplete("lowergamma", acb.gamma_lower, a, z)


_BESSEL = {"besseli": acb.bessel_i, "besselj": acb.bessel_j, "besselk": acb.bessel_k}


def bessel(head: str, order: Value, z: Value) -> Value:
    integer = integer_or_none(order)
    if integer is not None and integer < 0:
        return bessel(head, -order, z) * (-1 if head == "besselj" and integer % 2 else 1)
    if isinstance(order, Extended) or isinstance(z, Extended):
        return _bessel_of_series(head, order, z)
    if is_zero(z):
        if head == "besselk":
            raise Undefined("besselk has a pole")
        if integer == 0:
            return ONE
        _require_positive_real_part(order, f"{head} has no value at 0")
        return ZERO
    reach, height = size(z), size(order)
    if reach < max(height * height, ctx.prec):
        charge_terms(min(reach, reach * reach / (height + 1)) + (height if head == "besselk" else 0))
    if head == "besselk":
        meter.spend((200 if integer is not None and reach < ctx.prec else 20) * precision_cost())
    return accurately(_BESSEL[head], z if type(z) is fmpq else onto_axis(z), order)


def _bessel_of_series(head: str, order: Value, z: Value) -> Value:
    if type(order) is not Series and type(z) is not Series:
        raise Unevaluated(f"{head} of this value is not supported")
    if type(order) is Series or is_zero(centre(z)):
        if head == "besselk":
            difference = _bessel_of_series("besseli", -order, z) - _bessel_of_series("besseli", order, z)
            return difference * gamma(order) * gamma(1 - order) * HALF
        half = z * HALF
        square = half * half if head == "besseli" else -half * half
        return power(half, order) * reciprocal_gamma(order + 1) * hyper((), (order + 1,), square)

    def expansion(at: Value, length: int) -> list[Value]:
        """Each derivative is half a sum or a difference of the two neighbouring orders."""
        meter.spend((30 * length + 0.5 * length * length) * precision_cost())
        row, terms = [bessel(head, order + shift, at) for shift in range(1 - length, length)], []
        for index in range(1, length + 1):
            terms.append(row[len(row) // 2])
            scale = fmpq(-1 if head == "besselk" else 1, 2 * index)
            pairs = zip(row, row[2:], strict=False)
            row = [(below - above if head == "besselj" else below + above) * scale for below, above in pairs]
        return terms

    return compose(expansion, z)


def _register_bessel(head: str) -> None:
    function(head, cost=15, extended=True, wide=True)(lambda order, z: bessel(head, order, z))


@function("LambertW", cost=8, wide=True)
def lambert_w(z: Value, branch: Value = ZERO) -> Value:
    if is_zero(z):
        return ZERO if is_zero(branch) else divide(ONE, z)
    return finite(onto_axis(ball(z)).lambertw(as_integer(branch)))


def _lambert_of_series(z: Value, branch: Value = ZERO) -> Value:
    def method(series: acb_series) -> acb_series:
        return series.lambertw(as_integer(branch))

    return compose(lambda at, length: flint_expansion(method, at, length), z)


for _head in _BESSEL:
    _register_bessel(_head)
expanding("erf", integrating(erf, _gaussian))
expanding("erfc", integrating(erfc, lambda x: -_gaussian(x)))
SERIES_RULES["LambertW"] = _lambert_of_series
