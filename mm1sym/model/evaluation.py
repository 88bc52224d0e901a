"""The evaluator's values as SymPy's numbers, and as what a lambdified function returns."""

from __future__ import annotations

import functools
import math
import sys
import threading
from collections.abc import Mapping
from typing import Any

import mpmath
import sympy as sp
from flint import arb

from mm1sym.language.printing import to_text
from mm1sym.language.statements import read_expression
from mm1sym.language.tree import Expr
from mm1sym.model.symbols import law_symbols
from mm1sym.model.to_tree import TreeBuilder, as_sympy
from mm1sym.numeric.errors import NoValue, Undefined
from mm1sym.numeric.scalars import Infinity
from mm1sym.numeric.values import Value, enclose

FLOAT_BITS = 53

# FLINT's precision and the evaluator's meter are one for the process.
_evaluating = threading.RLock()


def evalf(expr: sp.Expr, bits: int) -> sp.Expr | None:
    """The value, nan where there is none, or None if not all its digits were found."""
    digits = _digits(bits)
    try:
        value = _enclose(_constant(expr), {}, digits)
    except Undefined:
        return sp.nan
    except NoValue:
        return None
    return _as_number(value, bits) if value.digits >= digits else None


def code_for(expr: sp.Expr, printer: Any) -> str:
    """What `lambdify` prints: a call of `mm1sym_value`, with the expression as claim-language text."""
    builder = TreeBuilder([expr], any_float=True)
    symbols, laws = list(sp.ordered(expr.free_symbols)), law_symbols(expr)
    variables = tuple((builder.names[symbol], "law" if symbol in laws else "real") for symbol in symbols)
    function = printer._module_format(f"{__name__}.{mm1sym_value.__name__}")
    precise = printer.printmethod == "_mpmathcode"
    arguments = [repr(to_text(builder.build(expr))), repr(variables), repr(precise), *map(printer._print, symbols)]
    return f"{function}({', '.join(arguments)})"


def mm1sym_value(text: str, variables: tuple[tuple[str, str], ...], precise: bool, *arguments: Any) -> Any:
    """A float, an array of them or, if `precise`, a number of mpmath's precision. It is nan where undefined."""
    expr = _read(text, variables)
    bits = mpmath.mp.prec if precise else FLOAT_BITS

    def at(*values: Any) -> Any:
        numbers = [as_sympy(value) for value in values]
        if sp.nan in numbers:
            return math.nan
        try:
            point = {name: _constant(number) for (name, _), number in zip(variables, numbers, strict=True)}
            value = _enclose(expr, point, _digits(bits))
        except Undefined:
            return math.nan
        number = _as_number(value, bits)
        if precise:
            return number._to_mpmath(bits, allow_ints=False)
        return float(number) if number.is_extended_real else complex(number)

    numpy = sys.modules.get("numpy")
    if numpy is None or not any(numpy.ndim(argument) for argument in arguments):
        return at(*[argument.item() if hasattr(argument, "item") else argument for argument in arguments])
    values = numpy.frompyfunc(at, len(arguments), 1)(*map(numpy.asarray, arguments))
    return values if precise else values.astype(complex if complex in map(type, values.flat) else float)


@functools.lru_cache(maxsize=256)
def _read(text: str, variables: tuple[tuple[str, str], ...]) -> Expr:
    return read_expression(text, dict(variables))


def _constant(expr: sp.Basic) -> Expr:
    if expr.free_symbols:
        raise TypeError(f"a number is needed, not {expr}")
    return TreeBuilder([expr], any_float=True).build(expr)


def _digits(bits: int) -> int:
    return math.ceil(bits * math.log10(2)) + 2


def _enclose(expr: Expr, point: Mapping[str, Expr], digits: int) -> Value:
    with _evaluating:
        return enclose(expr, point, digits)


def _as_number(value: Value, bits: int) -> sp.Expr:
    if isinstance(value.raw, Infinity):
        return sp.oo * value.raw.sign()
    if value.exact is not None:
        return sp.Rational(int(value.exact.p), int(value.exact.q))._eval_evalf(bits)
    return _as_float(value.ball.real, bits) + sp.I * _as_float(value.ball.imag, bits)


def _as_float(part: arb, bits: int) -> sp.Expr:
    if part.contains(0):
        return sp.S.Zero
    mantissa, exponent = part.mid().man_exp()
    return sp.Float._new(mpmath.libmp.from_man_exp(int(mantissa), int(exponent), bits, "n"), bits)
