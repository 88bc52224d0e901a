"""Rough values of constant expressions: enough to refuse an empty interval or a vast number, never for a verdict."""

from __future__ import annotations

import decimal
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, reduce

from mm1sym.language import limits
from mm1sym.language.errors import TextError
from mm1sym.language.tree import Call, Expr, Number

_CONTEXT = decimal.Context(
    prec=40,
    Emax=limits.MAGNITUDE_DIGITS,
    Emin=-limits.MAGNITUDE_DIGITS,
    traps=[decimal.Overflow, decimal.Underflow, decimal.InvalidOperation, decimal.DivisionByZero],
)
_LARGEST_FACTORIAL = 205_022  # the last with under a million digits
_OPERATIONS: dict[str, Callable[..., Decimal]] = {
    "Add": lambda *terms: reduce(_CONTEXT.add, terms),
    "Mul": lambda *factors: reduce(_CONTEXT.multiply, factors),
    "Neg": _CONTEXT.minus,
    "Div": _CONTEXT.divide,
    "Pow": _CONTEXT.power,
    "sqrt": _CONTEXT.sqrt,
    "exp": _CONTEXT.exp,
    "log": _CONTEXT.ln,
    "Abs": _CONTEXT.abs,
    "pi": lambda: Decimal("3.141592653589793238462643383279502884197"),
    "E": lambda: _CONTEXT.exp(1),
    "EulerGamma": lambda: Decimal("0.5772156649015328606065120900824024310422"),
    "GoldenRatio": lambda: Decimal("1.618033988749894848204586834365638117720"),
}


@lru_cache(maxsize=1024)
def rough_value(expr: Expr) -> Decimal | None:
    """The value of a constant, or None when it is not known to be a real number. Refuses one of vast size."""
    if isinstance(expr, Number):
        return _CONTEXT.divide(expr.value.numerator, expr.value.denominator)
    if not isinstance(expr, Call):
        return None
    values = [value for value in map(rough_value, expr.args) if value is not None]
    if len(values) < len(expr.args):
        return None
    if expr.head == "factorial" and values[0] > _LARGEST_FACTORIAL:
        raise _too_large()
    try:
        result = _OPERATIONS[expr.head](*values) if expr.head in _OPERATIONS else None
    except (decimal.Overflow, decimal.Underflow):
        # Nobody works out exp(-10^9) exactly, so it does no harm.
        if expr.head == "exp" or expr.args[0] == Call("E"):
            return None
        raise _too_large() from None
    except (decimal.InvalidOperation, decimal.DivisionByZero):
        return None
    return result if result is not None and result.is_finite() else None


def _too_large() -> TextError:
    cause = f"a number here is too large or too small: the limit is {limits.MAGNITUDE_DIGITS:,} digits"
    return TextError(cause, "compare logarithms instead, and remember that a^b^c is a^(b^c)")
