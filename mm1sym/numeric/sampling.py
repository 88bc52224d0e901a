"""The points at which a goal is tried, in a fixed order in which every prefix is a fair sample."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, islice, product, zip_longest
from random import Random
from typing import Literal

from mm1sym.language.claims import Goal
from mm1sym.language.tree import PI, RELATIONS, Call, E, Expr, Number, Symbol, heads, substitute, walk
from mm1sym.numeric import candidates
from mm1sym.numeric.constraints import Constraints, Range, simplified, solutions
from mm1sym.numeric.landmarks import switches
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Point
from mm1sym.numeric.points import gaussian, parts_of
from mm1sym.numeric.registry import SAMPLES

SEED = 20_261_220
GRID_POINTS = 130
POINT_COST = 25


@dataclass(frozen=True)
class Wish:
    """How a variable is to be chosen: by its place in a list of candidates, or as a given tree in the others."""

    source: Literal["special", "extreme", "tree", "small"]
    index: int = 0
    tree: Expr | None = None


@dataclass(frozen=True)
class Sample:
    """An `extreme` point is tiny or huge: worth a try, and no loss if it cannot be evaluated."""

    point: Point
    extreme: bool = False


Plan = Mapping[str, Wish]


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
        misses = 0
        for turn, (plan, extreme) in enumerate(self._plans()):
            point = self._build(plan, min(1.0, turn / 80))
            key = () if point is None else tuple(point.values())
            if point is not None and key not in seen:
                seen.add(key)
                misses = 0
                yield Sample(point, extreme)
            elif (misses := misses + 1) > 300 or not self.kinds:
                return

    def _plans(self) -> Iterator[tuple[Plan, bool]]:
        random, names = Random(SEED + 1), self.order
        numeric = [name for name in names if self.kinds[name] in ("real", "integer", "complex")]
        alone = [{name: Wish("special", index)} for index in range(34) for name in numeric if index < self._count(name)]
        together = [dict.fromkeys(numeric, Wish("special", index)) for index in range(4 if len(numeric) > 1 else 0)]
        mixed = (
            {name: Wish("special", int(random.random() ** 2 * self._count(name))) for name in numeric if random.random() < 0.75}
            for _ in count()
        )
        extremes = [{name: Wish("extreme", index)} for index in range(40) for name in numeric]
        extremes[6:6] = [dict.fromkeys(numeric, Wish("extreme", index)) for index in range(6 if len(numeric) > 1 else 0)]
        pointed = _interleaved(together, self._ties(), self._mentioned())
        singles, seams, grid = iter(alone), iter(pointed), self._grid()
        yield {}, False
        for turn in count():
            for stream in (singles, seams, singles):
                yield from ((plan, False) for plan in islice(stream, 1))
            yield {}, False
            if turn >= 2:
                yield from ((plan, False) for plan in islice(grid, 1 if turn < 8 else 4))
                yield (next(mixed), False) if len(numeric) > 1 else ({}, False)
                yield from ((plan, True) for plan in extremes[2 * turn - 4 : 2 * turn - 2])

    def _count(self, name: str) -> int:
        return max(len(self._list(name, "special", self.constraints.declared[name])), 6)

    def _ties(self) -> list[Plan]:
        """Points on the seams of the statement, and with two variables equal."""
        statement = self.goal.statement
        seams = [seam for side in statement.args for seam in switches(side)]
        if statement.head in RELATIONS and statement.head != "Eq":
            seams.append(statement.args[0] - statement.args[1])
        plans: list[Plan] = []
        for seam in seams[:12]:
            for name in [name for name in reversed(self.order) if name in seam.free][:2]:
                if self.kinds[name] in ("real", "integer", "complex") and seam.free <= self.kinds.keys():
                    plans += [{name: Wish("tree", tree=tree)} for tree in solutions(seam, Number(0), name)[:3]]
        pairs = [(a, b) for index, a in enumerate(self.order) for b in self.order[:index] if self.kinds[a] == self.kinds[b]]
        equal = [{a: Wish("tree", tree=Symbol(b))} for a, b in pairs]
        shifted = [
            {a: Wish("tree", tree=tree)}
            for a, b in pairs
            if self.kinds[a] in ("real", "integer", "complex")
            for tree in (Symbol(b) + 1, Symbol(b) - 1, -Symbol(b))
        ]
        return _interleaved(plans, equal) + plans + shifted

    def _mentioned(self) -> list[Plan]:
        """Points at the numbers that the statement names, and at those where its functions are simple."""
        statement = self.goal.statement
        used = heads(statement)
        trees: list[Expr] = []
        if not used.isdisjoint(("sin", "cos", "tan")):
            trees += [PI / 2, PI, -PI / 2, PI / 4, 2 * PI, -PI, 3 * PI / 2]
        numbers = [node.value for node in walk(statement) if isinstance(node, Number)]
        for value in [value for value in numbers if 4 < abs(value) <= 1000][:4]:
            trees += [Number(value), Number(value + 1), Number(value - 1)]
        trees += [E] if "log" in used else []
        names = [name for name in self.order if self.kinds[name] in ("real", "integer", "complex")]
        return [
            {name: Wish("tree", tree=tree)}
            for tree in trees
            for name in names
            if isinstance(tree, Number) and self.kinds[name] == "integer" or statement.head != "Eq" and self.kinds[name] == "real"
        ]

    def _grid(self) -> Iterator[Plan]:
        """Every combination of the smallest integers."""
        names = [name for name in self.order if self.kinds[name] == "integer"]
        if names:
            side = max(2, int(GRID_POINTS ** (1 / len(names)))) if len(names) > 1 else 64
            indices = sorted(islice(product(range(side), repeat=len(names)), 4 * GRID_POINTS), key=sum)
            yield from ({name: Wish("small", i) for name, i in zip(names, row, strict=True)} for row in indices)

    def _build(self, plan: Plan, breadth: float) -> Point | None:
        self._turn += 1
        for attempt in range(4):
            point: dict[str, Expr] = {}
            later = [name for name in self.order if name in plan and plan[name].tree is not None]
            for name in [name for name in self.order if name not in later or not plan[name].tree.free] + [  # type: ignore[union-attr]
                name for name in later if plan[name].tree.free  # type: ignore[union-attr]
            ]:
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
                yield found[0]
            return
        if kind in ("law", "matrix"):
            pool = SAMPLES[kind]() if kind in SAMPLES else ()
            if pool and kind == "matrix":
                pool = pool[self._turn % len(pool)]
            start = self._turn - 1 if kind == "law" and not any(self.kinds[n] == kind for n in point) else random.randrange(1000)
            yield from (pool[(start + shift) % len(pool)] for shift in range(len(pool)))
            return
        equations = [test for test in self.constraints.completed_by(name, point) if test.relation.head == "Eq"]
        for equation in equations[:1]:
            roots = [tree for tree, _ in equation.edges(name, point)]
            if kind == "complex":
                roots += _on_curve(equation.relation, name, point, random)
            random.shuffle(roots)
            yield from roots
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
            meter.spend(20)
            if within is None:
                yield candidates.random_complex(random, breadth, attempt)
            else:
                draw = candidates.random_integer if kind == "integer" else candidates.random_real
                yield draw(within, random, breadth if attempt < 5 else 1)

    def _list(self, name: str, source: str, within: Range | None) -> Sequence[Expr]:
        kind = self.kinds[name]
        key = (kind, source, within)
        if key not in self._lists:
            meter.spend(150 if source != "extreme" else 1500)
            extreme = source == "extreme"
            if within is None or kind == "complex":
                found = candidates.extreme_complexes() if extreme else candidates.special_complexes()
            elif source == "small":
                found = _smallest_integers(within)
            elif kind == "integer":
                found = (candidates.extreme_integers if extreme else candidates.special_integers)(within)
            else:
                found = (candidates.extreme_reals if extreme else candidates.special_reals)(within)
            self._lists[key] = found
        return self._lists[key]


def _interleaved(*lists: Sequence[Plan]) -> list[Plan]:
    return [plan for row in zip_longest(*lists) for plan in row if plan is not None]


def _smallest_integers(within: Range) -> list[Expr]:
    origin = int(min(max(0, within.lower.value if within.lower else 0), within.upper.value if within.upper else 10**99))
    values = (origin + step for size in range(64) for step in ((size, -size) if size else (0,)))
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
                    turn = random.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])
                curves = {"re": (level, free), "im": (free, level), "Abs": (level * turn[0], level * turn[1])}
                return [gaussian(*curves[side.head])] if side.head in curves else []
    return []
