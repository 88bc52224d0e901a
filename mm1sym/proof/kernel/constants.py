"""Rigorous enclosures of real constants, from which their signs are read."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import Any

from flint import arb, ctx

from mm1sym.language.tree import Call, Expr, Number
from mm1sym.proof.kernel.constraints import ANY, Signs, sign_of
from mm1sym.proof.kernel.ring import rational

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Add": lambda *terms: sum(terms),
    "Mul": lambda *factors: prod(factors),
    "Neg": lambda x: -x,
    "Div": lambda x, y: x / y,
    "Pow": lambda x, y: x**y,
    "pi": arb.pi,
    "EulerGamma": arb.const_euler,
    **{name: getattr(arb, name) for name in ("exp", "log", "sqrt", "sin", "cos", "atan", "asin", "acos")},
    **{name: getattr(arb, name) for name in ("gamma", "erf", "erfc", "zeta", "digamma")},
}


def _ball(expr: Expr) -> Any:
    """nan where the value is not real, or not known here."""
    match expr:
        case Number(value):
            return arb(rational(value))
        case Call(head, args) if head in _FUNCTIONS:
            return _FUNCTIONS[head](*map(_ball, args))
    return arb.nan()


def constant_signs(expr: Expr) -> Signs:
    for bits in (64, 512):
        with ctx.workprec(bits):
            ball = _ball(expr)
            if ball > 0 or ball < 0:
                return sign_of(ball)
    return ANY


def rational_bounds(expr: Expr, scale: int = 2**20) -> tuple[Fraction, Fraction] | None:
    """Rationals strictly below and above a real constant of moderate size."""
    with ctx.workprec(256):
        ball = _ball(expr) * scale
        if not (ball.is_finite() and abs(ball) < arb(2) ** 200 and ball.rad() < 0.25):
            return None
        middle = int(ball.mid().floor().unique_fmpz())
    return Fraction(middle - 1, scale), Fraction(middle + 2, scale)
