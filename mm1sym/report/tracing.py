"""The values behind a plot. This runs in a worker, and what it draws depends on counted work, never on time."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from mm1sym.language.claims import Domain, Goal
from mm1sym.language.errors import InputError
from mm1sym.language.statements import read_expression
from mm1sym.language.tree import (
    FROM_LEFT,
    INFINITY,
    OVER_INTEGERS,
    RELATIONS,
    Call,
    Expr,
    Number,
    Symbol,
    call,
    substitute,
)
from mm1sym.numeric.errors import NoValue
from mm1sym.numeric.meter import meter
from mm1sym.numeric.values import Value, enclose
from mm1sym.report.plots import Trace

Point = dict[str, Expr]

_INTERVALS = 32
_MOST_INTEGERS = 10
_WORK_A_VALUE = 600_000
_WORK_A_PLOT = 1_500_000
# Values are found to more digits than are kept, so that the last digit kept does not depend on the library's build.
_DIGITS_FOUND = 12
_FEWEST_DIGITS = 4
_KEPT = Context(prec=7, rounding=ROUND_HALF_EVEN)
_SIMPLE_REALS = ("1/2", "1", "2", "1/4", "3/4", "3", "-1/2", "0", "-2", "10")
_SIMPLE_INTEGERS = ("1", "2", "3", "0", "5", "-1", "10")


def trace(goal: Goal, counterexample: Mapping[str, str] | None) -> tuple[Trace, ...]:
    """One trace, or none where there is nothing to draw: a constant claim, complex values, or values too costly."""
    try:
        found = _Tracer(goal).trace(counterexample)
    except InputError:
        # A matrix, say, is not a value that an expression can hold.
        return ()
    return (found,) if found else ()


class _Tracer:
    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.work = 0.0

    def trace(self, counterexample: Mapping[str, str] | None) -> Trace | None:
        statement = self.goal.statement
        given = {name: text for name, text in (counterexample or {}).items() if name in self.goal.variables}
        if statement.head == "Asymptotic":
            return self._ratio(given)
        if given.keys() != self.goal.variables.keys() or statement.head == "CompletelyMonotone":
            return None
        if statement.head in RELATIONS:
            kind, curves, names = "sides", statement.args, [name for name in given if name in statement.free]
        else:
            body, variable = statement.args
            kind, curves = ("logarithm", (call("log", body),)) if statement.head == "LogConvex" else ("shape", (body,))
            names = [name for name in given if Symbol(name) == variable]
        point = {name: read_expression(text) for name, text in given.items()}
        for name in sorted(names, key=self._preference)[:3]:
            centre = self._value(point[name], {}) if self.goal.variables[name].kind not in ("law", "matrix") else None
            if centre is not None and abs(centre.adjusted()) < 30:
                rows = self._rows(curves, name, self._around(name, centre, point), point)
                if _is_drawable(rows):
                    return (
                        kind,
                        name,
                        {other: text for other, text in given.items() if other != name},
                        str(centre),
                        rows,
                    )
        return None

    def _preference(self, name: str) -> tuple[bool, bool, bool]:
        """Time first, then a variable that both sides depend on, then a real one."""
        in_both = all(name in side.free for side in self.goal.statement.args)
        return name != "t", not in_both, self.goal.variables[name].kind == "integer"

    def _ratio(self, given: Mapping[str, str]) -> Trace | None:
        top, bottom, variable, target, approach = self.goal.statement.args
        assert isinstance(variable, Symbol)
        fixed = next(self._settings(given, variable.name), None)
        if fixed is None:
            return None
        point = {name: read_expression(text) for name, text in fixed.items()}
        ratio = top / bottom
        if target in (INFINITY, -INFINITY):
            distances = [Decimal(step).scaleb(power) for power in range(4) for step in ("1", "1.5", "2", "3", "5", "7")]
            distances = [x for x in distances[:19] if approach != OVER_INTEGERS or x == int(x)]
            kind, place = ("ratio", variable) if target == INFINITY else ("ratio-negated", -variable)
        else:
            distances = [Decimal(step).scaleb(-power) for power in range(1, 4) for step in ("5", "3", "2", "1.4", "1")]
            kind, place = (
                ("ratio-left", target - variable) if approach == FROM_LEFT else ("ratio-right", target + variable)
            )
        rows = []
        for distance in distances:
            if self.work < _WORK_A_PLOT:
                moved = substitute(place, {**point, variable.name: Fraction(distance)})
                rows.append((str(distance), _text(self._value(ratio, {**point, variable.name: moved}))))
        return kind, variable.name, fixed, "", tuple(sorted(rows, key=lambda row: Decimal(row[0])))

    def _settings(self, given: Mapping[str, str], moving: str) -> Iterator[dict[str, str]]:
        """Simple values of the other variables that meet the assumptions."""
        choices = {
            name: [given[name]] if name in given else self._simple_values(domain)
            for name, domain in self.goal.variables.items()
            if name != moving or any(name in part.free for part in self.goal.statement.args[3:4])
        }
        for values in itertools.islice(itertools.product(*choices.values()), 200):
            fixed = dict(zip(choices, values, strict=True))
            if self._allowed({name: read_expression(text) for name, text in fixed.items()}):
                yield fixed

    def _simple_values(self, domain: Domain) -> list[str]:
        if domain.kind in ("law", "matrix"):
            return ["Erlang(2, 1)"] if domain.kind == "law" else []
        texts = _SIMPLE_INTEGERS if domain.kind == "integer" else _SIMPLE_REALS
        return [text for text in texts if self._inside(domain, _KEPT.divide(*Fraction(text).as_integer_ratio()))]

    def _around(self, name: str, centre: Decimal, point: Point) -> list[Decimal]:
        """Evenly spaced values of a variable that include the counterexample and meet the assumptions."""
        domain = self.goal.variables[name]
        lower, upper = self._ends(domain)
        if domain.kind == "integer":
            start = centre - _MOST_INTEGERS // 2 if lower is None else max(centre - 5, Decimal(int(lower)))
            steps = [start + step for step in range(_MOST_INTEGERS + 1)]
            return [x for x in steps if self._inside(domain, x) and self._allowed({**point, name: _exact(x)})]
        reach = 3 * abs(centre - (lower or 0)) or Decimal(3)
        if reach > Decimal("0.2"):
            reach = max(reach, Decimal(3))
        low = centre - reach if lower is None else max(lower, centre - reach)
        high = centre + reach if upper is None else min(upper, centre + reach)
        allowed: list[Decimal] = []
        # Where the assumptions leave only a part of the range, look again at that part.
        for _ in range(3):
            step = (high - low) / _INTERVALS
            grid = sorted({centre, *(_KEPT.plus(low + step * index) for index in range(_INTERVALS + 1))})
            allowed = [x for x in grid if self._inside(domain, x) and self._allowed({**point, name: _exact(x)})]
            if not allowed or len(allowed) > _INTERVALS * 2 // 3:
                break
            low, high = max(low, allowed[0] - step), min(high, allowed[-1] + step)
        return allowed

    def _rows(self, curves: Sequence[Expr], name: str, xs: list[Decimal], point: Point) -> tuple[tuple[str, ...], ...]:
        """Coarse points first, so that a costly plot is rough and not cut short."""
        rows = {}
        for index in sorted(range(len(xs)), key=lambda index: -(index & -index) if 0 < index < len(xs) - 1 else -99):
            if self.work < _WORK_A_PLOT:
                here = {**point, name: _exact(xs[index])}
                values = [self._value(curve, here) for curve in curves]
                gap = self._value(curves[0] - curves[1], here) if _nearly_equal(values) else _difference(values)
                rows[index] = (str(xs[index]), *map(_text, values), _text(gap))
        return tuple(rows[index] for index in sorted(rows))

    def _ends(self, domain: Domain) -> list[Decimal | None]:
        return [None if end is None else self._value(end, {}) for end in (domain.lower, domain.upper)]

    def _inside(self, domain: Domain, x: Decimal) -> bool:
        lower, upper = self._ends(domain)
        above = lower is None or x > lower or (x == lower and domain.lower_closed)
        return above and (upper is None or x < upper or (x == upper and domain.upper_closed))

    def _allowed(self, point: Point) -> bool:
        return all(
            self._holds(condition, point) for condition in self.goal.assumptions if condition.free <= point.keys()
        )

    def _holds(self, condition: Call, point: Point) -> bool:
        left, right = (self._value(side, point) for side in condition.args)
        if left is None or right is None:
            return False
        return condition.head in (
            ("Eq", "Le", "Ge") if left == right else ("Ne", "Lt", "Le") if left < right else ("Ne", "Gt", "Ge")
        )

    def _value(self, expr: Expr, point: Point) -> Decimal | None:
        """A real value to a few digits, or None."""
        if isinstance(expr, Number):
            return _KEPT.divide(expr.value.numerator, expr.value.denominator)
        try:
            value = enclose(
                expr, {name: part for name, part in point.items() if name in expr.free}, _DIGITS_FOUND, _WORK_A_VALUE
            )
        except NoValue:
            return None
        finally:
            self.work += meter.spent
        return _real(value)


def _real(value: Value) -> Decimal | None:
    real, imaginary = value.ball.real, value.ball.imag
    if not value.ball.is_finite() or not imaginary.contains(0):
        return None
    if value.digits < _FEWEST_DIGITS:
        return Decimal(0) if real.contains(0) and real.rad() < 1e-12 else None
    digits = real.mid().str(value.digits, radius=False)
    # Past this, an exponent is more than the decimal module or a reader can take.
    return _KEPT.normalize(Decimal(digits)) if len(digits.partition("e")[2]) <= 5 else None


def _exact(x: Decimal) -> Expr:
    return Number(Fraction(x))


def _text(value: Decimal | None) -> str:
    return "" if value is None else str(value)


def _nearly_equal(values: Sequence[Decimal | None]) -> bool:
    gap = _difference(values)
    return gap is not None and abs(gap) <= abs(values[0] or Decimal(0)) / 1000


def _difference(values: Sequence[Decimal | None]) -> Decimal | None:
    return None if len(values) < 2 or values[0] is None or values[1] is None else values[0] - values[1]


def _is_drawable(rows: Sequence[Sequence[str]]) -> bool:
    return sum(all(row[1:-1]) for row in rows) >= 3
