"""Asymptotic(f, g, x, a), as the limit of f/g. It is read so far out that slow convergence refutes nothing."""

from __future__ import annotations

from flint import ctx

from mm1sym.language.claims import Goal
from mm1sym.language.tree import call
from mm1sym.numeric.compiler import Program
from mm1sym.numeric.errors import Imprecise, NearPole, NoValue, Undefined
from mm1sym.numeric.limits.approach import Oscillates
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Outcome, Point, Trial, value_text
from mm1sym.numeric.registry import statement
from mm1sym.numeric.scalars import Infinity, Value, ball, log2, magnitude, radius

_BITS = 118
_LEAST_DIGITS = 6
# A parameter's error is multiplied by the time, which is huge.
_POINT_BITS = 4096


@statement("Asymptotic")
def asymptotic(goal: Goal) -> Trial:
    f, g, *rest = goal.statement.args
    program = Program([call("Limit", f / g, *rest)], goal.variables)

    def ratio(point: Point, bits: int) -> Value | None:
        """None for a ratio that oscillates."""
        with ctx.workprec(_POINT_BITS):
            program.set(point)
        try:
            with ctx.workprec(bits):
                return program.codes[0]()
        except Oscillates:
            return None
        except NearPole as error:
            raise Undefined("the ratio's divisor seems to be zero") from error

    def trial(point: Point) -> Outcome:
        first = ratio(point, _BITS)
        if not _differs_from_one(first):
            return _agreement(first)
        left = "none" if first is None else "0" if _may_vanish(first) else value_text(first)
        detail = "the ratio oscillates, and has no limit" if first is None else "the limit of the ratio, and 1"
        refuted = Outcome("refuted", meter.rigorous and first is not None, 0, left, "1", detail)
        if refuted.rigorous:
            return refuted
        doubt = Outcome("doubt", False, detail="the ratio seems not to tend to 1, and that could not be confirmed")
        try:
            with meter.granting(2_000_000), meter.mode(second_opinion=True):
                second = ratio(point, _BITS + 24)
        except NoValue:
            return doubt
        if not _differs_from_one(second):
            return _agreement(second)
        return refuted if _same(first, second) else doubt

    return trial


def _may_vanish(limit: Value) -> bool:
    return not isinstance(limit, Infinity) and ball(limit).contains(0)


def _differs_from_one(limit: Value | None) -> bool:
    if limit is None or isinstance(limit, Infinity):
        return True
    return bool(ball(limit - 1).abs_lower() > 64 * radius(limit))


def _agreement(limit: Value) -> Outcome:
    digits = int(min(-log2(magnitude(limit - 1)) / 3.3219, 30))
    if digits < _LEAST_DIGITS:
        raise Imprecise("the limit of the ratio was found to too few digits")
    return Outcome("agrees", meter.rigorous, digits)


def _same(first: Value | None, second: Value | None) -> bool:
    if first is None or second is None or isinstance(first, Infinity) or isinstance(second, Infinity):
        return first is second
    return bool(magnitude(first - second) * 16 <= magnitude(first - 1))
