"""The queue's quantities as functions of the evaluator, with their domains and their series.

Two heads of our own, `Steady` and `Transient`, wrap a quantity and give its two parts as t or n grows. Their sum is the
quantity, and the second keeps its relative accuracy however small it is.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

from flint import acb, arb, fmpq, fmpz

from mm1sym.language.tree import Call
from mm1sym.numeric import series
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Imprecise, Undefined, Unevaluated
from mm1sym.numeric.meter import meter
from mm1sym.numeric.queue import closed, values
from mm1sym.numeric.queue.chain import constant_value
from mm1sym.numeric.queue.contour import Part
from mm1sym.numeric.queue.rates import mixed_taylor
from mm1sym.numeric.queue.steps import step_polynomial, step_transition
from mm1sym.numeric.registry import Code, function, operator
from mm1sym.numeric.scalars import (
    ONE,
    OO,
    ZERO,
    Extended,
    Value,
    as_integer,
    compare,
    divide,
    finite,
    integer_or_none,
    is_zero,
    power,
    sign,
)
from mm1sym.numeric.series import Series


def read_indices(name: str, arguments: Sequence[Value]) -> tuple[int, ...]:
    if name == "Moment" and integer_or_none(arguments[0]) is None:
        raise Unevaluated("a moment whose order is not an integer is not supported")
    indices = tuple(map(as_integer, arguments))
    if name != "Unrestricted" and any(index < 0 for index in indices):
        raise Undefined("a state or an order is negative")
    return indices


def require_rates(name: str, lam: Value, mu: Value) -> None:
    require_positive(lam, "a rate")
    require_positive(mu, "a rate")
    if name == "Autocorrelation":
        require_positive(mu - lam, "mu - lam")


def require_positive(value: Value, what: str, or_zero: bool = False) -> None:
    """Off the real line, Arb's integrator may ask for the continuation."""
    value = series.centre(value)
    if type(value) is fmpq:
        if value > 0 or (or_zero and value == 0):
            return
    elif isinstance(value, Extended):
        raise Unevaluated(f"{what} is not a finite number")
    elif meter.analytic:
        return
    elif value.imag.contains(0):
        if value.real > 0 or (or_zero and not value.real < 0):
            return
        if not value.real <= 0:
            raise Imprecise(f"{what} is not known to be positive")
    raise Undefined(f"{what} is not {'at least 0' if or_zero else 'positive'}")


def _real(value: Value) -> Value:
    """A ball that has passed as real, without the rounding error in its imaginary part."""
    return value.real if type(value) is acb and not meter.analytic else value


def quantity(name: str, part: Part, *arguments: Value) -> Value:
    *states, t, lam, mu = arguments
    indices = read_indices(name, states)
    require_rates(name, lam, mu)
    if t is OO:
        return _at_infinity(name, indices, lam, mu) if part == "whole" else ZERO
    require_positive(t, "a time", or_zero=True)
    constant = constant_value(name, indices)
    if constant is not None:
        return fmpq(constant if part == "whole" else 0)
    if type(lam) is Series or type(mu) is Series:
        if part != "whole":
            raise Unevaluated("a transient part is not differentiated in its rates")
        return _in_rates(name, indices, t, lam, mu)

    def expansion(centre: Value, length: int) -> list[Value]:
        terms = values.taylor(name, indices, _real(centre), _real(lam), _real(mu), length - 1, part)
        balls = [finite(acb(term)) for term in terms]
        if part == "whole" and is_zero(centre):
            balls[0] = initial_value(name, indices, lam, mu)
        return balls

    return series.compose(expansion, t)


def initial_value(name: str, indices: tuple[int, ...], lam: Value, mu: Value) -> Value:
    if name == "Autocorrelation":
        return ONE
    if name == "Unrestricted":
        return fmpq(int(indices[0] == 0))
    i, j = indices
    if name.endswith("Moment"):
        return fmpq(j**i if name == "Moment" else math.perm(j, i))
    if name == "PassageDensity":
        return lam if j == i + 1 else mu if j == i - 1 else ZERO
    return fmpq(int(i == j))


def _in_rates(name: str, indices: tuple[int, ...], *arguments: Value) -> Value:
    centres = [series.centre(argument) for argument in arguments]
    if meter.analytic:
        raise Imprecise("a derivative in the rates has no enclosure on a wide ball")
    powers = [_powers_of_step(argument) for argument in arguments]
    t, lam, mu = (arb(_real(centre)) for centre in centres)
    matrices = mixed_taylor(name, indices, (t, lam, mu), (len(powers[0]), len(powers[1]), len(powers[2])))
    total = ZERO
    for matrix, time_power in zip(matrices, powers[0], strict=True):
        for k, lam_power in enumerate(powers[1]):
            for m, mu_power in enumerate(powers[2]):
                total = total + time_power * lam_power * mu_power * finite(acb(matrix[k, m]))
    return total


def _powers_of_step(value: Value) -> list[Value]:
    """The powers of `value - centre(value)` that may be nonzero."""
    lengths = []

    def first_power(_: Value, length: int) -> list[Value]:
        lengths.append(length)
        return [ZERO, ONE, *[ZERO] * length][:length]

    step = series.compose(first_power, value)
    powers = [ONE + step * ZERO]
    for _ in range(lengths[0] - 1):
        powers.append(powers[-1] * step)
    return powers


def _at_infinity(name: str, indices: tuple[int, ...], lam: Value, mu: Value) -> Value:
    load = compare(series.centre(lam), series.centre(mu))
    if constant_value(name, indices) is None:
        if name.endswith("Moment") and load >= 0:
            return OO
        if name == "PassageCDF" and load == 0:
            return ONE
    return _steady(name, indices, ZERO, lam, mu)


def _steady(name: str, indices: tuple[int, ...], t: Value, lam: Value, mu: Value) -> Value:
    """What `values.taylor` leaves out of the transient part."""
    constant = constant_value(name, indices)
    if constant is not None:
        return fmpq(constant)
    if name == "PassageCDF" and indices[0] < indices[1]:
        return ONE
    if name not in ("Transition", "PassageCDF", "Moment", "FactorialMoment"):
        return ZERO
    rho, load = divide(lam, mu), compare(series.centre(lam), series.centre(mu))
    i, j = indices
    if name == "Transition":
        return (1 - rho) * power(rho, j) if load < 0 else ZERO
    if load == 0:
        return ZERO
    if name == "PassageCDF":
        return ONE if load < 0 else power(rho, j - i)
    if name == "Moment":
        terms = [_steady("FactorialMoment", (r, j), t, lam, mu) * fmpz.stirling_s2(i, r) for r in range(1, i + 1)]
        return sum(terms, ZERO)
    if load < 0:
        return power(divide(lam, mu - lam), i) * math.factorial(i)
    if type(lam) is Series or type(mu) is Series:
        raise Unevaluated("a steady part is not differentiated in its rates")

    def expansion(centre: Value, length: int) -> list[Value]:
        terms = closed.growing_moment(i, j, arb(_real(lam)), arb(_real(mu)), arb(_real(centre)), length - 1)
        return [finite(acb(term)) for term in terms]

    return series.compose(expansion, t)


def _steps(part: Part, n: Value, i: Value, j: Value, p: Value) -> Value:
    i, j = read_indices("StepTransition", (i, j))
    require_positive(p, "a probability", or_zero=True)
    require_positive(1 - p, "one less a probability", or_zero=True)
    if n is OO:
        return _steady_steps(j, p) if part == "whole" else ZERO
    (n,) = read_indices("StepTransition", (n,))
    if type(p) is Series and part == "whole":
        return step_polynomial(n, i, j, p)
    if type(p) is Series:
        raise Unevaluated("a transient part is not differentiated in p")
    if part == "transient" and (is_zero(p) or is_zero(1 - p)):
        return step_transition(n, i, j, p) - _steady_steps(j, p)
    return step_transition(n, i, j, p, part)


def _steady_steps(j: int, p: Value) -> Value:
    if sign(series.centre(1 - 2 * p)) <= 0:
        return ZERO
    rho = divide(p, 1 - p)
    return (1 - rho) * power(rho, j)


for _name in values.QUANTITIES:
    function(_name, cost=15, extended=True, wide=True)(partial(quantity, _name, "whole"))
function("StepTransition", cost=6, extended=True)(partial(_steps, "whole"))


@operator("Steady", "Transient")
def part_of(node: Call, scope: Scope) -> Code:
    (inner,) = node.args
    assert isinstance(inner, Call)
    name, codes = inner.head, [scope.compile(argument) for argument in inner.args]

    def transient() -> Value:
        arguments = [code() for code in codes]
        return _steps("transient", *arguments) if name == "StepTransition" else quantity(name, "transient", *arguments)

    def steady() -> Value:
        if name == "StepTransition":
            return _steps("whole", OO, *[code() for code in codes[1:]])
        *states, t, lam, mu = (code() for code in codes)
        require_rates(name, lam, mu)
        return _steady(name, read_indices(name, states), t, lam, mu)

    return transient if node.head == "Transient" else steady
