"""Points far along a variable that stands in a wave. Two waves may meet in phase only after many periods."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from mm1sym.language.tree import Expr, Number
from mm1sym.numeric.landmarks import calls_on
from mm1sym.numeric.outcome import Point
from mm1sym.numeric.sampling import SEED, Sampler

_WAVES = frozenset(("sin", "cos", "tan", "besselj"))
_DRAWS = 600
_REACH = 2000
# The start of the continued fraction of pi/2. Its numerators are the integers nearest to multiples of pi/2.
_HALF_PI = (1, 1, 1, 3, 31, 1, 145, 1, 4, 2, 8, 1, 6, 1, 2, 3, 1, 4, 1, 5, 1, 41, 1, 2, 3, 7, 1, 1, 1, 27)


def waving_names(sampler: Sampler) -> list[str]:
    """The real and integer variables that stand in a wave."""
    return [
        name
        for name, kind in sampler.kinds.items()
        if kind in ("real", "integer") and any(node.head in _WAVES for node in calls_on(sampler.goal.statement, name))
    ]


def along_waves(sampler: Sampler, base: Point, name: str) -> Iterator[Point]:
    """Points of the domain that differ from `base` in one variable, if its range holds many periods."""
    low, high = sampler.span(name, base)
    if low is not None and high is not None and high - low < 20:
        return
    whole, random = sampler.kinds[name] == "integer", Random(SEED)
    first = low if low is not None else -Fraction(_REACH) if high is None else high - _REACH
    width = _REACH if high is None else min(high - first, Fraction(_REACH))
    values: list[Expr] = [Number(n) for n in _near_multiples_of_half_pi()] if whole else []
    for _ in range(_DRAWS):
        value = first + width * Fraction(random.randrange(1, 16 * _REACH), 16 * _REACH)
        values.append(Number(round(value) if whole else value))
    for tree in values:
        if sampler.admits(point := {**base, name: tree}):
            yield point


def _near_multiples_of_half_pi() -> Iterator[int]:
    before, numerator = 0, 1
    for quotient in _HALF_PI:
        before, numerator = numerator, quotient * numerator + before
        yield numerator
        yield 2 * numerator
