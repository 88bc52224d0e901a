"""Limits of bodies that cannot be evaluated far out, such as a sum of n terms."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb, fmpq

from mm1sym.numeric.errors import NoValue, Unevaluated
from mm1sym.numeric.limits.approach import Approach, Estimate, gap, real_sign, steady_rise
from mm1sym.numeric.limits.extrapolation import extrapolate
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.scalars import Extended, Value, infinity, magnitude, radius

_LARGEST_UNIT = 16
_SHARPENING_WORK = 60_000


def moderate_limit(approach: Approach) -> Estimate | None:
    if not approach.scale <= 8 * _LARGEST_UNIT:
        raise Unevaluated("a limit is approached too slowly for these parameters")
    unit = min(int((approach.scale / 2).ceil().unique_fmpz() or 1), _LARGEST_UNIT)

    def function(n: int) -> Value:
        return approach.at(fmpq(n))

    if best := _by_doubling(function, 16 * unit + 16):
        if approach.reach > 8:
            approach.doubt()
        return best
    best = extrapolate(function, unit, geometric=False)
    if best is None or best.error > tolerance() * 2**12 * magnitude(best.value).max(1):
        # An expansion that is only asymptotic is sharper farther out.
        try:
            with meter.allowing(_SHARPENING_WORK * (1 if best else 6)):
                farther = extrapolate(function, 12 * unit, geometric=False)
        except NoValue:
            meter.spend(1)
        else:
            best = farther if farther and (best is None or farther.error < best.error) else best
    if best:
        return best
    values = [function(unit * 2**j) for j in range(8, 12)]
    direction = steady_rise(values)
    if direction and real_sign(function(unit * 2**11 + 1) - values[-2]) == direction:
        if approach.scale > 8:
            approach.doubt()
        return Estimate(infinity(direction), arb(0))
    return extrapolate(function, unit, geometric=True)


def _by_doubling(function: Callable[[int], Value], start: int) -> Estimate | None:
    """For a distance from the limit that falls as r^n, so that each doubling of n about squares it."""
    start *= 3 if meter.second_opinion else 1
    values: list[Value] = []
    falls = [arb(0)]
    for step in range(9):
        values.append(function((start << step) + step % 2))
        if isinstance(values[-1], Extended):
            return None
        if step < 2:
            continue
        before, after = gap(*values[-3:-1]), gap(*values[-2:])
        noise = 4 * (radius(values[-1]) + radius(values[-2]))
        size = max(map(magnitude, values))
        if after <= noise + tolerance() * size and after <= before + noise:
            return Estimate(values[-1], after + noise)
        falls.append((before / after).mid())
        if after * after <= tolerance() * size * before and falls[-1] > falls[-2] > 16:
            return Estimate(values[-1], (after * after / before).upper())
        if step > 2 and not falls[-1] > 1.2 * falls[-2]:
            return None
    return None
