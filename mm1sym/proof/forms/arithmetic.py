"""Sums, products and quotients, and the named constants."""

from __future__ import annotations

from math import prod

from mm1sym.language.tree import IMAGINARY_UNIT, Call, Expr, Number, call
from mm1sym.proof.forms.gamma import reciprocal_gamma
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.constants import rational_bounds
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term


@rule("Add")
def _add(case: Case, node: Call) -> Term:
    first, *rest = map(case.normal, node.args)
    return sum(rest, first)


@rule("Mul")
def _multiply(case: Case, node: Call) -> Term:
    first, *rest = map(case.normal, node.args)
    return prod(rest, start=first)


@rule("Neg")
def _negate(case: Case, node: Call) -> Term:
    return -case.normal(node.args[0])


@rule("Div")
def _divide(case: Case, node: Call) -> Term:
    inverse = reciprocal(case, node.args[1], case.trusts(node))
    return case.normal(node.args[0]) * inverse


def reciprocal(case: Case, divisor: Expr, trusted: bool) -> Term:
    """1/divisor, in which 1/gamma is the entire function: true whether its zeros count as defined or not."""
    match divisor:
        case Call("gamma", (argument,)):
            return reciprocal_gamma(case, case.normal(argument))
        case Call("factorial", (argument,)):
            return reciprocal_gamma(case, case.normal(argument) + 1)
        case Call("Mul", factors):
            return prod((reciprocal(case, factor, trusted) for factor in factors), start=case.number(1))
        case Call("Neg", (inner,)):
            return -reciprocal(case, inner, trusted)
        case Call("Pow", (base, Number(power))) if power > 0 and power.denominator == 1:
            return reciprocal(case, base, trusted) ** int(power)
    term = case.normal(divisor)
    if trusted:
        case.take_nonzero(term)
        return case.number(1).over(term)
    return 1 / term


@rule("I")
def _imaginary_unit(case: Case, node: Call) -> Term:
    if not case.find_atom("I"):
        case.ring.relate(case.ring.add_atom("I", (), IMAGINARY_UNIT), 2, -case.ring.one)
    return case.atom("I")


@traits("I")
def _imaginary_traits(case: Case, atom: Atom) -> Traits:
    return Traits(nonzero=True)


@rule("GoldenRatio")
def _golden_ratio(case: Case, node: Call) -> Term:
    return (1 + case.normal(call("sqrt", 5))) / 2


@traits("pi", "EulerGamma")
def _constant_traits(case: Case, atom: Atom) -> Traits:
    return Traits(real=True, nonzero=True, bounds=numeric_bounds(case, atom))


def numeric_bounds(case: Case, atom: Atom) -> list[tuple[Term, str]]:
    """Close rational bounds for an atom that is a real constant, and none for any other."""
    ends = None if atom.free else rational_bounds(atom.expr)
    return [(case.term(atom) - ends[0], ">"), (case.term(atom) - ends[1], "<")] if ends else []
