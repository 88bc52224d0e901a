"""The Limit operator: which method is tried when, and what each must show before it is believed."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from flint import acb, arb, ctx, fmpq

import mm1sym.numeric.limits.reductions  # noqa: F401  (its rules are tried first)
from mm1sym.language.tree import FROM_LEFT, INFINITY, OVER_INTEGERS, Call, Symbol
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Imprecise, NoValue, OverBudget, Undefined, Unevaluated
from mm1sym.numeric.limits.approach import Approach, Estimate, Oscillates, gap, real_sign, steady_rise
from mm1sym.numeric.limits.extrapolation import extrapolate
from mm1sym.numeric.limits.ladder import Ladder, first_depth, powers, towers
from mm1sym.numeric.limits.moderate import moderate_limit
from mm1sym.numeric.limits.traits import Scales, Traits
from mm1sym.numeric.meter import meter, tolerance
from mm1sym.numeric.queue.settling import settled
from mm1sym.numeric.registry import Code, operator
from mm1sym.numeric.scalars import ZERO, Infinity, Value, infinity, is_zero, log2, magnitude, radius, widened
from mm1sym.numeric.series import Ramified, Series, coefficient_of, expand

Result = TypeVar("Result")

_ROUGH_BITS = 40
_SERIES_WORK = 20_000
_COUNTING_WORK = 20_000
# The greatest depth of a look for a late turn, as a power of 2 and as a tower.
_DEEPEST = 4096


@operator("Limit")
def limit(node: Call, scope: Scope) -> Code:
    body, variable, point, way = node.args
    assert isinstance(variable, Symbol)
    x = variable.name
    if x not in body.free:
        return scope.compile(body)
    traits, scales, target = Traits.of(body, x), Scales(node, scope), scope.compile(point)
    function = scope.function(settled(body, x) if point == INFINITY else body, variable)

    def evaluate() -> Value:
        integers = way == OVER_INTEGERS
        if integers and not isinstance(target(), Infinity):
            raise Unevaluated("a limit over the integers is taken at a finite point")
        side = -1 if way == FROM_LEFT else 1
        approach = Approach(function, target, side, integers, traits, scales.scale(), scales.reach())
        value = _by_series(approach) if not (traits.counted or meter.second_opinion) else None
        if value is not None:
            return value
        slow = traits.logarithms > 0 or scales.has_odd_power()
        estimate = _of_slow_body(approach) if slow else _estimate(approach, first_depth(approach))
        meter.estimated()
        return _with_error(estimate)

    return evaluate


def _attempt(task: Callable[[], Result], work: float) -> Result | None:
    """The task's result, or None if it finds none within the work allowed."""
    try:
        with meter.allowing(work):
            return task()
    except NoValue:
        meter.spend(1)
        return None


def _by_series(approach: Approach) -> Value | None:
    """From the expansion at the point. Two values nearby must bear it out, since a series cannot see a branch cut."""
    rigorous, one_sided = meter.rigorous, meter.memory.setdefault("one-sided", [])

    def leading(degree: int = 2) -> Value:
        try:
            value, level = expand(approach.near, ZERO, 1, degree)
        except Ramified as branch:
            if degree > 2 or not 1 < branch.degree <= 6:
                raise
            return leading(degree * branch.degree)
        if type(value) is Series and value.level == level and (value := value.stripped(below=0)).start < 0:
            direction = real_sign(value.terms[0])
            return infinity(direction) if direction else None
        return coefficient_of(value, level, 0)

    one_sided.append(meter.levels + 1)
    try:
        value = _attempt(leading, _SERIES_WORK)
    finally:
        one_sided.pop()
    rigorous_series, size, depth = meter.rigorous, powers(approach.integers), first_depth(approach)
    if value is not None and _attempt(lambda: _bears_out(approach, value, [size(depth, 0), size(2 * depth, 1)]), 10**6):
        meter.rigorous = rigorous_series
        return value
    meter.rigorous = rigorous
    return None


def _bears_out(approach: Approach, limit: Value, sizes: list[Value]) -> bool:
    """Whether the body's values at these sizes move towards the limit."""
    floor = None if isinstance(limit, Infinity) else arb(1) * tolerance()
    values = [approach.at(size, floor) for size in sizes]
    if any(isinstance(value, Infinity) for value in values):
        return values[-1] is limit
    if isinstance(limit, Infinity):
        return real_sign(values[-1] - values[0]) == limit.direction
    noise = 4 * (radius(values[-1]) + radius(limit)) + tolerance() * magnitude(limit)
    return bool(gap(values[-1], limit) <= gap(values[0], limit) / 4 + noise)


def _with_error(estimate: Estimate) -> Value:
    return estimate.value if isinstance(estimate.value, Infinity) else widened(estimate.value, estimate.error)


def _estimate(approach: Approach, first: int) -> Estimate:
    ladder, traits = Ladder(approach, powers(approach.integers), first), approach.traits
    rigorous, meter.rigorous = meter.rigorous, True
    obstacle: NoValue | None = None
    try:
        with meter.allowing(_COUNTING_WORK if traits.counted else meter.remaining() * 0.7):
            ladder.climb()
    except NoValue as error:
        obstacle = error
    finally:
        enclosed, meter.rigorous = meter.rigorous, rigorous and meter.rigorous
    meter.spend(1)
    if isinstance(obstacle, Undefined) and not ladder.values:
        # One point where the body is undefined may be an accident, and two are not.
        approach.at(ladder.size(ladder.first, 1))
    best = ladder.best
    if best and traits.summed and not enclosed:
        unit = min(int(approach.scale.ceil().unique_fmpz() or 1), 1 << 20)
        rough = _with_error(best)
        with ctx.workprec(_ROUGH_BITS):
            best = best if _bears_out(approach, rough, [fmpq(8 * unit), fmpq(2048 * unit + 1)]) else None
    if best is None and obstacle is None and not ladder.best:
        best = _still_moving(ladder, lambda n: fmpq(2) ** (8 * n))
    elif best is None:
        best = moderate_limit(approach)
    if best is None:
        if isinstance(obstacle, Imprecise | OverBudget) and not traits.counted:
            raise obstacle
        raise Unevaluated("a limit did not settle")
    if approach.reach > first:
        approach.doubt()
    return best


def _still_moving(ladder: Ladder, size: Callable[[int], Value]) -> Estimate | None:
    """For a body that can be evaluated far out, and has not settled there. `size(n)` is n steps out."""
    if ladder.approach.traits.rough and not _is_monotone(ladder.values):
        if ladder.swings():
            raise Oscillates("the function oscillates, and has no limit")
        return None
    if direction := steady_rise(ladder.values[-4:]):
        return Estimate(infinity(direction), arb(0))
    unit = max(ladder.first // 5, 4)
    return _attempt(lambda: extrapolate(lambda n: ladder.approach.at(size(n)), unit, geometric=False), 10**6)


def _is_monotone(values: list[Value]) -> bool:
    return {real_sign(later - earlier) for earlier, later in pairwise(values[1:])} in ({1}, {-1})


def _of_slow_body(approach: Approach) -> Estimate:
    """With parameters of size S, log(x)^S/x^(1/S) turns only where log(x) is about S^2, and with one more logarithm
    it is log(log(x)) that must pass S^2. A value found short of there may agree with a claim, and refutes none."""
    traits, target = approach.traits, approach.target()
    turn = int(float((16 * approach.scale * approach.scale).min(2**200)))
    if traits.elementary and (isinstance(target, Infinity) or is_zero(target)):
        first = min(max(turn, 32), _DEEPEST) if traits.logarithms > 1 else 28 + turn.bit_length()
        if tower := _by_towers(approach, first):
            if traits.logarithms > 2 or traits.logarithms > 1 and turn > _DEEPEST or log2(approach.scale) > 90:
                approach.doubt()
            return tower
    first = first_depth(approach)
    found = _estimate(approach, first)
    if found.by_expansion:
        return found
    size, depth = powers(approach.integers), min(max(turn, 16 * first), _DEEPEST)
    work = 10**6 if meter.second_opinion else _COUNTING_WORK
    confirmed = _attempt(lambda: _bears_out(approach, _with_error(found), [size(first, 0), size(depth, 1)]), work)
    if confirmed is False:
        found = _estimate(approach, depth // 2)
    if confirmed is None or turn > _DEEPEST or traits.logarithms > 1:
        approach.doubt()
    return found


def _by_towers(approach: Approach, first: int) -> Estimate | None:
    tower = Ladder(approach, towers, first)
    _attempt(tower.climb, 10**5)
    if tower.best or len(tower.values) < 5 or any(isinstance(value, Infinity) for value in tower.values):
        return tower.best
    if any(radius(value) * 2**20 > magnitude(value) for value in tower.values):
        return None
    return _still_moving(tower, lambda n: acb(arb((1, 1 << (4 * n)))))
