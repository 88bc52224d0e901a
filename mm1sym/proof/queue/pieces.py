"""Writes a function of time as a sum of pieces c t^m exp(a t) core.

Time is only a name here. Nothing that holds it is brought into the normal form, so no fact about it is ever used, and
the pieces are right for all t > 0.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce

from mm1sym.language.tree import BINDERS, IMAGINARY_UNIT, ONE, Call, Expr, Symbol, call
from mm1sym.proof.forms.arithmetic import reciprocal
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown

HIGHEST_POWER = 12


class NotLinear(Stuck):
    """The expression is not linear in the functions of time that have transforms."""


@dataclass(frozen=True)
class Piece:
    """coefficient * t^power * exp(rate*t) * core. The power is an integer, and the core a node that holds t."""

    coefficient: Term
    power: Term
    rate: Term
    core: Call | None = None


def pieces(case: Case, expr: Expr, t: Symbol) -> list[Piece]:
    if t.name not in expr.free:
        return _constant(case.normal(expr))
    case.budget.spend()
    zero, one = case.number(0), case.number(1)
    if not isinstance(expr, Call):
        return [Piece(one, one, zero)]
    match expr:
        case Call("Add", parts):
            return _merged([piece for part in parts for piece in pieces(case, part, t)])
        case Call("Neg", (inner,)):
            return _product(_constant(-one), pieces(case, inner, t))
        case Call("Mul", parts):
            return reduce(_product, [pieces(case, part, t) for part in parts])
        case Call("Div", (top, bottom)):
            return _product(
                _inverse(case, bottom, t, case.trusts(expr) or case.trusts(1 / bottom)), pieces(case, top, t)
            )
        case Call("Pow", (_, exponent)) if t.name not in exponent.free:
            return _power(case, expr, t)
        case Call("Pow", (base, exponent)) if t.name not in base.free and case.knows(base, ">"):
            return pieces(case, call("exp", exponent * call("log", base)), t)
        case Call("exp", (exponent,)):
            rate, start = linear(case, exponent, t)
            return [Piece(case.normal(call("exp", start.expr())), zero, rate)]
        case Call("cosh" | "sinh" | "cos" | "sin" as head, (angle,)):
            unit = ONE if head.endswith("h") else IMAGINARY_UNIT
            up, down = call("exp", unit * angle), call("exp", -unit * angle)
            return pieces(case, (up + down) / 2 if head.startswith("cos") else (up - down) * unit**3 / 2, t)
        case Call("Piecewise", parts) if not any(t.name in condition.free for condition in parts[1::2]):
            for value, condition in zip(parts[::2], parts[1::2], strict=True):
                if case.holds(condition):
                    return pieces(case, inheriting(case, expr, value), t)
            raise Stuck(f"no condition of {shown(expr)} holds")
    return [Piece(one, zero, zero, expr)]


def inheriting(case: Case, node: Expr, other: Expr) -> Expr:
    """`other`, which is defined if `node` is."""
    if case.trusts(node):
        case.trust(other)
    return other


def trust_constants(case: Case, body: Expr, t: Symbol) -> None:
    """For a body that is defined at some t. Its own t may share its name with a variable, so it is never trusted."""
    if t.name not in body.free:
        case.trust(body)
    elif isinstance(body, Call) and body.head not in ("Piecewise", *BINDERS):
        if body.head == "Div" and t.name not in body.args[1].free:
            case.trust(1 / body.args[1])
        for part in body.args:
            trust_constants(case, part, t)


def linear(case: Case, expr: Expr, t: Symbol) -> tuple[Term, Term]:
    """(a, b) with expr = a t + b."""
    found = {0: case.number(0), 1: case.number(0)}
    for piece in pieces(case, expr, t):
        if piece.core or not piece.rate.is_zero or (power := piece.power.integer) not in found:
            raise NotLinear(f"{shown(expr)} is not linear in {t.name}")
        found[power] += piece.coefficient
    return found[1], found[0]


def speed(case: Case, expr: Expr, t: Symbol) -> Term:
    """The c > 0 with expr = c t."""
    slope, start = linear(case, expr, t)
    if not start.is_zero or not case.knows(slope, ">"):
        raise Stuck(f"{shown(expr)} is not known to be a positive multiple of {t.name}")
    return slope


def _constant(value: Term) -> list[Piece]:
    return [] if value.is_zero else [Piece(value, value.case.number(0), value.case.number(0))]


def _merged(found: list[Piece]) -> list[Piece]:
    merged: list[Piece] = []
    for piece in found:
        for position, other in enumerate(merged):
            if other.core == piece.core and other.power.equals(piece.power) and other.rate.equals(piece.rate):
                merged[position] = replace(other, coefficient=other.coefficient + piece.coefficient)
                break
        else:
            merged.append(piece)
    return [piece for piece in merged if not piece.coefficient.is_zero]


def _product(left: list[Piece], right: list[Piece]) -> list[Piece]:
    if any(piece.core for piece in left) and any(piece.core for piece in right):
        raise NotLinear("a product of two functions of time has no transform in closed form")
    return _merged(
        [
            Piece(a.coefficient * b.coefficient, a.power + b.power, a.rate + b.rate, a.core or b.core)
            for a in left
            for b in right
        ]
    )


def _monomial(case: Case, expr: Expr, t: Symbol) -> Piece:
    found = pieces(case, expr, t)
    if len(found) != 1 or found[0].core:
        raise NotLinear(f"a quotient by {shown(expr)}, or such a power of it, has no transform in closed form")
    return found[0]


def _inverse(case: Case, divisor: Expr, t: Symbol, trusted: bool) -> list[Piece]:
    if t.name not in divisor.free:
        return _constant(reciprocal(case, divisor, trusted))
    if isinstance(divisor, Call) and divisor.head == "Mul":
        return reduce(_product, [_inverse(case, factor, t, trusted) for factor in divisor.args])
    piece = _monomial(case, divisor, t)
    return [Piece(1 / piece.coefficient, -piece.power, -piece.rate)]


def _power(case: Case, node: Call, t: Symbol) -> list[Piece]:
    base, exponent = node.args[0], case.normal(node.args[1])
    if (count := exponent.integer) is not None and 0 <= count <= HIGHEST_POWER:
        return reduce(_product, [pieces(case, base, t)] * count, _constant(case.number(1)))
    if not case.is_integer(exponent):
        raise NotLinear(f"the exponent of {shown(node)} is not known to be an integer")
    piece = _monomial(case, base, t)
    coefficient = case.normal(piece.coefficient.expr() ** exponent.expr())
    return [Piece(coefficient, piece.power * exponent, piece.rate * exponent)]
