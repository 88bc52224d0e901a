"""The domain of a goal: which points it admits, and the range that it leaves to one variable once others are chosen."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from flint import acb, arb, ctx, fmpq

from mm1sym.language.claims import Goal
from mm1sym.language.tree import Call, Expr, Number, Symbol, call, heads, map_args, substitute
from mm1sym.numeric.arithmetic import SIGNS
from mm1sym.numeric.compiler import Program, constant
from mm1sym.numeric.errors import Imprecise, NoValue, OverBudget, Undefined, Unevaluated
from mm1sym.numeric.landmarks import KINKS, degree
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Point
from mm1sym.numeric.points import gaussian, parts_of, root_between
from mm1sym.numeric.roots import sign_changes
from mm1sym.numeric.scalars import NEGATIVE_OO, OO, Extended, ball, exactly, fraction, is_real, rational
from mm1sym.numeric.solving import solutions

BITS = 192
ROOT_BITS = 1400


@dataclass(frozen=True)
class End:
    """`tree` is the exact end, where that is known and belongs to the range. `value` is the end, or very near it."""

    value: Fraction
    tree: Expr | None = None


@dataclass(frozen=True)
class Range:
    lower: End | None = None
    upper: End | None = None

    def narrowed(self, end: End, is_lower: bool) -> Range:
        old = self.lower if is_lower else self.upper
        if old is not None:
            inward = end.value - old.value if is_lower else old.value - end.value
            if inward < 0 or inward == 0 and old.tree is None:
                return self
        return Range(end, self.upper) if is_lower else Range(self.lower, end)

    def has_inside(self, value: Fraction) -> bool:
        return (self.lower is None or self.lower.value < value) and (self.upper is None or value < self.upper.value)

    def has(self, value: Fraction) -> bool:
        return self.has_inside(value) or any(end and end.tree == Number(value) for end in (self.lower, self.upper))

    def of_integers(self) -> Range:
        """The same integers, between closed ends."""
        ends = []
        for end, rounding, inward in ((self.lower, ceil, 1), (self.upper, floor, -1)):
            whole = rounding(end.value) if end else 0
            if end and whole == end.value and end.tree is None:
                whole += inward
            ends.append(end and End(Fraction(whole), Number(whole)))
        return Range(*ends)


def simplified(tree: Expr) -> tuple[Expr, Fraction | None] | None:
    """A constant tree, as a number if it is a rational one, with its value if that is real. None if it has no value."""
    if isinstance(tree, Number):
        return tree, tree.value
    try:
        with ctx.workprec(BITS):
            meter.spend(60)
            code = Program([tree]).codes[0]
            value = exactly(code())
            if type(value) is acb and value.rel_accuracy_bits() < BITS - 20:
                with ctx.workprec(10 * BITS):
                    value = exactly(code())
            if isinstance(value, Extended):
                return None
            if type(value) is fmpq:
                return Number(fraction(value)), fraction(value)
            if value.is_exact():
                return gaussian(fraction(value), fraction(value * -1j)), None
            return tree, fraction(value) if is_real(value) else None
    except OverBudget:
        raise
    except NoValue:
        return None


def _with_parts(expr: Expr, names: list[str]) -> Expr:
    """With re, im and Abs of a complex variable written in two real ones, whose values are exact."""
    if isinstance(expr, Call) and expr.head in ("re", "im", "Abs") and expr.args[0] in list(map(Symbol, names)):
        (name,) = expr.free
        real, imaginary = Symbol(f"re {name}"), Symbol(f"im {name}")
        return {"re": real, "im": imaginary}.get(expr.head) or call("sqrt", real**2 + imaginary**2)
    return map_args(expr, lambda arg: _with_parts(arg, names)) if not expr.free.isdisjoint(names) else expr


class Assumption:
    def __init__(self, relation: Call, complex_names: list[str]) -> None:
        self.relation = relation
        self.names = relation.free
        self._complex = [name for name in complex_names if name in relation.free]
        exact = _with_parts(relation, self._complex)
        assert isinstance(exact, Call)
        self._program = Program([exact, exact.args[0] - exact.args[1]], sorted(exact.free | self.names))
        self._solutions: dict[str, list[Expr]] = {}
        self._on_edge: set[tuple[Expr, ...]] = set()

    def _key(self, point: Point) -> tuple[Expr, ...]:
        return tuple(point[name] for name in sorted(self.names))

    def _set(self, point: Point) -> None:
        values = {name: constant(point[name]) for name in self.names if name in point}
        for name in self._complex:
            parts = parts_of(point[name])
            pair = map(rational, parts) if parts else (ball(ball(values[name]).real), ball(ball(values[name]).imag))
            values[f"re {name}"], values[f"im {name}"] = pair
        self._program.assign(values)

    def holds(self, point: Point) -> bool:
        """Whether the assumption is certain to hold. A tie counts only at a point that was solved for."""
        meter.spend(12)
        for bits in (96, 640):
            try:
                with ctx.workprec(bits):
                    self._set(point)
                    return bool(self._program.codes[0]())
            except Imprecise:
                continue
            except OverBudget:
                raise
            except NoValue:
                return False
        return self.relation.head in ("Eq", "Le", "Ge") and self._key(point) in self._on_edge

    def edges(self, name: str, point: Point) -> list[tuple[Expr, Fraction | None]]:
        """Values of `name` at which the two sides are equal, given the other variables."""
        if name not in self._solutions:
            self._solutions[name] = solutions(self.relation.args[0], self.relation.args[1], name)
        found = [simplified(substitute(tree, point)) for tree in self._solutions[name]]
        edges = [edge for edge in found if edge is not None]
        self._on_edge.update(self._key({**point, name: tree}) for tree, _ in edges)
        return edges

    def crossings(self, name: str, point: Point, within: Range, bits: int = BITS) -> list[Fraction]:
        """Near values of `name` at which the sides cross, for an assumption that could not be solved."""

        def gap(value: object) -> object:
            self._program.assign({name: value})
            return self._program.codes[1]()

        start = NEGATIVE_OO if within.lower is None else rational(within.lower.value)
        stop = OO if within.upper is None else rational(within.upper.value)
        try:
            with ctx.workprec(bits):
                self._set({**point, name: Number(0)})
            with ctx.workprec(BITS):
                return [fraction(root) for root in sign_changes(gap, start, stop, bits, 60)]
        except OverBudget:
            raise
        except NoValue:
            return []

    def enclosed_roots(self, name: str, point: Point, within: Range) -> list[Expr]:
        """Solutions of an equation, each certain by a change of sign across an interval that holds no pole or jump."""
        found: list[Expr] = []
        is_continuous = heads(self.relation).isdisjoint(KINKS - {"Abs", "Min", "Max"})
        for value in self.crossings(name, point, within, ROOT_BITS) if is_continuous else ():
            simple = Number(value.limit_denominator(10**6))
            spread = (abs(value) + 1) / 2 ** (ROOT_BITS - 100)
            root = root_between(value - spread, value + spread)
            below, above, between = (
                self._gap({**point, name: tree}) for tree in (Number(value - spread), Number(value + spread), root)
            )
            if self.holds({**point, name: simple}):
                found.append(simple)
            elif below * above < 0 and abs(between) < 2.0**-600:
                self._on_edge.add(self._key({**point, name: root}))
                found.append(root)
        return found

    def _gap(self, point: Point) -> arb:
        """Left less right, or nan if that is not a real number."""
        try:
            with ctx.workprec(ROOT_BITS):
                self._set(point)
                gap = ball(self._program.codes[1]())
        except (Undefined, Unevaluated):
            return arb.nan()
        return gap.real if is_real(gap) else arb.nan()


class Constraints:
    def __init__(self, goal: Goal) -> None:
        self.variables = goal.variables
        complex_names = [name for name, domain in goal.variables.items() if domain.kind == "complex"]
        self.assumptions = [Assumption(relation, complex_names) for relation in goal.assumptions]
        self._inexact_ends: dict[str, list[tuple[Fraction, Fraction]]] = {name: [] for name in goal.variables}
        self.declared = {name: self._declared(name) for name in goal.variables}
        self._ranges: dict[tuple[object, ...], list[Range]] = {}

    def _declared(self, name: str) -> Range:
        domain = self.variables[name]
        ends: list[End | None] = []
        for tree, closed in ((domain.lower, domain.lower_closed), (domain.upper, domain.upper_closed)):
            if tree is None:
                ends.append(None)
                continue
            found = simplified(tree)
            if found is None or found[1] is None:
                raise Unevaluated(f"an end of the range of {name} could not be evaluated")
            if not isinstance(found[0], Number):
                self._inexact_ends[name].append((found[1] - _margin(found[1]), found[1] + _margin(found[1])))
            ends.append(End(found[1], found[0] if closed else None))
        return Range(*ends).of_integers() if domain.kind == "integer" else Range(*ends)

    def completed_by(self, name: str, point: Point) -> list[Assumption]:
        """The assumptions that can be tested once `name` has a value."""
        return [a for a in self.assumptions if name in a.names and all(n == name or n in point for n in a.names)]

    def declares(self, name: str, tree: Expr) -> bool:
        """Whether a value is in the declared domain."""
        kind, declared = self.variables[name].kind, self.declared[name]
        if kind not in ("real", "integer"):
            return True
        if isinstance(tree, Number):
            if any(low <= tree.value <= high for low, high in self._inexact_ends[name]):
                return False
            return declared.has(tree.value) and (kind == "real" or tree.value.denominator == 1)
        if any(end and end.tree == tree for end in (declared.lower, declared.upper)):
            return True
        found = simplified(tree)
        if kind == "integer" or found is None or found[1] is None:
            return False
        margin = _margin(found[1])
        return declared.has_inside(found[1] - margin) and declared.has_inside(found[1] + margin)

    def admits(self, point: Point) -> bool:
        return all(self.declares(name, tree) for name, tree in point.items() if name in self.variables) and all(
            assumption.holds(point) for assumption in self.assumptions if assumption.names <= point.keys()
        )

    def ranges(self, name: str, point: Point) -> list[Range]:
        """The intervals that the declaration and the inequalities leave to a real or integer variable."""
        relevant = [a for a in self.completed_by(name, point) if a.relation.head in SIGNS]
        used = sorted({other for assumption in relevant for other in assumption.names} - {name})
        key = (name, len(relevant), *[(other, point[other]) for other in used])
        if key not in self._ranges:
            found = [self.declared[name]]
            given = {other: point[other] for other in used}
            for assumption in relevant:
                found = [part for whole in found for part in _allowed(assumption, name, given, whole)]
            if self.variables[name].kind == "integer":
                found = [part.of_integers() for part in found]
            self._ranges[key] = [r for r in found if not (r.lower and r.upper and r.lower.value > r.upper.value)]
        return self._ranges[key]


def _margin(value: Fraction) -> Fraction:
    """More than the error of a value that `simplified` gave."""
    return (abs(value) + Fraction(1, 2**BITS)) / 2 ** (BITS - 40)


def _allowed(assumption: Assumption, name: str, point: Point, whole: Range) -> list[Range]:
    """The parts of a range, cut where the sides meet, in whose middle the assumption holds."""
    closed = assumption.relation.head in ("Le", "Ge")
    cuts = {
        value: End(value, tree if closed else None)
        for tree, value in assumption.edges(name, point)
        if value is not None
    }
    sides = assumption.relation.args
    solved = all(degree(side, name) in (0, 1, 2) for side in sides)
    if not solved:
        for value in assumption.crossings(name, point, whole):
            if all(abs(value - known) > (1 + abs(value)) / 2**100 for known in cuts):
                cuts[value] = End(value)
    inner = [cuts[value] for value in sorted(cuts) if whole.has_inside(value)]
    ends = [whole.lower, *inner, whole.upper]
    parts = []
    for lower, upper in zip(ends, ends[1:], strict=False):
        low = lower.value if lower else (upper.value if upper else 0) - 3
        high = upper.value if upper else low + 5
        shares = (Fraction(13, 31),) if solved else (Fraction(13, 31), Fraction(1, 1000), Fraction(999, 1000))
        if any(assumption.holds({**point, name: Number(low + (high - low) * share)}) for share in shares):
            parts.append(Range(lower, upper))
    touching = [end for end in cuts.values() if end.tree is not None and whole.has(end.value)]
    lone = [end for end in touching if not any(e and e.value == end.value for p in parts for e in (p.lower, p.upper))]
    if not closed:
        parts = [Range(*[End(e.value) if e and e.value in cuts else e for e in (p.lower, p.upper)]) for p in parts]
    return parts + [Range(end, end) for end in lone]
