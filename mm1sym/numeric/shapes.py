"""Increasing, Decreasing, Concave, LogConvex and CompletelyMonotone.

At each sample point the variable's whole range is scanned. Derivatives, or differences for an integer, find a fault
however narrow it is, and chords between the nodes find one at a jump, a kink or a pole.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import ceil, factorial, floor
from zlib import crc32

from flint import acb, arb, ctx

from mm1sym.language.claims import Goal
from mm1sym.language.printing import to_text
from mm1sym.language.tree import SHAPES, Number, Symbol
from mm1sym.numeric.compiler import Program, constant
from mm1sym.numeric.errors import Imprecise, NoValue, Undefined, Unevaluated
from mm1sym.numeric.evidence import Evidence
from mm1sym.numeric.functions.elementary import log
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Outcome, Point, value_text
from mm1sym.numeric.registry import checker
from mm1sym.numeric.sampling import Sampler
from mm1sym.numeric.scalars import Value, ball, fraction, rational
from mm1sym.numeric.series import taylor

_BITS = 128
_SCAN_WORK = 6000
_LEAST_NODES = 4
_ORDERS = {"Increasing": 1, "Decreasing": 1, "Concave": 2, "LogConvex": 2, "CompletelyMonotone": 12}
# A mixing density that is negative only at its highest rates shows at the left end, and only at high orders.
_HIGH_ORDERS = (40, 120)
# An estimate refutes only by this many times its error.
_SAFETY = 1024


@dataclass(frozen=True)
class _Node:
    """`margin` is the quantity that must not be negative, where it could be found."""

    value: arb
    margin: arb | None


class _Fault(Exception):
    def __init__(self, x: Fraction, left: Value, right: Value, detail: str) -> None:
        self.x = x
        texts = ((value_text(acb(left), digits), value_text(acb(right), digits)) for digits in (20, 30, 45, 90, 300))
        shown = next((pair for pair in texts if pair[0] != pair[1]), (str(left), str(right)))
        self.outcome = Outcome("refuted", meter.rigorous, 30, shown[0], shown[1], detail)


@checker(*SHAPES)
def check_shape(goal: Goal, thorough: bool) -> Evidence:
    from mm1sym.numeric.checking import survey  # which imports the rules, and so this module

    shape = _Shape(goal)
    evidence = survey(goal, shape.trial, thorough)
    example = evidence.counterexample
    if example is None:
        return evidence
    point = {**example.point, shape.name: str(shape.places[example.left, example.detail])}
    return replace(evidence, counterexample=replace(example, point=point))


def _is_negative(value: arb) -> bool:
    return bool(value < 0 and (meter.rigorous or value.mid() < -_SAFETY * value.rad()))


def _real(value: Value) -> arb:
    number = ball(value)
    if not number.imag.contains(0):
        raise Undefined("the function is not real")
    return number.real


class _Shape:
    def __init__(self, goal: Goal) -> None:
        body, variable = goal.statement.args
        assert isinstance(variable, Symbol)
        self.head, self.name = goal.statement.head, variable.name
        self.program = Program([], goal.variables)
        self.function = self.program.scope.function(body, variable)
        self.sampler = Sampler(goal)
        self.integer = goal.variables[self.name].kind == "integer"
        self.places: dict[tuple[str, str], Fraction] = {}
        self.point: Point = {}

    def trial(self, point: Point) -> Outcome:
        if self.sampler.kinds[self.name] not in ("real", "integer"):
            raise Unevaluated(f"{self.name} is not a real variable")
        self.point = point
        with ctx.workprec(8 * _BITS):
            self.program.set(point)
        try:
            return self._scan()
        except _Fault as fault:
            self.places[fault.outcome.left, fault.outcome.detail] = fault.x
            return fault.outcome if fault.outcome.rigorous else self._confirmed(fault)

    def _confirmed(self, fault: _Fault) -> Outcome:
        self.program.assign({})
        try:
            with meter.granting(1_000_000), meter.mode(second_opinion=True):
                self._scan(first=fault.x)
        except _Fault:
            return fault.outcome
        except NoValue:
            pass
        return replace(fault.outcome, kind="doubt", detail="estimates show a fault that could not be confirmed")

    def _admits(self, x: Fraction) -> bool:
        return self.sampler.admits({**self.point, self.name: Number(x)})

    def _scan(self, first: Fraction | None = None) -> Outcome:
        low, high = self.sampler.span(self.name, self.point)
        if low is not None and low == high:
            raise Undefined("the range is a single point")
        own = fraction(constant(self.point[self.name]))
        jitter = Fraction(crc32(" ".join(map(to_text, self.point.values())).encode()) % 16 + 16, 24)
        places = [own if first is None else first, *_grid(low, high, jitter)]
        if self.integer:
            places = [Fraction(ceil(x) if high is None or x < high - 1 else floor(x)) for x in places]
        stop, nodes = meter.spent + _SCAN_WORK * (1 if first is None else 30), dict[Fraction, _Node]()
        obstacle: NoValue = Undefined("the function is undefined on the range")
        for x in dict.fromkeys(places):
            if len(nodes) >= _LEAST_NODES and meter.spent > stop:
                break
            if self._admits(x):
                try:
                    with meter.allowing(meter.remaining() / (4 if nodes else 1.5)):
                        nodes[x] = self._node(x, _ORDERS[self.head])
                except NoValue as error:
                    meter.spend(1)
                    obstacle = obstacle if isinstance(error, Undefined) else error
        if len(nodes) < 2:
            raise obstacle
        faults = list(self._chord_faults(sorted((x, node.value) for x, node in nodes.items())))
        if faults:
            raise min(faults, key=lambda fault: len(fault.outcome.detail))
        if self.head == "CompletelyMonotone":
            self._high_orders(min(nodes), next(iter(nodes)))
            if not any(node.margin is not None for node in nodes.values()):
                raise Unevaluated("the function's derivatives could not be found")
        elif not self.integer:
            self._descend({x: node.margin for x, node in nodes.items() if node.margin is not None})
        return Outcome("agrees", meter.rigorous, 30)

    def _node(self, x: Fraction, order: int) -> _Node:
        """Raises `_Fault` if the shape fails at x. The precision rises while the signs are unclear."""
        bits = _BITS + 4 * order
        for attempt in range(3):
            try:
                with ctx.workprec(bits << attempt):
                    terms = self._local(x, order)
                    margins = list(self._margins(x, terms))
            except Imprecise:
                if attempt == 2:
                    raise
                continue
            unclear = [margin for margin in margins if margin.contains(0) and not margin.is_zero()]
            if not unclear or (attempt and not meter.rigorous) or (attempt and max(m.rad() for m in unclear) < 1e-60):
                break
        return _Node(terms[0], margins[-1] if len(terms) > min(order, 2) else None)

    def _local(self, x: Fraction, order: int) -> list[arb]:
        """The value, and as many derivatives or forward differences as can be had."""
        if self.integer:
            count = next((n for n in range(1, order + 1) if not self._admits(x + n)), order + 1)
            column, terms = [self.function(rational(x + n)) for n in range(count)], []
            while column:
                terms.append(_real(column[0]))
                column = [later - earlier for earlier, later in pairwise(column)]
            return terms
        value = _real(self.function(rational(x)))
        try:
            terms = taylor(self.function, rational(x), order + 1)
            return [value, *[_real(term) * factorial(n) for n, term in enumerate(terms) if n]]
        except Imprecise:
            raise
        except (Undefined, Unevaluated):
            return [value]

    def _margins(self, x: Fraction, terms: list[arb]) -> Iterator[arb]:
        """What must not be negative at x."""
        kind, where = "difference" if self.integer else "derivative", f"at {self.name} = {x}"
        names = ["the function", f"the {kind}", *[f"the {kind} of order {n}" for n in range(2, len(terms))]]
        signs = {
            "Increasing": {1: 1}, "Decreasing": {1: -1}, "Concave": {2: -1}, "LogConvex": {0: 1},
            "CompletelyMonotone": {n: (-1) ** n for n in range(len(terms))},
        }[self.head]  # fmt: skip
        for n, sign in signs.items():
            if n < len(terms):
                if _is_negative(sign * terms[n]):
                    bound = "below" if sign > 0 else "above"
                    raise _Fault(x, terms[n], 0, f"{names[n]} {where}, and 0, which it must not be {bound}")
                yield sign * terms[n]
        if self.head == "LogConvex" and len(terms) > 2:
            left, right = terms[0] * terms[2], terms[1] * terms[1]
            if _is_negative(left - right):
                detail = f"the function times its second {kind} {where}, and the square of its {kind}, which is larger"
                raise _Fault(x, left, right, detail)
            yield (left - right) / (terms[0] * terms[0]) if terms[0] > 0 else left - right

    def _chord_faults(self, nodes: list[tuple[Fraction, arb]]) -> Iterator[_Fault]:
        direction = {"Increasing": 1, "Decreasing": -1, "CompletelyMonotone": -1}.get(self.head, 0)
        for (x, left), (y, right) in pairwise(nodes):
            if _is_negative(direction * (right - left)):
                yield _Fault(x, left, right, f"the function at {self.name} = {x} and at {self.name} = {y}")
        bend = {"Concave": -1, "LogConvex": 1, "CompletelyMonotone": 1}.get(self.head, 0)
        name = "logarithm" if bend > 0 else "function"
        if bend > 0:
            nodes = [(x, log(acb(value)).real) for x, value in nodes if value > 0]
        for (x, left), (y, middle), (z, right) in zip(nodes, nodes[1:], nodes[2:], strict=False):
            chord = left + (right - left) * rational((y - x) / (z - x))
            if _is_negative(bend * (chord - middle)):
                yield _Fault(y, middle, chord, f"the {name} at {self.name} = {y}, and its chord from {x} to {z}")

    def _high_orders(self, left: Fraction, own: Fraction) -> None:
        for x, order, work in [(left, _HIGH_ORDERS[0], 60_000), (left, _HIGH_ORDERS[1], 40_000), (own, 40, 10_000)]:
            try:
                with meter.allowing(work):
                    self._node(x, order)
            except NoValue:
                meter.spend(1)

    def _descend(self, margins: dict[Fraction, arb]) -> None:
        """Close in on each dip of the margin between nodes, where a narrow fault would lie."""
        places, stop = sorted(margins), meter.spent + _SCAN_WORK
        for left, middle, right in zip(places, places[1:], places[2:], strict=False):
            least = margins[middle]
            if not (least < margins[left] and least < margins[right]):
                continue
            for _ in range(30):
                wider = left if middle - left > right - middle else right
                x = _simplest_near(middle + (wider - middle) * Fraction(3, 8), abs(wider - middle) / 16)
                if meter.spent > stop or not self._admits(x):
                    break
                try:
                    margin = self._node(x, _ORDERS[self.head]).margin
                except (Undefined, Unevaluated):
                    break
                if margin is None:
                    break
                if margin.mid() < least.mid():
                    left, right = sorted((middle, wider))
                    middle, least = x, margin
                else:
                    left, right = (x, right) if x < middle else (left, x)


def _simplest_near(x: Fraction, slack: Fraction) -> Fraction:
    return x.limit_denominator(ceil(1 / slack))


def _grid(low: Fraction | None, high: Fraction | None, jitter: Fraction) -> list[Fraction]:
    """Places that crowd towards the ends, in an order of which every prefix is spread over the range."""
    if low is not None and high is not None:
        shares = [Fraction(share) for share in ("0", "1/2", "1", "1/8", "7/8", "1/1024", "1023/1024", "1/4", "3/4")]
        shares += [Fraction(n, 16) for n in (1, 15, 6, 10, 3, 13, 5, 11, 7, 9)]
        shares += [end + sign * Fraction(1, 2**n) for n in (6, 20, 8, 14, 40) for end, sign in ((0, 1), (1, -1))]
        moved = [share * jitter / (1 - share + share * jitter) for share in shares]
        return [
            _simplest_near(low + (high - low) * share, (high - low) * min(share, 1 - share) / 32)
            if 0 < share < 1
            else low + (high - low) * share
            for share in moved
        ]
    exponents = (0, -10, 3, -2, 6, 1, -4, -1, 2, 12, -20, 4, -3, 5, -6, 8, 20, -40, 40)
    offsets = [Fraction(0), *[jitter * Fraction(2) ** n for n in exponents]]
    if low is None and high is None:
        return [sign * offset for offset in offsets for sign in (1, -1)]
    end, sign = (low, 1) if low is not None else (high, -1)
    assert end is not None
    return [_simplest_near(end + sign * offset, offset / 64) if offset else end for offset in offsets]
