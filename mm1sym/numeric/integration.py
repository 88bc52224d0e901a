"""Estimates of integrals from values at points: singular ends, infinite ranges, and divergence."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import asinh, log, pi

from flint import acb, arb, ctx, fmpq

from mm1sym.numeric.errors import Imprecise, NoValue, Undefined, Unevaluated
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.quadrature import (
    Integrand,
    NoConvergence,
    adaptive,
    chebyshev,
    double_exponential,
    exp_exp,
    exp_sinh,
    gauss_sequence,
    tanh_sinh,
)
from mm1sym.numeric.scalars import (
    NEGATIVE_OO,
    ONE,
    OO,
    ZERO,
    Extended,
    Infinity,
    Value,
    ball,
    infinity,
    is_zero,
    log2,
    magnitude,
    radius,
)

# An end whose integrand is like distance^(power - 1), with a smaller power than this, has that term taken out.
SLOW_POWER = 0.3


class Approach:
    """The integrand at `end + direction*distance`, with as many more bits as cancellation near the end takes."""

    def __init__(self, function: Integrand, end: Value, direction: Value) -> None:
        self.function, self.end, self.direction = function, end, direction
        self.bits = ctx.prec
        self._from_origin = is_zero(end)
        self._offset = 0 if self._from_origin else max(0, min(log2(magnitude(end)) - log2(magnitude(direction)), 1e4))
        self._needy: float = float("inf")

    def at(self, distance: arb, bits: int) -> Value:
        meter.spend(4)
        depth = 0 if self._from_origin else self._offset + max(0, -log2(distance))
        if depth > 40 * self.bits:
            raise Unevaluated("an integral converges too slowly at an end")
        with ctx.workprec(bits + 20 + int(depth)):
            point = self.end + self.direction * acb(distance)
        with ctx.workprec(bits):
            value = self.function(point)
        if isinstance(value, Infinity):
            raise Unevaluated("an integrand is infinite")
        return value

    def __call__(self, distance: arb, allowed: arb) -> Value:
        extra = 0
        if self._needy < float("inf") and (depth := abs(log2(distance))) >= self._needy:
            extra = 32 + int(min(depth, 8 * self.bits))
        best = None
        while True:
            try:
                value = self.at(distance, self.bits + extra)
            except Imprecise:
                if extra > 12 * self.bits:
                    raise
            else:
                error = radius(value)
                if error <= allowed or error <= magnitude(value) * arb((1, 12 - self.bits)):
                    return value
                if best is not None and not error < best / 16 or extra > 12 * self.bits:
                    return value
                best = error
            depth = abs(log2(distance))
            if depth < 6 and best is not None:
                return value
            self._needy = min(self._needy, max(depth, 12))
            extra = max(2 * extra, 32 + int(min(depth, 8 * self.bits)))

    def in_square_root(self, root: acb) -> Value:
        """The integrand after distance = root^2, which makes an end like a square root regular."""
        with ctx.workprec(2 * self.bits + 40):
            distance = root.real.mid() ** 2
        return self.at(distance, self.bits + 16) * (2 * root)

    def sharply(self, distance: arb, bits: int) -> Value:
        """The value to about that many bits, or an `Imprecise`."""
        depth = int(abs(log2(distance)))
        for extra in (16, 32 + depth, 64 + 3 * depth):
            try:
                value = self.at(distance, bits + extra)
            except Imprecise:
                continue
            if radius(value) <= magnitude(value) * arb((1, -bits)):
                return value
        raise Imprecise("an integrand cancels near an end")


@dataclass(frozen=True)
class PowerLaw:
    """An integrand that is like factor*distance^(power - 1), at 0 or at infinity."""

    factor: acb
    power: acb


def _local_power(approach: Approach, depth: int, step: int, bits: int) -> tuple[acb, acb] | None:
    """The power near distance 2^depth, and the value there."""
    near, far = (approach.sharply(arb((1, exponent)), bits) for exponent in (depth, depth + step))
    if isinstance(near, Extended) or isinstance(far, Extended) or is_zero(near) or is_zero(far):
        return None
    with ctx.workprec(bits):
        return 1 + (ball(far) / near).log() / (step * arb.const_log2()), ball(near)


def _rough_power(approach: Approach, side: int) -> acb | None:
    """The power at distance 0 (side -1) or infinity (side 1), to a few digits."""
    try:
        with ctx.workprec(64):
            found = _local_power(approach, side * 48, side, 48)
    except Unevaluated:
        return None
    return found[0] if found and found[0].is_finite() else None


def _power_law(approach: Approach, side: int) -> PowerLaw | None:
    """The leading term at an end, if the power is the same at two depths to the whole precision."""
    bits = 2 * ctx.prec
    depth = side * (ctx.prec + 60)
    try:
        first, second = (_local_power(approach, at, side, bits) for at in (depth, depth + side * 40))
        if first is None or second is None:
            return None
        power, value = second
        with ctx.workprec(bits):
            # The logarithm knows the imaginary part only up to a period, which a short step resolves.
            short = 1 + arb((1, -20))
            slope = (ball(approach.sharply(arb((1, depth + side * 40)) * short, bits)) / value).log() / short.log()
            period = 2 * arb.pi() / arb.const_log2()
            turns = ((slope.imag - power.imag) / period + 0.5).mid().floor()
            if not abs(first[0] - power) < arb((1, -approach.bits)) or not turns.is_finite():
                return None
            power = (power + acb(0, turns * period) if not turns.is_zero() else power).mid()
            return PowerLaw((value * acb(arb((1, depth + side * 40))) ** (1 - power)).mid(), power)
    except Unevaluated:
        return None


def _divergence(approach: Approach, side: int) -> Infinity | None:
    """The infinity to which the integral diverges at an end, seen from distance*value not falling, ever deeper."""
    sizes = []
    for depth in (40, 57, 90, 131, 200, 333, 600, 1001):
        # An end that was found numerically has only so many bits.
        if side < 0 and depth > 4 * approach.bits and type(approach.end) is acb:
            break
        distance = arb((1, side * depth))
        try:
            value = approach.sharply(distance, 80)
        except Unevaluated:
            break
        if isinstance(value, Extended):
            return None
        sizes.append(ball(value) * distance)
    if len(sizes) < 3 or not all(
        abs(b) >= abs(a) * (1 - arb((1, -36))) for a, b in zip(sizes, sizes[1:], strict=False)
    ):
        return None
    for direction in (1, -1):
        if all(size.imag.is_zero() and size.real * direction > 0 for size in sizes):
            meter.estimated()
            return infinity(direction)
    raise Undefined("an integral oscillates without converging")


def falls_at_last(function: Integrand, side: int) -> bool:
    """Whether x*f(x) has fallen away at x = 2^(2^200), or at its reciprocal, or as near to that as Arb can go.

    Values at ordinary points cannot tell divergence from a decay that is very slow or very late.
    """
    sizes = []
    with suppress(NoValue), meter.allowing(20_000), ctx.workprec(ctx.prec + 220):
        for height in (6, 12, 24, 60, 200):
            x = acb(arb((1, side << height)))
            sizes.append(abs(ball(function(x)) * x))
    return any(size < sizes[0] / 2**20 for size in sizes)


def _slow_end(approach: Approach, side: int, power: acb | None) -> PowerLaw | Infinity | None:
    """What has to be done about an end at which the integral converges slowly, or not at all."""
    if power is None:
        return None
    decay = -side * power.real
    if decay > SLOW_POWER and decay > abs(power.imag) / 2:
        return None
    if decay < 0.01 and (divergent := _divergence(approach, side)):
        return divergent
    law = _power_law(approach, side)
    if law is not None and not -side * law.power.real > tolerance():
        raise Undefined("an integral oscillates without converging")
    return law


def _reach(bits: int) -> float:
    return asinh(bits * log(2) / pi) - 0.9


def over_interval(function: Integrand, start: Value, stop: Value, floor: arb | None = None) -> Value:
    """The integral along a segment. Ends that are not exact should have several times the working precision."""
    with ctx.workprec(8 * ctx.prec):
        width = stop - start
        backwards = -width
    if is_zero(width):
        return ZERO
    ends = (Approach(function, start, width), Approach(function, stop, backwards))
    floor = arb(0) if floor is None else (floor / magnitude(width)).mid()
    powers = [_rough_power(end, -1) for end in ends]
    if not meter.second_opinion:
        with suppress(NoConvergence, Imprecise):
            if all(_is_whole(power, 0) for power in powers):
                return gauss_sequence(function, start, stop)
            if all(_is_whole(power, 0.5) for power in powers):
                return chebyshev(lambda side, distance, allowed: ends[side](distance, allowed), 2 * ctx.prec) * width
            for end, here, there in zip(ends, powers, reversed(powers), strict=True):
                if _is_whole(here, 0.5) and _is_whole(there, 0):
                    return gauss_sequence(end.in_square_root, ZERO, ONE) * width
    laws = [_slow_end(end, -1, power) for end, power in zip(ends, powers, strict=True)]
    if any(isinstance(law, Infinity) for law in laws):
        return sum((law for law in laws if isinstance(law, Infinity)), ZERO) * width
    taken_out = [(side, law) for side, law in enumerate(laws) if isinstance(law, PowerLaw)]

    def sample(side: int, distance: arb, allowed: arb) -> Value:
        value = ends[side](distance, allowed)
        for end, law in taken_out:
            value = value - law.factor * acb(distance if side == end else 1 - distance) ** (law.power - 1)
        return value

    known = sum((law.factor / law.power for _, law in taken_out), ZERO)
    floor += sum((magnitude(law.factor) for _, law in taken_out), arb(0))
    reach = _reach(ctx.prec)
    return (double_exponential(sample, tanh_sinh, (reach, reach), floor) + known) * width


def _is_whole(power: acb | None, less: float) -> bool:
    return (
        power is not None and power.real > 0.1 and (power - less + acb(arb(0, 1e-8), arb(0, 1e-8))).contains_integer()
    )


def _profile(approach: Approach) -> tuple[int, int | None]:
    """The binary logarithms of the distance at which the integral's mass lies, and of one past which there is none."""
    sizes: dict[int, float] = {}

    def measure(exponent: int) -> float:
        value = approach.at(arb((1, exponent)) * (1 if exponent % 4 else arb(1.125)), approach.bits)
        size = log2(magnitude(value)) + exponent
        sizes[exponent] = float("-inf") if magnitude(value) <= 2 * radius(value) else size
        return sizes[exponent]

    for exponent in range(0, -200, -3):
        if measure(exponent) < max(sizes.values()) - 5 or exponent <= -60 and sizes[exponent] < sizes[exponent + 3] + 3:
            break
    for exponent in range(1, 42):
        if measure(exponent) < (peak := max(sizes.values())) - approach.bits + 8 and peak > float("-inf"):
            return max(sizes, key=lambda at: sizes[at]), exponent
        # Algebraic decay shows as a steady fall, and needs no more looking.
        if exponent >= 14 and sizes[exponent] < peak - 6:
            falls = [sizes[at - 1] - sizes[at] for at in range(exponent - 5, exponent + 1)]
            if max(falls) <= min(falls) + 1 and exponent >= 20:
                break
    return max(sizes, key=lambda at: (sizes[at], -abs(at))), None


def over_half_line(function: Integrand, start: Value, subdivide: bool = True) -> Value:
    """The integral from `start` to start + oo."""
    approach = Approach(function, start, ONE)
    peak, end = _profile(approach)
    far = None if end is not None else _slow_end(approach, 1, _rough_power(approach, 1))
    near = _slow_end(approach, -1, _rough_power(approach, -1))
    if isinstance(near, Infinity) or isinstance(far, Infinity):
        return sum((law for law in (near, far) if isinstance(law, Infinity)), ZERO)
    unit = fmpq(2) ** (peak if near is None and far is None and -50 < peak < 40 else 0)
    if near is not None:
        return _in_two_parts(function, start, unit, subdivide)
    fast = end is not None and end - peak < 12
    if fast:
        unit = min(unit, max(ONE, unit / 64)) / 2
    scale = arb(unit)

    def sample(side: int, distance: arb, allowed: arb) -> Value:
        value = approach(distance * scale, allowed)
        return value if far is None else value - far.factor * acb(distance + 1) ** (far.power - 1)

    try:
        if fast and end is not None:
            reach = (log(ctx.prec * log(2)) - 0.9, (end - 1 - log2(scale) + 1) * log(2))
            return double_exponential(sample, exp_exp, reach, arb(0)) * unit
        floor = arb(0) if far is None else magnitude(far.factor)
        value = double_exponential(sample, exp_sinh, (_reach(2 * ctx.prec), 2.5 if end else 3.5), floor) * unit
        return value if far is None else value - far.factor / far.power
    except NoConvergence:
        if not subdivide:
            raise
    return _by_octaves(function, start, peak, end)


def _in_two_parts(function: Integrand, start: Value, length: Value, subdivide: bool) -> Value:
    with ctx.workprec(8 * ctx.prec):
        middle = start + length
    return _finite(function, start, middle) + over_half_line(function, middle, subdivide)


def _by_octaves(function: Integrand, start: Value, peak: int, end: int | None) -> Value:
    """For peaks and ripples: adaptive rules on ranges that double, up to where the integrand is tame or gone."""
    exponents = range(min(peak, 0) - 4, (max(peak, 0) + 12 if end is None else end + 1) + 1)
    with ctx.workprec(8 * ctx.prec):
        cuts = [start + fmpq(2) ** exponent for exponent in exponents]
    total = _finite(function, start, cuts[0])
    floor = magnitude(function(start + fmpq(2) ** peak)) * arb((1, peak - 10))
    for left, right in zip(cuts, cuts[1:], strict=False):
        total = total + adaptive(function, left, right, max(floor, magnitude(total)))
    return total if end is not None else total + over_half_line(function, cuts[-1], subdivide=False)


def _finite(function: Integrand, start: Value, stop: Value) -> Value:
    try:
        return over_interval(function, start, stop)
    except NoConvergence:
        pass
    for parts in (16, 2**12, 2**30):
        with ctx.workprec(8 * ctx.prec):
            margin = (stop - start) / parts
            left, right = start + margin, stop - margin
        middle = adaptive(function, left, right, arb(0))
        try:
            floor = magnitude(middle)
            return over_interval(function, start, left, floor) + middle + over_interval(function, right, stop, floor)
        except NoConvergence:
            continue
    raise NoConvergence


def integrate(
    function: Integrand, start: Value, stop: Value, half_line: Callable[..., Value] = over_half_line
) -> Value:
    """An estimate of the integral of a function that is smooth between the ends, which may be infinite or series."""
    if start is stop:
        return ZERO
    if start is OO or stop is NEGATIVE_OO:
        return -integrate(function, stop, start, half_line)
    if start is NEGATIVE_OO:
        if stop is OO:
            return integrate(function, start, ZERO, half_line) + integrate(function, ZERO, stop, half_line)
        with ctx.workprec(8 * ctx.prec):
            mirrored = -stop
        return integrate(lambda x: function(-x), mirrored, OO, half_line)
    if stop is OO:
        return (
            half_line(lambda x: function(start + x), ZERO)
            if isinstance(start, Extended)
            else half_line(function, start)
        )
    if isinstance(start, Extended) or isinstance(stop, Extended):
        with ctx.workprec(8 * ctx.prec):
            width = stop - start
        return _finite(lambda u: function(start + width * u), ZERO, ONE) * width
    return _finite(function, start, stop)
