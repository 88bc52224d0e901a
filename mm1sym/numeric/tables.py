"""A table holds when every cell is within one unit of its last printed digit."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from flint import arb, ctx, fmpq

from mm1sym.language.claims import Table
from mm1sym.numeric.compiler import Program
from mm1sym.numeric.errors import Imprecise, NearPole, NoValue, Undefined
from mm1sym.numeric.evidence import Cell, Counterexample, Evidence
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Point, value_text
from mm1sym.numeric.scalars import Extended, Infinity, Value, ball, exactly, log2, magnitude, radius, rational

_CELL_WORK = 5_000_000
_TABLE_WORK = 40_000_000
_EXTRA_DIGITS = 2


def check_table(table: Table) -> Evidence:
    meter.reset(_TABLE_WORK)
    axes = [axis for axis in (table.rows, table.columns) if axis]
    program = Program([table.expression], [axis.name for axis in axes])
    cells: list[Cell] = []
    reasons: list[str] = []
    rigorous, example = True, None
    for row, line in enumerate(table.printed):
        for column, printed in enumerate(line):
            if printed is None:
                continue
            places = list(zip(axes, (row, column), strict=False))
            labels = {axis.name: axis.labels[index] for axis, index in places}
            meter.rigorous = True
            try:
                with meter.allowing(_CELL_WORK):
                    computed, agrees = _judge(program, {axis.name: axis.values[i] for axis, i in places}, printed)
            except NoValue as error:
                computed, agrees = "undefined" if isinstance(error, Undefined | NearPole) else "", None
                reasons.append(f"{error} at {', '.join(f'{name} = {label}' for name, label in labels.items())}")
            cells.append(Cell(row, column, printed, computed, agrees))
            rigorous = rigorous and (meter.rigorous or agrees is None)
            if agrees is False and example is None:
                example = Counterexample(labels, computed, printed, "the computed value, and the printed one")
    method = "ball arithmetic" if rigorous else "numerical estimates"
    decided = [cell for cell in cells if cell.agrees is not None]
    digits = min((len(Decimal(cell.printed).as_tuple().digits) for cell in decided), default=0)
    reason = f"{len(reasons)} of {len(cells)} cells could not be computed: {reasons[0]}" if reasons else ""
    if example:
        return Evidence("refuted", method, rigorous, len(decided), digits, example, tuple(cells), reason)
    if reasons or not cells:
        return Evidence(
            "unknown", method, False, len(decided), digits, None, tuple(cells), reason or "no cell is filled"
        )
    return Evidence("agrees", method, rigorous, len(decided), digits, None, tuple(cells))


def _judge(program: Program, point: Point, printed: str) -> tuple[str, bool]:
    """The value as text, and whether it agrees. The precision rises until that is certain."""
    _, figures, exponent = Decimal(printed).as_tuple()
    target, unit = rational(Fraction(printed)), fmpq(10) ** int(exponent)
    bits = 48 + 4 * len(figures)
    for attempt in range(6):
        last = attempt == 5
        try:
            with ctx.workprec(bits), meter.mode(settling_ties=attempt > 3):
                value = _value(program, point)
                if isinstance(value, Infinity):
                    return str(value), False
                agrees = _within(value, target, unit, last)
                if agrees is False and not meter.rigorous:
                    _confirm(program, point, target, unit)
                if agrees is not None and (attempt > 1 or _is_sharp(value, unit)):
                    return _text(value, unit), agrees
        except Imprecise:
            if last:
                raise
        bits = 2 * bits + 16
    raise Imprecise("a cell could not be told from the edge of its tolerance")


def _value(program: Program, point: Point) -> Value:
    # A limit in another variable magnifies the error of an irrational label.
    with ctx.workprec(16 * ctx.prec):
        program.set(point)
    return exactly(program.codes[0]())


def _within(value: Value, target: fmpq, unit: fmpq, settle: bool = False) -> bool | None:
    if type(value) is fmpq:
        return bool(abs(value - target) <= unit)
    if isinstance(value, Extended):
        raise Undefined("a cell is not a number")
    distance = abs(ball(value - target)) + (0 if meter.rigorous else arb(0, 8 * radius(value)))
    if distance <= unit or distance > unit:
        return bool(distance <= unit)
    if settle and distance.rad() < arb(unit) / 10**30:
        meter.estimated()
        return True
    return None


def _confirm(program: Program, point: Point, target: fmpq, unit: fmpq) -> None:
    with ctx.workprec(ctx.prec + 24), meter.mode(second_opinion=True):
        again = _value(program, point)
        if isinstance(again, Infinity) or _within(again, target, unit) is not False:
            raise Imprecise("two estimates of a cell differ")


def _is_sharp(value: Value, unit: fmpq) -> bool:
    return bool(radius(value) * 10 ** (_EXTRA_DIGITS + 2) < unit)


def _text(value: Value, unit: fmpq) -> str:
    """With at least three significant digits, and those of the printed value and one more."""
    number = ball(value)
    if number.contains(0):
        return "0"
    leading = (magnitude(number).log() / arb(10).log()).mid().floor()
    digits = max(3, int(float(leading)) + _EXTRA_DIGITS - round(log2(arb(unit)) * 0.30103 - 0.15))
    if not number.imag.contains(0):
        return value_text(number, digits)
    return number.real.mid().str(min(digits, 2000), radius=False)
