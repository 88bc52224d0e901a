"""Reading the structure of a tree in one variable: its factors, its terms, and whether it is affine."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from mm1sym.language.tree import ONE, ZERO, Call, E, Expr, Number, Symbol, call

MINUS_ONE = Number(-1)
_SERIAL_NUMBERS = count()


def new_symbol() -> Symbol:
    """One that no tree holds yet. A rewritten tree may be rewritten again, so that a fixed name could be captured."""
    return Symbol(f"#{next(_SERIAL_NUMBERS)}")


def product_of(parts: Iterable[Expr]) -> Expr:
    kept = [part for part in parts if part != ONE]
    return Call("Mul", tuple(kept)) if len(kept) > 1 else kept[0] if kept else ONE


def sum_of(parts: Iterable[Expr]) -> Expr:
    kept = [part for part in parts if part != ZERO]
    return Call("Add", tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def affine(expr: Expr, name: str) -> tuple[Expr, Expr] | None:
    """The slope and the intercept. One that is absent is the tree `ZERO`."""
    if name not in expr.free:
        return ZERO, expr
    match expr:
        case Call("Add" | "Neg" as head, args):
            parts = [part for arg in args if (part := affine(arg, name))]
            if len(parts) < len(args):
                return None
            slope, intercept = sum_of(part[0] for part in parts), sum_of(part[1] for part in parts)
            return (slope, intercept) if head == "Add" else (-slope, ZERO if intercept == ZERO else -intercept)
        case Call("Mul" | "Div" as head, args):
            varying = [index for index, arg in enumerate(args) if name in arg.free]
            inner = affine(args[varying[0]], name)
            if len(varying) > 1 or inner is None or (head == "Div" and varying != [0]):
                return None
            before, after = args[: varying[0]], args[varying[0] + 1 :]
            slope, intercept = (ZERO if part == ZERO else Call(head, (*before, part, *after)) for part in inner)
            return slope, intercept
        case Call():
            return None
    return ONE, ZERO


def multiple(expr: Expr, name: str) -> Expr | None:
    """The constant c, if `expr` is c times the variable."""
    form = affine(expr, name)
    return form[0] if form and form[1] == ZERO and form[0] != ZERO else None


def factors(expr: Expr, name: str) -> tuple[list[Expr], list[Expr]]:
    """The factors above and below the line. A part without the variable is left whole."""
    if name in expr.free:
        match expr:
            case Call("Neg", (inner,)):
                above, below = factors(inner, name)
                return [MINUS_ONE, *above], below
            case Call("Mul", args):
                parts = [factors(arg, name) for arg in args]
                return [f for part in parts for f in part[0]], [f for part in parts for f in part[1]]
            case Call("Div", (top, bottom)):
                (a, b), (c, d) = factors(top, name), factors(bottom, name)
                return a + d, b + c
            case Call("Pow", (base, Number(-1) | Call("Neg", (Number(1),)))):
                below, above = factors(base, name)
                return above, below
    return [expr], []


def exponential(expr: Expr, name: str) -> tuple[Expr, Expr, Expr] | None:
    """The base, slope and intercept, if `expr` is a constant to an affine power."""
    match expr:
        case Call("exp", (exponent,)):
            base: Expr = E
        case Call("Pow", (base, exponent)) if name not in base.free:
            pass
        case _:
            return None
    form = affine(exponent, name)
    return (base, *form) if form else None


def raised(base: Expr, exponent: Expr) -> Expr:
    return ONE if exponent == ZERO else call("exp", exponent) if base == E else base**exponent
