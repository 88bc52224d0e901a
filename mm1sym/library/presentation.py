"""A form as a person would write it: 1 - rho for -(rho - 1), sqrt(lam*mu), and (j - i)/2 in an exponent."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import lcm

from mm1sym.language.tree import Call, Expr, Symbol, call, map_args
from mm1sym.repair.algebra import added, assembled, constant_of, factors_of, negated, scaled


def presentable(expr: Expr, is_negative: Callable[[Expr], bool]) -> Expr:
    """The same value. `is_negative` says which sums are better turned round."""
    expr = map_args(expr, lambda part: presentable(part, is_negative))
    match expr:
        case Call("Pow", (base, Call("Add", terms))):
            denominator = lcm(*[factors_of(term)[0].denominator for term in terms])
            return (
                base ** (added([scaled(term, denominator) for term in terms]) / denominator)
                if denominator > 1
                else expr
            )
        case Call("Mul" | "Div" | "Neg"):
            coefficient, *levels = factors_of(expr)
            for factors in levels:
                for index, factor in enumerate(factors):
                    factors[index], sign = _turned(factor, is_negative)
                    coefficient *= sign
                _merge_roots(factors, is_negative)
            return assembled(coefficient, *levels)
    return expr


def _turned(factor: Expr, is_negative: Callable[[Expr], bool]) -> tuple[Expr, int]:
    """A factor, and the sign that makes it the given one."""
    base, exponent = factor.args if isinstance(factor, Call) and factor.head == "Pow" else (factor, None)
    power = Fraction(1) if exponent is None else constant_of(exponent)
    if not (isinstance(base, Call) and base.head == "Add" and power and power.denominator == 1 and is_negative(base)):
        return factor, 1
    turned = added(sorted(map(negated, base.args), key=lambda term: factors_of(term)[0] < 0))
    return turned if exponent is None else turned**exponent, -1 if power % 2 else 1


def _merge_roots(factors: list[Expr], is_negative: Callable[[Expr], bool]) -> None:
    roots = [factor for factor in factors if isinstance(factor, Call) and factor.head == "sqrt"]
    roots = [root for root in roots if isinstance(root.args[0], Symbol) and is_negative(-root.args[0])]
    if len(roots) > 1:
        factors[factors.index(roots[0])] = call("sqrt", Call("Mul", tuple(root.args[0] for root in roots)))
        for root in roots[1:]:
            factors.remove(root)
