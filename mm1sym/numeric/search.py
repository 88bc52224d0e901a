"""Searches near the sample points: for the worst case of an inequality, and for a simpler counterexample."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import arb, ctx

from mm1sym.language.tree import PI, E, Expr, Number, call
from mm1sym.numeric.comparison import Comparison
from mm1sym.numeric.constraints import simplified
from mm1sym.numeric.errors import OverBudget, Undefined, Unevaluated
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Outcome, Point
from mm1sym.numeric.points import gaussian, is_number, parts_of, simplest_between
from mm1sym.numeric.sampling import Sampler
from mm1sym.numeric.scalars import Extended, ball, magnitude
from mm1sym.numeric.waves import along_waves, waving_names

F = Fraction
Axis = tuple[str, int]
_TROUGHS = 50

_SIMPLE: list[Expr] = [
    Number(F(text)) for text in ("1", "2", "1/2", "0", "-1", "3", "-2", "1/4", "3/4", "3/2", "-1/2", "4", "5", "10")
]
_SIMPLE_COMPLEX = [gaussian(a, b) for a, b in ((0, 1), (0, -1), (1, 1), (-1, 1), (0, 2), (0, -2), (0, F(1, 2)), (0, 4))]


class Descent:
    """A compass search for the least slack of an inequality."""

    def __init__(self, comparison: Comparison, sampler: Sampler) -> None:
        self.comparison, self.sampler = comparison, sampler
        self.axes = [
            (name, part)
            for name, kind in sampler.kinds.items()
            for part in range({"real": 1, "integer": 1, "complex": 2}.get(kind, 0))
        ]
        self.waving = waving_names(sampler)
        self._known: dict[tuple[Expr, ...], tuple[arb, arb] | None] = {}

    def slack(self, point: Point) -> tuple[arb, arb] | None:
        """By how much the relation holds: outright, and relative to its terms."""
        key = tuple(point.values())
        if key not in self._known:
            self._known[key] = self._measured(point)
        return self._known[key]

    def _measured(self, point: Point) -> tuple[arb, arb] | None:
        meter.spend(40)
        try:
            # An estimate is enough to steer by.
            with meter.mode(nested=True):
                sides = self.comparison.sides(point, 160)
        except (Undefined, Unevaluated):
            return None
        if sides.gap is None or isinstance(sides.gap, Extended):
            return None
        head, gap = self.comparison.head, ball(sides.gap)
        if head != "Ne" and not gap.imag.contains(0):
            return None
        slack = abs(gap) if head == "Ne" else gap.real if head in ("Gt", "Ge") else -gap.real
        slack = arb(0) if slack.contains(0) else slack.mid()
        size = sum(map(magnitude, sides.terms), arb(0))
        return slack, (slack / size).mid() if size > 0 else slack

    def moved(self, point: Point, axis: Axis, step: Fraction) -> Point | None:
        name, part = axis
        parts = _coordinates(point[name])
        if parts is None:
            return None
        value = parts[0] + step * (1 - part), parts[1] + step * part
        moved = {**point, name: gaussian(*value)}
        if self.sampler.admits(moved):
            return moved
        if (repaired := self.sampler.repaired(moved, name)) is not None:
            return repaired
        declared = self.sampler.constraints.declared[name]
        end = declared.upper if step > 0 else declared.lower
        if end and isinstance(end.tree, Number) and end.tree != point[name] and not declared.has(value[0]):
            moved = {**point, name: end.tree}
            return moved if self.sampler.admits(moved) else None
        return None

    def starts(self, points: Sequence[Point]) -> list[tuple[Point, int]]:
        """The most promising points, by each measure in turn. A point at which the sides are equal is last."""
        measured = [(point, slack) for point in points if (slack := self.slack(point)) is not None]
        ranked = [
            [
                (point, measure)
                for point, slack in sorted(measured, key=lambda item: (item[1][0] == 0, item[1][measure]))
            ]
            for measure in (1, 0)
        ]
        return [start for pair in zip(*ranked, strict=True) for start in pair]

    def troughs(self, base: Point, allowance: float) -> list[Point]:
        """The points of least slack among many that lie along the waves."""
        measured = []
        for name in self.waving:
            with suppress(OverBudget), meter.allowing(allowance / len(self.waving)):
                for point in along_waves(self.sampler, base, name):
                    meter.spend(10)
                    if (slack := self.slack(point)) is not None:
                        measured.append((point, slack[0]))
        return [point for point, _ in sorted(measured, key=lambda item: item[1])[:_TROUGHS]]

    def descend(self, point: Point, measure: int, halvings: int, short: bool = False) -> tuple[Point, bool]:
        """A local minimum or a point of failure, and whether the steps shrank to nothing there.

        `short` steps stay within one wave.
        """
        steps = {axis: self._first_step(point, axis) for axis in self.axes}
        if short:
            steps |= {(name, 0): F(1, 1 if self.sampler.kinds[name] == "integer" else 16) for name in self.waving}
        least = {
            axis: F(1) if self.sampler.kinds[axis[0]] == "integer" else steps[axis] / 2**halvings for axis in steps
        }
        best = self.slack(point)
        growths = 0
        while best is not None and best[0] >= 0 and growths < 12 * len(steps) + halvings * len(steps):
            active = [axis for axis in self.axes if abs(steps[axis]) >= least[axis]]
            if not active:
                return point, True
            for axis in active:
                for step in (steps[axis], -steps[axis]):
                    moved = self.moved(point, axis, step)
                    slack = None if moved is None else self.slack(moved)
                    if moved is not None and slack is not None and slack[measure] < best[measure]:
                        # A second success in the same direction means that the minimum is still far.
                        far = step == steps[axis] and halvings < 30
                        point, best, steps[axis] = moved, slack, step * (2 if far else 1)
                        growths += 1
                        break
                else:
                    steps[axis] /= 2 if least[axis] == 1 else 4
        return point, False

    def _first_step(self, point: Point, axis: Axis) -> Fraction:
        parts = _coordinates(point[axis[0]]) or (F(1), F(0))
        size = max(abs(parts[0]), abs(parts[1])) or F(1)
        step = F(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - 2)
        return max(step, F(1)) if self.sampler.kinds[axis[0]] == "integer" else step

    def rise_around(self, point: Point) -> float:
        """The least relative slack a short step away, along the axis on which that is greatest."""
        rises = []
        for axis in self.axes:
            whole = self.sampler.kinds[axis[0]] == "integer"
            step = F(1) if whole else self._first_step(point, axis) / 64
            slacks = [self.slack(moved) for side in (step, -step) if (moved := self.moved(point, axis, side))]
            rises.append(min((float(slack[1]) if slack else 0.0 for slack in slacks), default=0.0))
        return max(rises, default=0.0)

    def touches(self, point: Point) -> bool:
        """Whether the slack at a converged minimum is nothing beside that on both sides of it."""
        here = self.slack(point)
        for axis in self.axes if here is not None else ():
            step = self._first_step(point, axis) / 64
            if self.sampler.kinds[axis[0]] != "integer":
                slacks = [
                    moved and self.slack(moved) for side in (step, -step) for moved in [self.moved(point, axis, side)]
                ]
                if here is not None and all(slack and slack[0] > here[0] * 2**36 for slack in slacks):
                    return True
        return False

    def recognized(self, point: Point) -> Iterator[Point]:
        """Points with simple closed forms that are very near."""
        options = {name: list(_closed_forms(tree)) or [tree] for name, tree in point.items() if is_number(tree)}
        for index in range(max(map(len, options.values()), default=0)):
            near = {**point, **{name: forms[min(index, len(forms) - 1)] for name, forms in options.items()}}
            if near != point and self.sampler.admits(near):
                yield near


def _coordinates(tree: Expr) -> tuple[Fraction, Fraction] | None:
    parts = parts_of(tree)
    if parts is None:
        real, imaginary = (simplified(call(head, tree)) for head in ("re", "im"))
        if real and imaginary and real[1] is not None and imaginary[1] is not None:
            return F(round(real[1] * 2**40), 2**40), F(round(imaginary[1] * 2**40), 2**40)
    return parts


def _small_fraction(value: Fraction) -> Fraction | None:
    spread = (1 + abs(value)) / 10**11
    found = simplest_between(value - spread, value + spread)
    return found if found.denominator <= 20_000 else None


def _closed_forms(tree: Expr) -> Iterator[Expr]:
    parts = parts_of(tree)
    if parts is None:
        return
    real, imaginary = map(_small_fraction, parts)
    if real is not None and imaginary is not None:
        yield gaussian(real, imaginary)
    if parts[1] or not 1e-6 < abs(parts[0]) < 1e6:
        return
    with ctx.workprec(96):
        x = arb(parts[0].numerator) / parts[0].denominator

        def signed(form: Expr) -> Expr:
            return form if x > 0 else -form

        inverses: list[tuple[arb, Callable[[Number], Expr]]] = [
            (x / arb.pi(), lambda q: PI if q.value == 1 else q * PI),
            (x * x, lambda q: signed(call("sqrt", q))),
            (abs(x).log(), lambda q: signed(E if q.value == 1 else call("exp", q))),
            (x.exp() if abs(x) < 9 else arb.pi(), lambda q: call("log", q)),
        ]
        for image, form in inverses:
            exact = image.mid().fmpq()
            found = _small_fraction(F(int(exact.p), int(exact.q)))
            if found and found.denominator <= 1000:
                yield form(Number(found))


def complexity(tree: Expr) -> float:
    parts = parts_of(tree)
    if parts is None:
        return 25
    if tree in _SIMPLE:
        return _SIMPLE.index(tree) / 10
    return sum(p.numerator.bit_length() + p.denominator.bit_length() for p in parts if p) + (3 if parts[1] else 0)


def _simpler(tree: Expr, whole: bool) -> list[Expr]:
    parts = _coordinates(tree)
    options = [*_SIMPLE, *_SIMPLE_COMPLEX]
    if parts is not None:
        size = max(map(abs, parts))
        for share in (2, 8, 100, 10**4, 10**7):
            options.append(gaussian(*(simplest_between(p - size / share, p + size / share) for p in parts)))
        options += (
            [gaussian(parts[0], 0), Number(int(parts[0] / 2)), Number(int(parts[0]) - 1)] if whole or parts[1] else []
        )
        if size > 1000:
            options.insert(0, Number(10 ** len(str(int(size))) // 10 * (1 if parts[0] > 0 else -1)))
            return options[:1] if options[0] != tree and size > 10**6 else []
    return sorted(
        (option for option in dict.fromkeys(options) if complexity(option) < complexity(tree)), key=complexity
    )


def shrunk(
    point: Point, outcome: Outcome, sampler: Sampler, judge: Callable[[Point], Outcome], allowance: float
) -> tuple[Point, Outcome]:
    """A counterexample with simpler values, and no less certain."""
    stop = meter.spent + allowance
    for name, kind in sampler.kinds.items():
        for option in _simpler(point[name], kind == "integer") if kind in ("real", "integer", "complex") else ():
            if meter.spent > stop:
                break
            trial = {**point, name: option}
            if sampler.admits(trial):
                found = judge(trial)
                if found.kind == "refuted" and found.rigorous >= outcome.rigorous:
                    point, outcome = trial, found
                    break
    return point, outcome
