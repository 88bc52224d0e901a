"""Reads a summand or an integrand as a product, in the shape in which it was written."""

from __future__ import annotations

from itertools import product

from mm1sym.language.tree import IMAGINARY_UNIT, ONE, Call, Expr, Number, Symbol, call
from mm1sym.proof.forms.derivatives import times
from mm1sym.proof.kernel.signals import Stuck

HIGHEST_POWER = 6
MOST_TERMS = 128


def factors_of(expr: Expr, x: Symbol) -> tuple[Expr, list[Expr]]:
    """The product of the factors that are free of x, and the others. A divisor becomes a power -1."""
    factors = _flattened(expr, x)
    return times(*[f for f in factors if x.name not in f.free]), [f for f in factors if x.name in f.free]


def _flattened(expr: Expr, x: Symbol) -> list[Expr]:
    match expr:
        case Call("Mul", parts) if x.name in expr.free:
            return [factor for part in parts for factor in _flattened(part, x)]
        case Call("Neg", (inner,)):
            return [Number(-1), *_flattened(inner, x)]
        case Call("Div", (top, bottom)) if x.name in expr.free:
            return [*_flattened(top, x), *[_inverse(factor, x) for factor in _flattened(bottom, x)]]
    return [expr]


def _inverse(factor: Expr, x: Symbol) -> Expr:
    match factor:
        case _ if x.name not in factor.free:
            return ONE / factor
        case Call("Pow", (base, exponent)):
            return base**-exponent
        case Call("sqrt", (base,)):
            return base ** (Number(-1) / 2)
        case Call("exp", (exponent,)):
            return call("exp", -exponent)
    return factor ** Number(-1)


def small_power(expr: Expr) -> tuple[Expr, int]:
    """(base, n) for a power with a small positive whole exponent, and (expr, 1) otherwise."""
    match expr:
        case Call("Pow", (base, Number(n))) if n.denominator == 1 and 0 < n <= HIGHEST_POWER:
            return base, int(n)
    return expr, 1


def is_polynomial(expr: Expr, x: Symbol) -> bool:
    match expr:
        case Call("Add" | "Mul" | "Neg", parts):
            return all(is_polynomial(part, x) for part in parts)
        case Call("Div", (top, bottom)) if x.name not in bottom.free:
            return is_polynomial(top, x)
        case Call("Pow", (base, Number(n))) if n.denominator == 1 and n >= 0:
            return is_polynomial(base, x)
    return expr == x or x.name not in expr.free


def expanded(expr: Expr, x: Symbol, waves: bool = True) -> list[tuple[Expr, list[Expr]]]:
    """A sum of products, each as `factors_of` gives it. With `waves`, sines and cosines become exponentials."""
    constant, factors = factors_of(expr, x)
    choices = []
    for base, count in map(small_power, factors):
        terms = _as_sum(base, waves)
        single = len(terms) == 1 and count == 1
        choices += [[(ONE, terms)] if single else [part for term in terms for part in expanded(term, x, waves)]] * count
    found = []
    for choice in product(*choices):
        found.append((times(constant, *[c for c, _ in choice]), [factor for _, part in choice for factor in part]))
        if len(found) > MOST_TERMS:
            raise Stuck("a product has too many terms to expand")
    return found


def _as_sum(expr: Expr, waves: bool) -> list[Expr]:
    match expr:
        case Call("Add", terms):
            return list(terms)
        case Call("cos" | "sin" | "cosh" | "sinh" as head, (angle,)) if waves:
            unit = ONE if head.endswith("h") else IMAGINARY_UNIT
            up, down = call("exp", unit * angle), call("exp", -unit * angle)
            return [up / 2, down / 2] if head.startswith("cos") else [up / (2 * unit), -down / (2 * unit)]
    return [expr]
