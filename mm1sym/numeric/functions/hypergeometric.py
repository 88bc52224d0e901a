"""The generalized hypergeometric function."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, ctx, fmpq

from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.functions.accuracy import accurately, charge_terms, size
from mm1sym.numeric.functions.combinatorial import gamma, reciprocal_gamma
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.registry import function
from mm1sym.numeric.scalars import ONE, Value, ball, divide, integer_or_none, is_zero, onto_axis, power, sign, tamed
from mm1sym.numeric.series import Series, compose
from mm1sym.numeric.summation import sum_to_infinity

Parameters = Sequence[Value]


def _last_index(parameters: Parameters) -> int | None:
    """The least n for which -n is a parameter."""
    integers = [integer_or_none(parameter) for parameter in parameters]
    return min((-integer for integer in integers if integer is not None and integer <= 0), default=None)


def _ratio(upper: Parameters, lower: Parameters, index: int) -> Value:
    """The coefficient of z^(index + 1) over that of z^index."""
    ratio = fmpq(1, index + 1)
    for parameter in upper:
        ratio = ratio * (parameter + index)
    for parameter in lower:
        ratio = divide(ratio, parameter + index)
    return ratio


@function("hyper", cost=40, extended=True)
def hyper(upper: Parameters, lower: Parameters, z: Value) -> Value:
    last, pole = _last_index(upper), _last_index(lower)
    if pole is not None:
        if last is None or last > pole:
            raise Undefined("hyper has a pole")
        # Where the two are equal, authors differ on whether they cancel.
        meter.lenient |= last == pole
    if is_zero(z):
        return ONE
    if last is not None:
        meter.spend(last * (3 + len(upper) + len(lower)) * precision_cost())
        term = total = ONE
        for index in range(last):
            term = tamed(term * _ratio(upper, lower, index) * z)
            total = tamed(total + term)
        return total
    if len(upper) > len(lower) + 1:
        raise Unevaluated("this hypergeometric series diverges")
    if len(upper) == 1 and not lower:
        return power(1 - z, -upper[0])
    if any(type(parameter) is Series for parameter in (*upper, *lower)):
        return _by_summation(upper, lower, z)
    if type(z) is Series:
        return compose(lambda at, length: _expansion(upper, lower, at, length), z)
    return _of_numbers(upper, lower, z)


def _of_numbers(upper: Parameters, lower: Parameters, z: Value) -> Value:
    reach, height = size(ball(z)), size(ONE, *map(ball, (*upper, *lower)))
    balanced = len(upper) == len(lower) + 1
    if not balanced:
        has_expansion = len(lower) == 1 and reach > max(height**4, ctx.prec**2)
        charge_terms(height + (0 if has_expansion else 3 * reach ** (1 / (len(lower) + 1 - len(upper)))))
    else:
        charge_terms(5 * height)
        meter.spend(ctx.prec * precision_cost())
        if integer_or_none(z) == 1 and sign(acb(ball(sum(lower) - sum(upper)).real)) <= 0:
            raise Undefined("hyper diverges at 1")
        if len(upper) == 2:
            return _gauss(upper[0], upper[1], lower[0], z)
        if not abs(ball(z)) < 0.9:
            return _by_summation(upper, lower, z) if not abs(ball(z)) > 1 else _beyond_the_disc(upper, lower, z)
    count = len(upper)
    return accurately(lambda x, *rest: x.hypgeom(list(rest[:count]), list(rest[count:])), z, *upper, *lower, cost=100)


def _gauss(a: Value, b: Value, c: Value, z: Value) -> Value:
    differences = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    whole = {name: integer_or_none(value) is not None for name, value in differences.items()}
    if not abs(ball(z)) < 0.75:
        meter.spend(5 * ctx.prec * precision_cost())
    at = z if type(z) is fmpq else onto_axis(z)
    return accurately(lambda *args: acb.hypgeom_2f1(*args, **whole), at, a, b, c, cost=500)


def _by_summation(upper: Parameters, lower: Parameters, z: Value) -> Value:
    terms = [ONE]

    def term(index: Value) -> Value:
        position = integer_or_none(index)
        if position is None or position > len(terms) + 20_000:
            raise Unevaluated("the series of hyper converges too slowly")
        while len(terms) <= position:
            meter.spend((3 + len(upper) + len(lower)) * precision_cost())
            terms.append(terms[-1] * _ratio(upper, lower, len(terms) - 1) * z * acb(1))
        return terms[position]

    # The terms are found once, so they need the digits that extrapolation takes.
    bits = ctx.prec

    def precise_term(index: Value) -> Value:
        with ctx.workprec(4 * bits):
            return term(index)

    return sum_to_infinity(precise_term, 0)


def _beyond_the_disc(upper: Parameters, lower: Parameters, z: Value) -> Value:
    """The expansion at infinity, for upper parameters of which no two differ by an integer."""
    total = 0
    for index, a in enumerate(upper):
        others = [*upper[:index], *upper[index + 1 :]]
        if any(ball(other - a).contains_integer() for other in others):
            raise Unevaluated("hyper is not continued beyond the unit disc for these parameters")
        term = power(-z, -a)
        for other in others:
            term = term * gamma(other - a) * reciprocal_gamma(other)
        for b in lower:
            term = term * gamma(b) * reciprocal_gamma(b - a)
        total += term * hyper([a, *[a - b + 1 for b in lower]], [a - other + 1 for other in others], divide(ONE, z))
    return total


def _expansion(upper: Parameters, lower: Parameters, at: Value, length: int) -> list[Value]:
    terms, scale = [], ONE
    for index in range(length):
        meter.spend(10 if is_zero(at) else 40 * precision_cost())
        terms.append(scale * hyper([a + index for a in upper], [b + index for b in lower], at))
        scale = tamed(scale * _ratio(upper, lower, index))
    return terms
