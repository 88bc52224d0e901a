"""The values that one variable is tried at, within a range."""

from __future__ import annotations

from fractions import Fraction
from random import Random

from mm1sym.language.tree import Expr, Number
from mm1sym.numeric.constraints import Range
from mm1sym.numeric.points import gaussian, simplest_between

F = Fraction
_REALS = [F(1), F(0), F(-1), F(1, 2), F(2), F(-5, 2), F(12), F(-1, 2), F(3), F(-2), F(1, 4), F(-12), F(40), F(-40)]
_INTEGERS = [0, 1, -1, 2, -2, 3, -3, 12, -7, 4, 25, -24]
_EXTREMES = [3, 6, 2, 20, 12, 50, 4, 9, 16, 100, 30, 300]
_LARGE_INTEGERS = [100, 41, 1001, 64, 257, 10**4, 10**6 + 1, 500, 10**9, 10**20 + 1]

# Mostly dyadic, so that their balls are exact. The cuts of the contract's functions lie along the two axes.
_COMPLEX: list[tuple[Fraction | int, Fraction | int]] = [
    (0, 0), (F(-5, 2), 0), (1, 0), (0, F(3, 2)), (F(-3, 8), 0), (F(5, 2), 0), (0, F(-3, 2)), (-1, 0),
    (F(-3, 2), F(1, 2)), (F(1, 2), 0), (F(-3, 2), F(-1, 2)), (0, 1), (0, F(1, 2)), (F(1, 2), 4), (2, 0), (0, -1),
    (F(-1, 8), 0), (F(3, 4), -7), (-2, F(1, 64)), (-2, F(-1, 64)), (F(1, 8), 0), (0, F(-1, 8)), (F(7, 8), 0),
    (F(-7, 8), 0), (F(3, 5), F(4, 5)), (9, 5), (-3, 0), (F(1, 64), F(1, 64)), (F(-4, 5), F(-3, 5)), (-11, -6),
    (F(5, 8), F(5, 8)), (F(17, 16), 0), (F(7, 2), 0),
]  # fmt: skip


def _rounded(value: Fraction, spread: Fraction) -> Number:
    return Number(simplest_between(value - spread, value + spread))


def _bounds(within: Range) -> tuple[Fraction | None, Fraction | None]:
    return (within.lower.value if within.lower else None, within.upper.value if within.upper else None)


def _near_ends(within: Range, share: Fraction) -> list[Expr]:
    """Points that are that share of the width, or of 1, inside each finite end."""
    low, high = _bounds(within)
    step = share * (high - low if low is not None and high is not None else 1)
    return [_rounded(end + inward * step, step / 8) for end, inward in ((low, 1), (high, -1)) if end is not None]


def _far_out(within: Range, distance: Fraction) -> list[Expr]:
    """Points that far towards each infinite end."""
    low, high = _bounds(within)
    found = [max(low or 0, 0) * F(9, 8) + distance] if high is None else []
    found += [min(high or 0, 0) * F(9, 8) - distance] if low is None else []
    return [_rounded(value, distance / 64) if value != distance else Number(value) for value in found]


def edges(within: Range) -> list[Expr]:
    return [end.tree for end in (within.lower, within.upper) if end and end.tree is not None]


def special_reals(within: Range) -> list[Expr]:
    """Closed ends first, then 1, 0 and the like, and points near the ends."""
    simple: list[Expr] = [Number(value) for value in _REALS if within.has_inside(value)]
    near = _near_ends(within, F(1, 16)) + ([] if Number(12) in simple else _far_out(within, F(12)))
    # A range that only just passes 0 or 1 has a sliver beyond it.
    slivers = [(end + value) / 2 for end in _bounds(within) for value in (0, 1) if end and 0 < abs(end - value) < 0.1]
    near += [_rounded(value, abs(value - round(value)) / 4) for value in slivers if within.has_inside(value)]
    return list(dict.fromkeys([*edges(within), *simple[:3], *near, *simple[3:], *_near_ends(within, F(1, 100))]))


def special_integers(within: Range) -> list[Expr]:
    low, high = _bounds(within)
    values = [end + inward * step for step in (0, 1) for end, inward in ((low, 1), (high, -1)) if end is not None]
    values += map(F, _INTEGERS)
    values += [end + inward * step for step in (2, 3, 12) for end, inward in ((low, 1), (high, -1)) if end is not None]
    return [Number(value) for value in dict.fromkeys(values) if within.has(value)]


def special_complexes() -> list[Expr]:
    return [gaussian(real, imaginary) for real, imaginary in _COMPLEX]


def extreme_reals(within: Range) -> list[Expr]:
    found: list[Expr] = []
    for exponent in _EXTREMES:
        tiny = F(1, 10**exponent)
        found += _far_out(within, 1 / tiny)
        found += [Number(tiny) if tree == _rounded(tiny, tiny / 8) else tree for tree in _near_ends(within, tiny)]
        found += [Number(value) for value in (tiny, -tiny, 1 + tiny) if within.has_inside(value) and exponent < 20]
    return list(dict.fromkeys(found))


def extreme_integers(within: Range) -> list[Expr]:
    low, high = _bounds(within)
    values = [origin + step for size in _LARGE_INTEGERS for origin, step in ((low or 0, size), (high or 0, -size))]
    return [Number(value) for value in values if within.has(F(value))]


def extreme_complexes() -> list[Expr]:
    sizes = (F(32), F(1, 2**20), F(1024), F(1, 2**70), F(2**20))
    return [gaussian(size * a, size * b) for size in sizes for a, b in ((1, F(1, 2)), (-1, 0), (F(1, 4), -1))]


def random_real(within: Range, random: Random, breadth: float) -> Expr:
    """`breadth` is 0 for a value of moderate size, well inside the range, and 1 for any."""
    low, high = _bounds(within)
    if low is not None and high is not None and (high - low < 50 or random.random() < 0.5):
        margin = 0.12 * (1 - breadth) + 0.01
        share = F(round(1000 * (margin + (1 - 2 * margin) * random.random())), 1000)
        return _rounded(low + (high - low) * share, (high - low) / 400)
    size = F(round(1000 * 2 ** ((2 * random.random() - 0.9) * (2 + 3 * breadth))) + 1, 1000)
    origin, direction = F(0), random.choice((1, -1))
    if low is not None and (low >= 0 or random.random() < 0.3):
        origin, direction = low, 1
    elif high is not None and (high <= 0 or random.random() < 0.3):
        origin, direction = high, -1
    if abs(origin) > 20 and random.random() < 0.5:
        size *= abs(origin) / 4
    value = _rounded(origin + direction * size, size / 300)
    return value if within.has(value.value) else random_real(within, random, breadth)


def random_integer(within: Range, random: Random, breadth: float) -> Expr:
    low, high = _bounds(within)
    reach = int(6 + 18 * breadth * random.random())
    if low is not None and high is not None and random.random() < breadth / 2:
        return Number(random.randint(int(low), int(high)))
    first = -reach if low is None else max(int(low), -reach)
    last = max(reach, first + reach) if high is None else min(int(high), max(reach, first + reach))
    return Number(random.randint(min(first, last - reach if low is None else max(int(low), last - reach)), last))


def random_complex(random: Random, breadth: float, attempt: int) -> Expr:
    """Later attempts range over more scales, to find a domain that is small or far away."""
    exponent = random.choice((-1, 0, 0, 1, 1, 2) if breadth < 0.5 else (-2, -1, 0, 1, 2, 2, 3))
    if attempt > 5:
        exponent = random.randint(-attempt // 4 - 2, attempt // 8 + 3)
    unit = F(2) ** exponent / 32
    real, imaginary = (unit * (2 * random.randint(-16, 15) + 1) for _ in range(2))
    if attempt > 12 and attempt % 3 == 0:
        real += random.choice((1, -1, F(1, 2), 2, -2, 3))
    if attempt > 12 and attempt % 7 == 0:
        imaginary += random.choice((1, -1))
    return gaussian(real, imaginary)
