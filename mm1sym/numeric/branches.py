"""Proof that an integrand is holomorphic on a ball, which Arb's integrator asks for with `meter.analytic`.

Without it the integrator returns a tight and wrong ball. A pole needs no guard, since it gives no finite value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import acb, arb

from mm1sym.numeric.errors import Imprecise, Unevaluated
from mm1sym.numeric.meter import meter
from mm1sym.numeric.scalars import ONE, ZERO, Value, ball, finite, integer_or_none


def _off_left_cut(z: acb, end: Value = 0) -> bool:
    return z.real > end or not z.imag.contains(0)


def _off_outer_cuts(along: arb, across: arb) -> bool:
    return abs(along) < 1 or not across.contains(0)


def _entire_for_integers(order: Value, z: Value) -> bool:
    return integer_or_none(order) is not None or _off_left_cut(ball(z))


def _orthogonal(degree: Value, z: Value) -> bool:
    return integer_or_none(degree) is not None or _off_left_cut(ball(z), -1)


_HOLOMORPHIC: dict[str, Any] = {
    "log": lambda *args: all(_off_left_cut(ball(z)) for z in args),
    "sqrt": lambda z: _off_left_cut(ball(z)),
    "asin": lambda z: _off_outer_cuts(z.real, z.imag),
    "acos": lambda z: _off_outer_cuts(z.real, z.imag),
    "atan": lambda z: _off_outer_cuts(z.imag, z.real),
    "zeta": lambda s, a=ONE: integer_or_none(s) is not None or ball(a).real > 0,
    "harmonic": lambda n, order=ONE: integer_or_none(order) is not None or ball(n).real > -1,
    "LambertW": lambda z, branch=ZERO: _off_left_cut(ball(z), -arb(-1).exp() if branch == 0 else 0),
}

# Functions with a cut in one argument alone: its position, and the test.
_CUT_IN: dict[str, tuple[int, Any]] = {
    "Pow": (0, lambda base, exponent: _entire_for_integers(exponent, base)),
    **dict.fromkeys(("besseli", "besselj"), (1, _entire_for_integers)),
    **dict.fromkeys(("besselk", "uppergamma", "lowergamma"), (1, lambda _, z: _off_left_cut(ball(z)))),
    **dict.fromkeys(("chebyshevt", "chebyshevu", "legendre"), (1, _orthogonal)),
}

# For a function of real values: its continuation from the piece of the real line on which the ball lies.
_CONTINUED: dict[str, Any] = {
    "Abs": lambda z: z.real_abs(meter.analytic),
    "floor": lambda z: z.real_floor(meter.analytic),
    "ceiling": lambda z: z.real_ceil(meter.analytic),
    "Max": lambda *args: _fold(acb.real_max, args),
    "Min": lambda *args: _fold(acb.real_min, args),
}


def _fold(pick: Callable[..., acb], args: Sequence[acb]) -> acb:
    result = args[0]
    for arg in args[1:]:
        result = pick(result, arg, meter.analytic)
    return result


def require_real_on_path(value: acb) -> None:
    """Off the path nothing can be asked. On it, a value that is not real has no continuation of this kind."""
    if not meter.analytic and not value.imag.is_zero():
        if value.imag.contains(0):
            raise Imprecise("a value is not known to be real")
        raise Unevaluated("the integrand is not holomorphic")


def guarded(head: str, evaluate: Callable[..., Value], varying: Sequence[bool]) -> Callable[..., Value]:
    """`evaluate`, for a call in which the `varying` arguments depend on the variable of integration."""
    if head in _CONTINUED:
        continued = _CONTINUED[head]

        def piecewise_holomorphic(*args: Value) -> Value:
            balls = [ball(arg) for arg in args]
            for value in balls:
                require_real_on_path(value)
            return finite(continued(*balls))

        return piecewise_holomorphic
    if head in _HOLOMORPHIC:
        test = _HOLOMORPHIC[head]
    elif head in _CUT_IN and varying[_CUT_IN[head][0]]:
        test = _CUT_IN[head][1]
    else:
        return evaluate

    def checked(*args: Value) -> Value:
        if meter.analytic and not test(*args):
            raise Imprecise("a ball meets a branch cut")
        return evaluate(*args)

    return checked
