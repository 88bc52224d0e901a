"""Real zeros, found by a change of sign on a grid."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, ctx

from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.meter import meter
from mm1sym.numeric.scalars import NEGATIVE_OO, OO, Value, ball

Curve = Callable[[Value], Value]


def _height(curve: Curve, x: arb) -> arb | None:
    try:
        value = ball(curve(acb(x)))
    except (Undefined, Unevaluated):
        return None
    return value.real if value.imag.contains(0) else None


def _grid(start: Value, stop: Value, count: int) -> list[arb]:
    """Points that avoid simple fractions of the range, and crowd its ends."""
    shares = [
        arb(share)
        for share in (1e-12, 1e-4, *[(index + 0.4871) / count for index in range(count)], 1 - 1e-4, 1 - 1e-12)
    ]
    if start is NEGATIVE_OO and stop is OO:
        return [((share - 0.5) * 30).sinh().mid() for share in shares]
    if start is NEGATIVE_OO:
        return [-x for x in reversed(_grid(-stop, OO, count))]
    left = ball(start).real
    if stop is OO:
        return [(left + (share * 14).sinh() ** 2 / 400).mid() for share in shares]
    return [(left + (ball(stop).real - left) * share).mid() for share in shares]


def sign_changes(curve: Curve, start: Value, stop: Value, bits: int, count: int) -> list[acb]:
    """Each place between two of `count` grid points at which the curve changes sign, to `bits` bits."""
    meter.spend(3 * count)
    heights = [(x, _height(curve, x)) for x in _grid(start, stop, count)]
    signed = [(x, height) for x, height in heights if height is not None and not height.contains(0)]
    return [
        acb(refined(curve, left, right, bits))
        for (left, below), (right, above) in zip(signed, signed[1:], strict=False)
        if (below > 0) != (above > 0)
    ]


def refined(curve: Curve, left: arb, right: arb, bits: int) -> arb:
    """A zero between two points of opposite sign, by the secant method kept safe with bisection."""
    with ctx.workprec(bits):
        heights = [_height(curve, left), _height(curve, right)]
        if heights[0] is None or heights[1] is None:
            return left
        rising = heights[1] > 0
        (older, older_height), (x, height) = (left, heights[0].mid()), (right, heights[1].mid())
        small = (abs(left) + abs(right)).mid() * arb((1, 8 - bits))
        for step in range(2 * bits):
            meter.spend(5)
            guess = (x - height * (x - older) / (height - older_height)).mid()
            if abs(guess - x) < small or right - left < small:
                break
            if not left < guess < right or step > 24 and step % 2:
                guess = ((left + right) / 2).mid()
            found = _height(curve, guess)
            if found is None or found.contains(0):
                return guess
            left, right = (left, guess) if (found > 0) == rising else (guess, right)
            (older, older_height), (x, height) = (x, height), (guess, found.mid())
        return x
