"""Rough values at a few points, by which nearly all wrong repairs are turned away at little cost."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from flint import acb, ctx

from mm1sym.language.tree import Call, Expr, Number, call
from mm1sym.numeric.compiler import Program
from mm1sym.numeric.errors import NoValue
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Point
from mm1sym.numeric.scalars import Extended, Infinity, ball

BITS = 64
TOLERANCE = 1e-9
# In the meter's units, for compiling a node and for starting a value.
NODE_COST, START_COST = 6, 30

_Answer = TypeVar("_Answer")


class Budget:
    """The work that is left for a search. It is counted, so that a search ends at the same place everywhere."""

    def __init__(self, units: float) -> None:
        self.left = units

    def run(self, work: Callable[[], _Answer], most: float = math.inf) -> _Answer | None:
        """The answer, or None if there is none within `most`."""
        meter.reset(min(most, max(self.left, 0)))
        try:
            with ctx.workprec(BITS):
                return work()
        except NoValue:
            return None
        finally:
            self.left -= meter.spent + START_COST


@dataclass
class Probe:
    """A point, with the values that are known there. An edit leaves most parts of a side as they were."""

    point: Point
    budget: Budget
    allowance: float
    _known: dict[Expr, acb | None] = field(default_factory=dict)

    def value(self, expr: Expr) -> acb | None:
        """None where there is no number, or none was found."""
        if expr not in self._known:
            with ctx.workprec(BITS):
                self._known[expr] = self._combined(expr)
        return self._known[expr]

    def _combined(self, expr: Expr) -> acb | None:
        if isinstance(expr, Call) and expr.head in ("Add", "Mul", "Neg", "Div"):
            parts = [self.value(part) for part in expr.args]
            numbers = [part for part in parts if part is not None and part.is_finite()]
            if len(numbers) == len(parts):
                match expr.head:
                    case "Add":
                        return sum(numbers, acb(0))
                    case "Mul":
                        return math.prod(numbers, start=acb(1))
                    case "Neg":
                        return -numbers[0]
                return None if numbers[1].contains(0) else numbers[0] / numbers[1]
            if any(part is None for part in parts):
                return None
        return self.budget.run(lambda: self._evaluated(expr), self.allowance)

    def _evaluated(self, expr: Expr) -> acb | None:
        meter.spend(NODE_COST * min(expr.size, 400))
        program = Program([expr], self.point)
        program.set(self.point)
        value = program.codes[0]()
        if isinstance(value, Infinity):
            return acb(math.inf * value.sign())
        return None if isinstance(value, Extended) else ball(value)

    def sides(self, link: Call) -> tuple[acb, acb] | None:
        """Those of an expanded relation. For an Asymptotic, the limit of the ratio and 1."""
        if link.head == "Asymptotic":
            left, right = self.value(call("Limit", link.args[0] / link.args[1], *link.args[2:])), self.value(Number(1))
        else:
            left, right = self.value(link.args[0]), self.value(link.args[1])
        return None if left is None or right is None else (left, right)

    def holds(self, link: Call) -> bool | None:
        """Whether the link seems to hold here, or None if that cannot be told."""
        if (sides := self.sides(link)) is None:
            return None
        left, right = sides
        if link.head in ("Eq", "Asymptotic", "Ne"):
            return are_close(left, right) != (link.head == "Ne")
        if not (left.imag.contains(0) and right.imag.contains(0)):
            return None
        low, high = (left.real, right.real) if link.head in ("Lt", "Le") else (right.real, left.real)
        return not (low >= high if link.head in ("Lt", "Gt") else low > high)


def are_close(first: acb, second: acb) -> bool:
    if not (first.is_finite() and second.is_finite()):
        return bool(first.real.mid() == second.real.mid())
    with ctx.workprec(BITS):
        return not (first - second).abs_lower() > TOLERANCE * max(first.abs_lower(), second.abs_lower())
