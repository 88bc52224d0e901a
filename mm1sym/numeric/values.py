"""The value of an expression, to a number of digits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import Expr, substitute
from mm1sym.numeric import scalars
from mm1sym.numeric.compiler import Program
from mm1sym.numeric.errors import Imprecise, NearPole, NoValue, Undefined
from mm1sym.numeric.meter import DEFAULT_BUDGET, meter
from mm1sym.numeric.outcome import value_text

MAX_BITS = 20_000


@dataclass(frozen=True)
class Value:
    """`ball` is an enclosure if `rigorous`, and else an estimate with its error. An infinity is an infinite ball.

    `digits` is how many were reached, which is fewer than were asked for only for a value that may be 0, or when the
    work ran out. `exact` is set for a rational. `raw` is the evaluator's own value, which may be a matrix.
    """

    ball: acb
    rigorous: bool
    text: str
    digits: int
    exact: fmpq | None = None
    raw: scalars.Value = None


def enclose(expr: Expr, point: Mapping[str, Expr], digits: int = 30, budget: float = DEFAULT_BUDGET) -> Value:
    """The value at a point. Raises `Undefined` if there is none, and another `NoValue` if none was found."""
    meter.reset(budget)
    program = Program([substitute(expr, point)])
    wanted = int(digits * 3.33) + 6
    bits, failures = wanted + 28, 0
    best: Value | None = None
    while True:
        meter.rigorous = True
        try:
            with ctx.workprec(bits), meter.mode(settling_ties=failures > 2):
                program.assign({})
                best = _described(scalars.exactly(program.codes[0]()), digits)
        except Imprecise as error:
            failures += 1
            if failures > 3:
                raise Undefined("the point seems to be a pole") if isinstance(error, NearPole) else error from None
        except NoValue:
            if best is None:
                raise
            return best
        else:
            vanishes = best.digits == 0 and bits > (8 * wanted + 4000 if best.rigorous else 2 * wanted + 200)
            if best.digits >= digits or vanishes or bits > MAX_BITS + 4 * wanted:
                return best
        bits = bits * 2 + 32 if best is None or not best.digits else bits + int((digits - best.digits) * 3.33) + 32


def _described(value: scalars.Value, digits: int) -> Value:
    if isinstance(value, scalars.Infinity):
        return Value(acb(arb.pos_inf() * value.sign()), meter.rigorous, str(value), digits, raw=value)
    size, error = scalars.log2(scalars.magnitude(value)), scalars.log2(scalars.radius(value))
    reached = digits if error == float("-inf") else int(max(0, min(digits, (size - error - 5) / 3.3219)))
    number = acb(arb.nan()) if isinstance(value, scalars.Extended) else acb(value)
    exact = value if type(value) is fmpq else None
    return Value(number, meter.rigorous, value_text(value, digits), reached, exact, value)
