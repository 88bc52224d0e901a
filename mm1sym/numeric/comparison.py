"""Judges a relation at one point, raising the precision until the sides separate or agree to the digits asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import log10

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import Call, heads, substitute, walk
from mm1sym.numeric.arithmetic import SIGNS, signed_terms
from mm1sym.numeric.compiler import Program
from mm1sym.numeric.errors import Imprecise, NearPole, NoValue, OverBudget, Undefined, Unevaluated
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Outcome, Point, value_text
from mm1sym.numeric.points import is_irrational, is_number
from mm1sym.numeric.scalars import (
    ZERO,
    Extended,
    Infinity,
    Value,
    ball,
    compare,
    is_zero,
    log2,
    magnitude,
    midpoint,
    radius,
    real_part,
    widened,
)

LEAST_DIGITS = 30
FULL_DIGITS = 100
# A limit that must be extrapolated may give no more than these.
LEAST_DIGITS_OF_LIMIT = 8
MAX_BITS = 16_000
# Jumps and cuts that a ball still straddles at this precision are taken to be hit exactly.
TIE_BITS = 1200
# An estimate is trusted to differ from another only by this many times their error estimates.
SAFETY = 2**24
_NEVER_LEVEL = frozenset({"Add", "Neg", "Mul", "Div", "Pow", "sqrt", "Abs", "log", "exp", "sin", "cos", "tan"})
BITS_A_DIGIT = 1 / log10(2)


def bits_for(digits: int) -> int:
    return int(digits * BITS_A_DIGIT) + (29 if digits <= LEAST_DIGITS else 52)


@dataclass(frozen=True)
class Sides:
    """`gap` is left - right, without the terms that they share. `terms` are the others."""

    left: Value
    right: Value
    gap: Value
    size: arb
    terms: tuple[Value, ...]
    rigorous: bool
    lenient: bool


class Comparison:
    def __init__(self, relation: Call, names: Iterable[str]) -> None:
        self.relation, self.names = relation, tuple(names)
        self.head = relation.head
        self.digits = LEAST_DIGITS
        self._least_estimated = LEAST_DIGITS_OF_LIMIT if "Limit" in heads(relation) else LEAST_DIGITS
        left, right = (signed_terms(side) for side in relation.args)
        trees = list(dict.fromkeys(tree for _, tree in left + right))
        self._program = Program(trees, self.names)
        place = {tree: index for index, tree in enumerate(trees)}
        self._sides = [[(sign, place[tree]) for sign, tree in side] for side in (left, right)]
        self._unshared = [list(side) for side in self._sides]
        for term in self._sides[0]:
            if term in self._unshared[1]:
                self._unshared[0].remove(term)
                self._unshared[1].remove(term)

    def sides(self, point: Point, bits: int) -> Sides:
        meter.rigorous, meter.lenient = True, False
        meter.spend(25)
        with ctx.workprec(bits):
            self._program.set(point)
            values = [code() for code in self._program.codes]
            left, right = (_total(side, values) for side in self._sides)
            if any(isinstance(value, Infinity) for value in values):
                return Sides(left, right, None, arb(1), (), meter.rigorous, meter.lenient)
            own = (left, right) if self._unshared == self._sides else [_total(side, values) for side in self._unshared]
            terms = tuple(values[index] for side in self._unshared for _, index in side)
            return Sides(left, right, own[0] - own[1], max(map(_least, own)), terms, meter.rigorous, meter.lenient)

    def may_hide_a_term(self, point: Point) -> bool:
        """Whether a part is tiny, huge, or far out in a function that levels off, so that a tie may be a near miss."""
        calls = [node for side in self.relation.args for node in walk(side) if isinstance(node, Call)]
        parts = [(arg, node.head) for node in calls for arg in node.args if arg.free <= point.keys()]
        program = Program([arg for arg, _ in parts], self.names)
        program.set(point)
        for code, (_, head) in zip(program.codes, parts, strict=True):
            try:
                value = code()
            except (Undefined, Unevaluated):
                continue
            if type(value) in (acb, fmpq) and _least(value) > 0:
                if not -100 < log2(_least(value)) < (100 if head in _NEVER_LEVEL else 6):
                    return True
        return False

    def judge(self, point: Point, digits: int | None = None) -> Outcome:
        """The outcome, within the meter's limit."""
        if any(map(is_irrational, point.values())):
            # In the tree, pi/2 is seen to be a zero of cos, and an end of the range to cancel itself.
            numbers = {name: tree for name, tree in point.items() if is_number(tree)}
            rest = {name: tree for name, tree in point.items() if name not in numbers}
            relation = substitute(self.relation, numbers)
            assert isinstance(relation, Call)
            meter.spend(600)
            return Comparison(relation, rest)._judge(rest, digits or self.digits)
        return self._judge(point, digits or self.digits)

    def _judge(self, point: Point, digits: int) -> Outcome:
        bits = bits_for(digits)
        best = Outcome("unknown", detail="the precision limit was reached")
        failures = stalls = 0
        started, previous_error = meter.spent, float("inf")
        while bits <= max(MAX_BITS, 2 * bits_for(digits)):
            try:
                with meter.mode(settling_ties=failures > 1 and bits >= TIE_BITS or stalls > 1):
                    sides = self.sides(point, bits)
                    with ctx.workprec(bits):
                        outcome, lacking = self._assess(sides, digits)
            except Imprecise as error:
                failures += 1
                if failures > 3 or failures > 2 and bits >= TIE_BITS:
                    failure = Outcome("undefined" if isinstance(error, NearPole) else "unknown", detail=str(error))
                    return best if best.kind != "unknown" else failure
                bits = bits * 3 + 32
                continue
            except Undefined as error:
                return best if best.kind != "unknown" else Outcome("undefined", meter.rigorous, detail=str(error))
            except NoValue as error:
                return best if best.kind != "unknown" else Outcome("unknown", detail=str(error))
            if outcome.kind == "refuted":
                return self._confirmed(point, bits, sides, outcome, meter.spent - started)
            if outcome.kind != "unknown" or best.kind == "unknown":
                best = outcome
            if not lacking or meter.certifying:
                break
            error_now = log2(radius(sides.gap))
            stalls += error_now > previous_error - 8
            previous_error = error_now
            # Once the least digits are in hand, more are sought only while they are cheap.
            if stalls > 2 or best.kind != "unknown" and meter.spent - started > _patience(best):
                break
            wanted = bits + int(min(max(lacking + 24, bits // 4), 1e9))
            if wanted > MAX_BITS and best.kind != "unknown":
                break
            bits = min(wanted, 4 * bits)
        return best

    def _assess(self, sides: Sides, digits: int) -> tuple[Outcome, float]:
        """The outcome as it stands, and the number of bits that a better one lacks."""
        gap = sides.gap
        if gap is None:
            return self._of_order(sides, self._order_of_infinities(sides), digits), 0
        parts = _leaves(gap)
        if not sides.rigorous:
            parts = [widened(part, SAFETY * radius(part)) for part in parts]
        if self.head in SIGNS:
            if isinstance(gap, Extended):
                raise Unevaluated("only numbers are compared in size")
            real = _real(ball(sides.left), ball(sides.right), ball(parts[0]))
            if not real.contains(0):
                return self._of_order(sides, 1 if real > 0 else -1, digits), 0
        elif any(not ball(part).contains(0) for part in parts):
            return self._of_order(sides, 1, digits), 0
        if all(map(is_zero, parts)):
            return self._of_order(sides, 0, max(digits, FULL_DIGITS) if sides.rigorous else digits), 0
        error = log2(radius(gap))
        sizes = [size for term in sides.terms if (size := log2(_least(term))) > float("-inf")]
        scale = log2(sides.size) if sides.size > 0 else min(max(sizes, default=0.0), 0.0 if len(sizes) < 2 else 1e300)
        reached = scale - error - 1
        lacking = max(digits * BITS_A_DIGIT - reached, error + 40 - min(sizes, default=1e300), 0)
        if not sides.rigorous and any(not ball(part).contains(0) for part in _leaves(gap)):
            if any(not ball(widened(part, 64 * radius(part))).contains(0) for part in _leaves(gap)):
                return Outcome("unknown", False, detail="the estimates of the two sides nearly agree"), 64
        if reached < (LEAST_DIGITS if sides.rigorous else self._least_estimated) * BITS_A_DIGIT:
            return Outcome("unknown", sides.rigorous, detail="too few digits of the sides were found"), lacking
        found = int(min(reached / BITS_A_DIGIT, 10**6))
        if self.head in ("Lt", "Gt", "Ne"):
            return Outcome("tie", sides.rigorous, found, *self._texts(sides)), max(lacking, 2500 - reached)
        if self.head != "Eq":
            lacking = max(lacking, 1000 - reached)
        trivial = not sizes
        return Outcome("agrees", sides.rigorous, min(found, digits), margin=0.0, trivial=trivial), lacking

    def _order_of_infinities(self, sides: Sides) -> int:
        if sides.left is sides.right:
            return 0
        if self.head in SIGNS:
            for side in (sides.left, sides.right):
                if type(side) is acb:
                    real_part(side)
        return compare(sides.left, sides.right)

    def _of_order(self, sides: Sides, order: int, digits: int) -> Outcome:
        digits = max(digits, LEAST_DIGITS)
        holds = order in SIGNS[self.head] if self.head in SIGNS else (order == 0) == (self.head == "Eq")
        if holds:
            return Outcome("agrees", sides.rigorous, digits, trivial=is_zero(sides.left) and is_zero(sides.right))
        return Outcome("refuted", sides.rigorous, digits, *self._texts(sides))

    def _texts(self, sides: Sides) -> tuple[str, str]:
        """The values, with enough digits to show that they differ."""
        digits = 20
        if sides.gap is not None and not isinstance(sides.gap, Extended) and _least(sides.gap) > 0:
            size = max(magnitude(sides.left), magnitude(sides.right))
            digits = int(min(max(20, (log2(size) - log2(_least(sides.gap))) / BITS_A_DIGIT + 4), 1200))
        return value_text(sides.left, digits), value_text(sides.right, digits)

    def _confirmed(self, point: Point, bits: int, first: Sides, outcome: Outcome, cost: float) -> Outcome:
        """A mismatch stands if the values are enclosures, or if another method finds the same values again."""
        if first.lenient:
            return Outcome("undefined", False, detail="the sides differ only by a convention at a pole or a jump")
        if first.rigorous:
            return self._sharpened(point, bits, first, outcome)
        doubt = Outcome("doubt", False, 0, outcome.left, outcome.right, "estimates differ, and could not be confirmed")
        if meter.certifying:
            return replace(doubt, kind="unknown")
        with meter.granting(1_500_000 + 30 * cost):
            for certain in self._certified(point, bits, first, 400_000 + 10 * cost):
                with ctx.workprec(bits):
                    consistent = _same(first.left, certain.left) and _same(first.right, certain.right)
                    found = self._assess(certain, LEAST_DIGITS)[0]
                if found.kind == "refuted":
                    return replace(outcome, rigorous=True) if consistent else found
                if found.kind == "agrees":
                    return found
                if not consistent:
                    doubt = replace(doubt, kind="unknown")
            try:
                with meter.mode(second_opinion=True):
                    second = self.sides(point, bits + 48)
                with ctx.workprec(bits + 48):
                    again = self._assess(second, LEAST_DIGITS)[0]
                    consistent = _same(first.left, second.left) and _same(first.right, second.right)
            except NoValue:
                return doubt
        if again.kind == "refuted":
            return outcome if consistent and doubt.kind == "doubt" else doubt
        return again if again.kind == "agrees" else doubt

    def _certified(self, point: Point, bits: int, estimate: Sides, allowance: float) -> Iterator[Sides]:
        """Enclosures of the sides, if they are to be had, just sharp enough to show the estimated gap."""
        needed = 0.0
        if estimate.gap is not None and estimate.size > 0:
            needed = max(0.0, log2(estimate.size) - log2(magnitude(estimate.gap)))
        try:
            with meter.allowing(allowance), meter.mode(certifying=True):
                sides = self.sides(point, int(min(bits, 48 + needed)))
                self._assess(sides, LEAST_DIGITS)
        except NoValue:
            return
        if sides.rigorous and not sides.lenient:
            yield sides

    def _sharpened(self, point: Point, bits: int, sides: Sides, outcome: Outcome) -> Outcome:
        """The same mismatch, with values that a reader can use."""
        if sides.gap is None or isinstance(sides.gap, Extended):
            return outcome
        blur = max(radius(sides.left), radius(sides.right))
        if blur * 10**6 <= _least(sides.gap):
            return outcome
        try:
            bits += int(min(log2(blur) - log2(_least(sides.gap)) + 80, 4000))
            sharper = self.sides(point, bits)
            with ctx.workprec(bits):
                left, right = self._texts(sharper)
        except (OverBudget, Unevaluated):
            return outcome
        return replace(outcome, left=left, right=right)


def _patience(outcome: Outcome) -> float:
    return 60_000 if outcome.kind == "tie" else 4000


def _total(side: list[tuple[int, int]], values: list[Value]) -> Value:
    total = None
    for sign, index in side:
        term = values[index] if sign > 0 else -values[index]
        total = term if total is None else total + term
    return ZERO if total is None else total


def _leaves(value: Value) -> list[Value]:
    return [leaf for entry in value.entries() for leaf in _leaves(entry)] if isinstance(value, Extended) else [value]


def _least(value: Value) -> arb:
    """A lower bound on the absolute value, or on that of the largest entry."""
    if isinstance(value, Extended):
        return max((ball(leaf).abs_lower() for leaf in _leaves(value)), default=arb(0))
    return ball(value).abs_lower()


def _real(left: acb, right: acb, gap: acb) -> arb:
    """The gap of an inequality. Sides whose imaginary part is lost in the rounding count as real."""
    for side in (left, right):
        if not side.imag.contains(0):
            raise Undefined("a complex number is compared in size")
    return gap.real


def _same(first: Value, second: Value) -> bool:
    if isinstance(first, Infinity) or isinstance(second, Infinity):
        return first is second
    gap = magnitude(midpoint(first) - midpoint(second))
    return gap <= SAFETY * radius(first) + 4 * radius(second) + magnitude(first) * arb((1, 8 - ctx.prec))
