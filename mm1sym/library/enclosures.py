"""A value in words, for `mm1sym eval`. It runs in a worker, under the time limit."""

from __future__ import annotations

from collections.abc import Mapping

from flint import arb

from mm1sym.language.tree import Expr
from mm1sym.numeric.errors import NoValue, Undefined
from mm1sym.numeric.scalars import Extended
from mm1sym.numeric.values import enclose


def describe_value(expr: Expr, point: Mapping[str, Expr], digits: int) -> tuple[bool, list[str]]:
    """Whether there is a value; and the ball, followed by what a reader should know about it."""
    try:
        value = enclose(expr, point, digits)
    except NoValue as error:
        return False, [f"{'undefined' if isinstance(error, Undefined) else 'not evaluated'}: {error}"]
    is_short = value.exact is not None and value.exact.height_bits() < 4000 and str(value.exact) == value.text
    if isinstance(value.raw, Extended) or is_short and "/" not in value.text:
        lines = [value.text]
    else:
        real, imaginary = (_ball_text(part, digits) for part in (value.ball.real, value.ball.imag))
        lines = [real if imaginary == "0" else f"{real} + {imaginary}*I", *[f"exactly {value.text}"] * is_short]
    if not value.rigorous:
        lines.append("an estimate: its error is not a proved bound")
    if value.digits < digits:
        lines.append(f"only {value.digits} digits were reached" if value.digits else "it could not be told from 0")
    return True, lines


def _ball_text(part: arb, digits: int) -> str:
    return "0" if part.is_zero() else part.str(digits)
