"""The points at which a goal is tried, in a fixed order in which every prefix is a fair sample."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, islice, product
from random import Random

from mm1sym.language.claims import Goal
from mm1sym.language.tree import Call, Expr, Number, Symbol, substitute
from mm1sym.numeric import candidates
from mm1sym.numeric.constraints import Constraints, Range, simplified
from mm1sym.numeric.landmarks import switches
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Point
from mm1sym.numeric.points import gaussian, parts_of, simplest_between
from mm1sym.numeric.registry import SAMPLES
from mm1sym.numeric.seams import NUMERIC_KINDS, Plan, Seams, Wish, interleaved
from mm1sym.numeric.solving import solutions

SEED = 20_261_220
GRID_POINTS = 130
POINT_COST = 25
# The work that may go into looking for the first point of a domain, and for each further one.
FIRST_SEARCH, NEXT_SEARCH = 300_000, 30_000


@dataclass(frozen=True)
class Sample:
    """An `extreme` point is tiny or huge: worth a try, and no loss if it cannot be evaluated."""

    point: Point
    extreme: bool = False


class Sampler:
    def __init__(self, goal: Goal) -> None:
        import mm1sym.numeric.rules  # noqa: F401  (laws and matrices register their samples)

        self.goal = goal
        self.kinds = {name: domain.kind for name, domain in goal.variables.items()}
        self.constraints = Constraints(goal)
        self.admits = self.constraints.admits
        self.order = self._order()
        self._random = Random(SEED)
        self._lists: dict[tuple[str, str, Range | None], Sequence[Expr]] = {}
        self._turn = 0

    def _order(self) -> list[str]:
        """As declared, but with the variables that an assumption gives or bounds outright after those that it uses."""
        order = list(self.kinds)
        for relation in sorted(self.goal.assumptions, key=lambda relation: relation.head == "Eq"):
            if len(relation.free) > 1:
                names = [name for name in reversed(order) if name in relation.free]
                alone = [name for name in names if Symbol(name) in relation.args]
                solvable = [name for name in names if solutions(relation.args[0], relation.args[1], name)]
                ranked = sorted(dict.fromkeys(alone + solvable), key=lambda name: self.kinds[name] == "integer")
                if ranked and (relation.head == "Eq" or ranked[0] in alone):
                    order.append(order.pop(order.index(ranked[0])))
        return order

    def span(self, name: str, point: Point) -> tuple[Fraction | None, Fraction | None]:
        """The ends of the range that is left to a variable, with None for an infinite one."""
        ranges = self.constraints.ranges(name, {other: tree for other, tree in point.items() if other != name})
        if not ranges:
            return Fraction(0), Fraction(0)
        lows, highs = [r.lower for r in ranges], [r.upper for r in ranges]
        return (
            None if None in lows else min(end.value for end in lows if end),
            None if None in highs else max(end.value for end in highs if end),
        )

    def points(self) -> Iterator[Point]:
        return (sample.point for sample in self.samples() if not sample.extreme)

    def samples(self) -> Iterator[Sample]:
        """Distinct points of the domain, until none is found for a long while."""
        seen: set[tuple[Expr, ...]] = set()
        misses, searched = 0, 0.0
        for turn, (plan, extreme) in enumerate(self._plans()):
            searched -= meter.spent
            point = self._build(plan, min(1.0, turn / 80))
            searched += meter.spent
            key = () if point is None else tuple(point.values())
            if point is not None and key not in seen:
                seen.add(key)
                misses, searched = 0, 0.0
                yield Sample(point, extreme)
            elif (misses := misses + 1) > 300 or not self.kinds or searched > (NEXT_SEARCH if seen else FIRST_SEARCH):
                return

    def _plans(self) -> Iterator[tuple[Plan, bool]]:
        random, names = Random(SEED + 1), self.order
        numeric = [name for name in names if self.kinds[name] in NUMERIC_KINDS]
        alone = [{name: Wish("special", index)} for index in range(34) for name in numeric if index < self._count(name)]
        together = [dict.fromkeys(numeric, Wish("special", index)) for index in range(4 if len(numeric) > 1 else 0)]
        mixed = (
            {
                name: Wish("special", int(random.random() ** 2 * self._count(name)))
                for name in numeric
                if random.random() < 0.75
            }
            for _ in count()
        )
        extremes = [{name: Wish("extreme", index)} for index in range(40) for name in numeric]
        extremes[6:6] = [
            dict.fromkeys(numeric, Wish("extreme", index)) for index in range(6 if len(numeric) > 1 else 0)
        ]
        seams = interleaved(together, Seams(self.goal.statement, {name: self.kinds[name] for name in names}).plans())
        singles, grid = iter(alone), self._grid()
        yield {}, False
        for turn in count():
            for stream in (singles, seams, singles):
                yield from ((plan, False) for plan in islice(stream, 1))
            yield {}, False
            if turn >= 2:
                for plan in islice(grid, 1 if turn < 8 else 4):
                    yield plan, any(wish.index > 40 for wish in plan.values())
                yield (next(mixed), False) if len(numeric) > 1 else ({}, False)
                yield from ((plan, True) for plan in extremes[2 * turn - 4 : 2 * turn - 2])

    def _count(self, name: str) -> int:
        return max(len(self._list(name, "special", self.constraints.declared[name])), 6)

    def _grid(self) -> Iterator[Plan]:
        """Every combination of the smallest integers."""
        names = [name for name in self.order if self.kinds[name] == "integer"]
        if names:
            side = max(2, int(GRID_POINTS ** (1 / len(names)))) if len(names) > 1 else 3 * GRID_POINTS
            indices = sorted(islice(product(range(side), repeat=len(names)), 4 * GRID_POINTS), key=sum)
            yield from ({name: Wish("small", i) for name, i in zip(names, row, strict=True)} for row in indices)

    def _build(self, plan: Plan, breadth: float) -> Point | None:
        self._turn += 1
        for attempt in range(4):
            point: dict[str, Expr] = {}
            for name in sorted(self.order, key=lambda name: _needs_others(plan.get(name))):
                value = self._choose(name, plan.get(name), point, breadth if not plan else breadth / 3)
                if value is None:
                    break
                point[name] = value
            else:
                if all(assumption.holds(point) for assumption in self.constraints.assumptions if not assumption.names):
                    return {name: point[name] for name in self.kinds}
            if not self.goal.assumptions or len(self.kinds) == 1 or plan and attempt:
                break
        return None

    def _choose(self, name: str, wish: Wish | None, point: Point, breadth: float) -> Expr | None:
        meter.spend(POINT_COST)
        tests = self.constraints.completed_by(name, point)
        for tree in self._offers(name, wish, point, breadth):
            trial = {**point, name: tree}
            meter.spend(300 * len(tests) if self.kinds[name] == "matrix" else 0)
            if self.constraints.declares(name, tree) and all(test.holds(trial) for test in tests):
                return tree
        return None

    def _offers(self, name: str, wish: Wish | None, point: Point, breadth: float) -> Iterator[Expr]:
        kind, random = self.kinds[name], self._random
        if wish and wish.tree is not None:
            tree = substitute(wish.tree, point)
            if kind in ("law", "matrix"):
                yield tree
            elif not tree.free and (found := simplified(tree)):
                yield found[0] if not wish.index or found[1] is None else _beside(found[1], wish.index, kind)
            return
        if kind in ("law", "matrix"):
            pool = SAMPLES[kind]() if kind in SAMPLES else ()
            if pool and kind == "matrix":
                pool = pool[self._turn % len(pool)]
            start = (
                self._turn - 1
                if kind == "law" and not any(self.kinds[n] == kind for n in point)
                else random.randrange(1000)
            )
            yield from (pool[(start + shift) % len(pool)] for shift in range(len(pool)))
            return
        equations = [test for test in self.constraints.completed_by(name, point) if test.relation.head == "Eq"]
        for equation in equations[:1]:
            roots = [tree for tree, _ in equation.edges(name, point)]
            if kind == "complex":
                roots += _on_curve(equation.relation, name, point, random)
            random.shuffle(roots)
            yield from roots
            if kind == "real":
                roots = equation.enclosed_roots(name, point, self.constraints.declared[name])
                yield from random.sample(roots, len(roots))
                return
        within = None
        if kind != "complex":
            ranges = self.constraints.ranges(name, point)
            if not ranges:
                return
            within = ranges[0] if len(ranges) == 1 else random.choice(ranges)
            if within.lower and within.upper and within.lower.value == within.upper.value:
                yield from candidates.edges(within)
                return
        if wish:
            pool = self._list(name, wish.source, within)
            yield from pool[wish.index : wish.index + 1]
            if wish.source != "special" or len(self.kinds) == 1:
                return
        for attempt in range(100 if kind == "complex" else 25):
            meter.spend(20 if within else 50)
            if within is None:
                yield self._random_complex(name, point, breadth, attempt)
            else:
                draw = candidates.random_integer if kind == "integer" else candidates.random_real
                yield draw(within, random, breadth if attempt < 5 else 1)

    def _random_complex(self, name: str, point: Point, breadth: float, attempt: int) -> Expr:
        """After some misses, around the centre of an assumption such as Abs(z - c) < r."""
        value = candidates.random_complex(self._random, breadth, attempt)
        if attempt < 10 or attempt % 2:
            return value
        parts = [
            part for test in self.constraints.completed_by(name, point) for part in switches(test.relation.args[0])
        ]
        for root in [root for part in parts[:1] for root in solutions(part, Number(0), name)][:1]:
            found = simplified(substitute(root, point))
            if found and (middle := parts_of(found[0])) and (step := parts_of(value)):
                scale = 2 ** self._random.randrange(attempt // 2)
                return gaussian(middle[0] + step[0] / scale, middle[1] + step[1] / scale)
        return value

    def repaired(self, point: Point, moved: str) -> Point | None:
        """The point with another variable changed as little as may be, so that an equation holds again."""
        for test in self.constraints.assumptions:
            others = [name for name in self.order if name in test.names and name != moved]
            if test.relation.head == "Eq" and moved in test.names and others:
                name, rest = others[-1], {other: point[other] for other in point if other != others[-1]}
                old = simplified(point[name])
                roots = [(tree, value) for tree, value in test.edges(name, rest) if value is not None]
                if roots and old and (before := old[1]) is not None:
                    near = {**point, name: min(roots, key=lambda root: abs(root[1] - before))[0]}
                    return near if self.admits(near) else None
        return None

    def _list(self, name: str, source: str, within: Range | None) -> Sequence[Expr]:
        kind = self.kinds[name]
        key = (kind, source, within)
        if key not in self._lists:
            meter.spend(150 if source != "extreme" else 1500)
            extreme = source == "extreme"
            if within is None or kind == "complex":
                found = candidates.extreme_complexes() if extreme else candidates.special_complexes()
            elif source == "small":
                found = _smallest_integers(within, 3 * GRID_POINTS if len(self.kinds) == 1 else 64)
            elif kind == "integer":
                found = (candidates.extreme_integers if extreme else candidates.special_integers)(within)
            else:
                found = (candidates.extreme_reals if extreme else candidates.special_reals)(within)
            self._lists[key] = found
        return self._lists[key]


def _needs_others(wish: Wish | None) -> bool:
    return wish is not None and wish.tree is not None and bool(wish.tree.free)


def _beside(value: Fraction, side: int, kind: str) -> Expr:
    if kind == "integer":
        return Number(round(value) + side)
    step = (abs(value) or 1) * Fraction(side, 10**4)
    return Number(simplest_between(*sorted((value + step, value + 2 * step))))


def _smallest_integers(within: Range, count: int) -> list[Expr]:
    origin = int(min(max(0, within.lower.value if within.lower else 0), within.upper.value if within.upper else 10**99))
    values = (origin + step for size in range(count) for step in ((size, -size) if size else (0,)))
    return [Number(value) for value in values if within.has(Fraction(value))]


def _on_curve(equation: Call, name: str, point: Point, random: Random) -> list[Expr]:
    """Rational points on re(z) = c, im(z) = c or Abs(z) = c."""
    for side, other in (equation.args, equation.args[::-1]):
        if isinstance(side, Call) and side.args == (Symbol(name),) and name not in other.free:
            found = simplified(substitute(other, point))
            parts = found and parts_of(found[0])
            if parts:
                level, free = parts[0], Fraction(random.randint(-64, 64), random.choice((4, 16, 32)))
                turn = ((1 - free**2) / (1 + free**2), 2 * free / (1 + free**2))
                if random.random() < 0.2:
                    along, across = random.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])
                    turn = Fraction(along), Fraction(across)
                curves = {"re": (level, free), "im": (free, level), "Abs": (level * turn[0], level * turn[1])}
                return [gaussian(*curves[side.head])] if side.head in curves else []
    return []
