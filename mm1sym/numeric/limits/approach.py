"""A function along the approach to a limit point, in terms of a number that grows without bound."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from mm1sym.numeric.errors import Imprecise, Undefined, Unevaluated
from mm1sym.numeric.limits.traits import Traits
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.registry import Code
from mm1sym.numeric.scalars import ONE, Infinity, Value, divide, log2, magnitude, radius

_LARGEST_EXPONENT = 2000


class Oscillates(Undefined):
    """The function keeps swinging, so that there is no limit."""


@dataclass(frozen=True)
class Estimate:
    """A limit, and the estimated error that its radius does not yet hold.

    One found `by_expansion` rests on values that fit a series, and not on how far out they lie.
    """

    value: Value
    error: arb
    by_expansion: bool = False


@dataclass
class Approach:
    """`side` is 1 from the right and -1 from the left.

    `scale` is about the size that the growing number must pass before the body's parameters stop mattering.
    `reach` is the binary logarithm of the most extreme number that they combine to.
    """

    body: Callable[[Value], Value]
    target: Code
    side: int
    integers: bool
    traits: Traits
    scale: arb
    reach: float
    _loss: float = 0

    def doubt(self) -> None:
        """The body may yet turn beyond where it was seen, so that a mismatch must not be confirmed."""
        if meter.second_opinion:
            raise Unevaluated("a limit may settle beyond the reach of the evaluator")

    def near(self, step: Value) -> Value:
        """The body at the distance `step` from a finite point, or at 1/step."""
        target = self.target()
        if isinstance(target, Infinity):
            return self.body(divide(ONE, step) * target.direction)
        return self.body(target + step * self.side)

    def at(self, size: Value, floor: arb | None = None) -> Value:
        """The body at `size`, to the working precision of its value or of `floor`, if more bits can give that."""
        goal, bits = tolerance() / 64, ctx.prec
        depth = log2(magnitude(size)) if type(size) is fmpq else log2(arb(log2(magnitude(size))))
        depth = max(depth, 8)
        extra, most = int(self._loss * depth) + 24, int(12 * depth) + bits
        if self.traits.elementary and type(size) is fmpq and size < _LARGEST_EXPONENT:
            # Terms as large as exp(2 x) may cancel.
            most += 3 * int(size.floor())
        while True:
            try:
                with ctx.workprec(bits + (extra + 31) // 32 * 32):
                    target = self.target()
                    infinite = isinstance(target, Infinity)
                    value = self.body(size * target.direction if infinite else target + self.side / size)
            except Imprecise:
                if extra >= most:
                    raise
                extra = min(2 * extra + int(depth), most)
                continue
            if isinstance(value, Infinity):
                return value
            wanted = goal * (magnitude(value) if floor is None else magnitude(value).max(floor))
            if extra >= most and radius(value) * 16 > max(magnitude(value), arb(1)):
                raise Imprecise("a function cancels too deeply near the limit point")
            if radius(value) <= wanted or extra >= most:
                if radius(value) <= wanted:
                    spare = log2(wanted) - log2(radius(value)) if radius(value) > 0 else extra
                    self._loss = max(extra - spare - 8, 0) / depth * 1.05
                return value
            missing = log2(radius(value)) - log2(wanted)
            blind = radius(value) * 4 > magnitude(value)
            extra = min(max(2 * extra + int(depth), extra + int(missing)) if blind else extra + int(missing) + 8, most)
            meter.spend(10)


def gap(left: Value, right: Value) -> arb:
    return magnitude(left - right)


def real_sign(value: Value) -> int:
    """1 or -1 where the value is a number that is plainly real and of that sign, and else 0."""
    if type(value) not in (fmpq, acb):
        return 0
    value = acb(value)
    return 0 if not value.imag.contains(0) else 1 if value.real > 0 else -1 if value.real < 0 else 0


def steady_rise(values: list[Value]) -> int:
    """The direction, if the values move one way by steps that do not shrink, and else 0."""
    steps = [later - earlier for earlier, later in pairwise(values)]
    directions = {real_sign(step) for step in steps}
    sizes = [magnitude(step) for step in steps]
    keeps_up = all(later > earlier * (1 - 1e-9) for earlier, later in pairwise(sizes))
    return directions.pop() if len(directions) == 1 and keeps_up else 0
