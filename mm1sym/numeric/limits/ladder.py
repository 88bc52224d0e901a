"""Limits read off from values very far along the approach, such as 2^32, 2^64 and 2^128.

A ball's exponent costs nothing, so no extrapolation is needed where the distance from the limit falls as a power. Where
it falls as a power of a logarithm, the same is done at 2^(2^32), 2^(2^64) and so on.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from flint import acb, arb, ctx, fmpq

from mm1sym.numeric.errors import Unevaluated
from mm1sym.numeric.limits.approach import Approach, Estimate, gap, real_sign
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.scalars import Infinity, Value, infinity, log2, magnitude, radius

# Multipliers and fractional parts with no simple relation, so that no period is hit in step
_MULTIPLIERS = (1013, 1777, 1201, 2383, 1511, 2887, 1093, 1949, 2591, 1319, 2141)
_FRACTIONS = (37, 79, 13, 58, 91, 24, 66, 5, 47, 83, 31)
_PROBES = 6
_RUNG_WORK = 200_000

Sizes = Callable[[int, int], Value]


def powers(integers: bool) -> Sizes:
    """Numbers near 2^depth. Their whole parts run through the residues of any small modulus as `variant` does."""

    def size(depth: int, variant: int) -> Value:
        index = variant % len(_MULTIPLIERS)
        whole = (_MULTIPLIERS[index] << depth) // (997 * 5040) * 5040 + variant
        return fmpq(whole) if integers else whole + fmpq(_FRACTIONS[index], 101)

    return size


def towers(depth: int, variant: int) -> Value:
    """Numbers near 2^(2^depth). They are not exact, or else each would be an even integer."""
    exponent = _MULTIPLIERS[variant % len(_MULTIPLIERS)] << (depth - 10)
    return acb(arb((1, exponent), (1, exponent - 16 * ctx.prec)))


@dataclass
class Ladder:
    """`best` is the last estimate that the values supported, even if it is short of the working precision."""

    approach: Approach
    size: Sizes
    first: int
    values: list[Value] = field(default_factory=list)
    best: Estimate | None = None

    def climb(self) -> None:
        rungs = 5 + max(0, (ctx.prec // 256).bit_length())
        started, allowance = meter.spent, meter.remaining()
        for rung in range(rungs):
            depth = self.first << rung
            if depth > 8 * ctx.prec + 8 * self.first:
                return
            floor = magnitude(self.values[0]) * tolerance() if self.values and not self._is_infinite() else None
            with meter.allowing(allowance):
                self.values.append(self.approach.at(self.size(depth, rung), floor))
            if not rung and self.approach.traits.summed:
                # An integrand that crowds into a point costs far more at each rung, and moderate values do better.
                allowance = _RUNG_WORK + 16 * (meter.spent - started)
            if rung >= 2 + meter.second_opinion and self._judge(depth, floor):
                return

    def _is_infinite(self) -> bool:
        return any(isinstance(value, Infinity) for value in self.values)

    def _judge(self, depth: int, floor: arb | None) -> bool:
        first, second, last = self.values[-3:]
        if self._is_infinite():
            if first is second is last:
                self.best = Estimate(last, arb(0))
                return True
            raise Unevaluated("a function is infinite at some points near the limit point")
        before, after = gap(first, second), gap(second, last)
        noise = 4 * (radius(second) + radius(last)) + tolerance() * magnitude(last) / 16
        self.best = None
        if after * 64 <= before or (after <= noise and before <= 64 * noise + 64 * radius(first)):
            # For a distance that falls as a power, each fall is the square of the last. A second opinion assumes less.
            fall = (after / before).upper() if after * 64 <= before and before > 0 else arb(1)
            error = (after * (16 * fall ** (1 if meter.second_opinion else 2)).min(1)).upper()
            if all(gap(probe, last) <= 4 * (error + radius(probe)) + noise for probe in self._probes(depth, floor)):
                self.best = Estimate(last, error)
                vanishing = magnitude(last) <= 2 * (error + radius(last))
                return bool(error <= tolerance() * (magnitude(last).max(1) if vanishing else magnitude(last)) + noise)
        elif len(self.values) > 3 and (direction := real_sign(last)) and self._soars(direction):
            bar = magnitude(first)
            if all(real_sign(probe) == direction and magnitude(probe) > bar for probe in self._probes(depth, None)):
                self.best = Estimate(infinity(direction), arb(0))
                return True
        return False

    def _soars(self, direction: int) -> bool:
        values = self.values[-3:]
        sizes = [magnitude(value) for value in values]
        return all(real_sign(v) == direction for v in values) and sizes[2] > 256 * sizes[1] > 256 * 16 * sizes[0]

    def _probes(self, depth: int, floor: arb | None) -> list[Value]:
        variants = range(len(self.values), len(self.values) + _PROBES) if self.approach.traits.rough else ()
        return [self.approach.at(self.size(depth, variant), floor) for variant in variants]

    def swings(self) -> bool:
        """Whether the values go up and down as widely far out as they do nearer in."""
        spreads = []
        for depth in (2 * self.first, 16 * self.first):
            sizes = [self.size(depth + shift, variant) for variant, shift in enumerate((0, 0, 0, 0, 1, 2, 3, 5, 7, 9))]
            values = [self.approach.at(size) for size in sorted(sizes, key=magnitude)]
            if any(type(value) not in (fmpq, acb) for value in values):
                return False
            spreads.append(max(gap(value, other) for value in values for other in values[:4]))
            if not max(map(radius, values)) * 64 < spreads[-1]:
                return False
        steps = {real_sign(acb(acb(b - a).real)) for a, b in zip(values, values[1:], strict=False)}
        one_signed = len({real_sign(value) for value in values}) == 1 and real_sign(values[0]) != 0
        grows = one_signed and min(map(magnitude, values)) > 2 * min(map(magnitude, self.values[:2]))
        return steps >= {1, -1} and bool(spreads[1] > spreads[0] * 0.6) and not grows


def first_depth(approach: Approach) -> int:
    """A distance that falls as 1/x is below the precision at the third rung."""
    usual = min(max(ctx.prec // 4, 20), 32)
    return int(min(max(usual, log2(approach.scale) + 16, approach.reach + 12), 400))
