"""Infinite sums: term by term where they fall fast, and by extrapolation where they do not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from flint import acb, arb, ctx, fmpq

from mm1sym.numeric.envelopes import OnEnvelopes, far_tail, tail_enclosure
from mm1sym.numeric.errors import OverBudget, Undefined, Unevaluated
from mm1sym.numeric.extrapolation import by_averaging, by_plain_fit, by_smoothed_fit, gregory_correction
from mm1sym.numeric.growth import Unbounded
from mm1sym.numeric.integration import falls_at_last, over_half_line
from mm1sym.numeric.meter import GUARD_BITS, meter, precision_cost, tolerance
from mm1sym.numeric.scalars import (
    ZERO,
    Extended,
    Infinity,
    Value,
    ball,
    infinity,
    is_real,
    log2,
    magnitude,
    radius,
    tamed,
    widened,
)

MAX_TERMS = 1 << 18
# For an enclosure: the terms of a slow sum that are added up, and how far a bound on the tail is waited for.
CERTIFIED_TERMS = 2000
PATIENT_TERMS = 50_000
NO_SIZE = float("-inf")


@dataclass(frozen=True)
class Summand:
    """What is known of the terms, beside their values.

    `enveloped` is the term as a function of envelopes. Up to `horizon`, terms may yet change their habit. A `smooth`
    term is an analytic function of a real index. Errors are relative to `floor` at least. Unless `probed`, terms that
    have died away are not looked for again farther out.
    """

    term: Callable[[Value], Value]
    first: int
    enveloped: OnEnvelopes | None = None
    horizon: int = 0
    smooth: bool = False
    floor: int = 0
    probed: bool = True


def sum_to_infinity(term: Callable[[Value], Value], first: int) -> Value:
    """An estimate of term(first) + term(first + 1) + ..."""
    return total_of(Summand(term, first))


def total_of(summand: Summand) -> Value:
    try:
        return _Summation(summand).total()
    except _InfiniteTerm as found:
        meter.estimated()
        return found.args[0]


class _InfiniteTerm(Exception):
    pass


def _size(value: Value) -> arb:
    """The magnitude, or 0 for a ball that holds only rounding error."""
    size = magnitude(value)
    return arb(0) if type(value) is acb and value.contains(0) else size


class _Summation:
    def __init__(self, summand: Summand) -> None:
        self.summand = summand
        self.bits = ctx.prec - GUARD_BITS
        self.epsilon = tolerance()
        self.terms: list[Value] = []
        self.sizes: list[arb] = []
        self.sum: Value = ZERO
        self.scale = arb(summand.floor)
        self.partials: list[Value] = []
        self.started = meter.spent
        self.least = max(summand.horizon - summand.first, 0) + (40 if meter.second_opinion else 0)
        self.seeks_bound = summand.enveloped is not None
        self._far: list[tuple[int, list[Value]]] | None = None

    @property
    def last(self) -> int:
        return self.summand.first + len(self.terms) - 1

    def tail(self, last: int, sharp: bool = True) -> Value | None:
        """An enclosure of the sum of the terms after that one."""
        enveloped = self.summand.enveloped
        return tail_enclosure(enveloped, last, True, sharp) if enveloped and last >= 3 else None

    @cached_property
    def limit_of_tails(self) -> Value | None:
        return far_tail(self.summand.enveloped, True) if self.summand.enveloped else None

    def extend(self, count: int) -> None:
        term, start = self.summand.term, self.last + 1
        meter.spend(1.5 * count)
        for index in range(start, start + count):
            value = term(fmpq(index))
            if type(value) is fmpq and (self.terms or value.height_bits() > 30):
                value = acb(value)
            elif type(value) is Infinity:
                raise _InfiniteTerm(value)
            self.terms.append(value)
            self.sum = self.sum + value
            self.sizes.append(_size(value))
        self.scale = max(self.scale, *self.sizes[-count:])

    def total(self) -> Value:
        if self.least > MAX_TERMS:
            raise Unevaluated("the terms of a sum settle too late")
        checkpoint = max(64, self.bits // 2)
        while len(self.terms) < MAX_TERMS:
            self.extend(max(6, len(self.terms) // 12))
            count = len(self.terms)
            if count >= self.least and (value := self.if_finished()) is not None:
                return value
            if count >= checkpoint:
                checkpoint = 2 * count
                if count >= self.least and not self.falls_fast() and (value := self.slow_total()) is not None:
                    return value
                if self.summand.smooth and count > 50 * self.bits + 2 * self.least and self.terms_needed() > MAX_TERMS:
                    break
        raise Unevaluated("a sum converges too slowly")

    def if_finished(self) -> Value | None:
        count = len(self.terms)
        window = max(6, count // 8) if not self.scale.is_zero() else count
        remainder = max(self.sizes[-window:]) * count
        allowed = self.scale * self.epsilon
        if count < 12 or not remainder <= allowed:
            return None
        if self.seeks_bound:
            tail = self.tail(self.last, sharp=meter.certifying or meter.second_opinion)
            if self.is_small(tail):
                return self.sum + tail
            if (enough := self.terms_until_bounded()) is not None:
                self.least = enough
                return None
            self.seeks_bound = False
            if isinstance(self.limit_of_tails, Infinity):
                return self.limit_of_tails
            if meter.certifying and tail is not None:
                return self.sum + tail
        if remainder.is_zero() and count < (200 if self.scale.is_zero() else 48):
            return None
        allowance = 100 + (meter.spent - self.started) * (1 if meter.second_opinion or remainder.is_zero() else 0.15)
        for index, values in self.probes(allowance, 1 if not remainder.is_zero() else 4, 2, 24 * self.summand.probed):
            if max(map(_size, values)) * (index - self.summand.first) > 16 * allowed:
                self.least = min(index - self.summand.first, 4 * count)
                return None
        meter.estimated()
        return widened(self.sum, remainder)

    def is_small(self, tail: Value | None) -> bool:
        return tail is not None and radius(tail) <= max(self.scale * self.epsilon, radius(self.sum))

    def terms_until_bounded(self) -> int | None:
        """A number of terms after which the tail is known to be small, if that is worth the work."""
        count = len(self.terms)
        wary = meter.certifying or meter.second_opinion
        while count < (PATIENT_TERMS if wary else 2 * len(self.terms) + 10):
            count = count * 3 // 2 + 10
            if self.is_small(self.tail(self.summand.first + count - 1, sharp=wary)):
                return count
        if meter.second_opinion and self.limit_of_tails is not None:
            raise Unevaluated("the terms of a sum settle too late")
        return None

    def probes(self, allowance: float, run: int, factor: int, steps: int) -> list[tuple[int, list[Value]]]:
        """Runs of terms ever farther out, for as long as they are cheap."""
        found: list[tuple[int, list[Value]]] = []
        distance = len(self.terms)
        try:
            with meter.allowing(allowance):
                for _ in range(steps):
                    distance = distance * factor + 1
                    index = self.summand.first + distance
                    with ctx.workprec(ctx.prec + (4 * distance.bit_length() if distance > 10**6 else 0)):
                        values = [self.summand.term(fmpq(index + shift)) for shift in range(run)]
                    if any(isinstance(value, Infinity) for value in values):
                        break
                    found.append((index, values))
        except (OverBudget, Unevaluated):
            pass
        return found

    def block_sizes(self) -> list[float]:
        """The logarithm of the largest term near the end of the first eighth, quarter, half and whole of the terms."""
        ends = [len(self.terms) >> shift for shift in (3, 2, 1, 0)]
        return [_log(max(self.sizes[end * 3 // 4 : end])) for end in ends]

    def falls_fast(self) -> bool:
        """Whether going on term by term is the quickest way."""
        if self.block_sizes()[-1] == NO_SIZE:
            return len(self.terms) < 4000
        return self.terms_needed() < (6 if self.summand.smooth else 20) * self.bits

    def terms_needed(self) -> float:
        """How many more it would take at the present rate, if the terms fall geometrically."""
        _, quarter, half, whole = self.block_sizes()
        count = len(self.terms)
        fall, earlier = half - whole, quarter - half
        geometric = fall > 1.5 * earlier and fall > 0.5
        return (whole - _log(self.scale) + self.bits + 10) / fall * count * 3 / 8 if geometric else float("inf")

    def slow_total(self) -> Value | None:
        count = len(self.terms)
        if isinstance(self.limit_of_tails, Infinity):
            return self.limit_of_tails
        if meter.certifying:
            if self.limit_of_tails is None:
                raise Unbounded
            tail = self.tail(self.last) if count >= CERTIFIED_TERMS else None
            return None if tail is None else self.sum + tail
        if self._far is None:
            self._far = self.probes(3000 + 4 * (meter.spent - self.started), 4, 3, 60)
        far = [(index, _log(max(map(_size, values)))) for index, values in self._far if index > self.last]
        sizes = self.block_sizes()
        divergent = self.divergence(far, sizes) if self.limit_of_tails is None else None
        if divergent is not None and not self.may_converge():
            return divergent
        ahead = [sizes[-1], *[size for _, size in far]]
        rising = any(later > max(ahead[: index + 1][-3:]) + 2 for index, later in enumerate(ahead[1:]))
        if self.summand.smooth and count >= self.bits and (value := self.by_integral()) is not None:
            return value
        if rising or sizes[-1] >= sizes[-3] or self.summand.smooth and count < 2 * self.bits and self.is_monotone():
            return None
        return self.by_extrapolation()

    def may_converge(self) -> bool:
        """A second look at a sum that seems to diverge."""
        return self.limit_of_tails is ZERO or self.summand.smooth and falls_at_last(self.summand.term, 1)

    def is_monotone(self) -> bool:
        a, b, c = self.terms[-3:]
        return 4 * magnitude(a - 2 * b + c) < magnitude(b)

    def divergence(self, far: list[tuple[int, float]], sizes: list[float]) -> Value | None:
        """An infinity, if the terms keep one sign and fall no faster than 1/k. Terms that do not fall leave no sum."""
        assert self._far is not None
        if len(far) >= 25:
            recent = [value for _, values in self._far[-10:] for value in values]
            weighted = [_size(sum(values, ZERO)) * index for index, values in self._far[-10:]]
            steady = all(b >= a * (1 - arb(1e-11)) > 0 for a, b in zip(weighted, weighted[1:], strict=False))
            if (direction := _common_sign(recent)) and (steady or weighted[-1] > 100 * weighted[0] > 0):
                meter.estimated()
                return infinity(direction)
            if max(size for _, size in far[-5:]) > max(size for _, size in far[-15:-10]) - 0.2 > NO_SIZE:
                raise Unevaluated("a sum diverges") if direction else Undefined("a sum oscillates without converging")
            return None
        count = len(self.terms)
        if count < 2000 or far and far[-1][1] < sizes[-1] - 1.5 * (log2(arb(far[-1][0])) - log2(arb(count))):
            return None
        blocks = [sum(self.terms[count >> shift + 1 : count >> shift], ZERO) for shift in (3, 2, 1, 0)]
        if direction := _common_sign(self.terms[count // 2 :]):
            growth = [_log(magnitude(b)) - _log(magnitude(a)) for a, b in zip(blocks, blocks[1:], strict=False)]
            bends = [b - a for a, b in zip(growth, growth[1:], strict=False)]
            if growth[-1] > 0.05 and (bends[-1] >= -1e-3 * (count > 30_000) or abs(bends[-1]) < 0.6 * abs(bends[0])):
                meter.estimated()
                return infinity(direction)
        elif sizes[-1] - sizes[-2] >= max(sizes[-2] - sizes[-3] - 0.01, -0.01):
            raise Undefined("a sum oscillates without converging")
        return None

    def by_integral(self) -> Value | None:
        """The tail as an integral with Gregory's correction."""
        term, start = self.summand.term, self.last + 1
        allowed = self.scale * self.epsilon / 16
        if not self.is_monotone() or start < 16:
            return None
        try:
            ends = self.terms[-1] + self.terms[-2]
            between = term(fmpq(2 * start - 3, 2)), term(fmpq(100 * start - 163, 100))
            if any(not 8 * magnitude(2 * value - ends) < magnitude(ends) for value in between):
                return None
            count = self.bits // 3 + 4
            with ctx.workprec(ctx.prec + count + 8):
                correction = gregory_correction([term(fmpq(start + shift)) for shift in range(count)], allowed)
            if correction is None:
                return None
            tail = over_half_line(term, fmpq(start), subdivide=False)
        except (Undefined, Unevaluated):
            return None
        if isinstance(tail, Infinity):
            return None if self.may_converge() else tail
        return self.sum + correction + tail

    def by_extrapolation(self) -> Value | None:
        first, count = self.summand.first, len(self.terms)
        allowed = self.scale * self.epsilon
        if not self.is_monotone() or count > 4 * self.bits:
            value = by_averaging(list(accumulate(self.terms)), allowed, self.bits)
            if value is not None:
                meter.estimated()
                return value
        if count < self.bits or not self.is_monotone() and count < 2 * self.bits:
            return None
        with ctx.workprec(ctx.prec + self.bits * 3 // 2 + 32):
            meter.spend((count - len(self.partials)) * precision_cost())
            for index in range(first + len(self.partials), first + count):
                value = tamed(self.summand.term(fmpq(index)))
                value = value if isinstance(value, Extended) else ball(value)
                self.partials.append(self.partials[-1] + value if self.partials else value)
            value = by_plain_fit(self.partials, first, 1, allowed, self.bits)
            if value is None and count >= 8 * self.bits and not self.is_monotone():
                value = by_smoothed_fit(self.partials, first, allowed, self.bits)
        for order in (2, 3):
            if value is None and order * order * self.bits <= count <= 16 * order * self.bits:
                with ctx.workprec(ctx.prec + self.bits * 2 * order):
                    value = by_plain_fit(self.partials, first, order, allowed, self.bits)
        if value is not None:
            meter.estimated()
        return value


def _log(size: arb) -> float:
    """The binary logarithm of a magnitude."""
    rough = log2(size)
    return rough if abs(rough) > 1e12 else float(size.log() / arb.const_log2())


def _common_sign(values: list[Value]) -> int:
    if any(isinstance(value, Extended) or not is_real(value) for value in values):
        return 0
    parts = [ball(value).real for value in values]
    for direction in (1, -1):
        if all(part * direction >= 0 for part in parts) and any(part * direction > 0 for part in parts):
            return direction
    return 0
