"""Bounds on the moduli of terms, in a form that can still be summed."""

from __future__ import annotations

from dataclasses import replace
from math import prod

from mm1sym.language.tree import ONE, Call, Expr, Number, call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.telescoping import Stretch


def majorant(case: Case, node: Call, *, trusted: bool) -> Call:
    """A sum over the same range whose terms are at least the moduli of the terms of this one."""
    stretch = Stretch.of(case, node)
    if stretch is None:
        raise Stuck("a sum has no lower limit")
    with stretch.inside(case) as index:
        term = case.normal(replace(stretch, trusted=trusted).at(case, index))
        return replace(stretch, body=_bound(case, term), index=index).node


def _bound(case: Case, term: Term) -> Expr:
    content, factors = term.factors()
    bounds = [(_of_factor(case, factor) if power > 0 else _modulus(case, factor)) ** power for factor, power in factors]
    return prod(bounds, start=Number(abs(content)))


def _of_factor(case: Case, factor: Term) -> Expr:
    if len(factor.num) > 1 and any(
        atom.head not in ("variable", "root") and not atom.relation for atom in factor.atoms
    ):
        monomials = case.ring.monomials(factor.num)
        return Call("Add", tuple(_bound(case, weight * Term(case, monomial)) for weight, monomial in monomials))
    atom = factor.atom
    if atom and atom.head == "Sum":
        assert isinstance(atom.expr, Call)
        return majorant(case, atom.expr, trusted=case.trusts(atom.expr))
    if atom and atom.head in ("StepTransition", "cos", "sin") and case.knows(1 - factor * factor, ">="):
        return ONE
    return _modulus(case, factor)


def _modulus(case: Case, factor: Term) -> Expr:
    atom = factor.atom
    if atom and atom.head == "sign":
        return ONE
    if atom and atom.head == "Pow" and case.is_real(atom.args[1]):
        return call("Abs", atom.args[0].expr()) ** atom.args[1].expr()
    return call("Abs", factor.expr())
